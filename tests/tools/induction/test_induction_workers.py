"""Induction gives the same packs, bytes and errors by every route and with any workers."""

import pickle
import random
from concurrent.futures import Future

import pytest
from packedfmt.converters.conllu import reading as conllu

import packedfmt
from packedfmt.core.blocks import compressing
from packedfmt.core.kernel import batching
from packedfmt.core.sets.segments import segments_of
from packedfmt.induction import Options, induce
from packedfmt.structures.treebanks import Passage
from packedfmt.tools.induction import batches
from places import ROOT

EXAMPLES = [ROOT / "examples" / name for name in ("de.conllu", "en.conllu", "de-en.align")]


class Elsewhere:
    """An executor whose jobs and results travel as bytes."""

    def submit(self, function, job):
        function, job = pickle.loads(pickle.dumps((function, job)))
        future = Future()
        try:
            future.set_result(pickle.loads(pickle.dumps(function(job))))
        except packedfmt.PackedError as error:
            future.set_exception(pickle.loads(pickle.dumps(error)))
        return future


@pytest.fixture(autouse=True)
def _small_pieces(monkeypatch):
    monkeypatch.setattr(batches, "BATCH_CHARACTERS", 3000)
    monkeypatch.setattr(batching, "BATCH_ITEMS", 900)
    monkeypatch.setattr(compressing, "SEGMENT_BLOCKS", 3)


def sentence(rng, words):
    order = rng.sample(range(1, words + 1), words)
    heads = {word: rng.choice(order[:at] or [0]) for at, word in enumerate(order)}
    rows = []
    for word in range(1, words + 1):
        if rng.random() < 0.1:
            rows.append(f"{word}-{word + 1}" + "\t_" * 9)
        lemma = rng.choice(["_", "pred", "obj", "größe", f"w{rng.randrange(300)}"])
        tag, feats = rng.choice(["_", "NOUN"]), rng.choice(["_", "A=b", "A=c|obj=pred"])
        relation = rng.choice(["obj", "punct", "aux:pass", "nmod", "pred"])
        deps = rng.choice(["_", f"{rng.randint(0, words)}:ref"])
        rows.append(f"{word}\tx\t{lemma}\t{tag}\t_\t{feats}\t{heads[word]}\t{relation}\t{deps}\t_")
    return "\n".join(rows) + "\n\n"


@pytest.fixture
def corpus(tmp_path):
    rng, texts = random.Random(1), ["", "", ""]
    for _ in range(120):
        left, right = rng.randint(1, 9), rng.randint(1, 9)
        links = (f"{rng.randrange(left)}-{rng.randrange(right)}" for _ in range(rng.randrange(5)))
        texts[0] += sentence(rng, left)
        texts[1] += sentence(rng, right)
        texts[2] += " ".join(links) + "\n"
    paths = [tmp_path / name for name in ("source", "target", "links")]
    for path, text in zip(paths, texts, strict=True):
        path.write_text(text, encoding="utf-8")
    return paths


@pytest.mark.parametrize("enhanced", [False, True])
@pytest.mark.parametrize("unaligned", [False, True])
def test_columns_hold_the_packs_of_the_plain_route(corpus, enhanced, unaligned):
    options = Options(enhanced=enhanced, optional_unaligned=unaligned)
    packs = list(induce(*corpus, options=options, workers=1))
    assert list(induce(*corpus, options=options, workers=Elsewhere())) == packs
    assert list(segments_of(induce(*corpus, options=options), 1)) == list(segments_of(packs, 1))


@pytest.mark.parametrize("workers", [None, 3, Elsewhere()])
@pytest.mark.parametrize("files", [2, 3])
def test_segments_do_not_depend_on_the_workers(corpus, files, workers):
    expected = list(segments_of(list(induce(*corpus[:files], workers=1)), 1))
    assert len(expected) > 1
    assert list(segments_of(induce(*corpus[:files]), workers)) == expected


def test_the_aligner_links_alike_with_workers():
    here, there = [], []
    list(induce(*EXAMPLES[:2], on_links=here.append, workers=1))
    list(induce(*EXAMPLES[:2], on_links=there.append, workers=Elsewhere()))
    assert any(here)
    assert here == there


def test_only_the_packs_that_are_left_are_written(corpus, tmp_path):
    packs = induce(*corpus)
    next(packs)
    assert packedfmt.write(tmp_path / "rest.zarr", packs) == 119
    assert list(packs) == []
    packs = induce(*corpus)
    assert packedfmt.write(tmp_path / "all.zarr", packs) == 120
    assert list(packs) == []


@pytest.mark.parametrize(
    ("limit", "value"), [("BATCH_ITEMS", 300), ("BATCH_BYTES", 150), ("BATCH_PACKS", 7)]
)
def test_batches_are_cut_again_where_their_packs_would_be(corpus, monkeypatch, limit, value):
    packs = list(induce(*corpus))
    pieces = [*map(batching.batch_of, packs[:30]), *batching.batches(packs[30:])]
    monkeypatch.setattr(batching, limit, value)

    def content(batch):
        return list(map(batch.pack, range(len(batch)))), sorted(batch.symbols.data.split(b"\xff"))

    assert list(map(content, batching.batches(pieces))) == list(
        map(content, batching.batches(packs))
    )


def outcome(packs):
    done = []
    with pytest.raises(packedfmt.PackedError) as caught:
        done.extend(packs)
    return len(done), str(caught.value)


@pytest.mark.parametrize("first", [0, 40, 119])
@pytest.mark.parametrize("lines", [120, 121])
@pytest.mark.parametrize("fault", ["99-99", "x"])
def test_the_first_fault_is_reported_with_its_place(corpus, first, lines, fault):
    links = corpus[2].read_text().splitlines()[:first] + [fault] * (lines - first)
    corpus[2].write_text("\n".join(links))
    done, message = outcome(induce(*corpus, workers=1))
    assert done == first
    assert f"{corpus[2]}:{first + 1}:" in message or message.endswith(
        f"out of range on line {first + 1} [unequal-lengths]"
    )
    assert outcome(induce(*corpus, workers=Elsewhere())) == (done, message)
    assert outcome(segments_of(induce(*corpus), Elsewhere()))[1] == message


@pytest.mark.parametrize("files", [2, 3])
def test_a_fault_keeps_its_place_through_a_process(corpus, files):
    lines = corpus[1].read_text(encoding="utf-8").split("\n")
    lines[300:300] = lines[600:600] = ["broken"]
    corpus[1].write_text("\n".join(lines), encoding="utf-8")
    _, message = outcome(segments_of(induce(*corpus[:files]), 2))
    assert message.startswith(f"{corpus[1]}:301: 'broken' has no tab")


def test_a_sentence_is_split_alike_at_once_and_line_by_line():
    def split(how, text):
        try:
            return how(Passage(5, text))
        except packedfmt.PackedError as error:
            return str(error)

    rng, plain = random.Random(2), 0
    for _ in range(2000):
        text = "# sent_id = a\n" + sentence(rng, rng.randint(1, 4))
        for _ in range(rng.randrange(3)):
            at = rng.randrange(len(text))
            text = text[:at] + rng.choice(["", "\t", "\n", "#", "1"]) + text[at + 1 :]
        text = "\n".join(filter(str.strip, text.split("\n")))
        quick, slow = split(conllu._split_plain, text), split(conllu._split, text)
        if isinstance(quick, tuple):
            plain += 1
            assert (*quick[:2], quick[2][: 11 * len(quick[1]) - 1]) == (*slow[:2], slow[2][:-1])
        else:
            assert quick in (None, slow)
    assert 500 < plain < 1500

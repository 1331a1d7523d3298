"""cdec and Moses translate with an exported bank."""

import math
import re
import subprocess
from collections import Counter
from functools import cache
from pathlib import Path

import pytest

import packedfmt
from packedfmt import commands
from packedfmt.tools.fragments.brackets import fragment_text
from tests.support.places import ROOT
from tests.support.programs import unpackaged_program

from .test_string_grammar import AWKWARD, CYCLIC, PAIRS, exported, make_bank


def best_derivation(bank, max_size, sentence):
    """The log probability and the translation, from the bank's brackets and not from the export."""
    counts, totals = Counter(), Counter()
    with packedfmt.open(bank) as packs:
        for rule in packs.rules(max_size):
            trees = fragment_text(rule).split("\t")
            roots = tuple(re.match(r"\((\w+)", tree)[1] for tree in trees)
            # A frontier node is its category and link; a word has neither.
            leaves = (re.findall(r"\((\w+)@(\d+)\)|(?<= )(\w+)", tree) for tree in trees)
            source, target = leaves
            facing = {link: category for category, link, _ in target}
            order = [link for _, link, _ in source if link]
            source = tuple(word or (category, facing[link]) for category, link, word in source)
            target = tuple(word or order.index(link) for _, link, word in target)
            counts[roots, source, target] += 1
            totals[roots] += 1

    def matches(tokens, words):
        if not tokens or not words:
            yield from [(0, [])] * (not tokens and not words)
        elif isinstance(tokens[0], str):
            yield from matches(tokens[1:], words[1:]) if tokens[0] == words[0] else ()
        else:
            for end in range(1, len(words) - len(tokens) + 2):
                for score, parts in matches(tokens[1:], words[end:]):
                    if found := best(tokens[0], words[:end]):
                        yield score + found[0], [found[1], *parts]

    @cache
    def best(label, words):
        return max(
            (
                (
                    score + math.log(count / totals[label]),
                    " ".join(t if isinstance(t, str) else parts[t] for t in target),
                )
                for (roots, source, target), count in counts.items()
                if roots == label
                for score, parts in matches(source, words)
            ),
            default=None,
        )

    return best(("S", "S"), tuple(sentence.split()))


SENTENCES = {
    "the dog likes the cat": "le chat plaît à le chien",
    "John sees Mary": "Jean voit Marie",
    "the cat is hungry": "le chat a faim",
    "Mary swims": "Marie nage",
}


def decoded_by_cdec(grammar, sentences):
    """The score and the translation of each sentence that has a derivation."""
    weights = grammar.with_name("weights")
    weights.write_text("PhraseModel_1 -1\n")
    command = [unpackaged_program("cdec"), "-f", "scfg", "-g", grammar, "-w", weights, "-k", "1"]
    command += ["--goal", "S", "--scfg_no_hiero_glue_grammar", "--scfg_max_span_limit", "100"]
    text = "".join(f"{sentence}\n" for sentence in sentences)
    done = subprocess.run(
        command, input=text, capture_output=True, encoding="utf-8", timeout=60, check=True
    )
    assert "ERROR" not in done.stderr
    rows = [line.split(" ||| ") for line in done.stdout.splitlines() if line]
    return [(float(row[-1]), row[1]) for row in rows]


def decoded_by_moses(table, sentences):
    folder = table.parent
    (folder / "goal").write_text(
        "<s> [X][S] </s> [X] ||| <s> [X][S] </s> [GOAL] ||| 1 ||| 0-0 1-1 2-2\n"
    )
    memory = "PhraseDictionaryMemory input-factor=0 output-factor=0 table-limit=0"
    (folder / "moses.ini").write_text(
        "[search-algorithm]\n3\n[non-terminals]\nX\n[input-factors]\n0\n"
        "[mapping]\n0 T 0\n1 T 1\n[max-chart-span]\n1000\n1000\n[feature]\nUnknownWordPenalty\n"
        f"{memory} name=Bank num-features=2 path={table.name}\n"
        f"{memory} name=Glue num-features=1 path=goal\n"
        "[weight]\nUnknownWordPenalty0= 1\nBank= 0 1\nGlue= 1\n"
    )
    command = [unpackaged_program("moses2"), "-f", "moses.ini", "-n-best-list", "best", "1"]
    text = "".join(f"{sentence}\n" for sentence in sentences).encode()
    subprocess.run(command, input=text, capture_output=True, cwd=folder, timeout=60, check=True)
    rows = [line.split("|||") for line in (folder / "best").read_text("utf-8").splitlines()]
    return [(float(row[-1]), row[1].strip()) for row in rows]


@pytest.mark.parametrize("size", [1, 2, 4])
@pytest.mark.parametrize(
    ("format", "decoded"), [("scfg", decoded_by_cdec), ("moses", decoded_by_moses)]
)
def test_a_real_decoder_finds_the_best_derivation(tmp_path, format, decoded, size):
    # Moses applies no unary rule, so this bank has none.
    bank = make_bank(tmp_path, [*PAIRS[:2], (*PAIRS[2][:2], "0-0 1-1 3-3 4-4"), PAIRS[3]])
    expected = [best_derivation(bank, size, sentence) for sentence in SENTENCES]
    assert [translation for _, translation in expected] == list(SENTENCES.values())
    assert decoded(exported(bank, format, max_size=size), SENTENCES) == [
        (pytest.approx(score, abs=1e-4), translation) for score, translation in expected
    ]


def test_cdec_takes_unary_rules_and_awkward_labels(tmp_path):
    labels = [label for label in AWKWARD if label]
    tree = f"(S {' '.join(f'({label} w{n})' for n, label in enumerate(labels))})"
    wide = tree, tree.replace(" w", " v"), " ".join(f"{n}-{n}" for n in range(len(labels) + 1))
    bank = make_bank(tmp_path, [*CYCLIC, wide])
    sentence = " ".join(f"w{n}" for n in range(len(labels)))
    with pytest.warns(UserWarning, match="unary"):
        grammar = exported(bank, max_size=1)
    assert decoded_by_cdec(grammar, ["run", sentence]) == [
        (pytest.approx(math.log(2 / 4 * 1 / 3), abs=1e-4), "cours"),
        (pytest.approx(math.log(1 / 4), abs=1e-4), sentence.replace("w", "v")),
    ]


@pytest.mark.parametrize(
    ("block", "program", "translation"),
    [(0, "cdec", "Jan zwemt"), (1, "cdec", "Jan zwemt daily"), (2, "moses2", "Jan zwemt daily")],
)
def test_the_settings_in_the_manual(tmp_path, block, program, translation):
    (tmp_path / program).symlink_to(Path(unpackaged_program(program)).resolve())
    trees = ROOT / "examples/trees"
    bank = tmp_path / "bank.packed"
    commands.fragments([trees / "en.mrg", trees / "nl.mrg"], bank, links=trees / "en-nl.links")
    for format in ("moses", "scfg"):
        exported(bank, format, max_size=2).rename(bank.with_suffix(f".{format}"))
    page = (ROOT / "docs/converters/dot-export.md").read_text("utf-8")
    script = 'PATH="$PWD:$PATH"' + re.findall(r"(?ms)^```sh$(.*?)^```$", page)[block]
    done = subprocess.run(["sh", "-ec", script], cwd=tmp_path, capture_output=True, timeout=60)
    assert done.stdout.decode().strip() == translation, done.stderr.decode()

"""No source word is lost, unless the user allows it."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import packedfmt
from packedfmt import Dep, Pack, Side
from packedfmt.cli import main
from packedfmt.tools.transfer.decoding import Decoder, LocalStore
from tests.tools.transfer.test_decoding import (
    BARK,
    best,
    clause,
    graph,
    pack,
    sentences,
    wordy_packs,
)

PARTICLE = [pack(clause(verb, "doch", "advmod"), graph((verb, -1, "root"))) for verb in "abc"]
SENTENCE = clause("bellen", "doch", "advmod")


def test_a_word_is_silent_only_on_request():
    store, weights = LocalStore([BARK, *PARTICLE]), {"silent": 100.0}
    (allowed,) = next(Decoder(store, None, weights, allow_silent=True).translate([SENTENCE]))
    assert (allowed.tree.predicates, allowed.backed_off[-1]) == (["bark"], (1, "silent"))
    for found in next(Decoder(store, None, weights).translate([SENTENCE], 20)):
        assert len(found.tree.predicates) == 2
        assert found.features["silent"] == 0


@pytest.mark.parametrize(("options", "words"), [([], 2), (["--allow-silent"], 1)])
def test_the_command_has_the_option(tmp_path, capfd, options, words):
    rules, trees, weights = (tmp_path / name for name in ("r.packed", "s.conllu", "w.txt"))
    packedfmt.write(rules, [BARK, *PARTICLE])
    trees.write_text(
        "1\tx\tbellen\t_\t_\t_\t0\troot\t_\t_\n2\tx\tdoch\t_\t_\t_\t1\tadvmod\t_\t_\n\n"
    )
    weights.write_text("silent 100\n")
    assert main(["translate", str(rules), str(trees), "--weights", str(weights), *options]) == 0
    assert sum(line[:1].isdigit() for line in capfd.readouterr().out.splitlines()) == words


@pytest.mark.parametrize("below", [False, True])
def test_a_node_without_a_lemma_covers_no_word(below):
    if below:
        packs = [pack(clause("bellen", None), graph(("bark", -1, "root")))]
    else:
        packs = [pack(*[graph((None, -1, "root"))] * 2)]
    assert "Wolf" in best(packs, clause("bellen", "Wolf"), weights={"covered": 100}).tree.predicates
    assert best(packs, clause("bellen", None), weights={"covered": 100}).rules


def test_back_off_never_gives_a_node_without_a_lemma_for_a_word():
    packs = [Pack("p", BARK.source, Side([Dep(0)], [(0, "tense", 0, "past")]))]
    assert best(packs, graph(("bellen", -1, "root"))).tree.predicates == ["bellen"]


@settings(max_examples=100, deadline=None, derandomize=True)
@given(st.lists(wordy_packs(), max_size=3), sentences(), st.integers(1, 4))
def test_every_word_is_in_a_rule_or_yields_a_word(packs, sentence, beam):
    decoder = Decoder(LocalStore(packs * 3), weights={"silent": 100.0}, beam=beam)
    for found in next(decoder.translate([sentence], beam)):
        backed_off = [sentence.predicates[node] for node, _ in found.backed_off]
        assert found.features["covered"] + len(backed_off) == len(sentence.heads)
        assert sum(map(bool, found.tree.predicates)) >= sum(map(bool, backed_off))

import shutil

import pytest
from packedfmt.converters.mrs import decode
from packedfmt.converters.mrs.dependencies import to_graph

from packedfmt.cli import main
from packedfmt.tools.rewriting.ranking import Ranker, triples
from places import ROOT

simplemrs = pytest.importorskip("delphin.codecs.simplemrs")
is_isomorphic = pytest.importorskip("delphin.mrs").is_isomorphic

EXAMPLES = ROOT / "examples"
CONFIG, JA, EN = (EXAMPLES / "mrs" / name for name in ("config.tdl", "ja.mrs", "en.mrs"))
TOLD = """[ TOP: h1 INDEX: e2 [ e SF: prop TENSE: past ] RELS: <
    [ def_udef_a_q LBL: h3 ARG0: x5 [ x NUM: pl ] RSTR: h6 BODY: h4 ]
    [ _child_n_1 LBL: h7 ARG0: x5 ] [ _tell_v_1 LBL: h8 ARG0: e2 ARG1: x5 ARG2: x9 [ x NUM: sg ] ]
    [ _that_q_dem LBL: h10 ARG0: x9 RSTR: h12 BODY: h11 ] [ _lie_n_1 LBL: h13 ARG0: x9 ] >
    HCONS: < h1 qeq h8 h12 qeq h13 h6 qeq h7 > ]"""
CHILD = "[ TOP: h1 RELS: < [ _kodomo_n_rel LBL: h1 ARG0: x2 ] > ]"


@pytest.fixture
def rewrite(capfd):
    """Gives the lines of each input's results, and the messages."""

    def run(*args, code=0):
        found = main(["rewrite", *map(str, args)])
        out, err = capfd.readouterr()
        assert found == code, err
        blocks = [block.splitlines() for block in out.split("# ")[1:]]
        for number, (head, *lines) in enumerate(blocks, 1):
            assert head == f"{number} results {len(lines)}"
        return [block[1:] for block in blocks], err

    return run


def predicates(line):
    return {ep.predicate for ep in simplemrs.decode(line).rels}


def test_the_children_told_that_lie(rewrite):
    (told, [sighed]), messages = rewrite(CONFIG, JA)
    assert messages == ""
    for line, noun in zip(told, ("_falsehood_n_1", "_lie_n_1"), strict=True):
        expected = simplemrs.decode(TOLD.replace("_lie_n_1", noun))
        assert is_isomorphic(simplemrs.decode(line), expected)
    # The context of tsuku_tell is missing, and the filter of sono_that matches.
    assert predicates(sighed) >= {"_breathe_v_out", "_those_q_dem", "ja:_tameiki_n"}


@pytest.mark.parametrize("name", ["rules.zarr", "rules.packed", "rules.pl"])
def test_every_form_runs_alike(rewrite, tmp_path, name):
    assert main(["convert", str(CONFIG), "-o", str(tmp_path / name)]) == 0
    assert rewrite(tmp_path / name, JA) == rewrite(CONFIG, JA)


def test_the_trace_leaves_the_output_alone(rewrite):
    results, trace = rewrite(CONFIG, JA, "--trace")
    assert results == rewrite(CONFIG, JA)[0]
    fired = "drop_topic tsuku_tell sono_that bare_noun kodomo_tachi uso_lie"
    assert trace.splitlines()[1] == f"input 1, result 2: {fired}"


@pytest.mark.parametrize(
    ("options", "counts"),
    [(["--drop-untranslated"], [2, 0]), (["--fan-out", 1], [1, 1]), (["--best", 1], [1, 1])],
)
def test_options_that_drop_results(rewrite, options, counts):
    assert list(map(len, rewrite(CONFIG, JA, *options)[0])) == counts


@pytest.mark.parametrize("noun", ["_lie_n_1", "_falsehood_n_1"])
@pytest.mark.parametrize("model", ["en.arpa", "en.mrs"])
def test_the_model_decides_the_order(rewrite, tmp_path, noun, model):
    (tmp_path / "en.mrs").write_text(EN.read_text().replace("_lie_n_1", noun))
    assert main(["lm", "train", str(tmp_path / "en.mrs"), "-o", str(tmp_path / "en.arpa")]) == 0
    ([best], _), _ = rewrite(CONFIG, JA, "--lm", tmp_path / model, "--best", 1)
    assert noun in predicates(best)


def test_triples_tell_subject_from_object():
    swapped = TOLD.replace("ARG1: x5 ARG2: x9", "ARG2: x5 ARG1: x9")
    right, wrong = map(decode, (TOLD, swapped))
    assert ("_tell_v_1", ":arg2", "_lie_n_1") in triples(to_graph(right))
    ranker = Ranker.trained_on([to_graph(right)])
    assert ranker.perplexity(right) < ranker.perplexity(wrong)


def test_a_runaway_rule_is_named_and_spoils_one_input(rewrite, tmp_path):
    folder = shutil.copytree(CONFIG.parent, tmp_path / "grammar")
    with (folder / "rules.mtr").open("a") as rules:
        rules.write("""echo := mrs_transfer_rule & [ CONTEXT.RELS < [ PRED "_tell_v_1_rel" ] >,
            OUTPUT.RELS < [ PRED "_again_a_1_rel" ] > ].""")
    results, message = rewrite(folder / "config.tdl", JA, "--limit", 200, code=1)
    assert list(map(len, results)) == [0, 1]
    assert "ja.mrs:2: input 1: the rule 'echo'" in message


def test_a_bad_mrs_spoils_one_input(rewrite, tmp_path):
    (tmp_path / "in.mrs").write_text(f"# one\n{CHILD.replace('x2', 'two')}\n{CHILD}\n")
    (first, [second]), message = rewrite(CONFIG, tmp_path / "in.mrs", code=1)
    assert (first, predicates(second)) == ([], {"_child_n_1"})
    assert "in.mrs:2:" in message


def test_other_rules_are_refused(rewrite, tmp_path):
    assert main(["induce", str(JA), str(EN), "-o", str(tmp_path / "packs.pl")]) == 0
    results, message = rewrite(tmp_path / "packs.pl", JA, code=1)
    assert results == []
    assert "packs.pl: holds unordered transfer rules" in message

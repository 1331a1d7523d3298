"""Finding packs: the rules always come back, and in few packs."""

import logging
import random
import struct
from collections import Counter

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from packedfmt.converters.packing import pack_rules, pending, search
from packedfmt.converters.packing.lines import is_canonical, pack_of_one

import packedfmt
from packedfmt import Dep, Pack, Side
from packedfmt.core.model import Node, Triple, Variable
from strategies import chain, packs, star, tree_pack


def rules_of(packs, max_size=None):
    return [rule for pack in packs for rule in pack.rules(max_size)]


def repacked(rules):
    found = list(pack_rules((rule.source, rule.target) for rule in rules))
    assert Counter(map(str, rules_of(found))) == Counter(map(str, rules))
    return found


@settings(max_examples=150)
@given(st.lists(packs(), max_size=3), st.randoms(use_true_random=True), st.sampled_from([0, 0.2]))
def test_any_rules_come_back(generated, chance, noise):
    rules = [rule for rule in rules_of(generated) if chance.random() >= noise]
    rules += [rule for rule in rules if chance.random() < noise]
    chance.shuffle(rules)
    repacked(rules)


@given(packs(max_contexts=4))
def test_a_pack_of_one_is_valid_and_has_its_line(generated):
    for line in map(str, generated.rules()):
        pack = pack_of_one(line, "1")
        assert pack == Pack(pack.id, pack.source, pack.target, pack.roots)
        assert [str(rule) for rule in pack.rules()] == [line]
        assert is_canonical(line[:-1]) or "\\x" in line


@pytest.mark.parametrize("pack", [star(7), chain(9), tree_pack({0: None, 1: 0, 2: 1, 3: 1, 4: 0})])
def test_a_shuffled_tree_is_found_again(pack):
    rules = rules_of([pack])
    random.Random(1).shuffle(rules)
    [found] = repacked(rules)
    assert (found.id, found.source, found.target) == ("1", pack.source, pack.target)


def test_repeats_are_kept():
    assert len(repacked(rules_of([star(4)] * 3))) == 3


def test_a_cap_costs_a_pack_for_each_largest_rule():
    assert len(repacked(rules_of([star(6)], max_size=2))) == 5


def test_monolingual_reentrant_and_cyclic_rules():
    edges = [(0, "subj", 0, 1), (0, "xcomp", 0, 2), (2, "subj", 2, 1), (2, "of", 2, 0)]
    side = Side([Dep(0, [1, 2])], [(1, "pred", 1, "50%s"), *edges, (2, "pred", 2, "go")])
    [found] = repacked(rules_of([Pack("", side)]))
    assert found == Pack("1", side)


def test_a_pack_stops_growing_at_the_limit(monkeypatch):
    monkeypatch.setattr(search, "MAX_RULES", 10)
    assert 1 < max(pack.count() for pack in repacked(rules_of([star(7)]))) <= 10


@pytest.mark.parametrize("roots", [[1, 1, 1], [1, 0, 0], [1, 0, 1]], ids=["more", "fewer", "other"])
def test_a_wrong_pack_is_never_delivered(monkeypatch, roots):
    real = search._records

    def with_other_roots(address):
        for record in real(address):
            contexts, source, target = struct.unpack_from("3i", record)
            listed = 12 + 8 * contexts + 16 * (source + target)
            assert record[listed : listed + contexts] == bytes([1, 1, 0])
            yield record[:listed] + bytes(roots) + record[listed + contexts :]

    monkeypatch.setattr(search, "_records", with_other_roots)
    rules = [rule for rule in star(3).rules() if rule.root != 2]
    with pytest.raises(AssertionError, match="does not unpack"):
        list(pack_rules((rule.source, rule.target) for rule in rules))


def test_rules_beyond_the_cache_give_the_same_packs(monkeypatch):
    rules = rules_of([star(11), chain(30), star(9), star(9)])
    random.Random(2).shuffle(rules)
    in_memory = repacked(rules)
    monkeypatch.setattr(pending, "CACHE_BYTES", 2**12)
    assert repacked(rules) == in_memory


def test_a_temporary_file_that_cannot_be_written_is_reported(monkeypatch, tmp_path):
    (tmp_path / "locked").touch()
    monkeypatch.setattr(pending, "CACHE_BYTES", 2**12)
    monkeypatch.setattr("tempfile.TemporaryFile", lambda dir: (tmp_path / "locked").open("rb"))
    with pytest.raises(OSError, match=r"cannot keep the rules .* set TMPDIR"):
        repacked(rules_of([star(9)]))


def test_strings_of_every_spelling_come_back():
    atoms = [
        "",
        "n",
        "X0",
        "it's",
        "\\",
        "\\x41\\",
        "\0\n\x7f\x85\u2028",
        "é😀",
        "),(",
        "],[",
        "n(1)",
    ]
    constraints = [(c, atom, c, atom) for c in (0, 1) for atom in atoms]
    side = Side([Dep(0, [1])], [(0, "'", 0, 1), *constraints])
    assert repacked(rules_of([Pack("", side, side)])) == [Pack("1", side, side)]


def test_numbers_are_only_names_and_the_result_is_logged(caplog):
    side = [Triple("of", Node(0), Node(7)), Triple("to", Node(7), Variable(7))]
    with caplog.at_level(logging.INFO):
        [pack] = pack_rules([(side, [])])
    assert str(pack.rule(0)) == "rule([of(n(0),n(1)),to(n(1),X0)],[])."
    assert caplog.messages == ["rules: 1 (38 bytes as lines); packs: 1; packs of one rule: 1"]


def test_figure_7_is_one_pack(shared):
    with packedfmt.open(shared / "examples/paper.rules.pl") as enumerated:
        assert len(repacked(rules_of(enumerated))) == 1


def test_a_shuffled_treebank_gives_a_pack_a_sentence(shared, cli, tmp_path):
    data = shared / "data/pud-de-en/short"
    trees = data / "de.conllu", data / "en.conllu", "--align", data / "de-en.align"
    cli("induce", *trees, "-o", tmp_path / "induced.packed")
    lines = cli("unpack", tmp_path / "induced.packed").stdout.splitlines(keepends=True)[2:]
    assert len(lines) == 9712
    for given_lines in (lines, random.Random(1).sample(lines, len(lines))):
        done = cli("convert", "-", "--to", "stream", "-o", "-", stdin=b"".join(given_lines))
        assert b"packs: 306;" in done.stderr
        back = cli("unpack", "-", stdin=done.stdout).stdout.splitlines(keepends=True)[2:]
        assert back == lines if given_lines is lines else sorted(back) == sorted(lines)

from collections import defaultdict
from math import fsum

import pytest

import packedfmt
from packedfmt import PackedError, RuleSet, TooTangledError
from packedfmt.tools.transfer import scoring
from packedfmt.tools.transfer.identity import parse, source_key, target_key
from packedfmt.tools.transfer.scoring import open_table, score
from strategies import star

STRAIGHT = "rule([a(n(0),X0),b(n(0),X1)],[c(n(0),X0),d(n(0),X1)])."
REORDERED = "rule([b(n(0),X0),a(n(0),X1)],[c(n(0),X1),d(n(0),X0)])."
CROSSED = "rule([a(n(0),X0),b(n(0),X1)],[c(n(0),X1),d(n(0),X0)])."
OTHER = r"rule([e(n(0),'\x9\ä')],[c(n(0),X0),d(n(0),X1)])."
LINES = [REORDERED, CROSSED, OTHER, STRAIGHT]
EXPECTED = [
    f"1\t0.3333333333333333\t0.25\t{CROSSED}",
    f"1\t1.0\t0.25\t{OTHER}",
    f"2\t0.6666666666666666\t0.5\t{STRAIGHT}",
]


@pytest.fixture
def rules(tmp_path):
    (tmp_path / "rules.pl").write_text("\n".join(LINES), encoding="utf-8")
    with packedfmt.open(tmp_path / "rules.pl") as opened:
        yield opened


@pytest.mark.parametrize("held", [0, 2**20])
def test_rules_linked_differently_share_the_probability(rules, monkeypatch, held):
    monkeypatch.setattr(scoring, "_HELD_BYTES", held)
    lines = [str(row) for row in score(rules)]
    assert sorted(lines) == EXPECTED
    assert lines.index(EXPECTED[0]) == lines.index(EXPECTED[2]) + 1


def test_the_command_prints_the_same_for_any_order_of_input(cli, rules):
    done = cli("score", "-", stdin="\n".join(reversed(LINES)).encode())
    assert done.stdout.decode() == "".join(f"{row}\n" for row in score(rules))


def test_the_condition_can_be_changed(rules):
    with open_table(lambda rule: (b"", target_key(rule))) as table:
        table.fill(rules, None, 4)
        assert [row.target_given_source for row in table.scores()] == [0.5, 0.25, 0.25]


def test_an_absurd_job_is_refused_with_its_count(cli, tmp_path):
    pack, path = star(80), tmp_path / "star.packed"
    packedfmt.write(path, [pack])
    for arguments in [path], ["-", "--max-size", 10**30]:
        done = cli("score", *arguments, "-o", tmp_path / "out", stdin=path.read_bytes(), code=1)
        assert f"{pack.count():,} rules" in done.stderr.decode()
    assert list(tmp_path.iterdir()) == [path]


def test_a_set_that_cannot_be_counted_is_scored_within_the_limit(rules, monkeypatch):
    def refuse(*arguments):
        raise TooTangledError("too-tangled", "")

    monkeypatch.setattr(RuleSet, "count", refuse)
    assert sorted(map(str, score(rules, max_rules=4))) == EXPECTED
    with pytest.raises(PackedError, match="the limit is 3"):
        next(score(rules, max_rules=3))


@pytest.mark.slow
def test_atis(cli, shared, tmp_path):
    folder, path = shared / "data/atis-tr-en", tmp_path / "atis.packed"
    source, target, links = (
        folder / f"train.{n}" for n in ("tr.conllu", "en.conllu", "tr-en.align")
    )
    cli("induce", source, target, "--align", links, "-o", path)
    with packedfmt.open(path) as rules:
        rows = list(score(rules, 2))
    assert (len(rows), sum(row.copies for row in rows)) == (22_844, 41_229)
    groups = defaultdict(list)
    for row in rows:
        _, forward, backward, line = str(row).split("\t")
        rule = parse(line)
        groups["source", source_key(rule)].append(float(forward))
        groups["target", target_key(rule)].append(float(backward))
    assert max(abs(fsum(group) - 1) for group in groups.values()) < 1e-15

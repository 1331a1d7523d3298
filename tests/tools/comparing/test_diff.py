import io
import random
import sys
from collections import Counter
from hashlib import sha256
from tempfile import TemporaryFile

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import packedfmt
from packedfmt import Constraint, Dep, Header, Pack, Properties, Side, Type, commands
from packedfmt.cli import main
from packedfmt.core.model.parts import label_contexts
from packedfmt.tools.comparing import balance
from packedfmt.tools.filtering.splitting import Splitter
from packedfmt.tools.transfer.identity import parse, rule_key
from serving import serve  # noqa: F401
from strategies import or_label_packs, packs, rewrite_packs, star, tree_pack
from web import Web

FEW = st.sampled_from(["a", "b"])
examples = settings(
    max_examples=50, deadline=None, derandomize=True, suppress_health_check=list(HealthCheck)
)


@pytest.fixture
def diff(tmp_path):
    def run(first, second, **options):
        paths = tmp_path / "a.packed", tmp_path / "b.packed"
        for path, own in zip(paths, (first, second), strict=True):
            packedfmt.write(path, list(own), force=True)
        return commands.diff(*paths, **options)

    return run


def renumbered(pack, rng):
    """The same rules, with other context numbers and another id."""
    new = {}

    def number(context):
        while context not in new:
            if (drawn := rng.randrange(1000)) not in new.values():
                new[context] = drawn
        return new[context]

    def rows(constraints):
        return [
            Constraint(
                [*map(number, label_contexts(label))],
                relation,
                number(subject),
                number(value) if isinstance(value, int) else value,
            )
            for label, relation, subject, value in constraints
        ]

    sides = [
        Side([Dep(number(p), [*map(number, a)], [*map(number, b)]) for p, a, b in deps], rows(own))
        for deps, own in (pack.source, pack.target)
    ]
    context, filters = pack.properties[:2]
    properties = pack.properties._replace(context=rows(context), filters=[*map(rows, filters)])
    return Pack("other", *sides, map(number, pack.roots), properties)


def reordered(pack, rng):
    sides = [Side(deps, rng.sample(own, len(own))) for deps, own in (pack.source, pack.target)]
    return Pack(pack.id, *sides, pack.roots, pack.properties)


def changed(pack, rng):
    """One field of a constraint, one dependent or the roots, so that some rules may stay."""
    deps, rows = map(list, pack.source)
    contexts = sorted({c for dep in deps for c in (dep[0], *dep[1], *dep[2])})
    roots, kind = pack.roots, rng.randrange(6)
    if kind < 4 and rows:
        field, at = Constraint._fields[kind], rng.randrange(len(rows))
        rows[at] = rows[at]._replace(**{field: "c" if kind == 1 else rng.choice(contexts)})
    elif kind == 4:
        parent, optional, obligatory = deps[at := rng.randrange(len(deps))]
        deps[at] = Dep(parent, obligatory, optional)
    else:
        roots = Splitter(pack).conditions.roots[:1]
    return Pack(pack.id, Side(deps, rows), pack.target, roots, pack.properties)


def split(pack, rng):
    splitter = Splitter(pack)
    for branch in splitter.roots():
        halves = [branch]
        if branch.free:
            context = rng.choice(sorted(branch.free))
            halves = splitter.leaving(branch, [context]), splitter.taking(branch, context)
        yield from map(splitter.pack_of, halves)


def variant(own, rng):
    ways = [
        lambda pack: [pack],
        lambda pack: [renumbered(pack, rng)],
        lambda pack: [renumbered(reordered(pack, rng), rng)],
        lambda pack: [renumbered(changed(pack, rng), rng)],
        lambda pack: [changed(pack, rng), pack],
        lambda pack: split(pack, rng),
        lambda pack: split(changed(pack, rng), rng),
    ]
    others = [other for pack in own for other in rng.choice(ways)(pack)]
    return rng.sample(others, len(others))


def check_against_brute_force(diff, first, second, max_size, ignore_order):
    def key(line):
        return rule_key(parse(line)) if ignore_order else line

    ours, theirs = (
        Counter(key(str(rule)) for pack in own for rule in pack.rules(max_size))
        for own in (first, second)
    )
    only = ours - theirs, theirs - ours
    options = {"max_size": max_size, "ignore_constraint_order": ignore_order, "limit": 10**6}
    for max_rules in (None, 0):
        found = diff(first, second, max_rules=max_rules, **options)
        assert found.same in (ours == theirs, None)
        for each in found.differences:
            assert only[each.side][key(each.rule)] == each.copies
        if found.surplus is None:
            assert max_rules == 0
            left = found.unmatched_rules
            assert left[0] - left[1] == ours.total() - theirs.total()
        else:
            assert found.same == (ours == theirs)
            assert found.surplus == (only[0].total(), only[1].total())
            assert len(found.differences) == len(only[0]) + len(only[1])


@examples
@given(
    st.lists(packs(strings=FEW) | or_label_packs(packs(strings=FEW)), min_size=1, max_size=3),
    st.integers(0, 10**6),
    st.none() | st.integers(1, 3),
    st.booleans(),
)
def test_it_agrees_with_brute_force(diff, first, seed, max_size, ignore_order):
    second = variant(first, random.Random(seed))
    check_against_brute_force(diff, first, second, max_size, ignore_order)


@pytest.mark.filterwarnings("ignore:these rewrite rules")
@settings(examples, max_examples=20)
@given(st.lists(or_label_packs(rewrite_packs()), min_size=1, max_size=2), st.integers(0, 10**6))
def test_it_agrees_with_brute_force_on_rewrite_rules(diff, first, seed):
    check_against_brute_force(diff, first, variant(first, random.Random(seed)), None, False)


def wide(words=70):
    return tree_pack({c: (c - 1) // 8 if c else None for c in range(words)})


def test_equal_packs_cancel_whatever_their_ids_and_numbers(diff):
    rng, first = random.Random(1), [wide(), star(90), star(90)]
    found = diff(first, [renumbered(pack, rng) for pack in reversed(first)])
    assert (found.same, found.unmatched_packs) == (True, (0, 0))
    second = [renumbered(reordered(pack, rng), rng) for pack in first]
    found = diff(first, second, ignore_constraint_order=True)
    assert (found.same, found.unmatched_packs) == (True, (0, 0))
    assert diff(first[:1], second[:1], max_rules=0).same is False


def test_a_huge_pack_equals_its_parts(diff):
    rng = random.Random(2)
    found = diff([wide()], [renumbered(part, rng) for part in split(wide(), rng)])
    assert (found.same, found.surplus) == (True, (0, 0))


def test_a_changed_word_is_found_in_a_huge_pack(diff):
    pack = wide()
    rows = [c._replace(value="new") if c.value == "w69" else c for c in pack.target.constraints]
    first = Pack("old", pack.source, pack.target, [0])
    found = diff([first], [Pack("new", pack.source, Side(pack.target.deps, rows), [0])])
    assert (found.same, found.surplus) == (False, None)
    assert found.unmatched_rules == (first.count(), first.count())
    assert {(d.side, d.pack_id, ",new)" in d.rule) for d in found.differences} == {
        (0, "old", False),
        (1, "new", True),
    }


def test_what_cannot_be_decided_is_not_called_the_same(diff, tmp_path, capsys):
    rng, pack = random.Random(3), Pack("s", star(30).source, star(30).target, [0])
    quarters = [quarter for half in split(pack, rng) for quarter in split(half, rng)]
    assert diff([pack], quarters).same is None
    assert main(["diff", str(tmp_path / "a.packed"), str(tmp_path / "b.packed")]) == 1
    assert "undecided" in capsys.readouterr().out


def test_a_missing_copy_of_a_huge_pack_is_counted(diff, tmp_path, capsys):
    assert diff([wide(), wide()], [wide()], limit=0).same is False
    assert main(["diff", str(tmp_path / "a.packed"), str(tmp_path / "b.packed")]) == 1
    assert f"at least {wide().count():,} rules only in A" in capsys.readouterr().out


def test_scores_are_compared_as_numbers_and_only_if_asked(diff):
    def scored(**scores):
        return [Pack("s", star(2).source, star(2).target, scores=scores)]

    assert diff(scored(p="0.5", q="0"), scored(q="-0.0", p=".50"), scores=True).same
    assert diff(scored(p="0.5"), scored(p="0.6")).same
    found = diff(scored(p="0.5"), scored(p="0.6"), scores=True, limit=1)
    assert found.surplus == (3, 3)
    assert [each.scores for each in found.differences] == [{"p": "0.5"}, {"p": "0.6"}]


def test_rewrite_rules_in_another_order_are_pointed_out(diff, tmp_path):
    first = [
        Pack(name, Side([Dep(0)], [(0, "r", 0, Type(name))]), properties=Properties(optional=True))
        for name in "xy"
    ]
    assert diff(first, first, rewrite_order=True).same
    with pytest.warns(UserWarning, match="order differs from rule 1 on"):
        assert diff(first, first[::-1]).same
    assert diff(first, first[::-1], rewrite_order=True).same is False
    typed = tmp_path / "typed.packed"
    packedfmt.write(typed, first, header=Header(features=("rewrite",), types=(("x", ()),)))
    found = commands.diff(tmp_path / "a.packed", typed, rewrite_order=True)
    assert found.rewrite_differences == ("the type hierarchies differ",)
    with pytest.raises(commands.UsageError):
        diff(first, first, ignore_constraint_order=True)


def test_a_pipe_a_server_and_bare_rules(tmp_path, serve, monkeypatch):  # noqa: F811
    packedfmt.write(tmp_path / "a.zarr", [star(4), star(3)], workers=1)
    commands.unpack(tmp_path / "a.zarr", tmp_path / "bare.pl", skip=1)
    with (tmp_path / "bare.pl").open("rb") as file:
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(file))
        found = commands.diff(serve(tmp_path / "a.zarr").address, "-")
    assert [tuple(each[:4]) for each in found.differences] == [
        (0, 1, str(star(4).rule(0)), "star4")
    ]
    with pytest.raises(commands.UsageError):
        commands.diff("-", "-")


def test_a_url(tmp_path):
    packedfmt.write(tmp_path / "a.packed", [star(4), star(3)])
    packedfmt.write(tmp_path / "b.zarr.zip", [star(4)], workers=1)
    with Web(tmp_path) as web:
        found = commands.diff(f"{web.url}/a.packed", f"{web.url}/b.zarr.zip")
    assert found.surplus == (star(3).count(), 0)


def test_keys_that_went_to_disk_still_cancel(monkeypatch):
    monkeypatch.setattr(balance, "_HELD_RECORDS", 50)
    rng = random.Random(4)
    sides = [[rng.randrange(300) for _ in range(400)] for _ in range(2)]
    with TemporaryFile() as file:
        keys = balance.Balance(file)
        for side, own in enumerate(sides):
            for at in range(0, 400, 20):
                keys.add(side, [sha256(b"%d" % n).digest() for n in own[at : at + 20]], at)
        found = [{}, {}]
        for side, places, surpluses in keys.surpluses():
            found[side] |= {sides[side][at]: n for at, n in zip(places, surpluses, strict=True)}
    first, second = map(Counter, sides)
    assert found == [first - second, second - first]


def test_the_same_rewrite_packs_are_not_enumerated_for_their_order(diff):
    optional = Pack("x", Side([Dep(0)], [(0, "r", 0, "a")]), properties=Properties(optional=True))
    assert diff([optional, star(40)], [optional, star(40)], rewrite_order=True).same
    # Other context numbers keep the rules, but not their order.
    other = renumbered(star(6), random.Random(1))
    assert list(map(str, other.rules())) != list(map(str, star(6).rules()))
    assert diff([optional, star(6)], [optional, other], rewrite_order=True).same is False

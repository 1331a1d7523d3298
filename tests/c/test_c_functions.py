"""The functions of packedfmt.h, held to the Python reference."""

import io
import random
from ctypes import byref, c_int, c_uint64

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import packedfmt
from packedfmt import Constraint, Header, Pack, Side
from strategies import or_label_packs, packs, star, statements, tree_pack

from .binding import CLibraryError, CString, Handle

pytestmark = pytest.mark.slow

bare = st.sampled_from(["pred", "subj", "haus"])


def written(folder, *given):
    path = folder / "rules.packed"
    path.unlink(missing_ok=True)
    packedfmt.write(path, given, header=Header(features=("or-labels",)))
    return path


def spelled(rule):
    sides = [], []
    for c in rule.constraints[: rule.constraint_count]:
        sides[c.side].append(f"{c.relation}({c.subject},{c.atom if c.has_atom else c.node})")
    return "rule([{}],[{}]).".format(*map(",".join, sides))


@settings(max_examples=100, deadline=None)
@given(or_label_packs(packs(strings=bare)), st.sampled_from([None, 1, 2, 3]))
def test_every_way_to_a_rule_agrees(c_library, tmp_path_factory, pack, max_size):
    rules = list(pack.rules(max_size))
    with c_library.cursor(written(tmp_path_factory.getbasetemp(), pack), max_size) as cursor:
        for rule in rules:
            assert c_library.plain("next_rule", c_int, cursor)
            assert c_library.count(cursor) == len(rules)
            found = c_library.rule(cursor)
            assert (spelled(found), found.root, found.size) == (str(rule), rule.root, rule.size)
        assert not c_library.plain("next_rule", c_int, cursor)
        assert not c_library.seek(cursor, len(rules))
        for k, rule in reversed(list(enumerate(rules))):
            assert c_library.seek(cursor, k)
            assert c_library.line(cursor) == str(rule)


def large_pack(rng, tangled):
    """A bushy tree, numbered at random, with an obligatory context that only the target has."""
    order = rng.sample(range(400), rng.choice([22, 60, 200]))
    extra = order.pop()
    source = {c: rng.choice(order[: i // 4 + 1]) if i else None for i, c in enumerate(order)}
    target = source | {extra: source[order[2]], order[2]: extra}
    for i in rng.sample(range(3, len(order)), 3 * tangled):
        target[order[i]] = rng.choice(order[:i])
    sides = [
        Side(
            statements(parents, {extra, *rng.sample(order, len(order) // 12)}),
            [Constraint(c, "pred", c, f"w{c}") for c in parents],
        )
        for parents in (source, target)
    ]
    return Pack("large", *sides)


@pytest.mark.parametrize("tangled", [False, True])
@pytest.mark.parametrize("seed", range(12))
def test_counting_and_seeking_past_what_the_kernel_does(c_library, tmp_path, seed, tangled):
    rng = random.Random(seed)
    pack = large_pack(rng, tangled)
    for max_size in None, 6, 70:
        count = pack.count(max_size)
        with c_library.cursor(written(tmp_path, pack), max_size) as cursor:
            assert c_library.count(cursor) == count
            for k in count - 1, rng.randrange(count):
                assert c_library.seek(cursor, k)
                assert c_library.line(cursor) == str(pack.rule(k, max_size))
            assert not c_library.seek(cursor, count)


def test_the_widest_pack_is_sought_in(c_library, tmp_path):
    k = random.Random(1).getrandbits(8191)
    with c_library.cursor(written(tmp_path, star(8192))) as cursor:
        assert c_library.count(cursor) == 2**8191 + 8191
        assert c_library.seek(cursor, k)
        rule = c_library.rule(cursor)
        taken = {c.subject.context for c in rule.constraints[: rule.constraint_count]}
        assert sum(2 ** (8191 - context) for context in taken - {0}) == k
        with pytest.raises(CLibraryError, match="limit-exceeded"):
            c_library.call("count64", c_int, cursor, byref(c_uint64()))


def test_a_pack_that_is_too_tangled_can_still_be_listed(c_library, tmp_path):
    rng = random.Random(1)
    trees = [{c: rng.randrange(min(c, 99)) if c else None for c in range(999)} for _ in range(2)]
    for tree in trees:
        tree.update(dict.fromkeys(range(1, 99), 0))
    pack = Pack("knot", *(tree_pack(tree).source for tree in trees))
    with c_library.cursor(written(tmp_path, pack)) as cursor:
        with pytest.raises(CLibraryError, match="too-tangled"):
            c_library.count(cursor)
        assert c_library.seek(cursor, 2)
        rules = pack.rules()
        assert c_library.line(cursor) == str([next(rules) for _ in range(3)][2])


def test_a_stream_may_come_byte_by_byte_and_is_not_read_ahead(c_library, tmp_path):
    file = io.BytesIO(written(tmp_path, star(2), star(3)).read_bytes())
    with c_library.reader(file, most_bytes=1) as reader:
        for position, name in enumerate(["star2", "star3"]):
            pack = c_library.next_pack(reader)
            assert str(c_library.plain("pack_id", CString, pack)) == name
            assert c_library.plain("pack_position", c_uint64, pack) == position
            c_library.plain("free_pack", None, pack)
        assert file.tell() < len(file.getvalue())
        assert c_library.next_pack(reader) is c_library.next_pack(reader) is None


def test_a_reader_that_has_failed_stays_so(c_library, tmp_path):
    class FailingOnce(io.BytesIO):
        fails = False

        def read(self, size):
            if self.fails:
                self.fails = False
                raise OSError
            return super().read(size)

    file = FailingOnce(written(tmp_path, star(2)).read_bytes())
    with c_library.reader(file) as reader:
        file.fails = True
        for _ in range(2):
            with pytest.raises(CLibraryError, match="io-error"):
                c_library.next_pack(reader)


def test_calls_that_make_no_sense_are_refused(c_library, tmp_path):
    with pytest.raises(CLibraryError, match="io-error"):
        c_library.call("open", Handle, bytes(tmp_path / "absent"))
    with pytest.raises(CLibraryError, match="bad-request"):
        c_library.call("new_cursor", Handle, c_uint64(0))
    empty = c_library.call("new_cursor", Handle, c_uint64(1))
    assert not c_library.plain("next_rule", c_int, empty)
    with c_library.cursor(written(tmp_path, star(2))) as cursor:
        for call, *arguments in (
            (c_library.count, empty),
            (c_library.seek, empty, 0),
            (c_library.line, cursor),
            (c_library.rule, cursor),
            (c_library.seek, cursor, -1),
            (c_library.seek, cursor, ""),
        ):
            with pytest.raises(CLibraryError, match="bad-request"):
                call(*arguments)
    c_library.plain("free_cursor", None, empty)

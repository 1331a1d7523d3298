"""The kernel's reading and writing of streams, against the reference's."""

import io
import os
import random
import struct
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from threading import Semaphore

import pytest
from hypothesis import given
from hypothesis import strategies as st

import packedfmt
from packedfmt import Constraint, Dep, Header, Pack, PackedError, Side
from packedfmt._base.limits import MAX_CONSTRAINTS, MAX_CONTEXTS, MAX_STRING_BYTES
from packedfmt.core.kernel.batching import batches
from packedfmt.core.stream import frames, large_frames, messages
from packedfmt.core.stream.parsing import as_pack_batch, parsed_batches
from packedfmt.core.stream.serializing import serialized_pack, serialized_packs
from strategies import chain, or_label_packs, packs, rewrite_packs, star

from .test_stream import FAULTS, HEADER, SMALL, batch, end, field, framed, small, written

CASES = sorted((Path(__file__).parents[3] / "conformance/cases/stream").glob("*/*.packed"))
FEATURES = ("or-labels", "rewrite")
TOP = 2**32 - 1
AWKWARD = Pack(
    "größe",
    Side(
        [Dep(3, [0, 200], [TOP]), Dep(200, [], [70_000])],
        [(0, "", 0, ""), (TOP, "a long relation's name", 9, 0), (200, "言語", 3, "x" * 130)],
    ),
    Side([Dep(3)], [(3, "p", 2**21, 2**28)]),
    [3],
)


class Pipe(io.BytesIO):
    def seekable(self):
        return False


def unbatched(some_batches):
    return (pack for one in some_batches for pack in one.packs())


def outcome(read, file):
    """The packs that come, and all that the error says, if there is one."""
    found = []
    try:
        _, parts = read(file)
        found.extend(parts if read is frames.read else unbatched(parts))
    except PackedError as error:
        return found, (error.code, error.cause, error.position, error.pack_id)
    return found, None


def agreed(data, file=io.BytesIO):
    expected = outcome(frames.read, io.BytesIO(data))
    assert outcome(frames.read_batches, file(data)) == expected, data[:4000].hex()
    return expected


def stream_of(*payloads, count):
    return b"".join(framed(HEADER, *((2, payload) for payload in payloads), end(count)))


def written_in_batches(some_packs, **header):
    file = io.BytesIO()
    frames.write_batches(file, Header(**header), batches(some_packs))
    return file.getvalue()


def in_the_kernel(data):
    """The packs of a stream, none of which may be declined."""
    with pytest.MonkeyPatch.context() as patch:
        patch.delattr(messages, "pack_from_message")
        return list(unbatched(frames.read_batches(io.BytesIO(data))[1]))


@given(st.lists(packs(), max_size=4))
def test_plain_packs_have_the_same_bytes_and_are_read_in_the_kernel(some_packs):
    data = written(some_packs)
    assert written_in_batches(some_packs) == data
    assert in_the_kernel(data) == some_packs


@given(st.lists(packs(3) | or_label_packs() | rewrite_packs(), max_size=5))
def test_packs_with_features_keep_their_places_among_plain_ones(some_packs):
    data = written(some_packs, features=FEATURES)
    assert written_in_batches(some_packs, features=FEATURES) == data
    assert agreed(data) == (some_packs, None)


def test_frames_are_cut_alike_whatever_the_packs_sizes():
    long = Pack("long", Side([Dep(0)], [(0, "p", 0, "x" * 70_000)] * 40))
    some_packs = [AWKWARD, *[star(20)] * 400, long, chain(MAX_CONTEXTS), small(""), star(3000)]
    data = written(some_packs)
    assert written_in_batches(some_packs) == data
    assert in_the_kernel(data) == some_packs


def test_single_messages_go_both_ways():
    some_packs = [AWKWARD, small("a"), star(30)]
    each = list(serialized_packs(next(batches(some_packs))))
    assert each == list(map(serialized_pack, some_packs))
    data = b"".join(map(as_pack_batch, each))
    assert list(unbatched(parsed_batches(data, ()))) == some_packs
    before = []
    with pytest.raises(PackedError, match="empty-source") as caught:
        before.extend(unbatched(parsed_batches(data + as_pack_batch(b""), (), 10)))
    assert (before, caught.value.position) == (some_packs, 13)


def test_every_stream_of_the_conformance_suite():
    outcomes = [agreed(case.read_bytes()) for case in CASES]
    refused = sum(error is not None for _, error in outcomes)
    assert min(refused, len(outcomes) - refused) > 100


@pytest.mark.parametrize("file", [io.BytesIO, Pipe])
def test_every_fault_and_cut(file):
    for code, faulty in FAULTS.values():
        assert agreed(b"".join(framed(*faulty)), file)[1][0] == code
    for data in [*(SMALL[:size] for size in range(len(SMALL))), SMALL + b"\n"]:
        assert agreed(data, file)[1]


def test_no_pack_comes_from_a_frame_that_is_not_protobuf():
    good = batch()[1]
    found, error = agreed(stream_of(good, good + good + batch(b"\xff")[1], count=4))
    assert (found, error[0], error[2]) == ([small("a")], "malformed", 1)


def varint(number, padding=0):
    digits = [number >> shift & 127 for shift in range(0, number.bit_length() or 1, 7)]
    *first, last = digits + [0] * padding
    return bytes([*(digit | 128 for digit in first), last])


UNKNOWN = [b"\xa0\x06\x81\x01", b"\x7a\x02\xff\xff", b"\x7d1234", b"\x7912345678"]


def as_another_writer(pack, chance):
    """Fields shuffled, defaults and leaves stated, repeats packed or not, and unknown fields."""

    def message(fields, ordered=()):
        fields = [*fields, *chance.sample(UNKNOWN, chance.randrange(2))]
        result = list(ordered)
        for one in fields:
            result.insert(chance.randint(0, len(result)), one)
        return b"".join(result)

    def number(tag, value):
        return bytes([tag << 3]) + varint(value, chance.randrange(2))

    def numbers(tag, values):
        cut = chance.randint(0, len(values))
        packed = field(tag, b"".join(map(varint, values[:cut])))
        return [packed, *(number(tag, value) for value in values[cut:])]

    def constraint(label, relation, subject, value):
        last = field(5, value.encode()) if isinstance(value, str) else number(4, value)
        return message([number(1, label), field(2, relation.encode()), number(3, subject), last])

    def side(deps, constraints):
        leaves = {c for dep in deps for c in (*dep[1], *dep[2])} - {dep[0] for dep in deps}
        statements = [
            field(1, message([number(1, parent), *numbers(2, optional), *numbers(3, obligatory)]))
            for parent, optional, obligatory in [*deps, *map(Dep, sorted(leaves))]
        ]
        return message(statements, [field(2, constraint(*c)) for c in constraints])

    sides = field(2, side(*pack.source)), field(3, side(*pack.target))
    whole = message([field(1, pack.id.encode()), *sides, *numbers(4, pack.roots * 2)])
    return message([field(1, whole)])


@given(st.lists(packs(), max_size=3), st.integers(0, 999))
def test_the_ordinary_output_of_other_writers_stays_in_the_kernel(some_packs, seed):
    chance = random.Random(seed)
    payload = b"".join(as_another_writer(pack, chance) for pack in some_packs)
    data = stream_of(payload, count=len(some_packs))
    assert agreed(data) == (some_packs, None)
    assert in_the_kernel(data) == some_packs


ODD_FIELDS = [
    *UNKNOWN,
    *(
        b"\x7b\x7c",
        b"\x7c",
        b"\x00\x00",
        b"\x88\x00\x01",
        b"\x0a\x00",
        b"\x12\x01\xff",
        b"\x1a\x00",
    ),
    *(b"\x08" + b"\xff" * 9 + last for last in (b"\x01", b"\x7f", b"\x80\x00")),
    *(b"\x20\x01", b"\x2a\x00", b"\x30\x01", b"\x38\x00", b"\x42\x011", b"\x0d1234"),
    *(b"\x7a" + varint(0, padding) for padding in (3, 4, 5)),
    *(varint(tag) + b"\x00" for tag in (2**32 - 8, 2**32)),
]


def mutated(data, chance):
    """One change, most often inside a nested field, whose lengths are then put right."""
    try:
        fields = list(large_frames._fields(data, 0, len(data)))
    except PackedError:
        fields = []
    edges = [0, *(stop for _, _, stop in fields)]
    nested = [index for index, (tag, _, _) in enumerate(fields) if tag & 7 == 2 and tag < 128]
    if nested and chance.random() < 0.75:
        index = chance.choice(nested)
        tag, start, stop = fields[index]
        inner = field(tag >> 3, mutated(data[start:stop], chance))
        return data[: edges[index]] + inner + data[stop:]
    first, last = sorted(chance.choices(edges, k=2))
    at = chance.randrange(len(data) or 1)
    byte = bytes([chance.choice([0, 1, 2, 3, 8, 0x7F, 0x80, chance.randrange(256)])])
    return chance.choice(
        [
            data[:first] + data[last:],
            data[:last] + data[first:],
            data[:first] + chance.choice(ODD_FIELDS) + data[first:],
            data[:at] + byte + data[at + 1 :],
            data[:at],
        ]
    )


@pytest.mark.parametrize("seed", range(4))
def test_mutations_under_good_checksums(seed):
    chance, codes = random.Random(seed), set()
    pool = [AWKWARD, small("a"), star(3), chain(4)]
    for _ in range(600):
        own = chance.choices(pool, k=2)
        if chance.random() < 0.5:
            payload = b"".join(serialized_pack(pack, as_field=True) for pack in own)
        else:
            payload = b"".join(as_another_writer(pack, chance) for pack in own)
        for _ in range(chance.randint(1, 2)):
            payload = mutated(payload, chance)
        _, error = agreed(stream_of(batch()[1], payload, count=3))
        codes.add(error and error[0])
    assert codes >= {None, "malformed", "missing-value", "label-outside-tree", "empty-source"}


def one_side(side):
    return stream_of(batch()[1] + field(1, field(2, side)), count=2)


def dependents(count):
    return field(1, field(2, b"".join(map(varint, range(1, count + 1)))))


def atom(size):
    return field(2, field(5, b"x" * size))


@pytest.mark.parametrize(
    ("make", "most"),
    [
        (dependents, MAX_CONTEXTS - 1),
        (lambda size: field(1, b"") + atom(2**20) * 31 + atom(size), MAX_STRING_BYTES - 31 * 2**20),
        pytest.param(
            lambda count: field(1, b"") + atom(0) * count, MAX_CONSTRAINTS, marks=pytest.mark.slow
        ),
    ],
    ids=["contexts", "strings", "constraints"],
)
def test_a_limit_is_reached_in_the_kernel_and_not_passed(make, most):
    assert len(in_the_kernel(one_side(make(most)))) == 2
    _, error = agreed(one_side(make(most + 1)))
    assert error[0] == "limit-exceeded"


def test_a_large_frame_makes_several_batches_and_small_ones_make_one():
    one = serialized_pack(star(500), as_field=True)
    data = b"".join(framed(HEADER, (2, one * 300), (3, b"\x08" + varint(300))))
    sizes = list(map(len, frames.read_batches(io.BytesIO(data))[1]))
    assert (sum(sizes), max(sizes) < 150) == (300, True)
    assert list(map(len, frames.read_batches(io.BytesIO(SMALL))[1])) == [3]


def test_nothing_that_a_pipe_has_delivered_is_held_back():
    pieces, arrived = framed(HEADER, batch(b"a"), batch(b"b"), end(2)), Semaphore(0)
    data, cut = b"".join(pieces), len(b"".join(pieces[:3])) + struct.calcsize("<BI")
    reading, writing = os.pipe()

    def produce():
        with os.fdopen(writing, "wb", 0) as file:
            file.write(data[:cut])
            assert arrived.acquire(timeout=30), "the reader is still waiting"
            file.write(data[cut:])

    with ThreadPoolExecutor(1) as pool, os.fdopen(reading, "rb"):
        producer = pool.submit(produce)
        with packedfmt.open(f"/dev/fd/{reading}") as rules:
            coming = iter(rules)
            assert next(coming) == small("a")
            arrived.release()
            assert list(coming) == [small("b")]
        producer.result()


def test_a_failing_disk_loses_no_pack_that_was_read():
    class Failing(io.BytesIO):
        def read(self, size):
            if self.tell() > len(SMALL) - 10:
                raise OSError("the disk fails")
            return super().read(size)

    before = []
    with pytest.raises(OSError, match="the disk fails"):
        before.extend(unbatched(frames.read_batches(Failing(SMALL))[1]))
    assert [pack.id for pack in before] == ["a", "b", "b"]


def test_a_constraint_keeps_the_node_0_apart_from_the_empty_atom():
    pack = Pack("", Side([Dep(0)], [Constraint(0, "", 0, 0), Constraint(0, "", 0, "")]))
    side = field(1, b"") + field(2, b"\x20\x00") + field(2, b"\x2a\x00")
    assert list(serialized_packs(next(batches([pack])))) == [field(2, side)]

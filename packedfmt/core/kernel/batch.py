"""Some consecutive packs as flat arrays, which is what the kernel works on."""

from __future__ import annotations

import ctypes
from array import array
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import accumulate, chain
from typing import Any, NamedTuple

from packedfmt.core.model.pack import Pack, stored_pack
from packedfmt.core.model.parts import Constraint, Dep, Side

from . import or_labels
from .extras import EXTRAS, Record
from .native import NONE, BatchStruct, address, checked, library, zeros
from .remarks import with_record

#: Ends each string of a table. UTF-8 never uses this byte.
END = b"\xff"
ABSENT, TOP = 0, 1

# Makes a named tuple in half the time that calling its class takes.
_new: Any = tuple.__new__


class Symbols(dict[int, str]):
    """A table of UTF-8 strings by number, each decoded when it is first asked for."""

    def __init__(self, data: bytes) -> None:
        self.data = data
        self.address = ctypes.cast(data, ctypes.c_void_p).value or 0  # type: ignore[arg-type]
        self.count = data.count(END)
        self.starts = zeros("q", self.count + 1)
        self.longest: int = library().pk_split(data, len(data), address(self.starts))

    def __missing__(self, symbol: int) -> str:
        text = self[symbol] = self.data[self.starts[symbol] : self.starts[symbol + 1] - 1].decode()
        return text

    def __reduce__(self) -> tuple[type[Symbols], tuple[bytes]]:
        return Symbols, (self.data,)


class PackColumns(NamedTuple):
    """One pack's share of a batch's arrays. It is a copy, so it keeps no other pack in memory."""

    symbols: Symbols
    #: Its three starts and the next pack's first two, then its numbers, links, constraints, listed.
    data: bytes

    def parts(self) -> tuple[Side, Side, tuple[int, ...]]:
        """The sides and roots as the kernel sees them, in normal form if the pack is valid."""
        data = memoryview(self.data)
        first, source, target, end, _ = data[:20].cast("i")
        contexts = end - first
        numbers = data[20 : 20 + 4 * contexts].cast("I").tolist()
        rest = data[20 + 4 * contexts : len(data) - contexts].cast("i").tolist()
        links, targets = rest[: 2 * contexts], 2 * contexts + 4 * (target - source)
        sides = rest[2 * contexts : targets], rest[targets:]
        listed = data[len(data) - contexts :]
        return (
            Side(_deps(numbers, links[0::2]), _constraints(numbers, sides[0], self.symbols)),
            Side(_deps(numbers, links[1::2]), _constraints(numbers, sides[1], self.symbols)),
            tuple([n for n, root in zip(numbers, listed, strict=True) if root]),
        )


@dataclass(slots=True, eq=False)
class Batch:
    """Within a pack, a context is known by its index among the pack's `numbers`."""

    ids: Sequence[str]
    symbols: Symbols
    #: For each pack, and once more at the end: its first context, source and target constraint.
    starts: array[int]
    #: For each context: its number, ascending within a pack.
    numbers: array[int]
    #: For each context and side: ABSENT, TOP, or 2 * (its index - its parent's) + obligatory.
    links: array[int]
    #: For each context: whether the pack lists it as a root.
    listed: array[int]
    #: For each constraint: lowest label, relation, subject, and a node or an atom's complement.
    constraints: array[int]
    #: For each feature that one of the packs uses: a record for each pack.
    extras: Mapping[str, Sequence[Record]] = field(default_factory=dict)
    #: For each pack, the record of its scores and notes. Empty if it is known that none has any.
    remarks: Sequence[bytes] = ()

    def __len__(self) -> int:
        return len(self.ids)

    def struct(self) -> BatchStruct:
        """The batch as C sees it, valid while the batch lives."""
        arrays = (self.starts, self.numbers, self.links, self.listed, self.constraints)
        symbols = self.symbols
        tables = symbols.address, address(symbols.starts)
        return BatchStruct(len(self), symbols.count, *map(address, arrays), *tables)

    def labelled_struct(self) -> BatchStruct:
        """With the further contexts of labels, for the calls that look at labels."""
        struct = self.struct()
        if records := self.extras.get(or_labels.FEATURE):
            starts = array("q", accumulate(map(len, records), initial=0))
            struct.owned = array("i", chain.from_iterable(records)), starts
            struct.or_labels, struct.or_starts = map(address, struct.owned)
        return struct

    def pack(self, index: int) -> Pack:
        """One pack of a batch that is known to be valid. Without features, it stays columns."""
        if self.remarks and (record := self.remarks[index]):
            return with_record(self.bare_pack(index), record)
        return self.bare_pack(index)

    def bare_pack(self, index: int) -> Pack:
        """Without its scores and notes, which a block then need not decode."""
        pack = stored_pack(self.ids[index], self.columns(index))
        for feature, extra in EXTRAS.items() if self.extras else ():
            if feature in self.extras and any(record := self.extras[feature][index]):
                span = self.contexts(index)
                numbers = self.numbers[span.start : span.stop]
                pack = extra.restored(record, numbers, self.symbols, pack)
        return pack

    def packs(self) -> Iterator[Pack]:
        return map(self.pack if self.remarks else self.bare_pack, range(len(self)))

    def check_remarks(self) -> None:
        """A block's scores and notes are checked at the first look, so take one."""
        next(iter(self.remarks), None)

    def columns(self, index: int) -> PackColumns:
        first, source, _, end, last = starts = self.starts[3 * index : 3 * index + 5]
        numbers, links = self.numbers[first:end], self.links[2 * first : 2 * end]
        rows, listed = self.constraints[4 * source : 4 * last], self.listed[first:end]
        return PackColumns(self.symbols, b"".join((starts, numbers, links, rows, listed)))

    def contexts(self, index: int) -> range:
        """Where a pack's contexts are in `numbers` and `listed`."""
        return range(self.starts[3 * index], self.starts[3 * index + 3])

    def measure(self) -> tuple[int | None, array[int]]:
        """The first invalid pack, if any, and how many contexts each one's trees have."""
        widths = zeros("q", len(self))
        struct = self.labelled_struct()
        invalid = checked(library().pk_validate(ctypes.byref(struct), address(widths)))
        return None if invalid == NONE else invalid, widths

    def string_bytes(self) -> array[int]:
        """The length of each pack's strings, but for its id."""
        totals = zeros("q", len(self))
        library().pk_string_bytes(ctypes.byref(self.struct()), address(totals))
        starts = self.symbols.starts
        for feature, records in self.extras.items():
            for index, used in enumerate(map(EXTRAS[feature].symbols, records)):
                totals[index] += sum(starts[symbol + 1] - starts[symbol] - 1 for symbol in used)
        return totals


def _constraints(numbers: list[int], fields: list[int], symbols: Symbols) -> tuple[Constraint, ...]:
    items = iter(fields)
    return tuple(
        [
            _new(
                Constraint,
                (
                    numbers[label],
                    symbols[relation],
                    numbers[subject],
                    symbols[~value] if value < 0 else numbers[value],
                ),
            )
            for label, relation, subject, value in zip(items, items, items, items, strict=True)
        ]
    )


def _deps(numbers: list[int], links: Sequence[int]) -> tuple[Dep, ...]:
    below: dict[int, tuple[list[int], list[int]]] = {}
    for index, link in enumerate(links):
        if link != ABSENT:
            # The top's link leads to itself.
            dependents = below.setdefault(index - (link >> 1), ([], []))
            if link != TOP:
                dependents[link & 1].append(numbers[index])
    return tuple(
        [
            _new(Dep, (numbers[parent], tuple(optional), tuple(obligatory)))
            for parent, (optional, obligatory) in sorted(below.items())
        ]
    )

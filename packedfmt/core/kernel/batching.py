"""From packs to batches."""

from __future__ import annotations

from abc import ABC, abstractmethod
from array import array
from collections.abc import Iterable, Iterator
from itertools import chain
from operator import invert

from packedfmt._base.workers import WorkerPool, Workers
from packedfmt.core.model.pack import Pack
from packedfmt.core.model.parts import NO_PROPERTIES, Label, Pattern, Type

from . import or_labels, rewrite
from .batch import END, TOP, Batch, Symbols
from .extras import EXTRAS, Record

#: A batch ends with the pack that brings it to so many contexts and constraints...
BATCH_ITEMS = 2**17
#: ...or to so many bytes of distinct strings, or to so many packs.
BATCH_BYTES = 2**20
BATCH_PACKS = 2**14


class BatchMaker(ABC):
    """A source of packs with a quicker way to their batches."""

    #: Those that it was asked to use, if any.
    workers: Workers

    @abstractmethod
    def batches(self, pool: WorkerPool) -> Iterator[Batch]:
        """What `batches` makes of its packs, but for the order of symbols."""


def batches(packs: Iterable[Pack]) -> Iterator[Batch]:
    """The packs, some hundreds at a time. Where they are cut depends on nothing but them."""
    builder = BatchBuilder()
    for pack in packs:
        builder.add(pack)
        if builder.is_full():
            yield builder.batch()
            builder = BatchBuilder()
    if builder.ids:
        yield builder.batch()


def batch_of(pack: Pack) -> Batch:
    builder = BatchBuilder()
    builder.add(pack)
    return builder.batch()


class _Codes(dict[Label | str | Type | Pattern, int]):
    """Gives a context itself, and a string the complement of its symbol."""

    def __init__(self) -> None:
        self.strings: list[bytes] = []
        self.size = 0
        #: How often a type or pattern was asked for. Each has the code of its spelling.
        self.marked = 0
        #: How often a label of several contexts was. Each has the code of its lowest.
        self.or_labels = 0

    def symbol(self, text: str) -> int:
        return ~self[text]

    def __missing__(self, key: Label | str | Type | Pattern) -> int:
        if isinstance(key, str):
            self[key] = ~len(self.strings)
            self.strings.append(key.encode())
            self.size += len(self.strings[-1]) + 1
        elif isinstance(key, int):
            self[key] = key
        elif isinstance(key, tuple):
            self.or_labels += 1
            return key[0]
        else:
            self.marked += 1
            return self[rewrite.spelling(key)]
        return self[key]


class BatchBuilder:
    def __init__(self) -> None:
        self.ids: list[str] = []
        self._id_bytes = 0
        self._codes = _Codes()
        self._starts = array("i")
        self._numbers = array("I")
        self._links = array("i")
        self._listed = array("B")
        self._constraints = array("i")
        self._extras: dict[str, dict[int, Record]] = {}
        self._extra_items = 0

    def items(self) -> int:
        return len(self._numbers) + len(self._constraints) // 4 + self._extra_items

    def string_bytes(self) -> int:
        return self._codes.size + self._id_bytes

    def is_full(self) -> bool:
        return (
            self.items() >= BATCH_ITEMS
            or self.string_bytes() >= BATCH_BYTES
            or len(self.ids) >= BATCH_PACKS
        )

    def add(self, pack: Pack) -> None:
        source, target = pack.source, pack.target
        has_properties, marked = pack.properties is not NO_PROPERTIES, self._codes.marked
        or_labels_before = self._codes.or_labels
        sources = rewrite.source_constraints(pack) if has_properties else source.constraints
        fields = chain.from_iterable(chain(sources, target.constraints))
        codes = list(map(self._codes.__getitem__, fields))
        if has_properties or self._codes.marked > marked:
            self._add_extra(rewrite.FEATURE, rewrite.record_of(pack, self._codes.symbol))
        contexts = {code for code in set(codes) if code >= 0}
        for parent, optional, obligatory in chain(source.deps, target.deps):
            contexts.add(parent)
            contexts.update(optional, obligatory)
        numbers = sorted(contexts)
        index = {number: i for i, number in enumerate(numbers)}
        if self._codes.or_labels > or_labels_before:
            record = or_labels.record_of(chain(sources, target.constraints), index)
            self._add_extra(or_labels.FEATURE, record)
        if numbers[-1] >= len(numbers):
            codes = list(map(index.get, codes, codes))
        codes[1::4] = map(invert, codes[1::4])

        links = [0] * (2 * len(numbers))
        for side, deps in enumerate((source.deps, target.deps)):
            for parent, optional, obligatory in deps:
                above = 2 * index[parent]
                links[above + side] = links[above + side] or TOP
                for flag, dependents in enumerate((optional, obligatory)):
                    for dependent in dependents:
                        own = 2 * index[dependent]
                        links[own + side] = own - above + flag
        listed = bytearray(len(numbers))
        for root in pack.roots:
            listed[index[root]] = 1

        first = len(self._constraints) // 4
        self._starts.extend((len(self._numbers), first, first + len(sources)))
        self._numbers.fromlist(numbers)
        self._links.fromlist(links)
        self._listed.frombytes(listed)
        self._constraints.fromlist(codes)
        self.ids.append(pack.id)
        self._id_bytes += len(pack.id.encode()) + 1

    def batch(self) -> Batch:
        end = len(self._constraints) // 4
        self._starts.extend((len(self._numbers), end, end))
        symbols = Symbols(END.join([*self._codes.strings, b""]))
        arrays = (self._starts, self._numbers, self._links, self._listed, self._constraints)
        extras = {
            feature: [records.get(index, extra.BLANK) for index in range(len(self.ids))]
            for feature, extra in EXTRAS.items()
            if (records := self._extras.get(feature))
        }
        return Batch(self.ids, symbols, *arrays, extras)

    def _add_extra(self, feature: str, record: Record) -> None:
        self._extras.setdefault(feature, {})[len(self.ids)] = record
        self._extra_items += len(record)

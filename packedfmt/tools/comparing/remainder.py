"""The packs of one set that have not cancelled, kept on disk."""

from __future__ import annotations

import pickle
from bisect import bisect_right
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from itertools import accumulate, islice
from typing import IO, NamedTuple

import numpy as np

from packedfmt._base.errors import TooTangledError
from packedfmt.core.kernel import unpack
from packedfmt.core.kernel.batch import Batch
from packedfmt.core.kernel.batching import batch_of, new_builder
from packedfmt.core.model import Pack

from .balance import Balance
from .sameness import RuleDifference, Sameness


class Allowance:
    """So many steps of work."""

    def __init__(self, steps: int) -> None:
        self.left = steps

    def spend(self, steps: int) -> bool:
        """Whether there were that many left."""
        self.left -= steps
        return self.left >= 0


class RuleCounter:
    """Counts packs' rules. Those too tangled for that are listed, up to so many rules in all."""

    def __init__(self, max_size: int | None, max_listed: int) -> None:
        self._max_size = max_size
        self._listing = Allowance(max_listed)

    def counts(self, batch: Batch) -> list[int | None]:
        quick = enumerate(unpack.counts(batch, self._max_size))
        return [self._slowly(batch.pack(n)) if count is None else count for n, count in quick]

    def count(self, pack: Pack) -> int | None:
        return self.counts(batch_of(pack))[0]

    def _slowly(self, pack: Pack) -> int | None:
        try:
            return pack.count(self._max_size)
        except TooTangledError:
            if self._listing.left < 0:
                return None
        limit, buffer = self._listing.left + 1, unpack.LineBuffer()
        chunks = unpack.lines(batch_of(pack), self._max_size, 0, None, limit, buffer)
        count = sum(rules for rules, _ in chunks)
        return count if self._listing.spend(count) else None


class _CountedBatch(NamedTuple):
    batch: Batch
    copies: list[int]
    counts: list[int | None]


class Remainder:
    """Packs, each with its number of copies. Several may share a `file`, if filled in turn."""

    def __init__(
        self,
        file: IO[bytes],
        packs: Iterable[tuple[Pack, int]],
        sameness: Sameness,
        counter: RuleCounter,
    ) -> None:
        self._file, self._sameness = file, sameness
        self._offsets: list[int] = []
        #: How many packs there are, and how many rules; the first of each pair is with copies.
        self.packs = self.distinct_packs = self.rules = self.to_list = 0
        #: Whether every pack could be counted.
        self.counted = True
        #: How many distinct packs have a count of each bit length.
        self.magnitudes: Counter[int] = Counter()
        #: How many rules `list_into` has got through.
        self.listed = 0
        builder, copies = new_builder(), []
        for pack, own in packs:
            copies.append(own)
            if builder.add(pack):
                self._store(builder.batch(), copies, counter)
                copies = []
        if copies:
            self._store(builder.batch(), copies, counter)

    def __iter__(self) -> Iterator[tuple[Pack, int, int | None]]:
        """Each pack that has rules, its copies and its count."""
        for batch, copies, counts in self._stored():
            for index, count in enumerate(counts):
                if count != 0:
                    yield batch.pack(index), copies[index], count

    def list_into(self, balance: Balance, side: int) -> None:
        """Enumerate every rule. All packs must have been counted."""
        sameness, buffer = self._sameness, unpack.LineBuffer()
        for batch, copies, counts in self._stored():
            ends = self.listed + np.cumsum([count or 0 for count in counts])
            weights, scores = np.array(copies), [b""] * len(batch)
            if sameness.scores:
                scores = list(map(sameness.scores_of, batch.packs()))
            for rules, text in unpack.lines(batch, sameness.max_size, 0, None, None, buffer):
                owners = np.searchsorted(ends, np.arange(self.listed, self.listed + rules), "right")
                own_scores = map(scores.__getitem__, owners.tolist())
                keys = map(sameness.key, bytes(text).split(b"\n"), own_scores)
                balance.add(side, keys, self.listed, weights[owners])
                self.listed += rules

    def differences(self, side: int, surpluses: Mapping[int, int]) -> Iterator[RuleDifference]:
        """The rules at some of the places that `list_into` gave them."""
        places, start = sorted(surpluses, reverse=True), 0
        for batch, _, counts in self._stored():
            if not places:
                return
            starts = list(accumulate((count or 0 for count in counts), initial=start))
            while places and places[-1] < starts[-1]:
                index = bisect_right(starts, place := places.pop()) - 1
                pack = batch.pack(index)
                line = _line(pack, place - starts[index], self._sameness.max_size)
                yield RuleDifference(side, surpluses[place], line, pack.id, dict(pack.scores))
            start = starts[-1]

    def _store(self, batch: Batch, copies: list[int], counter: RuleCounter) -> None:
        counts = counter.counts(batch)
        self.packs += sum(copies)
        self.distinct_packs += len(copies)
        self.counted &= None not in counts
        self.to_list += sum(filter(None, counts))
        self.rules += sum(own * count for own, count in zip(copies, counts, strict=True) if count)
        self.magnitudes.update(count.bit_length() for count in counts if count)
        self._offsets.append(self._file.seek(0, 2))
        pickle.dump(_CountedBatch(batch, copies, counts), self._file)

    def _stored(self) -> Iterator[_CountedBatch]:
        for offset in self._offsets:
            self._file.seek(offset)
            yield pickle.load(self._file)


def _line(pack: Pack, k: int, max_size: int | None) -> str:
    try:
        return str(pack.rule(k, max_size))
    except TooTangledError:
        return str(next(islice(pack.rules(max_size), k, None)))

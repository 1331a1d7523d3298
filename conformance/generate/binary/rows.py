"""A segment's packs as the rows of spec sections 7.4, 7.5, 15.4 and 16."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import chain, pairwise
from typing import TypeVar

from ..packs import Cf, Marked, RawPack, RawSide

BLOCK_ARRAYS = (
    *("ids", "sizes", "contexts", "links", "roots"),
    *("constraints", "labels", "nodes", "atoms"),
)
_FEATURE_ARRAYS = "rewrite", "or_labels"
_LABEL_MOVES, _SUBJECT_APART, _LISTED_ATOM, _NODE = 1, 2, 4, 8

#: Each array's rows, without padding.
Rows = dict[str, list[Sequence[int]]]
_Block = dict[str, list[int]]
_T = TypeVar("_T")


@dataclass(frozen=True, kw_only=True)
class Coding:
    """The choices that a writer has."""

    #: Take atoms from `atoms` rather than from the terms.
    listed_atoms: bool = False
    #: Store steps and distances of 0 too.
    zero_steps: bool = False
    #: Give every use a symbol and a term of its own.
    repeats: bool = False
    unused_contexts: tuple[int, ...] = ()
    #: These come first, each with a term.
    unused_symbols: tuple[str, ...] = ()


def strings(items: Iterable[str]) -> bytes:
    return b"".join(item.encode(errors="surrogatepass") + b"\xff" for item in items)


def segment_rows(blocks: Sequence[Sequence[RawPack]], coding: Coding) -> Rows:
    coder = _Coder(coding)
    coded = [coder.block(packs) for packs in blocks]
    terms = [item for term in coder.terms for item in term]
    tables: Rows = {"symbols": [strings(coder.symbols)], "terms": [terms]}
    # Packs that use nothing of a feature have only zeros in its array.
    names = [*BLOCK_ARRAYS, *(a for a in _FEATURE_ARRAYS if any(any(b[a]) for b in coded))]
    return tables | {name: [block[name] for block in coded] for name in names}


class _Coder:
    def __init__(self, coding: Coding) -> None:
        self._coding = coding
        self.symbols = list(coding.unused_symbols)
        self.terms = [(number, 0, number) for number in range(len(self.symbols))]

    def block(self, packs: Sequence[RawPack]) -> _Block:
        rows: _Block = defaultdict(list)
        for pack in packs:
            self._pack(pack, rows)
        return rows

    def _pack(self, pack: RawPack, rows: _Block) -> None:
        context, filters = pack.properties.context, pack.properties.filters
        matched = tuple(chain(pack.source.cfs, context, *filters))
        sides = pack.source._replace(cfs=matched), pack.target
        named = {*pack.roots, *self._coding.unused_contexts}
        for side in sides:
            named |= side.contexts()
            for cf in side.cfs:
                named.update(cf.labels(), (n for n in (cf.subject, cf.value) if isinstance(n, int)))
        index = {context: place for place, context in enumerate(sorted(named))}
        rows["ids"] += strings([pack.id])
        rows["sizes"] += [len(index), len(set(pack.roots)), *(len(side.cfs) for side in sides)]
        rows["contexts"] += [later - earlier - 1 for earlier, later in pairwise([-1, *index])]
        for pair in zip(*(_links(side, index) for side in sides), strict=True):
            rows["links"] += pair
        rows["roots"] += sorted({index[root] for root in pack.roots})
        for side in sides:
            label = 0
            for cf in side.cfs:
                self._constraint(cf, label, index, rows)
                label = index[min(cf.labels())]
        rows["rewrite"] += self._rewrite(pack, matched + pack.target.cfs)
        rows["or_labels"] += _or_labels(matched + pack.target.cfs, index)

    def _rewrite(self, pack: RawPack, cfs: Sequence[Cf]) -> list[int]:
        context, filters, optional, weight, flags = pack.properties
        kinds = {i: cf.value.kind for i, cf in enumerate(cfs) if isinstance(cf.value, Marked)}
        items = [int(optional), 0 if weight is None else self._symbol(weight) + 1]
        items += map(len, (context, filters, flags, kinds, *filters))
        items += map(self._symbol, chain(*flags))
        for earlier, place in pairwise([-1, *kinds]):
            items += place - earlier - 1, {"type": 1, "pattern": 2}[kinds[place]]
        return items

    def _constraint(self, cf: Cf, previous: int, index: dict[int, int], rows: _Block) -> None:
        label, relation, form, atom = index[min(cf.labels())], self._symbol(cf.relation), 0, 0
        if label != previous or self._coding.zero_steps:
            form += _LABEL_MOVES
            rows["labels"].append(label - previous)
        if index[cf.subject] != label or self._coding.zero_steps:
            form += _SUBJECT_APART
            rows["nodes"].append(index[cf.subject] - label)
        value = cf.value.text if isinstance(cf.value, Marked) else cf.value
        if isinstance(value, int):
            form += _NODE
            rows["nodes"].append(index[value] - label)
        elif self._coding.listed_atoms:
            form += _LISTED_ATOM
            rows["atoms"].append(self._symbol(value))
        else:
            atom = self._symbol(value)
        rows["constraints"].append(self._number(self.terms, (relation, form, atom)))

    def _symbol(self, symbol: str) -> int:
        return self._number(self.symbols, symbol)

    def _number(self, table: list[_T], item: _T) -> int:
        if item in table and not self._coding.repeats:
            return table.index(item)
        table.append(item)
        return len(table) - 1


def _or_labels(cfs: Sequence[Cf], index: dict[int, int]) -> list[int]:
    labels = (frozenset(cf.labels()) for cf in cfs)
    sets = {place: label for place, label in enumerate(labels) if len(label) > 1}
    items = [len(sets)]
    # The cases at the limits repeat one long label.
    steps = {label: _steps(sorted(map(index.__getitem__, label))) for label in {*sets.values()}}
    for earlier, place in pairwise([-1, *sets]):
        items += place - earlier - 1, *steps[sets[place]]
    return items


def _steps(indices: Sequence[int]) -> list[int]:
    return [len(indices) - 1, *(higher - lower - 1 for lower, higher in pairwise(indices))]


def _links(side: RawSide, index: dict[int, int]) -> list[int]:
    members, parents, obligatory = side.contexts(), side.parents(), side.obligatory()
    return [
        2 * (place - index[parents[c]]) + (c in obligatory) if c in parents else int(c in members)
        for c, place in index.items()
    ]

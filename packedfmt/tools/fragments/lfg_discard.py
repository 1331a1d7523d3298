"""The f-structure that Root leaves, and the pairs that Discard may delete from it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence, Set
from itertools import combinations
from typing import NamedTuple

from packedfmt.structures.fstructure import FStructure, SemanticForm, Value


class UnitPair(NamedTuple):
    """An attribute and its value or, with no attribute, a member of a set."""

    unit: int
    attribute: str | None
    value: Value


def accessible(units: Mapping[int, FStructure], linked: Iterable[int]) -> dict[int, list[UnitPair]]:
    """The units that attributes and members lead to from `linked`, depth first, with their pairs.

    Attributes are sorted, so that the order of a file's equations does not show in a fragment.
    """
    found: dict[int, list[UnitPair]] = {}
    waiting = list(linked)[::-1]
    while waiting:
        if (key := waiting.pop()) not in found:
            attributes, members = units[key]
            found[key] = [UnitPair(key, name, attributes[name]) for name in sorted(attributes)]
            found[key] += [UnitPair(key, None, member) for member in members]
            waiting += [pair.value for pair in reversed(found[key]) if isinstance(pair.value, int)]
    return found


class Discardable(NamedTuple):
    """Deleting a pair takes with it the units that it alone holds, and so further pairs."""

    #: Each pair that may be deleted, after any that it would go with.
    pairs: list[UnitPair]
    #: For each unit that can go, the place in `pairs` of the nearest pair that holds it.
    holders: dict[int, int]


def discardable(pairs: Sequence[UnitPair], linked: Set[int], top: int | None) -> Discardable:
    """What may go whatever Frontier cuts off. `top` is φ of the root.

    `pairs` are in the order of `accessible`, less the erased forms.
    """
    protected = _protected(pairs, linked)
    edges = _edges(pairs)
    firm = _closure(linked, _edges(protected))

    needed = {pair.unit for pair in pairs if isinstance(pair.value, SemanticForm)}
    needed |= {argument for _, argument in _governed(pairs)}
    needed |= {unit for unit, value in edges if value in linked and value != top}
    # A unit that lasts while any one of several pairs does is beyond a tree of contexts.
    needed |= _shared(edges)
    return _nested(pairs, protected, firm, _leading_to(needed, edges, firm))


class DiscardChoices(NamedTuple):
    """All that Discard may do once Frontier has cut."""

    pairs: Sequence[UnitPair]
    #: The units that stay whatever goes.
    anchors: Set[int]
    #: The deletable pairs that lead to a shared unit. Each set of them needs a pack of its own.
    to_shared: list[UnitPair]
    #: The other deletable pairs.
    free: Discardable

    def most_packs(self) -> int:
        return len(self.free.pairs) + (1 << len(self.to_shared)) - 1

    def remainders(self) -> Iterator[frozenset[UnitPair]]:
        """Each distinct result of deleting one or more of `to_shared`."""
        seen = set()
        for size in range(1, len(self.to_shared) + 1):
            for deleted in combinations(self.to_shared, size):
                left = set(self.pairs).difference(deleted)
                alive = _closure(self.anchors, _edges(left))
                if (result := frozenset(p for p in left if p.unit in alive)) not in seen:
                    seen.add(result)
                    yield result


def choices(pairs: Sequence[UnitPair], linked: Set[int], anchors: Set[int]) -> DiscardChoices:
    """`pairs` are those that Frontier leaves, in the order of `accessible` from `anchors`."""
    protected = _protected(pairs, linked)
    edges = _edges(pairs)
    firm = _closure(anchors, _edges(protected))
    tied = _leading_to(_shared(edges), edges, firm)
    to_shared = [pair for pair in pairs if pair not in protected and pair.value in tied]
    return DiscardChoices(pairs, anchors, to_shared, _nested(pairs, protected, firm, tied))


def _governed(pairs: Sequence[UnitPair]) -> set[tuple[int, int]]:
    return {
        (unit, argument)
        for unit, _, form in pairs
        if isinstance(form, SemanticForm)
        for _, argument in form.slots()
        if isinstance(argument, int)
    }


def _protected(pairs: Sequence[UnitPair], linked: Set[int]) -> set[UnitPair]:
    governed = _governed(pairs)
    return {
        pair
        for pair in pairs
        if pair.attribute is None
        or isinstance(pair.value, SemanticForm)
        or pair.value in linked
        or (pair.unit, pair.value) in governed
    }


def _edges(pairs: Iterable[UnitPair]) -> list[tuple[int, int]]:
    return [(pair.unit, pair.value) for pair in pairs if isinstance(pair.value, int)]


def _shared(edges: Iterable[tuple[int, int]]) -> set[int]:
    return {unit for unit, uses in Counter(value for _, value in edges).items() if uses > 1}


def _leading_to(units: Set[int], edges: Iterable[tuple[int, int]], firm: Set[int]) -> set[int]:
    return _closure(units - firm, ((value, unit) for unit, value in edges if unit not in firm))


def _nested(
    pairs: Sequence[UnitPair], protected: Set[UnitPair], firm: Set[int], tied: Set[int]
) -> Discardable:
    found = Discardable([], {})
    for pair in pairs:
        holder = found.holders.get(pair.unit)
        if pair not in protected and pair.value not in tied:
            holder = len(found.pairs)
            found.pairs.append(pair)
        value = pair.value
        if holder is not None and isinstance(value, int) and not (value in firm or value in tied):
            found.holders[value] = holder
    return found


def _closure(starts: Set[int], edges: Iterable[tuple[int, int]]) -> set[int]:
    following: dict[int, list[int]] = {}
    for start, end in edges:
        following.setdefault(start, []).append(end)
    found, waiting = set(starts), list(starts)
    while waiting:
        ends = following.pop(waiting.pop(), [])
        found.update(ends)
        waiting += ends
    return found

"""The f-structure that Root leaves, and the pairs that Discard may delete from it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence, Set
from typing import NamedTuple

from .lfg_analysis import Form, Unit, Value


class Pair(NamedTuple):
    """An attribute and its value or, with no attribute, a member of a set."""

    unit: int
    attribute: str | None
    value: Value


def accessible(units: Mapping[int, Unit], linked: Iterable[int]) -> dict[int, list[Pair]]:
    """The units that attributes and members lead to from `linked`, depth first, with their pairs.

    Attributes are sorted, so that the order of a file's equations does not show in a fragment.
    """
    found: dict[int, list[Pair]] = {}
    waiting = list(linked)[::-1]
    while waiting:
        if (key := waiting.pop()) not in found:
            attributes, members = units[key]
            found[key] = [Pair(key, name, attributes[name]) for name in sorted(attributes)]
            found[key] += [Pair(key, None, member) for member in members]
            waiting += [pair.value for pair in reversed(found[key]) if isinstance(pair.value, int)]
    return found


class Discardable(NamedTuple):
    """Deleting a pair takes with it the units that it alone holds, and so further pairs."""

    #: Each pair that may be deleted, after any that it would go with.
    pairs: list[Pair]
    #: For each unit that can go, the place in `pairs` of the nearest pair that holds it.
    holders: dict[int, int]


def discardable(pairs: Sequence[Pair], linked: Set[int], top: int | None) -> Discardable:
    """`pairs` are in the order of `accessible`, less the erased forms. `top` is φ of the root."""
    governed = {
        (unit, argument)
        for unit, _, form in pairs
        if isinstance(form, Form)
        for argument in (*form.arguments, *form.nonthematic)
        if isinstance(argument, int)
    }
    protected = {
        pair
        for pair in pairs
        if pair.attribute is None
        or isinstance(pair.value, Form)
        or pair.value in linked
        or (pair.unit, pair.value) in governed
    }
    edges = [(pair.unit, pair.value) for pair in pairs if isinstance(pair.value, int)]
    firm = _closure(linked, ((p.unit, p.value) for p in protected if isinstance(p.value, int)))

    needed = {pair.unit for pair in pairs if isinstance(pair.value, Form)}
    needed |= {argument for _, argument in governed}
    needed |= {unit for unit, value in edges if value in linked and value != top}
    # A unit that lasts while any one of several pairs does is beyond a tree of contexts.
    needed |= {unit for unit, uses in Counter(value for _, value in edges).items() if uses > 1}
    tied = _closure(needed - firm, ((value, unit) for unit, value in edges if unit not in firm))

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

"""The rules of a pack, from the definitions in spec sections 3, 4, 15.2 and 16.

It shares no code with the library, and avoids the algorithms that SPEC.md suggests. A small pack's
subsets are all tried. A large pack's go through a decision diagram, which the tests compare with
that and with closed formulas.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import product

from .packs import Cf, Marked, RawPack, RawSide, constant, property_terms, quoted

BRUTE_FORCE_CONTEXTS = 8

#: The later contexts that must be selected, those that must not be, and the size so far.
_State = tuple[int, int, int]


def contexts(pack: RawPack) -> list[int]:
    return sorted(pack.source.contexts() | pack.target.contexts())


def shared(pack: RawPack) -> set[int]:
    return pack.source.contexts() & (pack.target.contexts() or pack.source.contexts())


def roots(pack: RawPack) -> list[int]:
    return sorted(set(pack.roots) or shared(pack))


def _sized(pack: RawPack, root: int) -> set[int]:
    return set(contexts(pack)) - pack.source.obligatory() - pack.target.obligatory() - {root}


def _subtree(side: RawSide, root: int) -> set[int]:
    below = {dep.parent: dep.optional + dep.obligatory for dep in side.deps}
    found = [root]
    for context in found:
        found += below.get(context, ())
    return set(found)


def by_brute_force(pack: RawPack, root: int, max_size: int | None) -> list[set[int]]:
    """The subsets that meet the three conditions of 3.1. `product` has the order of 3.2."""
    every, sized = contexts(pack), _sized(pack, root)
    trees = [(s, s.contexts(), _subtree(s, root), s.parents()) for s in (pack.source, pack.target)]
    found = []
    for bits in product((False, True), repeat=len(every)):
        chosen = {context for context, bit in zip(every, bits, strict=True) if bit}
        if root not in chosen or (max_size is not None and 1 + len(chosen & sized) > max_size):
            continue
        if all(
            chosen & members <= subtree
            and all(parents[c] in chosen for c in chosen & members - {root})
            and all(set(dep.obligatory) <= chosen for dep in side.deps if dep.parent in chosen)
            for side, members, subtree, parents in trees
        ):
            found.append(chosen)
    return found


class Diagram:
    """One root's selections, as paths through a layer of states for each context in turn."""

    def __init__(self, pack: RawPack, root: int, max_size: int | None) -> None:
        every = contexts(pack)
        bit = {context: 1 << place for place, context in enumerate(every)}
        needs: dict[int, int] = defaultdict(int)
        needed_by: dict[int, int] = defaultdict(int)
        outside: set[int] = set()
        for side in pack.source, pack.target:
            outside |= side.contexts() - _subtree(side, root)
            obligatory = side.obligatory()
            for child, parent in side.parents().items():
                pairs = [(child, parent)] * (child != root)
                pairs += [(parent, child)] * (child in obligatory)
                for one, other in pairs:
                    needs[one] |= bit[other]
                    needed_by[other] |= bit[one]

        sized = set() if max_size is None else _sized(pack, root)
        self._start = (bit[root], sum(bit[c] for c in outside), 1)
        self._layers: list[tuple[int, dict[_State, list[_State | None]]]] = []
        states = {self._start}
        for context in every:
            here, later = bit[context], -2 * bit[context]
            layer: dict[_State, list[_State | None]] = {}
            for must, banned, size in states:
                without = (must & later, (banned | needed_by[context]) & later, size)
                grown = size + (context in sized)
                taken = ((must | needs[context]) & later, banned & later, grown)
                barred = banned & here or (max_size is not None and grown > max_size)
                layer[must, banned, size] = [
                    None if must & here else without,
                    None if barred else taken,
                ]
            self._layers.append((context, layer))
            states = {state for pair in layer.values() for state in pair if state}

        self._paths: list[dict[_State | None, int]] = [dict.fromkeys(states, 1)]
        for _, layer in reversed(self._layers):
            onward = self._paths[-1]
            self._paths.append({s: sum(onward.get(t, 0) for t in layer[s]) for s in layer})
        self.count = self._paths.pop()[self._start]
        self._paths.reverse()

    def __getitem__(self, position: int) -> set[int]:
        chosen = set()
        state: _State | None = self._start
        for (context, layer), onward in zip(self._layers, self._paths, strict=True):
            assert state is not None
            state, taken = layer[state]
            if position >= onward.get(state, 0):
                position -= onward.get(state, 0)
                state = taken
                chosen.add(context)
        return chosen


@lru_cache(maxsize=16)
def _selections(
    pack: RawPack, max_size: int | None
) -> list[tuple[int, int, Diagram | list[set[int]]]]:
    """Each root, with its count and its selections."""
    if len(contexts(pack)) <= BRUTE_FORCE_CONTEXTS:
        lists = {root: by_brute_force(pack, root, max_size) for root in roots(pack)}
        return [(root, len(found), found) for root, found in lists.items()]
    diagrams = {root: Diagram(pack, root, max_size) for root in roots(pack)}
    return [(root, found.count, found) for root, found in diagrams.items()]


def line(pack: RawPack, root: int, selection: set[int]) -> str:
    selected = {root: "n(0)"}
    variables: dict[int, str] = {}

    def name(value: int | str | Marked) -> str:
        if not isinstance(value, int):
            return constant(value)
        if value in selection:
            return selected.setdefault(value, f"n({len(selected)})")
        return variables.setdefault(value, f"X{len(variables)}")

    def kept(cfs: Sequence[Cf]) -> tuple[Cf, ...]:
        return tuple(cf for cf in cfs if not selection.isdisjoint(cf.labels()))

    def triples(cfs: Sequence[Cf]) -> str:
        terms = (f"{quoted(cf.relation)}({name(cf.subject)},{name(cf.value)})" for cf in cfs)
        return f"[{','.join(terms)}]"

    lists = [triples(kept(side.cfs)) for side in (pack.source, pack.target)]
    whole = pack.properties
    filters = tuple(filter(None, map(kept, whole.filters)))
    left = whole._replace(context=kept(whole.context), filters=filters)
    if properties := property_terms(left, triples):
        lists.append(f"[{','.join(properties)}]")
    return f"rule({','.join(lists)}).\n"


def count(pack: RawPack, max_size: int | None = None) -> int:
    return sum(rules for _, rules, _ in _selections(pack, max_size))


def lines(packs: Sequence[RawPack], max_size: int | None = None, skip: int = 0) -> Iterator[str]:
    for pack in packs:
        for root, rules, selections in _selections(pack, max_size):
            for position in range(skip, rules):
                yield line(pack, root, selections[position])
            skip = max(0, skip - rules)

"""An MRS while it is being rewritten, and equality up to the names of variables."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Hashable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from packedfmt.structures.hierarchy import Sort, folded

Term = int | str
"""A variable, by its place in `State.sorts`, or a constant."""

_Fact = tuple[Hashable, tuple[int, ...]]


@dataclass(frozen=True, eq=False)
class Relation:
    """An EP. Its roles include PRED and LBL. One that is `given` came with the input."""

    roles: Mapping[str, Term]
    span: tuple[int, int] | None = None
    given: bool = False

    @cached_property
    def predicate(self) -> str:
        return str(self.roles["PRED"])

    @cached_property
    def fact(self) -> _Fact:
        """What must be equal in an equal EP, and its variables."""
        roles = sorted(self.roles.items())
        shape = tuple((r, None if isinstance(t, int) else _compared(r, t)) for r, t in roles)
        return shape, tuple(term for _, term in roles if isinstance(term, int))


class Link(NamedTuple):
    """A constraint between two handles, or two individuals."""

    relation: str
    high: int
    low: int


def unbounded(steps: int) -> None:
    """Counts no work."""


@dataclass(frozen=True, eq=False)
class State:
    """States are equal if they differ only in order, spans and the numbers of variables.

    Finding that out can take long, so it is reported to `spend` in steps of `Work`.
    """

    top: int | None
    index: int | None
    rels: tuple[Relation, ...]
    hcons: tuple[Link, ...]
    icons: tuple[Link, ...]
    sorts: tuple[Sort, ...]
    spend: Callable[[int], None] = field(default=unbounded, repr=False)

    @cached_property
    def predicates(self) -> dict[str, list[Relation]]:
        """The EPs of each folded predicate."""
        found: dict[str, list[Relation]] = {}
        for relation in self.rels:
            found.setdefault(folded(relation.predicate), []).append(relation)
        return found

    def __hash__(self) -> int:
        return self._outline

    def __eq__(self, other: object) -> bool:
        return isinstance(other, State) and self._canonical == other._canonical

    @cached_property
    def _outline(self) -> int:
        """Tells most states apart, so that few need a canonical form."""
        return hash(sum(hash(relation.fact[0]) for relation in self.rels))

    def _facts(self) -> Iterator[_Fact]:
        for name, variable in (("top", self.top), ("index", self.index)):
            if variable is not None:
                yield name, (variable,)
        for relation in self.rels:
            yield relation.fact
        for kind, links in (("hcons", self.hcons), ("icons", self.icons)):
            for link in links:
                yield (kind, link.relation), (link.high, link.low)

    @cached_property
    def _canonical(self) -> Hashable:
        """The facts, with each variable named by a colour that no other has.

        Equal forms prove equal MRSs. The converse fails only for variables that differ though
        all their surroundings look alike, as in rings of unequal length; such MRSs stay unmerged.
        """
        whole = list(self._facts())
        self.spend(6 * len(whole))
        uses = Counter(v for _, variables in whole for v in variables)
        # A variable that stands once joins nothing, so its sort says all.
        facts: list[_Fact] = [
            (
                (shape, *[self.sorts[v] if uses[v] == 1 else None for v in variables]),
                tuple(v for v in variables if uses[v] > 1),
            )
            for shape, variables in whole
        ]
        colours = {v: hash(self.sorts[v]) for _, variables in facts for v in variables}
        while True:
            colours = _refined(colours, facts, self.spend)
            tied = [colour for colour, count in Counter(colours.values()).items() if count > 1]
            if not tied:
                break
            least = min(tied)
            chosen = next(v for v, colour in colours.items() if colour == least)
            colours[chosen] = hash((least, "chosen"))
        named = Counter((shape, *(colours[v] for v in variables)) for shape, variables in facts)
        sorts = frozenset((colour, self.sorts[v]) for v, colour in colours.items())
        return frozenset(named.items()), sorts


def _compared(role: str, value: str) -> str:
    return folded(value) if role == "PRED" else value


def _refined(
    colours: dict[int, int], facts: list[_Fact], spend: Callable[[int], None]
) -> dict[int, int]:
    """Mix each variable's surroundings into its colour, until that tells no more apart."""
    while True:
        spend(3 * len(facts))
        mixed = {v: hash((colour,)) for v, colour in colours.items()}
        for shape, variables in facts:
            around = hash((shape, *[colours[v] for v in variables]))
            for place, variable in enumerate(variables):
                mixed[variable] += hash(f"{around} {place}")
        if len(set(mixed.values())) in (len(mixed), len(set(colours.values()))):
            return mixed
        colours = mixed

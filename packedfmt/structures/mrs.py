"""Minimal Recursion Semantics. `packedfmt.converters.mrs` reads and writes it."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Hashable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from .hierarchy import folded, text_of

Term = int | str
"""A variable, by its place in `Mrs.sorts`, or a constant.

A constant is a type's name, or a string with `hierarchy.QUOTE` before it.
"""

_Fact = tuple[Hashable, tuple[int, ...]]
_QUOTED = re.compile(r"""\A(?:"(.*)"\Z|')""")


class VariableSort(NamedTuple):
    """A variable's type, such as `x`, and its properties, sorted, such as `("NUM", "sg")`."""

    type: str
    properties: tuple[tuple[str, str], ...] = ()

    @classmethod
    def of(cls, type_: str, properties: Mapping[str, str]) -> VariableSort:
        return cls(type_, tuple(sorted(properties.items())))


@dataclass(frozen=True, eq=False)
class Predication:
    """An elementary predication (EP). Two that say the same are still two, and are not equal.

    Attributes:
        roles: The term in each role, PRED, LBL and CARG included.
        span: The characters of the sentence that it stands for.
        line: Where it was read, or None for one that a rule or a program made.

    Examples:
        >>> ep = Predication({"PRED": '"Named_rel', "LBL": 0, "ARG0": 1, "CARG": '"Kim'})
        >>> ep.predicate, ep.label, ep.arguments, ep.carg
        ('named', 0, {'ARG0': 1}, 'Kim')
    """

    roles: Mapping[str, Term]
    span: tuple[int, int] | None = None
    line: int | None = None

    @cached_property
    def spelling(self) -> str:
        """The predicate as a constant. Rules tell a string from a type, and see its `_rel`."""
        return str(self.roles["PRED"])

    @property
    def predicate(self) -> str:
        """The predicate in lower case, without quotes or `_rel`."""
        return _QUOTED.sub(r"\1", folded(text_of(self.spelling))).removesuffix("_rel")

    @property
    def label(self) -> int:
        return int(self.roles["LBL"])

    @cached_property
    def arguments(self) -> dict[str, int]:
        """The variable in each role but LBL."""
        return {r: term for r, term in self.roles.items() if isinstance(term, int) and r != "LBL"}

    @property
    def carg(self) -> str | None:
        """The constant argument, such as a name."""
        return text_of(str(self.roles["CARG"])) if "CARG" in self.roles else None

    @cached_property
    def _fact(self) -> _Fact:
        """What must be equal in an equal EP, and its variables."""
        roles = sorted(self.roles.items())
        shape = tuple((r, None if isinstance(t, int) else _compared(r, t)) for r, t in roles)
        return shape, tuple(term for _, term in roles if isinstance(term, int))


class VariableConstraint(NamedTuple):
    """A constraint between two handles, or two individuals."""

    relation: str
    high: int
    low: int


def unbounded(steps: int) -> None:
    """Counts no work."""


@dataclass(frozen=True, eq=False)
class Mrs:
    """An MRS. Two are equal if they differ only in order, spans and the numbers of variables.

    Attributes:
        top: The top handle, if there is one.
        index: The main variable, if there is one.
        rels: The predications.
        hcons: The constraints between handles.
        icons: The constraints between individuals.
        sorts: The type and properties of each variable. A variable is its place here.
        spend: Is told how many steps a comparison takes, and may raise to stop a long one.

    Examples:
        >>> from packedfmt.converters.mrs import decode
        >>> rain = decode("[ INDEX: e2 [ e TENSE: past ] RELS: < [ rain LBL: h1 ARG0: e2 ] > ]")
        >>> [ep.predicate for ep in rain.rels]
        ['rain']
        >>> rain.sorts[rain.index]
        VariableSort(type='e', properties=(('TENSE', 'past'),))
        >>> rain == decode("[ RELS: < [ rain LBL: h7 ARG0: e9 [ e TENSE: past ] ] > INDEX: e9 ]")
        True
    """

    top: int | None
    index: int | None
    rels: tuple[Predication, ...]
    hcons: tuple[VariableConstraint, ...]
    icons: tuple[VariableConstraint, ...]
    sorts: tuple[VariableSort, ...]
    spend: Callable[[int], None] = field(default=unbounded, repr=False)

    @cached_property
    def by_spelling(self) -> dict[str, list[Predication]]:
        """The EPs of each folded `spelling`."""
        found: dict[str, list[Predication]] = {}
        for relation in self.rels:
            found.setdefault(folded(relation.spelling), []).append(relation)
        return found

    def __hash__(self) -> int:
        return self._outline

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Mrs) and self._canonical == other._canonical

    @cached_property
    def _outline(self) -> int:
        """Tells most MRSs apart, so that few need a canonical form."""
        return hash(sum(hash(relation._fact[0]) for relation in self.rels))

    def _facts(self) -> Iterator[_Fact]:
        for name, variable in (("top", self.top), ("index", self.index)):
            if variable is not None:
                yield name, (variable,)
        for relation in self.rels:
            yield relation._fact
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

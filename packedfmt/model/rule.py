"""One unpacked rule and its canonical line (SPEC.md section 4)."""

from __future__ import annotations

import re
from collections.abc import Sequence, Set
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

from .parts import Constraint

_BARE = re.compile(r"[a-z][A-Za-z0-9_]*")
_ESCAPES = {c: f"\\x{c:x}\\" for c in (*range(0x20), *range(0x7F, 0xA0), 0x2028, 0x2029)}
_ESCAPES |= {ord("\\"): "\\\\", ord("'"): "\\'"}


def quote(atom: str) -> str:
    r"""An atom or a relation as canonical text writes it.

    >>> print(quote("haus"), quote("Haus"), quote("it's\n"))
    haus 'Haus' 'it\'s\xa\'
    """
    return _quote_short(atom) if len(atom) < 100 else _quote(atom)


def _quote(atom: str) -> str:
    return atom if _BARE.fullmatch(atom) else f"'{atom.translate(_ESCAPES)}'"


_quote_short = lru_cache(maxsize=2**16)(_quote)


@dataclass(frozen=True, slots=True)
class Node:
    """A selected node of a rule. The root is `Node(0)`."""

    number: int

    def __str__(self) -> str:
        return f"n({self.number})"


@dataclass(frozen=True, slots=True)
class Variable:
    """A node outside a rule's selection, the same one on both sides."""

    number: int

    def __str__(self) -> str:
        return f"X{self.number}"


class Triple(NamedTuple):
    """A constraint as it stands in a rule."""

    relation: str
    subject: Node | Variable
    value: Node | Variable | str

    def __str__(self) -> str:
        relation, subject, value = self
        return f"{quote(relation)}({subject},{quote(value) if isinstance(value, str) else value})"


@dataclass(frozen=True, slots=True)
class Rule:
    """One rule of a pack. `str(rule)` is its canonical line, without the line feed.

    Rules are equal when their lines are. `root`, `selection` and `size` say where in its pack
    a rule comes from.
    """

    source: tuple[Triple, ...]
    target: tuple[Triple, ...]
    root: int = field(compare=False)
    selection: frozenset[int] = field(compare=False)
    size: int = field(compare=False)

    def __str__(self) -> str:
        return f"rule([{','.join(map(str, self.source))}],[{','.join(map(str, self.target))}])."

    def __repr__(self) -> str:
        return f"<Rule {self}>"


def instantiate(
    source: Sequence[Constraint],
    target: Sequence[Constraint],
    root: int,
    selection: Set[int],
    size: int,
) -> Rule:
    """The rule that a root and a selection make of a pack's constraints."""
    names: dict[int, Node | Variable] = {root: Node(0)}
    nodes, variables = 1, 0

    def name(context: int) -> Node | Variable:
        nonlocal nodes, variables
        if context not in names:
            if context in selection:
                names[context] = Node(nodes)
                nodes += 1
            else:
                names[context] = Variable(variables)
                variables += 1
        return names[context]

    def triples(constraints: Sequence[Constraint]) -> tuple[Triple, ...]:
        return tuple(
            Triple(relation, name(subject), value if isinstance(value, str) else name(value))
            for label, relation, subject, value in constraints
            if label in selection
        )

    return Rule(triples(source), triples(target), root, frozenset(selection), size)

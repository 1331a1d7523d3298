"""Prolog terms as they were written. Equal parts may be one object, so never change a term."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TypeAlias

from packedfmt._base.errors import PackedError, excerpt


@dataclass(slots=True)
class Atom:
    text: str
    quoted: bool = False


@dataclass(slots=True)
class Number:
    """A number as it was spelt: `007` is not `7`."""

    text: str


@dataclass(slots=True)
class String:
    """Text in double quotes or back quotes."""

    text: str


@dataclass(slots=True)
class Var:
    """A variable. Each one named `_` is a different one."""

    name: str


@dataclass(slots=True)
class Compound:
    """`name(args)`, also where it was written with an operator. `[H|T]` is named `[|]`."""

    name: str
    args: list[Term]


Term: TypeAlias = "Atom | Number | String | Var | Compound | list[Term]"


class TermError(PackedError):
    """A fault in one part of a clause, which `Clause.interpret` gives that part's place."""

    term: Term


def fault(term: Term, code: str, cause: str) -> TermError:
    error = TermError(code, cause)
    error.term = term
    return error


def unexpected(term: Term, expected: str) -> TermError:
    return fault(term, "unknown-term", f"expected {expected}, but found {describe(term)}")


def describe(term: Term) -> str:
    """A term in a few words, for a message."""
    match term:
        case Atom(text):
            return f"the atom {excerpt(text)}"
        case Number(text):
            return f"the number {excerpt(text)}"
        case String(text):
            return f"the string {excerpt(text)} (atoms take single quotes)"
        case Var(name):
            return f"the variable {excerpt(name)}"
        case Compound(name, args):
            return f"the term {excerpt(name)}/{len(args)}"
    return "a list"


def atom_text(term: Term, expected: str) -> str:
    """An atom, or the spelling of a number or of `[]`."""
    if isinstance(term, (Atom, Number)):
        return term.text
    if term == []:
        return "[]"
    raise unexpected(term, expected)


def list_items(term: Term, of: str) -> list[Term]:
    if isinstance(term, list):
        return term
    raise unexpected(term, f"a list of {of}")

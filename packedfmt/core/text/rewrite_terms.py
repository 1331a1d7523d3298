"""The terms that the feature `rewrite` adds to both texts (spec/features.md section 15.3)."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable
from typing import Generic, TypeVar

from packedfmt._base.errors import PackedError
from packedfmt.core.model import Pattern, Type, quote
from packedfmt.core.model.header import check_declared
from packedfmt.core.model.validation import check_weight

from .terms import Atom, Compound, Term, atom_text, describe, fault, list_items, unexpected

_T = TypeVar("_T")

# Each property's number of arguments, and its shape in words.
_PROPERTIES = {
    "context": (1, "context(Constraints)"),
    "filter": (1, "filter(Constraints)"),
    "optional": (0, "the atom optional"),
    "weight": (1, "weight(Number)"),
    "flag": (2, "flag(Name, Value)"),
}
_ONCE = frozenset({"context", "optional", "weight"})


def require(feature: str, declared: Collection[str], term: Term) -> None:
    """Refuse a term that needs a feature, unless the text declares it."""
    try:
        check_declared([feature], declared)
    except PackedError as error:
        cause = f"{describe(term)} {error.cause}; start with packedfmt(1,[{quote(feature)}])."
        raise fault(term, error.code, cause) from None


def constant(term: Term, features: Collection[str]) -> str | Type | Pattern:
    """A value that is no node."""
    if isinstance(term, Compound) and term.name in ("type", "pattern") and len(term.args) == 1:
        require("rewrite", features, term)
        text = atom_text(term.args[0], f"an atom as the {term.name}")
        return Type(text) if term.name == "type" else Pattern(text)
    return atom_text(term, "a node or an atom")


class PropertyReader(Generic[_T]):
    """Gathers the properties of one pack or rule. `item` reads one of their constraints."""

    def __init__(self, item: Callable[[Term], _T], features: Collection[str]) -> None:
        self._item = item
        self._features = features
        self._seen: set[str] = set()
        self.context: list[_T] = []
        self.filters: list[list[_T]] = []
        self.optional = False
        self.weight: str | None = None
        self.flags: list[tuple[str, str]] = []

    def read(self, term: Term) -> None:
        name, args = self._checked(term)
        match name:
            case "context":
                self.context = self._items(args[0])
            case "filter":
                self.filters.append(self._items(args[0]))
            case "optional":
                self.optional = True
            case "weight":
                self.weight = _weight(args[0])
            case "flag":
                self.flags.append((atom_text(args[0], "an atom"), atom_text(args[1], "an atom")))

    def _checked(self, term: Term) -> tuple[str, list[Term]]:
        name = term.text if isinstance(term, Atom) else ""
        name, args = (term.name, term.args) if isinstance(term, Compound) else (name, [])
        arity, shape = _PROPERTIES.get(name, (None, ""))
        if len(args) != arity:
            if shape and "rewrite" in self._features:
                raise unexpected(term, shape)
            known = f"a pack may have roots, and a rewrite rule {', '.join(_PROPERTIES)}"
            raise fault(term, "unknown-property", f"{describe(term)} is no property; {known}")
        require("rewrite", self._features, term)
        if name in _ONCE and name in self._seen:
            raise fault(term, "unknown-term", f"the property {name} stands twice")
        self._seen.add(name)
        return name, args

    def _items(self, term: Term) -> list[_T]:
        return [self._item(item) for item in list_items(term, "constraints")]


def _weight(term: Term) -> str:
    weight = atom_text(term, "a number as the weight")
    try:
        check_weight(weight)
    except PackedError as error:
        raise fault(term, error.code, error.cause) from None
    return weight


def type_from(term: Term) -> tuple[str, tuple[str, ...]]:
    match term:
        case Compound("type", [name, parents]):
            return atom_text(name, "a type's name"), _atoms(list_items(parents, "supertypes"))
    raise unexpected(term, "type(Name, Supertypes)")


def table_from(term: Term) -> tuple[str, tuple[tuple[str, ...], ...]]:
    match term:
        case Compound("table", [name, rows]):
            cells = (_atoms(list_items(row, "atoms")) for row in list_items(rows, "rows"))
            return atom_text(name, "a table's name"), tuple(cells)
    raise unexpected(term, "table(Name, Rows)")


def _atoms(terms: Iterable[Term]) -> tuple[str, ...]:
    return tuple(atom_text(term, "an atom") for term in terms)

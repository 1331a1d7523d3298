"""Unification of types, strings and the sorts of variables."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from packedfmt.core.model.parts import Type

from .grammar import Grammar, is_for_lkb

QUOTE = '"'
"""Inside the engine a constant is a type's name, or a string with this before it."""


class Sort(NamedTuple):
    """All that is known of a variable. The properties are sorted."""

    type: str
    properties: tuple[tuple[str, str], ...] = ()

    @classmethod
    def of(cls, type_: str, properties: Mapping[str, str]) -> Sort:
        return cls(type_, tuple(sorted(properties.items())))


def constant(value: Type | str) -> str:
    return value.name if isinstance(value, Type) else QUOTE + value


def text_of(value: str) -> str:
    return value.removeprefix(QUOTE)


def folded(value: str) -> str:
    """The form in which constants are compared: strings ignore case."""
    return value.lower()


class Hierarchy:
    """A grammar's types. One that it does not declare is below the top alone."""

    def __init__(self, grammar: Grammar) -> None:
        self._grammar = grammar
        self.for_lkb = is_for_lkb(grammar.constraints)
        self.top = next(iter(grammar.types), "top")
        self.variable = grammar.settings.get("semarg-type", "u").lower()
        # A type is the set of those at or below it, so that the meet is an intersection.
        self._below = {name: 1 << place for place, name in enumerate(grammar.types)}
        for name in reversed(list(grammar.types)):
            for parent in grammar.types[name]:
                self._below[parent] = self._below.get(parent, 0) | self._below[name]
        self._names = {below: name for name, below in self._below.items()}
        self._letters = [n for n in grammar.types if len(n) == 1 and n.isalpha()]
        said = (e for name in grammar.types for e in grammar.constraints.get(name, ()))
        declared = (e.value for e in said if (e.path, e.kind) == (("PRED",), "type"))
        self._predicate = next(declared, "") or self.top
        self._features: dict[str, dict[str, str]] = {}
        self._widest: dict[str, str] = {}
        for name in grammar.types:
            if self.subsumes(self.variable, name):
                self._widest = self.features(name) | self._widest

    def is_predicate(self, name: str) -> bool:
        """Whether this is a type that PRED can have, and not, say, a type of variable."""
        return name in self._below and self.subsumes(self._predicate, name)

    def subsumes(self, general: str, specific: str) -> bool:
        if general in (specific, self.top):
            return True
        if general.startswith(QUOTE):
            return folded(general) == folded(specific)
        if specific.startswith(QUOTE):
            return self.subsumes(general, "string")
        below = self._below.get(specific)
        return below is not None and below & self._below.get(general, 0) == below

    def meet(self, one: str, other: str) -> str | None:
        """The greatest common subtype, which is made up where there are several."""
        if self.subsumes(other, one):
            return one
        if self.subsumes(one, other):
            return other
        common = self._below.get(one, 0) & self._below.get(other, 0)
        if common and common not in self._names:
            name = "&".join(sorted((one, other)))
            self._names[common], self._below[name] = name, common
        return self._names.get(common)

    def features(self, name: str) -> dict[str, str]:
        """The properties that a variable has by its type. Identity needs no SKOLEM here."""
        if name not in self._features:
            self._features[name] = self._grammar.properties_of(name)
            self._features[name].pop("SKOLEM", None)
        return self._features[name]

    def says_nothing(self, feature: str, value: str) -> bool:
        """Whether a property has the most general value that it can have."""
        return self.subsumes(value, self._widest.get(feature, self.top))

    def in_rule(self, name: str) -> str:
        """A rule's type of variable. One such as `x_3sg` is only short for an `x`'s values."""
        if not self.subsumes(self.variable, name):
            return name
        letter = self.letter(name)
        if self.for_lkb:
            return self.variable if letter == "p" else letter
        own, general = self.features(name), self.features(letter)
        return letter if own.keys() == general.keys() and own != general else name

    def letter(self, name: str) -> str:
        """The type that names a variable in an MRS: `x` for `x_3sg`."""
        letters = [letter for letter in self._letters if self.subsumes(letter, name)]
        if letters:
            return letters[-1]
        return name if name.isalpha() and name != self.top else self.variable

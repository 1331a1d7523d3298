"""A grammar's type hierarchy, for TDL unification and for rewriting alike."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from packedfmt.core.model.parts import Type

QUOTE = '"'
"""A constant is a type's name, or a string with this before it."""


class PathEquation(NamedTuple):
    """What a definition says of one path. `kind` is "type", "string" or "tag"."""

    path: tuple[str, ...]
    kind: str
    value: str


def constant(value: Type | str) -> str:
    return value.name if isinstance(value, Type) else QUOTE + value


def text_of(value: str) -> str:
    return value.removeprefix(QUOTE)


def folded(value: str) -> str:
    """The form in which constants are compared: strings ignore case."""
    return value.lower()


class TypeHierarchy:
    """Types, and what each says of its features.

    Strings are below the type `string`. A type that is not declared is below the top alone.

    Args:
        parents: Each type's direct supertypes, which come before it. The first type is the top.
        constraints: Each type's own equations.

    Attributes:
        bits: For each type, the set of those at or below it, so that a meet is an intersection.
        names: The type that has each such set.
        for_lkb: Whether the types have SKOLEM. Only the LKB needs that feature, so their rules
            may rely on how the LKB reads them.

    Examples:
        >>> types = TypeHierarchy({"top": [], "pet": ["top"], "furry": ["top"],
        ...                        "cat": ["pet", "furry"], "oak": ["top"]}, {})
        >>> types.subsumes("pet", "cat"), types.meet("pet", "furry"), types.meet("pet", "oak")
        (True, 'cat', None)
    """

    def __init__(
        self,
        parents: Mapping[str, Sequence[str]],
        constraints: Mapping[str, Sequence[PathEquation]],
    ) -> None:
        self.top = next(iter(parents), "top")
        self.bits = {name: 1 << place for place, name in enumerate(parents)}
        for name in reversed(list(parents)):
            for parent in parents[name]:
                self.bits[parent] = self.bits.get(parent, 0) | self.bits[name]
        self.names = {bits: name for name, bits in self.bits.items()}
        self.constraints = {name: own for name in parents if (own := constraints.get(name))}
        self.for_lkb = self.introducer("SKOLEM") is not None

    def subsumes(self, general: str, specific: str) -> bool:
        """Whether `specific` is `general`, or below it."""
        if general in (specific, self.top):
            return True
        if general.startswith(QUOTE):
            return folded(general) == folded(specific)
        if specific.startswith(QUOTE):
            return self.subsumes(general, "string")
        below = self.bits.get(specific)
        return below is not None and below & self.bits.get(general, 0) == below

    def meet(self, one: str, other: str) -> str | None:
        """The greatest common subtype, which is made up where there are several."""
        if self.subsumes(other, one):
            return one
        if self.subsumes(one, other):
            return other
        common = self.bits.get(one, 0) & self.bits.get(other, 0)
        if common and common not in self.names:
            name = "&".join(sorted((one, other)))
            self.names[common], self.bits[name] = name, common
        return self.names.get(common)

    def above(self, bits: int) -> list[str]:
        """The types that subsume all of a set, supertypes first."""
        return [name for name, other in self.bits.items() if other & bits == bits]

    def inherited(self, bits: int) -> Iterator[Sequence[PathEquation]]:
        """The equations of each type above a set. Each type's tags are its own."""
        return (own for name, own in self.constraints.items() if self.bits[name] & bits == bits)

    def properties_of(self, name: str) -> dict[str, str]:
        """The type of each feature of a type, inherited ones too: TENSE is `tense` for `e`."""
        said = (e for own in self.inherited(self.bits.get(name, -1)) for e in own)
        return {
            ".".join(path): value
            for path, kind, value in said
            if kind == "type" and (len(path) == 1 or (path and value))
        }

    def declared(self, feature: str) -> str:
        """The type that a feature's values have where it is introduced."""
        own = self.constraints.get(self.introducer(feature) or "", ())
        named = (e.value for e in own if (e.path, e.kind) == ((feature,), "type") and e.value)
        return next(named, self.top)

    def introducer(self, feature: str) -> str | None:
        """The first type that has a feature, if any has."""
        owners = self.constraints.items()
        return next((n for n, own in owners if any(e.path[:1] == (feature,) for e in own)), None)

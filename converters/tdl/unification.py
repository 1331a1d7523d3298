"""Typed feature structures and their unification.

A type is the set of its subtypes, as bits, so that any two have one greatest lower bound. A
feature that says no more than its declaration is left out until a path goes through it.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence

from packedfmt._base.errors import PackedError, excerpt
from packedfmt.structures.grammar import Equation, is_for_lkb

COPY = "+copy+"


class Structure:
    __slots__ = ("arcs", "copies", "forward", "text", "type")

    def __init__(self, type: int, text: str | None = None) -> None:
        self.type = type
        self.text = text
        self.arcs: dict[str, Structure] = {}
        self.copies = False
        self.forward: Structure | None = None

    def found(self) -> Structure:
        """The structure that this one has been unified into."""
        while self.forward:
            self = self.forward
        return self

    def get(self, feature: str) -> Structure | None:
        value = self.arcs.get(feature)
        return value and value.found()


def fault(cause: str) -> PackedError:
    return PackedError("bad-grammar", cause)


class Hierarchy:
    """Types, each after its supertypes, and their own constraints."""

    def __init__(
        self, parents: Mapping[str, Sequence[str]], own: Mapping[str, Sequence[Equation]]
    ) -> None:
        self._own = own
        self.for_lkb = is_for_lkb(own)
        self.bits = {name: 1 << place for place, name in enumerate(parents)}
        for name in reversed(self.bits):
            for parent in parents[name]:
                self.bits[parent] |= self.bits[name]
        self.names = {bits: name for name, bits in self.bits.items()}
        self.top = next(iter(self.bits.values()))
        self._string = self.bits.get("string", self.top)
        self._templates: dict[int, Structure | None] = {}
        self._features: dict[int, list[str]] = {}
        #: For each feature, the type that introduces it and the type of its values.
        self._declared: dict[str, tuple[int, int]] = {}
        self._declare_features()

    def _declare_features(self) -> None:
        for name, bits in self.bits.items():
            for path, kind, value in self._own.get(name, ()):
                if not path:
                    continue
                owner, values = self._declared.setdefault(path[0], (bits, self.top))
                if owner == bits and len(path) == 1 and kind == "type":
                    self._declared[path[0]] = (owner, values & self.bits.get(value, self.top))
                elif owner & bits != bits:
                    # Unrelated types have the feature, so having it tells nothing.
                    self._declared[path[0]] = (self.top, self.top)

    def named(self, name: str) -> int:
        if name not in self.bits:
            if name:
                raise fault(f"the type {excerpt(name)} is not defined")
            return self.top
        return self.bits[name]

    def above(self, bits: int) -> list[str]:
        return [name for name, other in self.bits.items() if other & bits == bits]

    def nearest_above(self, bits: int) -> list[str]:
        above = {name: self.bits[name] for name in self.above(bits)}
        return [n for n, b in above.items() if not any(b & c == c != b for c in above.values())]

    def values_of(self, feature: str) -> int:
        return self._declared[feature][1]

    def features_of(self, bits: int) -> list[str]:
        if bits not in self._features:
            paths = (e.path for name in self.above(bits) for e in self._own.get(name, ()))
            self._features[bits] = sorted({path[0] for path in paths if path})
        return self._features[bits]

    def template(self, bits: int) -> Structure:
        """All that a type and its supertypes demand."""
        if bits not in self._templates:
            self._templates[bits] = None
            root = Structure(bits)
            try:
                for name in self.above(bits):
                    own = self._own.get(name, ())
                    self.apply(root, (e for e in own if not self._is_declaration(e)))
            except PackedError:
                del self._templates[bits]
                raise
            self._templates[bits] = root.found()
        if (template := self._templates[bits]) is None:
            raise fault(f"the type {self._spelt(Structure(bits))} contains itself")
        return template

    def _is_declaration(self, equation: Equation) -> bool:
        path, kind, value = equation
        return len(path) == 1 and kind == "type" and self.named(value) == self.values_of(path[0])

    def apply(self, root: Structure, equations: Iterable[Equation]) -> None:
        """Make the equations of one definition true of a structure."""
        tags: dict[str, Structure] = {}
        for path, kind, value in equations:
            try:
                node = self.walk(root, path)
                if kind == "tag":
                    self.unify(tags.setdefault(value, node), node)
                elif kind == "string":
                    self.unify(node, self.string(value))
                elif value == COPY:
                    node.copies = True
                else:
                    self.narrow(node, self.named(value))
            except PackedError as error:
                raise located(error, path) from None

    def string(self, text: str) -> Structure:
        return Structure(self._string, text)

    def walk(self, node: Structure, path: Iterable[str]) -> Structure:
        node = node.found()
        for feature in path:
            if feature not in node.arcs:
                if feature not in self._declared:
                    raise fault(f"no type has the feature {excerpt(feature)}")
                owner, values = self._declared[feature]
                self.narrow(node, owner)
                node = node.found()
                if feature not in node.arcs:
                    node.arcs[feature] = self.fresh(values)
            node = node.arcs[feature].found()
        return node

    def fresh(self, bits: int) -> Structure:
        return _copy(self.template(bits), {})

    def narrow(self, node: Structure, bits: int) -> None:
        if node.type & bits != node.type:
            self.unify(node, self.fresh(bits))

    def unify(self, one: Structure, other: Structure) -> None:
        one, other = one.found(), other.found()
        if one is other:
            return
        bits = self.meet(one, other)
        is_new = bits not in (one.type, other.type)
        one.type, other.forward = bits, one
        one.copies |= other.copies
        if one.text is None:
            one.text = other.text
        for feature, value in other.arcs.items():
            self.unify(one.found().arcs.setdefault(feature, value), value)
        if is_new:
            self.unify(one, self.fresh(bits))

    def meet(self, one: Structure, other: Structure) -> int:
        bits = one.type & other.type
        texts = {one.text, other.text} - {None}
        if not bits or len(texts) > 1 or (texts and bits != self._string):
            raise fault(f"{self._spelt(one)} does not unify with {self._spelt(other)}")
        return bits

    def _spelt(self, node: Structure) -> str:
        if node.text is not None:
            return f"the string {excerpt(node.text)}"
        return excerpt(" & ".join(self.nearest_above(node.type)))


def located(error: PackedError, path: Sequence[str]) -> PackedError:
    return fault(f"at {excerpt('.'.join(path), 200)}, {error.cause}") if path else error


def _copy(node: Structure, copies: dict[Structure, Structure]) -> Structure:
    node = node.found()
    if node in copies:
        return copies[node]
    copy = copies[node] = Structure(node.type, node.text)
    copy.copies = node.copies
    for feature, value in node.arcs.items():
        copy.arcs[feature] = _copy(value, copies)
    return copy

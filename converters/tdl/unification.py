"""Typed feature structures and their unification.

A type is its `TypeHierarchy.bits`, so that any two have one greatest lower bound. A
feature that says no more than its declaration is left out until a path goes through it.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cache

from packedfmt._base.errors import PackedError, excerpt
from packedfmt.structures.hierarchy import PathEquation, TypeHierarchy

COPY = "+copy+"


class TypedNode:
    __slots__ = ("arcs", "copies", "forward", "text", "type")

    def __init__(self, type: int, text: str | None = None) -> None:
        self.type = type
        self.text = text
        self.arcs: dict[str, TypedNode] = {}
        self.copies = False
        self.forward: TypedNode | None = None

    def found(self) -> TypedNode:
        """The structure that this one has been unified into."""
        while self.forward:
            self = self.forward
        return self

    def get(self, feature: str) -> TypedNode | None:
        value = self.arcs.get(feature)
        return value and value.found()


def fault(cause: str, path: str | None = None, line: int | None = None) -> PackedError:
    return PackedError("bad-grammar", cause, path=path, line=line)


class TdlUnifier:
    """Unifies structures under the constraints of their types."""

    def __init__(self, hierarchy: TypeHierarchy) -> None:
        self.hierarchy, self.bits = hierarchy, hierarchy.bits
        self.top = self.bits[hierarchy.top]
        self._string = self.bits.get("string", self.top)
        self._templates: dict[int, TypedNode | None] = {}
        self.features_of = cache(self._features_of)
        #: For each feature, the type that introduces it and the type of its values.
        self._declared: dict[str, tuple[int, int]] = {}
        for name, own in hierarchy.constraints.items():
            bits = self.bits[name]
            for path, kind, value in own:
                if not path:
                    continue
                owner, values = self._declared.setdefault(path[0], (bits, self.top))
                if owner == bits and len(path) == 1 and kind == "type":
                    self._declared[path[0]] = (owner, values & self.bits.get(value, self.top))
                elif owner & bits != bits:
                    # Unrelated types have the feature, so having it tells nothing.
                    self._declared[path[0]] = (self.top, self.top)

    def named(self, name: str) -> int:
        if name and name not in self.bits:
            raise fault(f"the type {excerpt(name)} is not defined")
        return self.bits.get(name, self.top)

    def values_of(self, feature: str) -> int:
        """The type of a feature's values, or of those of a dotted path's last feature."""
        return self._declared[feature.rpartition(".")[2]][1]

    def can_have(self, node: TypedNode, feature: str) -> bool:
        return feature in self._declared and bool(node.found().type & self._declared[feature][0])

    def implied(self, feature: str, below: Iterable[str]) -> int:
        """The type that a feature's value has merely by having the features `below`."""
        bits = self.values_of(feature)
        for inner in below:
            bits &= self._declared[inner][0]
        return bits

    def _features_of(self, bits: int) -> set[str]:
        return {e.path[0] for own in self.hierarchy.inherited(bits) for e in own if e.path}

    def template(self, bits: int) -> TypedNode:
        """All that a type and its supertypes demand."""
        if bits not in self._templates:
            self._templates[bits] = None
            root = TypedNode(bits)
            try:
                for own in self.hierarchy.inherited(bits):
                    self.apply(root, (e for e in own if not self._is_declaration(e)))
            except PackedError:
                del self._templates[bits]
                raise
            self._templates[bits] = root.found()
        if (template := self._templates[bits]) is None:
            raise fault(f"the type {self._spelt(TypedNode(bits))} contains itself")
        return template

    def _is_declaration(self, equation: PathEquation) -> bool:
        path, kind, value = equation
        return len(path) == 1 and kind == "type" and self.named(value) == self.values_of(path[0])

    def apply(self, root: TypedNode, equations: Iterable[PathEquation]) -> None:
        """Make the equations of one definition true of a structure."""
        tags: dict[str, TypedNode] = {}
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

    def string(self, text: str) -> TypedNode:
        return TypedNode(self._string, text)

    def walk(self, node: TypedNode, path: Iterable[str]) -> TypedNode:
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

    def fresh(self, bits: int) -> TypedNode:
        return _copy(self.template(bits), {})

    def narrow(self, node: TypedNode, bits: int) -> None:
        if node.type & bits != node.type:
            self.unify(node, self.fresh(bits))

    def unify(self, one: TypedNode, other: TypedNode) -> None:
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

    def meet(self, one: TypedNode, other: TypedNode) -> int:
        bits = one.type & other.type
        texts = {one.text, other.text} - {None}
        if not bits or len(texts) > 1 or (texts and bits != self._string):
            raise fault(f"{self._spelt(one)} does not unify with {self._spelt(other)}")
        return bits

    def _spelt(self, node: TypedNode) -> str:
        if node.text is not None:
            return f"the string {excerpt(node.text)}"
        above = {name: self.bits[name] for name in self.hierarchy.above(node.type)}
        nearest = (n for n, b in above.items() if not any(b & c == c != b for c in above.values()))
        return excerpt(" & ".join(nearest))


def located(error: PackedError, path: Sequence[str]) -> PackedError:
    return fault(f"at {excerpt('.'.join(path), 200)}, {error.cause}") if path else error


def _copy(node: TypedNode, copies: dict[TypedNode, TypedNode]) -> TypedNode:
    node = node.found()
    if node in copies:
        return copies[node]
    copy = copies[node] = TypedNode(node.type, node.text)
    copy.copies = node.copies
    for feature, value in node.arcs.items():
        copy.arcs[feature] = _copy(value, copies)
    return copy

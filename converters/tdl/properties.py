"""Nested properties as dotted ones: `E [ TENSE past ]` becomes `E.TENSE past`."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping
from itertools import islice

from packedfmt._base.errors import excerpt

from .unification import TdlUnifier, TypedNode, fault

_MAX_PROPERTIES, _MAX_SHARED_DEPTH = 1000, 8


class PropertyFlattener:
    """`mapped` has the paths that the grammar's VPMs name, and `deleted` the features to drop."""

    def __init__(
        self, types: TdlUnifier, mapped: Collection[str], deleted: Collection[str]
    ) -> None:
        self._types, self._deleted = types, deleted
        self._mapped = sorted(path.split(".") for path in mapped if "." in path)

    def flatten(
        self,
        variables: Collection[TypedNode],
        references: Mapping[TypedNode, int],
        tested: Collection[TypedNode],
    ) -> None:
        """Give each variable an arc for each of its dotted properties, in place of the others."""
        for variable in variables:
            for path, node in self._nested(variable):
                if references.get(node, 0) > 1 or node in tested:
                    self._spell_out(node, path)
        for variable in variables:
            for path, node in self._nested(variable):
                if node.arcs and (node in variables or node in tested):
                    what = "a variable itself" if node in variables else "in EQUAL or SUBSUME"
                    name = excerpt(".".join(path))
                    raise fault(f"the property {name} has features, so it cannot be {what}")
        flat = [(variable, self.properties(variable)) for variable in variables]
        for variable, properties in flat:
            variable.arcs = properties

    def properties(self, holder: TypedNode) -> dict[str, TypedNode]:
        """A value with features is kept, without them, only if they do not imply its type."""
        found = {}
        for path, node in self._nested(holder):
            if not node.arcs:
                found[".".join(path)] = node
            elif node.type != self._types.implied(path[-1], node.arcs):
                found[".".join(path)] = TypedNode(node.type)
        return found

    def _spell_out(self, shared: TypedNode, path: tuple[str, ...]) -> None:
        """To share a structure is to share each of its features, even those left unsaid."""
        types, depth = self._types, len(path)
        features = set(types.features_of(shared.found().type))
        features |= {p[depth] for p in self._mapped if tuple(p[:depth]) == path and p[depth:]}
        if depth > _MAX_SHARED_DEPTH:
            raise fault(f"the shared property {excerpt(path[0])} is nested too deeply")
        for feature in sorted(features):
            if feature not in self._deleted and types.can_have(shared, feature):
                self._spell_out(types.walk(shared, (feature,)), (*path, feature))

    def _nested(self, holder: TypedNode) -> list[tuple[tuple[str, ...], TypedNode]]:
        found = list(islice(self._below(holder, ()), _MAX_PROPERTIES + 1))
        if len(found) > _MAX_PROPERTIES:
            raise fault(f"a variable has more than {_MAX_PROPERTIES:,} properties")
        return found

    def _below(
        self, holder: TypedNode, path: tuple[str, ...]
    ) -> Iterator[tuple[tuple[str, ...], TypedNode]]:
        for feature, node in holder.found().arcs.items():
            if feature not in self._deleted:
                yield (*path, feature), node.found()
                yield from self._below(node, (*path, feature))

"""Variable property mappings.

pydelphin's own test values against a SEM-I; a transfer grammar's need its type hierarchy.
"""

from __future__ import annotations

import re
from typing import NamedTuple

from packedfmt._base.errors import PackedError, excerpt
from packedfmt.structures.hierarchy import TypeHierarchy
from packedfmt.structures.mrs import VariableSort

_RULE = re.compile(r"(.+?)\s*(<>|>>|<<|==|=>|<=)\s*(.+)")
_ANY, _ABSENT = "*", "!"


class _VpmRule(NamedTuple):
    left: list[str]
    exact: bool
    right: list[str]


class _VpmSection(NamedTuple):
    left: list[str]
    right: list[str]
    rules: list[_VpmRule]


class Vpm:
    """A mapping from left to right. Without sections for properties, it keeps them all."""

    def __init__(self, name: str, text: str, hierarchy: TypeHierarchy) -> None:
        self._hierarchy = hierarchy
        self._types = section = _VpmSection(["type"], ["type"], [])
        self._sections: list[_VpmSection] = []
        for number, whole in enumerate(text.splitlines(), 1):
            line = whole.partition(";")[0].strip()
            if ":" in line:
                left, _, right = line.upper().partition(":")
                section = _VpmSection(left.split(), right.split(), [])
                self._sections.append(section)
            elif line:
                found = _RULE.fullmatch(line.lower())
                old, new = (found[1].split(), found[3].split()) if found else ([], [])
                if not found or (len(old), len(new)) != (len(section.left), len(section.right)):
                    cause = f"line {number} of the {name} is no mapping: {excerpt(line)}"
                    raise PackedError("bad-vpm", cause)
                if found[2] not in ("<<", "<="):
                    section.rules.append(_VpmRule(old, "=" in found[2], new))

    def type_of(self, name: str) -> str:
        """What a variable's type is mapped to."""
        rule = self._first(self._types, [name], name)
        return name if rule is None or rule.right[0] == _ANY else rule.right[0]

    def apply(self, sort: VariableSort) -> VariableSort:
        type_ = self.type_of(sort.type)
        if not self._sections:
            return VariableSort(type_, sort.properties)
        old, new = dict(sort.properties), {}
        for section in self._sections:
            values = [old.get(feature) for feature in section.left]
            if rule := self._first(section, values, sort.type):
                for place, wanted in enumerate(rule.right):
                    kept = values[place] if place < len(values) else None
                    value = kept if wanted == _ANY else wanted
                    if value is not None and value != _ABSENT and not value.startswith("["):
                        new[section.right[place]] = value
        return VariableSort.of(type_, new)

    def _first(self, section: _VpmSection, values: list[str | None], type_: str) -> _VpmRule | None:
        for rule in section.rules:
            pairs = zip(rule.left, values, strict=True)
            if all(self._holds(test, value, type_, rule.exact) for test, value in pairs):
                return rule
        return None

    def _holds(self, test: str, value: str | None, type_: str, exact: bool) -> bool:
        if test.startswith("[") and test.endswith("]"):
            return self._hierarchy.subsumes(test[1:-1], type_)
        if value is None:
            return test == _ABSENT
        return test in (_ANY, value) or (not exact and self._hierarchy.subsumes(test, value))

"""Variable property mappings.

pydelphin's own test values against a SEM-I; a transfer grammar's need its type hierarchy.
"""

from __future__ import annotations

import re
from typing import NamedTuple

from packedfmt._base.errors import PackedError, excerpt
from packedfmt.structures.hierarchy import Hierarchy, Sort

_RULE = re.compile(r"(.+?)\s*(<>|>>|<<|==|=>|<=)\s*(.+)")
_ANY, _ABSENT = "*", "!"


class _Rule(NamedTuple):
    left: list[str]
    exact: bool
    right: list[str]


class _Section(NamedTuple):
    left: list[str]
    right: list[str]
    rules: list[_Rule]


class Vpm:
    """A mapping from left to right. Without sections for properties, it keeps them all."""

    def __init__(self, name: str, text: str, hierarchy: Hierarchy) -> None:
        self._hierarchy = hierarchy
        self._types = section = _Section(["type"], ["type"], [])
        self._sections: list[_Section] = []
        for number, whole in enumerate(text.splitlines(), 1):
            line = whole.partition(";")[0].strip()
            if ":" in line:
                left, _, right = line.upper().partition(":")
                section = _Section(left.split(), right.split(), [])
                self._sections.append(section)
            elif line:
                found = _RULE.fullmatch(line.lower())
                rule = found and _Rule(found[1].split(), "=" in found[2], found[3].split())
                if not (found and rule and _fits(rule, section)):
                    cause = f"line {number} of the {name} is no mapping: {excerpt(line)}"
                    raise PackedError("bad-vpm", cause)
                if found[2] not in ("<<", "<="):
                    section.rules.append(rule)

    def apply(self, sort: Sort) -> Sort:
        rule = self._first(self._types, [sort.type], sort.type)
        type_ = sort.type if rule is None or rule.right[0] == _ANY else rule.right[0]
        if not self._sections:
            return Sort(type_, sort.properties)
        old, new = dict(sort.properties), {}
        for section in self._sections:
            values = [old.get(feature) for feature in section.left]
            if rule := self._first(section, values, sort.type):
                for place, wanted in enumerate(rule.right):
                    kept = values[place] if place < len(values) else None
                    value = kept if wanted == _ANY else wanted
                    if value is not None and value != _ABSENT:
                        new[section.right[place]] = value
        return Sort.of(type_, new)

    def _first(self, section: _Section, values: list[str | None], type_: str) -> _Rule | None:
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


def _fits(rule: _Rule, section: _Section) -> bool:
    return (len(rule.left), len(rule.right)) == (len(section.left), len(section.right))

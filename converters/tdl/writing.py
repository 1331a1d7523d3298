"""A grammar as one file of TDL: the types as they were defined, and each rule in full."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import groupby
from typing import NamedTuple

from packedfmt._base.errors import PackedError, excerpt
from packedfmt.core.model.header import Header
from packedfmt.core.model.pack import Pack
from packedfmt.core.model.parts import Pattern, Type
from packedfmt.structures.grammar import (
    CONSTANT_ROLES,
    MrsPattern,
    PredicationPattern,
    RewriteRule,
    RuleNode,
    Value,
)
from packedfmt.structures.grammar_layout import MrsLayout
from packedfmt.structures.grammar_packs import grammar_of, header_of, rewrite_of
from packedfmt.structures.hierarchy import QUOTE, PathEquation, TypeHierarchy

from .flags import SHARED
from .syntax import MARK, NEWLINES, ListTypes, is_name
from .unification import COPY


def lines(header: Header, packs: Iterable[Pack]) -> Iterator[str]:
    grammar = grammar_of(header, ())
    for table in dict(header.tables).keys() - dict(header_of(grammar).tables).keys():
        raise _unwritable(f"the table {excerpt(table)}")
    yield ";;; -*- Mode: TDL; Coding: utf-8 -*-"
    yield NEWLINES
    for name, value in grammar.settings.items():
        yield f"{MARK}setting: {_name(name)} {_string(value)}"
    for name, text in grammar.vpms.items():
        yield from (f"{MARK}{name}: {line}" for line in text.splitlines() or [""])
    yield "\n:begin :type."
    for name, parents in grammar.types.items():
        if parents:
            terms = [*map(_type, parents), *_terms(grammar.constraints.get(name, ()))]
            yield f"{_type(name)} := {' & '.join(terms)}."
        elif name != next(iter(grammar.types)):
            raise _unwritable(f"{excerpt(name)}, a second type without supertypes")
    yield ":end :type.\n\n:begin :instance :status rule."
    types = TypeHierarchy(grammar.types, grammar.constraints)
    rule_type = _type(types.introducer("INPUT") or types.top)
    has_tests = types.introducer("SUBSUME")
    layout = MrsLayout.of(grammar.settings, types)
    difference = grammar.settings.get("diff-list-type", ListTypes().difference).lower()
    lists = [_ListForm.of(path, types, difference) for path in (layout.rels, layout.hcons)]
    for position, pack in enumerate(packs):
        try:
            rule = rewrite_of(pack)
            fresh = _fresh_variables(rule) if types.for_lkb else []
            if fresh and not has_tests:
                raise _unwritable(
                    "a fresh variable where types have SKOLEM, unless they declare FLAGS.SUBSUME"
                )
            rule = replace(rule, subsume=(*rule.subsume, *fresh))
            yield _RuleText(rule, types, layout.hook, lists).text(rule_type)
        except PackedError as error:
            raise error.locate(position=position, pack_id=pack.id) from None
    yield "\n:end :instance."


def _fresh_variables(rule: RewriteRule) -> list[int]:
    """The LKB takes no variable's type from a rule's OUTPUT, so FLAGS.SUBSUME must give it."""
    matched = replace(rule, output=MrsPattern()).references()
    output = rule.output
    nodes = [output.top, output.index, *(end for _, *ends in output.hcons for end in ends)]
    nodes += [n for ep in output.rels for r, n in ep.roles.items() if r not in CONSTANT_ROLES]
    return [
        node
        for node in dict.fromkeys(nodes)
        if node is not None and node not in matched and isinstance(rule.nodes[node].value, Type)
    ]


def _terms(equations: Sequence[PathEquation]) -> Iterator[str]:
    for has_path, run in groupby(equations, key=lambda equation: bool(equation.path)):
        if has_path:
            pairs = (f"{'.'.join(map(_feature, e.path))} {_term(e)}" for e in run)
            yield "\n  " + _bracketed(pairs, ",\n    ")
        else:
            yield from map(_term, run)


def _term(equation: PathEquation) -> str:
    _, kind, value = equation
    if kind == "tag":
        return f"#{_name(value)}"
    if kind == "string":
        return _string(value)
    return _type(value) if value else "[ ]"


class _ListForm(NamedTuple):
    """What stands around the members of RELS or HCONS."""

    opening: str
    closing: str

    @classmethod
    def of(cls, path: Sequence[str], types: TypeHierarchy, difference: str) -> _ListForm:
        name, declared = _feature(".".join(path)), types.declared(path[-1])
        if "LIST" not in types.properties_of(declared):
            return cls(f"{name} <", ">")
        if types.meet(declared, difference):
            return cls(f"{name} <!", "!>")
        return cls(f"{name}.LIST <", ">")

    def text(self, members: Iterable[str], separator: str = ", ") -> str:
        return f"{self.opening} {separator.join(members)} {self.closing}"


class _RuleText:
    def __init__(
        self,
        rule: RewriteRule,
        types: TypeHierarchy,
        hook: Sequence[str],
        lists: Sequence[_ListForm],
    ) -> None:
        self._rule, self._types, self._hook = rule, types, hook
        self._rels, self._hcons = lists
        self._references = rule.references()
        self._described: set[int] = set()
        self._overwritten: set[int] = set()

    def text(self, rule_type: str) -> str:
        rule = self._rule
        parts = {"CONTEXT": rule.context, "INPUT": rule.input, "FILTER": rule.filter}
        pairs = [
            f"{name} {self._part(part, False)}"
            for name, part in parts.items()
            if part and (part != MrsPattern() or name == "INPUT")
        ]
        flags = ["OPTIONAL +"] if rule.optional else []
        for name, nodes in (("EQUAL", rule.equal), ("SUBSUME", rule.subsume)):
            if nodes:
                flags.append(f"{name} {_list(self._node(node, False) for node in nodes)}")
        if rule.output != MrsPattern():
            pairs.append(f"OUTPUT {self._part(rule.output, True)}")
        for number, (name, value) in enumerate(rule.flags):
            if name.startswith("FLAGS."):
                pairs.append(_flag_equation(name, value, f"#flag{number}"))
                continue
            is_type = name in ("OPTIONAL", "PERMUTE") and value in self._types.bits
            flags.append(f"{_feature(name)} {_type(value) if is_type else _string(value)}")
        if flags:
            pairs.append(f"FLAGS {_bracketed(flags)}")
        return f"\n{_name(rule.name)} := {rule_type} &\n" + _bracketed(pairs, ",\n  ") + "."

    def _part(self, part: MrsPattern, is_output: bool) -> str:
        hook = (("LTOP", part.top), ("INDEX", part.index))
        pairs = [
            f"{_feature('.'.join((*self._hook, name)))} {self._node(node, is_output)}"
            for name, node in hook
            if node is not None
        ]
        if part.rels:
            rels = (self._predication(ep, is_output) for ep in part.rels)
            pairs.append(self._rels.text(rels, ",\n           "))
        if part.hcons:
            hcons = (
                f"{_type(relation)} & "
                f"[ HARG {self._node(high, is_output)}, LARG {self._node(low, is_output)} ]"
                for relation, high, low in part.hcons
            )
            pairs.append(self._hcons.text(hcons))
        return _bracketed(pairs, ",\n    ")

    def _predication(self, ep: PredicationPattern, is_output: bool) -> str:
        roles = [f"{_feature(role)} {self._node(n, is_output)}" for role, n in ep.roles.items()]
        return (f"{COPY} & " if ep.copy else "") + _bracketed(roles)

    def _node(self, index: int, is_output: bool) -> str:
        node = self._rule.nodes[index]
        terms = [f"#{index}"] if self._references[index] > 1 else []
        if index not in self._described:
            self._described.add(index)
            terms.append(_value(node.value))
            pairs = [
                f"{_feature(k)} {self._node(v, is_output)}" for k, v in node.properties.items()
            ]
            terms += [_bracketed(pairs)] if pairs else []
        if is_output and index not in self._overwritten:
            self._overwritten.add(index)
            terms += [_value(node.written_type)] if node.written_type else []
            pairs = [f"{_feature(name)} {_value(new)}" for name, new in self._spelt_out(node)]
            terms += [_bracketed(pairs)] if pairs else []
        return " & ".join(terms)

    def _spelt_out(self, node: RuleNode) -> Iterable[tuple[str, Value]]:
        """A property that only the written type has is left to it: its path would narrow INPUT."""
        if not (node.overwrites and node.written_type and isinstance(node.value, Type)):
            return node.overwrites.items()
        own = self._types.properties_of(node.value.name)
        brought = self._types.properties_of(node.written_type.name)
        return [
            (name, new)
            for name, new in node.overwrites.items()
            if name in own or new != Type(brought.get(name, ""))
        ]


def _bracketed(pairs: Iterable[str], separator: str = ", ") -> str:
    return f"[ {separator.join(pairs)} ]"


def _list(members: Iterable[str]) -> str:
    return f"< {', '.join(members)} >"


def _flag_equation(path: str, value: str, tag: str) -> str:
    if value.startswith(SHARED):
        return f"{_feature(path)} {tag}, {_feature(value[1:])} {tag}"
    return f"{_feature(path)} {_string(value[1:]) if value.startswith(QUOTE) else _type(value)}"


def _value(value: Value) -> str:
    if isinstance(value, Type):
        return _type(value.name)
    if isinstance(value, Pattern):
        return _string(f"~{value.text}")
    if value.startswith("~"):
        raise _unwritable(f"the string {excerpt(value)}, which would be read as a pattern")
    return _string(value)


def _string(text: str) -> str:
    if "\r" in text:
        raise _unwritable(f"the carriage return in {excerpt(text)}")
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"').replace("\n", "\\n") + '"'


def _name(name: str) -> str:
    if not is_name(name):
        raise _unwritable(f"the name {excerpt(name)}")
    return name


@lru_cache
def _type(name: str) -> str:
    if name != name.lower():
        raise _unwritable(f"the upper case in the type {excerpt(name)}")
    return _name(name)


@lru_cache
def _feature(name: str) -> str:
    if name != name.upper():
        raise _unwritable(f"the lower case in the feature {excerpt(name)}")
    return ".".join(map(_name, name.split(".")))


def _unwritable(what: str) -> PackedError:
    return PackedError("unwritable", f"TDL cannot hold {what}")

"""An ACE configuration: its syntax, and what becomes of each setting."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from packedfmt._base.errors import PackedError, excerpt
from packedfmt.structures.grammar import BIDIRECTIONAL_VPM, INPUT_VPM, OUTPUT_VPM

from .syntax import LAYOUT, NAME, STRING, unquoted

GRAMMAR_TOP, PARSER_VPM = "grammar-top", "variable-property-mapping"
#: The files of transfer-style rules that a grammar for parsing names.
RULE_FILES = ("generation-trigger-rules", "generation-fixup-rules", "cleanup-rules", "idiom-rules")

is_configuration = re.compile(r'^\s*grammar-top\s*:=\s*"', re.MULTILINE).search
_SETTING = re.compile(
    rf'{LAYOUT}({NAME})\s*:=\s*((?:{STRING}|;[^\n]*+|[^";])*?)\s*\.(?=\s|;|\Z)', re.DOTALL
)
_ENVIRONMENT = re.compile(
    rf'{LAYOUT}:begin\b(?:{STRING}|;[^\n]*+|[^";])*?:end\s*:\w+\s*\.', re.DOTALL | re.IGNORECASE
)
_OPERATOR = re.compile(r"(.+?)\s*(<>|>>|<<|==|=>|<=|:)\s*(.+)")
_REVERSED = {">>": "<<", "<<": ">>", "=>": "<=", "<=": "=>"}

_HONOURED = {
    *("transfer", "top-type", "semarg-type", "list-type", "cons-type", "null-type"),
    *("diff-list-type", "hook-path", "mrs-rels-list", "mrs-hcons-list", "mrs-deleted-roles"),
    *("skolem-feature", "input-relation-prefix"),
}
# ICONS pass through unchanged, and a rule that has any is refused.
_HARMLESS = {"freezer-megabytes", "enable-icons", "mrs-icons-list", "icons-left", "icons-right"}
_SWITCHES = {
    "invent-ltop": "no top handle is invented",
    "transfer-qeq-bridge": "a tag never matches both ends of a qeq",
}
_BY_TYPES = "predicates and properties are compared by the grammar's types, not by a SEM-I"
_UNHONOURED = {"semantic-interface": _BY_TYPES, "semantic-interface-2016": _BY_TYPES}


class Setting(NamedTuple):
    value: str
    line: int


def parsed(text: str, path: str) -> tuple[dict[str, Setting], str]:
    """The settings, and the TDL between `:begin` and `:end`, each line of it in its place."""
    found, tdl, at = {}, "", 0
    while match := _SETTING.match(text, at) or _ENVIRONMENT.match(text, at):
        if match.re is _SETTING:
            value = unquoted(match[2]) if re.fullmatch(STRING, match[2]) else match[2]
            found[match[1].lower()] = Setting(value, text.count("\n", 0, match.start(1)) + 1)
            tdl += "\n" * match[0].count("\n")
        else:
            tdl += match[0]
        at = match.end()
    rest = re.sub(rf"\A{LAYOUT}", "", text[at:], flags=re.DOTALL)
    if rest:
        line = text.count("\n") - rest.count("\n") + 1
        raise PackedError("syntax-error", "expected 'NAME := VALUE.'", path=path, line=line)
    return found, tdl


def _is_on(value: str) -> bool:
    return value.lower() not in ("no", "false", "off", "disabled", "0")


def is_for_parsing(settings: Mapping[str, str]) -> bool:
    """Whether the rules are in `RULE_FILES`, and the instances are words and phrases."""
    return not _is_on(settings.get("transfer", "no")) and any(n in settings for n in RULE_FILES)


def vpm_settings(settings: Mapping[str, str]) -> list[str]:
    """The settings whose VPMs are used. Where there are several, the choice is ACE's."""
    if is_for_parsing(settings) and PARSER_VPM in settings:
        return [PARSER_VPM]
    if BIDIRECTIONAL_VPM in settings and INPUT_VPM not in settings:
        return [BIDIRECTIONAL_VPM]
    return [name for name in (INPUT_VPM, OUTPUT_VPM) if name in settings]


def unhonoured(settings: Mapping[str, str]) -> Iterator[str]:
    """A warning for each stored setting that may change ACE's results, and changes none here."""
    for_parsing = is_for_parsing(settings)
    for name, value in settings.items():
        if name in _SWITCHES:
            why = _SWITCHES[name] if _is_on(value) else None
        elif name in (INPUT_VPM, OUTPUT_VPM, BIDIRECTIONAL_VPM, PARSER_VPM):
            why = f"a transfer grammar uses {INPUT_VPM} and {OUTPUT_VPM}, or else bidir-vpm"
        elif name in _UNHONOURED or for_parsing:  # The rest steer the parser and the generator.
            why = _UNHONOURED.get(name)
        else:
            why = None if name in _HONOURED | _HARMLESS else "it has no effect on the rules here"
        if why:
            yield f"the setting {excerpt(name)} is not honoured: {why}"


def bare_vpm(text: str) -> str:
    rows = (line.partition(";")[0].split() for line in text.splitlines())
    return "".join(" ".join(row) + "\n" for row in rows if row)


def reversed_vpm(bare: str) -> str:
    """The mapping from right to left. A line that is no mapping is left for `rewrite` to name."""
    return _OPERATOR.sub(lambda m: f"{m[3]} {_REVERSED.get(m[2], m[2])} {m[1]}", bare)

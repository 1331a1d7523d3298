"""When two rules, or two sides, are the same.

They are when they differ only in the order of constraints and in the names of variables and of
nodes below the root. A key is the SHA-256 of a form that such rules, and no others, share.

>>> one = parse("rule([subj(n(0),X0),obj(n(0),X1)],[subj(n(0),X0),obj(n(0),X1)]).")
>>> reordered = parse("rule([obj(n(0),X0),subj(n(0),X1)],[subj(n(0),X1),obj(n(0),X0)]).")
>>> crossed = parse("rule([subj(n(0),X0),obj(n(0),X1)],[subj(n(0),X1),obj(n(0),X0)]).")
>>> rule_key(one) == rule_key(reordered), rule_key(one) == rule_key(crossed)
(True, False)
>>> target_key(one) == target_key(crossed)
True
"""

from __future__ import annotations

import re
from collections import defaultdict
from hashlib import sha256
from typing import NamedTuple

from packedfmt._base.errors import excerpt

from .identity_order import canonical_order

_ROOT = "n(0)"
_QUOTED = r"'(?:[^'\\]++|\\x[0-9a-f]++\\|\\.)*+'"
_STRING = rf"[a-z][A-Za-z0-9_]*+|{_QUOTED}"
_NAME = r"n\([0-9]++\)|X[0-9]++"
_SIDE = rf"\[((?:[^'\]]++|{_QUOTED})*+)\]"
_LINE = re.compile(rf"rule\({_SIDE},{_SIDE}(.*)\)\.")
_TRIPLE = re.compile(rf"({_STRING})\(({_NAME}),(?:({_NAME})|({_STRING}))\)")

#: A side as a line spells it: relation, subject, and either a node or an atom, the other "".
SpeltSide = list[tuple[str, str, str, str]]


class SpeltRule(NamedTuple):
    source: SpeltSide
    target: SpeltSide
    #: Whatever follows the target. It is part of the rule, and of neither side.
    properties: str


def parse(line: str) -> SpeltRule:
    """The parts of a canonical line, such as `str(rule)`."""
    found = _LINE.fullmatch(line)
    if found is None:
        raise ValueError(f"{excerpt(line)} is not a rule's canonical line")
    return SpeltRule(_TRIPLE.findall(found[1]), _TRIPLE.findall(found[2]), found[3])


def rule_key(rule: SpeltRule) -> bytes:
    """Both sides are renamed together, so it matters how nodes and variables link them."""
    return _key(f"{_form(rule.source, rule.target)}\n{rule.properties}")


def source_key(rule: SpeltRule) -> bytes:
    return _key(_form(rule.source))


def target_key(rule: SpeltRule) -> bytes:
    return _key(_form(rule.target))


def _key(form: str) -> bytes:
    return sha256(form.encode()).digest()


def _form(*sides: SpeltSide) -> str:
    """A line for each node and each edge. Canonical text has no tab or line feed of its own."""
    facts: dict[str, list[str]] = defaultdict(list)
    edges = []
    for mark, side in zip("st", sides, strict=False):
        for relation, subject, node, atom in side:
            if node:
                edges.append((subject, mark + relation, node))
                # These tell most nodes apart without a search.
                facts[subject].append(f"{mark}>{relation}")
                facts[node].append(f"{mark}<{relation}")
            else:
                facts[subject].append(f"{mark}{relation}={atom}")
    colours = {
        name: "\t".join([name if name == _ROOT else name[0], *sorted(found)])
        for name, found in facts.items()
    }
    names = _ordered(colours, edges)
    at = {name: position for position, name in enumerate(names)}
    links = sorted(f"{at[subject]} {at[value]} {label}" for subject, label, value in edges)
    return "\n".join([*map(colours.__getitem__, names), *links])


def _ordered(colours: dict[str, str], edges: list[tuple[str, str, str]]) -> list[str]:
    distinct = set(colours.values())
    if len(distinct) == len(colours):
        return sorted(colours, key=colours.__getitem__)
    names = list(colours)
    at = {name: position for position, name in enumerate(names)}
    rank = {text: n for n, text in enumerate(sorted(distinct | {label for _, label, _ in edges}))}
    order = canonical_order(
        [rank[colours[name]] for name in names],
        [(at[subject], rank[label], at[value]) for subject, label, value in edges],
    )
    return [names[vertex] for vertex in order]

"""Trees and fragments as bracketed text."""

from __future__ import annotations

import json
import re
from collections.abc import Mapping, Sequence

from packedfmt._base.errors import PackedError, excerpt
from packedfmt.core.model import Node, Rule, Triple, Variable, quote
from packedfmt.structures.phrase import CATEGORY, DAUGHTER, WORD, Phrase, PhraseTree

_PLACE = re.compile(rf"({DAUGHTER}|{WORD})([1-9][0-9]{{0,8}})|{WORD}")
_BARE = re.compile(r'[^ ()"][^ ()]*')
_DISCARD = Triple("discard", Node(0), "yes")

Name = Node | Variable


def bracketed(tree: PhraseTree, marks: Mapping[int, object]) -> str:
    """The tree on one line, with `@` and its mark after the category of a node that has one."""
    parts: list[str] = []
    waiting: list[int | str] = [0]
    while waiting:
        item = waiting.pop()
        if isinstance(item, str):
            parts.append(item)
            continue
        category, daughters = tree[item]
        mark = f"@{marks[item]}" if item in marks else ""
        parts.append(f" ({_quoted(category) if '@' in category else _spelt(category)}{mark}")
        waiting.append(")")
        waiting += [d if isinstance(d, int) else f" {_spelt(d)}" for d in reversed(daughters)]
    return "".join(parts)[1:]


def fragment_text(rule: Rule) -> str:
    """A fragment, or a pair with a tab between its trees and a number on each link."""
    source, names, rest = _fragment_tree(rule.source)
    if not rule.target:
        return _with_f_structure(source, names, rest) if rest else bracketed(source, {})
    target, partners, more = _fragment_tree(rule.target)
    if rest or more:
        raise _stray((rest or more)[0])
    shared = set(names) & set(partners)
    links = {name: n for n, name in enumerate(filter(shared.__contains__, names), 1)}
    return "\t".join(
        bracketed(tree, {node: links[name] for node, name in enumerate(nodes) if name in links})
        for tree, nodes in ((source, names), (target, partners))
    )


def _with_f_structure(tree: PhraseTree, names: list[Name], rest: list[Triple]) -> str:
    """Units are numbered and not nested, as they may be shared, cyclic or out of reach."""
    nodes = {name: node for node, name in enumerate(names)}
    units: dict[Name, int] = {}

    def unit(name: Name) -> int:
        return units.setdefault(name, len(units) + 1)

    phi: dict[int, int] = {}
    pairs: dict[int, list[str]] = {}
    for triple in rest:  # Those of the tree's nodes come first.
        relation, subject, value = triple
        if subject in nodes:
            if relation == "phi" and isinstance(value, Name) and nodes[subject] not in phi:
                phi[nodes[subject]] = unit(value)
            elif triple != _DISCARD:
                raise _stray(triple)
        elif phi and isinstance(value, Name | str) and value not in nodes:
            own = pairs.setdefault(unit(subject), [])
            spelt = quote(value) if isinstance(value, str) else f"@{unit(value)}"
            own.append(f"{quote(relation)}={spelt}")
        else:
            raise _stray(triple)
    structure = " ".join(f"@{n}[{' '.join(pairs.get(n, ()))}]" for n in units.values())
    return "\t".join([bracketed(tree, phi), structure, *["discard"] * (_DISCARD in rest)])


def _fragment_tree(side: Sequence[Triple]) -> tuple[PhraseTree, list[Name], list[Triple]]:
    """The tree in a rule's side, the rule's name for each node, and the other constraints."""
    about: dict[Name, list[Triple]] = {}
    for triple in side:
        about.setdefault(triple.subject, []).append(triple)
    numbers: dict[Name, int] = {}
    found: list[tuple[str, list[Name | str]]] = []
    rest: list[Triple] = []
    waiting: list[Name] = [Node(0)]
    while waiting:
        name = waiting.pop()
        if name in numbers:
            raise _no_fragment(f"{name} stands twice in its tree")
        numbers[name] = len(numbers)
        category, daughters = _phrase(name, about.pop(name, []), rest)
        found.append((category, daughters))
        waiting += [d for d in reversed(daughters) if not isinstance(d, str)]
    tree = [
        Phrase(category, tuple(d if isinstance(d, str) else numbers[d] for d in daughters))
        for category, daughters in found
    ]
    return tree, list(numbers), rest + [triple for left in about.values() for triple in left]


def _phrase(name: Name, triples: list[Triple], rest: list[Triple]) -> tuple[str, list[Name | str]]:
    categories: list[str] = []
    placed: list[tuple[int, Name | str]] = []
    for triple in triples:
        relation, _, value = triple
        place = _PLACE.fullmatch(relation)
        if relation == CATEGORY and isinstance(value, str):
            categories.append(value)
        elif (
            place
            and isinstance(value, Node | Variable | str)
            and isinstance(value, str) != (place[1] == DAUGHTER)
        ):
            placed.append((int(place[2] or 1), value))
        else:
            rest.append(triple)
    if len(categories) != 1:
        raise _no_fragment(f"{name} has {'several categories' if categories else 'no category'}")
    placed.sort(key=lambda daughter: daughter[0])
    if any(place != due for due, (place, _) in enumerate(placed, 1)):
        raise _no_fragment(f"the daughters of {name} are not numbered from 1, one by one")
    return categories[0], [daughter for _, daughter in placed]


def _stray(triple: Triple) -> PackedError:
    return _no_fragment(f"{excerpt(str(triple))} is no part of a tree")


def _no_fragment(why: str) -> PackedError:
    cause = f"this is no fragment bank, such as 'fragments' makes: in a rule, {why}"
    return PackedError("not-fragments", cause)


def _spelt(text: str) -> str:
    return text if _BARE.fullmatch(text) and text.isprintable() else _quoted(text)


def _quoted(text: str) -> str:
    """A JSON string that holds nothing which a terminal obeys or hides."""
    inside = (json.dumps(c, ensure_ascii=not c.isprintable())[1:-1] for c in text)
    return f'"{"".join(inside)}"'

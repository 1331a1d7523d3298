"""One rule as Grew's pattern and commands.

A source word is *waiting*, or *open* once a rule may start at it. A rule deletes its source words,
adds new ones without a state, and opens its variables. So no output is matched again.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import combinations, pairwise
from typing import NamedTuple

from packedfmt.core.model import Node, Rule, Variable
from packedfmt.structures.reading_options import Merge

from .spelling import one_of, quoted
from .trees import ROOT, Place, RuleTree, trees_of

WAITING, OPEN = '_state="waiting"', '_state="open"'
#: Grew tries every order of a word's dependents with one relation. More keep the rule's order.
MAX_UNORDERED = 4
_MAX_MERGED_VALUES = 8


class GrewRule(NamedTuple):
    """Equal for rules that differ only in the order of their features or of unlike dependents."""

    pattern: str
    commands: str
    source_words: int
    source_features: int


class MergedValues:
    """The values in a sentence for which a rule's merged value stands."""

    def __init__(self, merges: Iterable[Merge]) -> None:
        self._clusters = {
            (name.replace("[", "__").rstrip("]"), value): frozenset(values)
            for name, values in merges
            for value in values
        }

    def unmerged(self, name: str, value: str) -> list[str]:
        parts = value.split(",")
        if not any((name, part) in self._clusters for part in parts):
            return [value]
        sizes = range(1, len(parts)) if len(parts) <= _MAX_MERGED_VALUES else (1, 2)
        return [value] + [
            ",".join(some)
            for size in sizes
            for some in combinations(parts, size)
            if set(parts) == {v for part in some for v in self._clusters.get((name, part), [part])}
        ]


def grew_rule(rule: Rule, merged: MergedValues) -> GrewRule:
    source, target = trees_of(rule)
    ranks, shapes = _sort_dependents(source)
    names = _names(_preorder(source), "S")
    clauses = [*_nodes(source, names, ranks, merged), *_edges(source, names, shapes)]
    words = [name for place, name in names.items() if isinstance(place, Node)]
    lines = [_block("pattern", clauses)]
    lines += (f"    without {{ {word} -> Z; Z [{WAITING}] }}\n" for word in words)
    commands = _block("commands", _commands(target, names, words))
    features = sum(len(word.features) for word in source.values())
    return GrewRule("".join(lines), commands, len(words), features)


def _sort_dependents(source: RuleTree) -> tuple[dict[Place, int], dict[Place, str]]:
    """Gives the ranks of dependents that must keep them, and a text for the shape of each word.

    Dependents of one shape keep their order, which alone tells them apart.
    """
    ranks: dict[Place, int] = {}
    shapes: dict[Place, str] = {}
    for place, word in reversed(source.items()):
        totals, seen = Counter(relation for relation, _ in word.dependents), Counter[str]()
        for relation, dependent in word.dependents:
            if totals[relation] > MAX_UNORDERED:
                seen[relation] += 1
                ranks[dependent] = seen[relation]
            shapes[dependent] = f"{relation!r}{ranks.get(dependent, 0):04}{shapes[dependent]}"
        word.dependents.sort(key=lambda edge: shapes[edge[1]])
        below = "".join(shapes[dependent] for _, dependent in word.dependents)
        own = sorted(word.features.items())
        shapes[place] = "X" if isinstance(place, Variable) else f"({own}{below})"
    return ranks, shapes


def _preorder(tree: RuleTree) -> Iterator[Place]:
    pending: list[Place] = [ROOT]
    while pending:
        yield (place := pending.pop())
        pending += [dependent for _, dependent in reversed(tree[place].dependents)]


def _names(places: Iterable[Place], letter: str) -> dict[Place, str]:
    names, used = {}, Counter[str]()
    for place in places:
        kind = "X" if isinstance(place, Variable) else letter
        names[place] = f"{kind}{used[kind]}"
        used[kind] += 1
    return names


def _nodes(
    source: RuleTree, names: dict[Place, str], ranks: dict[Place, int], merged: MergedValues
) -> Iterator[str]:
    for place, name in names.items():
        tests = [
            f"{feature}={one_of(merged.unmerged(feature, value))}"
            for feature, value in _in_order(source[place].features)
        ]
        tests.append(OPEN if place == ROOT else WAITING)
        if place in ranks:
            tests.append(f'_rank="{"i" * ranks[place]}"')
        yield f"{name} [{', '.join(tests)}]"


def _edges(source: RuleTree, names: dict[Place, str], shapes: dict[Place, str]) -> Iterator[str]:
    for place, name in names.items():
        dependents = source[place].dependents
        for relation, dependent in dependents:
            yield f"{name} -[{quoted(relation)}]-> {names[dependent]}"
        for (_, left), (_, right) in pairwise(dependents):
            if shapes[left] == shapes[right]:
                yield f"{names[left]} << {names[right]}"


def _commands(target: RuleTree, matched: dict[Place, str], words: list[str]) -> Iterator[str]:
    variables = {place: name for place, name in matched.items() if name not in words}
    for word in target.values():
        # Words with one relation keep their order, as those of a name should.
        word.dependents.sort(key=lambda edge: (edge[0], variables.get(edge[1], "")))
    names, previous = _names(_preorder(target), "T") | variables, "S0"
    # Rules do not hold the order of words. With heads first, UD's `conj` and `flat` point right.
    for place, name in names.items():
        if place in variables:
            yield f"unorder {name}; insert {name} :> {previous}; {name}.{OPEN}"
        else:
            own = target[place].features
            features = _in_order({"upos": "X", "form": own["lemma"]} | own)
            values = "; ".join(f"{name}.{feature}={quoted(value)}" for feature, value in features)
            yield f"add_node {name} :> {previous}; {values}"
        previous = name
    for place, name in names.items():
        for relation, dependent in target[place].dependents:
            yield f"add_edge {name} -[{quoted(relation)}]-> {names[dependent]}"
    yield "; ".join(["shift S0 ==> T0", *(f"del_node {word}" for word in words)])


def _in_order(features: dict[str, str]) -> list[tuple[str, str]]:
    return sorted(features.items(), key=lambda item: (not item[0].islower(), item[0]))


def _block(keyword: str, items: Iterable[str]) -> str:
    return f"    {keyword} {{\n" + "".join(f"      {item};\n" for item in items) + "    }\n"

"""The two sides of a rule as dependency trees."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field

from packedfmt._base.errors import excerpt
from packedfmt.core.model import Node, Rule, Triple, Variable

from .spelling import check_relation, check_value, feature_name, unfit

ROOT = Node(0)
Place = Node | Variable


@dataclass
class RuleWord:
    """A word or variable of one side. Features have Grew's names, and dependents their order."""

    features: dict[str, str] = field(default_factory=dict)
    dependents: list[tuple[str, Place]] = field(default_factory=list)


#: Each word comes before its dependents.
RuleTree = dict[Place, RuleWord]


def trees_of(rule: Rule) -> tuple[RuleTree, RuleTree]:
    """The source and the target, if putting one in the place of the other leaves a tree."""
    source, target = _tree(rule.source, "source"), _tree(rule.target, "target")
    for place in (*source, *target):
        if isinstance(place, Variable) and not (place in source and place in target):
            raise unfit(f"the variable {place} stands on one side only")
    for place, word in target.items():
        if isinstance(place, Node) and "lemma" not in word.features:
            raise unfit(f"the target's node {place} has no pred, and so is no word")
    return source, target


def _tree(triples: Iterable[Triple], side: str) -> RuleTree:
    words: RuleTree = {}
    dependents: set[Place] = set()
    for relation, subject, value in dict.fromkeys(triples):
        if isinstance(subject, Variable):
            raise unfit(f"the {side} says something of the variable {subject}")
        word = words.setdefault(subject, RuleWord())
        if isinstance(value, str):
            _add_feature(word, relation, value)
        elif isinstance(value, Place):
            check_relation(relation)
            if value in dependents or value == ROOT:
                raise unfit(f"the {side} is no tree, as {value} has a second head")
            dependents.add(value)
            word.dependents.append((relation, value))
    if not words:
        raise unfit(f"the {side} is empty")

    tree: RuleTree = {}
    pending: list[Place] = [ROOT]
    while pending:
        place = pending.pop()
        tree[place] = words.get(place) or RuleWord()
        pending += [dependent for _, dependent in reversed(tree[place].dependents)]
    for place in words:
        if place not in tree:
            raise unfit(f"the {side} is no tree, as {place} is not below the root")
    return tree


def _add_feature(word: RuleWord, relation: str, value: str) -> None:
    name = feature_name(relation)
    check_value(relation, value)
    # Grew's CoNLL-U writer keeps one of two names that differ only in case.
    if name.lower() in map(str.lower, word.features):
        raise unfit(f"a word has two values of {excerpt(relation)}")
    word.features[name] = value

"""What a picture says, row by row. The text and the SVG differ only in how they draw it."""

from __future__ import annotations

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import zip_longest
from typing import Literal

from packedfmt.core.model import Constraint, Pack, Rule, Side, Triple, Variable
from packedfmt.core.model.parts import label_contexts, label_holds
from packedfmt.core.model.tree import Tree

from .lettering import constant, prose, word

#: What the marked rule makes of a node. Without a rule, every node is plain.
State = Literal["plain", "selected", "variable", "outside"]


@dataclass
class NodeRow:
    """A node of one side."""

    context: int
    state: State = "plain"
    #: Its name in the marked rule's line, if this side mentions it.
    name: str = ""
    relation: str = ""
    word: str = ""
    #: Its constraints that are neither the word nor an edge of the tree.
    details: list[str] = field(default_factory=list)
    remark: str = ""
    in_tree: bool = True
    obligatory: bool = False
    #: For each edge on the way down to it, whether the same parent has a further dependent.
    branches: tuple[bool, ...] = ()
    has_dependents: bool = False
    #: Whether it only takes up a tree that was cut for its depth.
    resumed: bool = False


#: A line of the picture: a row of the source, of the target, or of both.
RowPair = tuple[NodeRow | None, NodeRow | None]


@dataclass(frozen=True)
class PackOutline:
    pack: Pack
    rule: Rule | None
    features: bool
    ascii_only: bool = False

    def sides(self, max_depth: int) -> list[list[NodeRow]]:
        """The rows of the source and, if there is one, of the target."""
        rule = self.rule
        source = self._side(self.pack.source, rule.source if rule else (), {}, max_depth)
        if not self.pack.target.deps:
            return [source]
        ranks = {row.context: n for n, row in enumerate(source) if is_linkable(row)}
        return [source, self._side(self.pack.target, rule.target if rule else (), ranks, max_depth)]

    def properties(self) -> list[tuple[str, list[str]]]:
        """A rewrite rule's properties, each as a heading and its items."""
        context, filters, optional, weight, flags = self.pack.properties
        groups = [("context", context)] if context else []
        groups += [("filter", group) for group in filters]
        found = [
            (f"{heading}:", [f"A{c.subject} {self._detail(c)}" for c in group])
            for heading, group in groups
        ]
        if optional:
            found.append(("optional rule", []))
        if weight is not None:
            found.append(("weight:", [word(weight, self.ascii_only)]))
        if flags:
            pairs = ["=".join(word(text, self.ascii_only) for text in flag) for flag in flags]
            found.append(("flags:", pairs))
        return found

    def remarks(self) -> list[tuple[str, list[str], str]]:
        """The pack's scores and then each note: a heading, its items, and what parts those."""
        plain = self.ascii_only
        scores = [
            f"{' '.join(prose(name, plain))}={value}" for name, value in self.pack.scores.items()
        ]
        found = [("scores:", scores, "   ")] if scores else []
        for name, text in self.pack.notes.items():
            found.append((f"note {word(name, plain)}:", prose(text, plain), " "))
        return found

    @cached_property
    def _rewrites(self) -> bool:
        return "rewrite" in self.pack.features

    @cached_property
    def _is_one_rewrite_rule(self) -> bool:
        """Then every label is the top and every other node a variable, which need not be said."""
        deps = (*self.pack.source.deps, *self.pack.target.deps)
        return self._rewrites and not any(dep.optional or dep.obligatory for dep in deps)

    def _side(
        self, side: Side, triples: Sequence[Triple], ranks: Mapping[int, int], max_depth: int
    ) -> list[NodeRow]:
        tree = Tree(side.deps, "drawn")
        rows = {context: NodeRow(context) for context in tree.contexts}
        remark = "" if self._is_one_rewrite_rule else "not in the tree"
        for _, _, subject, value in side.constraints:
            for node in (subject, value):
                if isinstance(node, int) and node not in rows:
                    rows[node] = NodeRow(node, in_tree=False, remark=remark)
        self._describe(rows, tree, side.constraints)
        if self.rule is not None:
            _mark(rows, self.rule, side.constraints, triples)
        loose = [rows[node] for node in sorted(rows.keys() - tree.members)]
        return [*_top_down(rows, tree, ranks, max_depth), *loose]

    def _describe(
        self, rows: Mapping[int, NodeRow], tree: Tree, constraints: Sequence[Constraint]
    ) -> None:
        rest = defaultdict(list)
        for constraint in constraints:
            label, relation, subject, value = constraint
            if not isinstance(value, int):
                always = label == subject or self._is_one_rewrite_rule
                if relation == "pred" and always and not rows[subject].word:
                    rows[subject].word = constant(value, self.ascii_only)
                    continue
            elif tree.parent.get(value) == subject and not rows[value].relation:
                rows[value].relation = word(relation, self.ascii_only) + _condition(constraint)
                continue
            rest[subject].append(constraint)
        for subject, others in rest.items():
            row = rows[subject]
            # Features are all there is to know a node without a word by.
            row.details = [
                self._detail(other)
                for other in others
                if self.features or self._rewrites or not row.word or isinstance(other.value, int)
            ]

    def _detail(self, constraint: Constraint) -> str:
        _, relation, _, value = constraint
        arrow = "->" if self.ascii_only else "→"
        if isinstance(value, int):
            end = f" {arrow} A{value}"
        else:
            end = f"={constant(value, self.ascii_only)}"
        condition = "" if self._is_one_rewrite_rule else _condition(constraint)
        return word(relation, self.ascii_only) + end + condition


def is_linkable(row: NodeRow) -> bool:
    return row.in_tree and not row.resumed


def paired(source: Sequence[NodeRow], target: Sequence[NodeRow]) -> list[RowPair]:
    """Both sides in their order, with as many shared contexts as possible level with each other."""
    pairs: list[RowPair] = []
    left = right = 0
    for i, j in _level(source, target):
        pairs += zip_longest(source[left:i], target[right:j])
        pairs.append((source[i], target[j]))
        left, right = i + 1, j + 1
    return [*pairs, *zip_longest(source[left:], target[right:])]


def _level(source: Sequence[NodeRow], target: Sequence[NodeRow]) -> list[tuple[int, int]]:
    """The places of a longest common subsequence. No key repeats, so patience sorting finds it."""
    places = {(row.context, row.resumed): j for j, row in enumerate(target)}
    ends: list[tuple[int, int]] = []
    before: dict[tuple[int, int], tuple[int, int] | None] = {}
    for i, row in enumerate(source):
        if (j := places.get((row.context, row.resumed))) is not None:
            length = bisect_left(ends, j, key=lambda end: end[1])
            before[i, j] = ends[length - 1] if length else None
            ends[length : length + 1] = [(i, j)]
    found = []
    last = ends[-1] if ends else None
    while last is not None:
        found.append(last)
        last = before[last]
    return found[::-1]


def _condition(constraint: Constraint) -> str:
    if constraint.label == constraint.subject:
        return ""
    return f" [{' or '.join(f'A{context}' for context in label_contexts(constraint.label))}]"


def _mark(
    rows: Mapping[int, NodeRow],
    rule: Rule,
    constraints: Sequence[Constraint],
    triples: Sequence[Triple],
) -> None:
    for context, row in rows.items():
        row.state = "selected" if context in rule.selection else "outside"
    kept = (c for c in constraints if label_holds(c.label, rule.selection))
    for constraint, triple in zip(kept, triples, strict=True):
        for node, name in ((constraint.subject, triple.subject), (constraint.value, triple.value)):
            if isinstance(node, int):
                rows[node].name = str(name)
                if isinstance(name, Variable):
                    rows[node].state = "variable"


def _top_down(
    rows: Mapping[int, NodeRow], tree: Tree, ranks: Mapping[int, int], max_depth: int
) -> Iterator[NodeRow]:
    """The tree in preorder. What lies deeper than `max_depth` follows as trees of its own."""
    order = _sibling_order(tree, ranks)
    tops = [rows[tree.contexts[0]]]
    for top in tops:
        stack = [top]
        while stack:
            row = stack.pop()
            dependents = sorted(tree.children.get(row.context, ()), key=order.__getitem__)
            if dependents and len(row.branches) == max_depth:
                tops.append(
                    replace(
                        row, relation="", details=[], branches=(), resumed=True, remark="continued"
                    )
                )
                row.remark, dependents = "see below", []
            row.has_dependents = bool(dependents)
            for context in reversed(dependents):
                dependent = rows[context]
                dependent.branches = (*row.branches, context != dependents[-1])
                dependent.obligatory = context in tree.obligatory
                stack.append(dependent)
            yield row


def _sibling_order(tree: Tree, ranks: Mapping[int, int]) -> dict[int, tuple[int, int]]:
    """Sort keys that follow the other side's `ranks`. Subtrees that it lacks come first."""
    first: dict[int, int] = {}
    for context in reversed(tree.contexts):
        below = [first[child] for child in tree.children.get(context, ()) if child in first]
        if context in ranks or below:
            first[context] = ranks[context] if context in ranks else min(below)
    return {context: (first.get(context, -1), context) for context in tree.contexts}

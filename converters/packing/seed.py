"""One rule seen as the largest of a pack: its tree, its smaller rules, and the pack itself."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Set
from dataclasses import dataclass
from itertools import chain

from packedfmt.core.model import Constraint, Dep, Pack, Side

from .lines import ROOT, Spelt, sides_of, unquote


@dataclass(slots=True)
class ConstraintRun:
    """Neighbouring constraints that share a label. An edge is a run of its own."""

    label: int
    #: The selected node that an edge leads to.
    dependent: int | None
    triples: list[Spelt]
    #: The text, with `%s` for each of `nodes`.
    template: str = ""
    nodes: tuple[int, ...] = ()


class Seed:
    """A rule whose nodes are numbered as contexts, the root 0. A selection is a bit mask."""

    def __init__(self, line: str) -> None:
        sides = sides_of(line)
        # Subjects come first, which for an induced rule restores the order of its contexts.
        subjects = [triple[1] for triple in chain(*sides)]
        values = [triple[2] for triple in chain(*sides) if triple[2]]
        names = sorted(dict.fromkeys([ROOT, *subjects, *values]), key=lambda name: name[0] == "X")
        self._context = {name: context for context, name in enumerate(names)}
        #: How many nodes are selected. The variables are numbered after them.
        self.width = sum(name[0] == "n" for name in names)
        self.sides = [self._runs(side) for side in sides]
        self._trees = [self._side_tree(runs) for runs in self.sides if runs] or [{}]
        #: One tree for both sides, as each context's parent, from the top down.
        self.parents = _joined(self._trees[0], self._trees[-1])
        #: Each context with all below it.
        self.subtrees = [1 << context for context in range(self.width)]
        for context, parent in reversed(self.parents.items()):
            self.subtrees[parent] |= self.subtrees[context]

    def _runs(self, side: list[Spelt]) -> list[ConstraintRun]:
        runs: list[ConstraintRun] = []
        context = self._context
        for triple in side:
            ends = [context[name] for name in triple[1:3] if name[:1] == "n"]
            label = ends[0] if ends else runs[-1].label if runs else 0
            dependent = ends[1] if len(ends) == 2 else None
            if runs and dependent is runs[-1].dependent is None and runs[-1].label == label:
                runs[-1].triples.append(triple)
            else:
                runs.append(ConstraintRun(label, dependent, [triple]))
        for run in runs:
            run.nodes = tuple(context[name] for t in run.triples for name in t[1:3] if name)
            run.template = ",".join(
                f"{relation.replace('%', '%%')}(%s,{atom.replace('%', '%%') or '%s'})"
                for relation, _, _, atom in run.triples
            )
        return runs

    def _side_tree(self, runs: list[ConstraintRun]) -> dict[int, int]:
        edges = [(run.label, run.dependent) for run in runs if run.dependent is not None]
        return _spanning(edges, (c for run in runs for c in run.nodes if c < self.width))

    def line(self, root: int, selection: int) -> bytes:
        """The canonical line of a selection, under the present labels."""
        source, target = ([r for r in side if selection >> r.label & 1] for side in self.sides)
        mentions = list(chain.from_iterable([run.nodes for run in source + target]))
        names = {root: ROOT}
        nodes = variables = 0
        for context in dict.fromkeys(mentions):
            if not selection >> context & 1:
                names[context] = f"X{variables}"
                variables += 1
            elif context != root:
                nodes += 1
                names[context] = f"n({nodes})"
        left, right = (",".join([run.template for run in side]) for side in (source, target))
        return (f"rule([{left}],[{right}])." % tuple(map(names.__getitem__, mentions))).encode()

    def packs(self, optional: Set[int], roots: Set[int]) -> Iterator[Pack]:
        """Packs that may hold what was found: with each side's own tree, then with the one tree."""
        constraints = [list(self._constraints(runs)) for runs in self.sides]
        joint = [self.parents] * 2
        for trees in (self._trees if self.sides[0] else joint, joint):
            shared = {0, *(trees[0].keys() & trees[-1].keys())}
            if roots <= shared:
                source = Side(_statements(trees[0], optional), constraints[0])
                target = Side(_statements(trees[-1], optional), constraints[1])
                listed = () if roots == shared else roots
                yield Pack("", source, target if constraints[1] else Side(), listed)

    def _constraints(self, runs: list[ConstraintRun]) -> Iterator[Constraint]:
        for run in runs:
            for relation, subject, node, atom in run.triples:
                value = self._context[node] if node else unquote(atom)
                yield Constraint(run.label, unquote(relation), self._context[subject], value)


def _spanning(edges: Iterable[tuple[int, int]], contexts: Iterable[int]) -> dict[int, int]:
    """Parents, from the top down, by the shortest paths from 0. The unreached hang from 0."""
    below = defaultdict(list)
    for head, dependent in edges:
        below[head].append(dependent)
    parents: dict[int, int] = {}
    for start in chain([0], contexts):
        if start not in parents:
            parents[start] = 0
            reached = [start]
            for head in reached:
                for dependent in below[head]:
                    if dependent not in parents:
                        parents[dependent] = head
                        reached.append(dependent)
    del parents[0]
    return parents


def _joined(source: Mapping[int, int], target: Mapping[int, int]) -> dict[int, int]:
    """The source's tree, with the target's own contexts put in as leaves or on its edges."""
    parents = {**target, **source}
    for context, parent in target.items():
        if parent and parent not in source and (not parents[context] or parents[context] in target):
            parents[context] = parent
    return _spanning(((parent, context) for context, parent in parents.items()), parents)


def _statements(parents: Mapping[int, int], optional: Set[int]) -> list[Dep]:
    lists: dict[int, tuple[list[int], list[int]]] = {0: ([], [])}
    for context, parent in parents.items():
        lists.setdefault(parent, ([], []))[context not in optional].append(context)
    return [Dep(parent, *dependents) for parent, dependents in lists.items()]

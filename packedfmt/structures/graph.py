"""One analysed sentence, whatever format it came in."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from packedfmt._base.errors import PackedError, excerpt

NO_HEAD = -1
_NODES_SHOWN = 20

Features = tuple[tuple[str, str], ...]


class Edge(NamedTuple):
    head: int
    relation: str
    dependent: int


@dataclass(slots=True, kw_only=True)
class Graph:
    """A spanning tree and the edges beyond it, which may share nodes and close cycles.

    Nodes are numbered from 0 in sentence order, and each sequence but `extra_edges` has an item
    for each node. Links name nodes by these numbers, unless the format has its own: go through
    `node_named` to read a link and `link_names` to write one.

    `heads` holds a node or, for the top, `NO_HEAD`; heads that form no tree raise `PackedError`.
    `lines` says where in its file each node stands. A node may lack a predicate.
    """

    id: str | None
    lines: Sequence[int]
    heads: Sequence[int]
    relations: Sequence[str]
    predicates: Sequence[str | None]
    features: Sequence[Features]
    extra_edges: Sequence[Edge] = ()
    # No fewer than the graph's strings have in all, if the reader knows. It saves measuring them.
    characters: int | None = None
    # The node for each number that links may use, where that is not the node's own.
    names: Mapping[int, int] | None = None

    dependents: list[list[int]] = field(init=False)
    preorder: list[int] = field(init=False)

    def __post_init__(self) -> None:
        # NO_HEAD indexes the spare list at the end.
        dependents: list[list[int]] = [[] for _ in range(len(self.heads) + 1)]
        for node, head in enumerate(self.heads):
            dependents[head].append(node)
        waiting = dependents.pop()
        if len(waiting) > 1:
            first, second = (self.lines[top] for top in waiting[:2])
            cause = f"a second word without a head, after that on line {first}; a tree has one top"
            raise PackedError("several-tops", cause, line=second)

        preorder = []
        while waiting:
            node = waiting.pop()
            preorder.append(node)
            if below := dependents[node]:
                waiting += below[::-1]
        self.dependents, self.preorder = dependents, preorder
        if len(preorder) < len(self.heads):
            raise self._cycle_error()

    def node_named(self, number: int) -> int | None:
        """The node that a link means by `number`, if there is one."""
        if self.names is not None:
            return self.names.get(number)
        return number if 0 <= number < len(self.heads) else None

    def link_names(self) -> Sequence[int]:
        """For each node, the number by which a link names it."""
        if self.names is None:
            return range(len(self.heads))
        lowest = {node: number for number, node in sorted(self.names.items(), reverse=True)}
        return [lowest[node] for node in range(len(self.heads))]

    def _cycle_error(self) -> PackedError:
        node = min(set(range(len(self.heads))).difference(self.preorder))
        steps: dict[int, int] = {}
        while node not in steps:
            steps[node] = len(steps)
            node = self.heads[node]
        length = len(steps) - steps[node]
        cause = f"the heads of this word and {length - 1:,} more form a cycle"
        if length == 1:
            cause = "this word is its own head, which is a cycle"
        if not self.preorder:
            return PackedError("no-top", f"the tree has no top: {cause}", line=self.lines[node])
        return PackedError("head-cycle", cause, line=self.lines[node])


def named_nodes(source: Graph, target: Graph, link: tuple[int, int]) -> tuple[int, int]:
    """The two nodes that a link, as it stands in a file, names."""
    left, right = source.node_named(link[0]), target.node_named(link[1])
    if left is not None and right is not None:
        return left, right
    side, graph = ("source", source) if left is None else ("target", target)
    known = sorted(zip(graph.link_names(), graph.predicates, strict=True))
    shown = [f"{number} {excerpt(word, 20)}" if word else str(number) for number, word in known]
    cause = f"the link {link[0]}-{link[1]} names no node of the {side}, which has "
    cause += ", ".join(shown[:_NODES_SHOWN]) + ", ..." * (len(shown) > _NODES_SHOWN)
    raise PackedError("link-out-of-range", cause)

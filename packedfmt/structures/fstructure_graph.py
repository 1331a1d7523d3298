"""An f-structure as a graph: a node for each predicate, with its features folded in."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from heapq import heappop, heappush
from itertools import count

from packedfmt._base.errors import over_limit
from packedfmt._base.limits import MAX_CONSTRAINTS, MAX_CONTEXTS, MAX_STRING_BYTES

from .fstructure import MEMBER, TOP, Fact, FStructure, SemanticForm, Value
from .graph import NO_HEAD, Edge, Graph

MAX_NESTING = 64

# These only group their features, whose own names say enough: `tense`, `det`.
_GROUPS = ("tns-asp", "spec")
# These point at what has its place elsewhere, so they make a poor edge of the tree.
_POINTERS = ("topic", "focus", "pron-rel", "pron-int", "check", "_", "arg", "nonarg")


def to_graph(
    units: Mapping[int, FStructure], pred: str, place: Callable[[int], tuple[float, ...]], line: int
) -> Graph:
    """What can be reached from the top by attributes, set members and arguments.

    Args:
        units: The f-structures. Links name the graph's nodes by their keys.
        pred: How the attribute of predicates is spelt.
        place: What sorts keys into the order of the sentence.
        line: The sentence's line in its file, for messages.

    Raises:
        PackedError: The graph would pass a limit.
    """
    flattener = _Flattener(_reachable(units), pred)
    if len(flattener.nodes) > MAX_CONTEXTS:
        raise over_limit("nodes in an f-structure", len(flattener.nodes), MAX_CONTEXTS)
    numbers = sorted(sorted(flattener.nodes), key=place)
    nodes = {number: node for node, number in enumerate(numbers)}
    facts = [flattener.facts(number) for number in numbers]
    edges = [
        [Edge(node, name, nodes[value]) for name, value in own if isinstance(value, int)]
        for node, own in enumerate(facts)
    ]
    tree = _spanning_tree(edges, nodes[TOP])
    return Graph(
        id=None,
        lines=[line] * len(numbers),
        heads=[edge.head for edge in tree],
        relations=[edge.relation for edge in tree],
        predicates=[flattener.predicate(units[number]) for number in numbers],
        features=[tuple((n, value) for n, value in own if isinstance(value, str)) for own in facts],
        extra_edges=[edge for own in edges for edge in own if edge != tree[edge.dependent]],
        names=nodes,
    )


class _Flattener:
    """Tells the nodes from the bundles of features and plain sets, which it folds into them."""

    def __init__(self, structures: dict[int, FStructure], pred: str) -> None:
        self._structures, self._pred = structures, pred
        self._facts = self._characters = 0
        self.nodes = {TOP}
        for number, structure in structures.items():
            members = [member for member in structure.members if isinstance(member, int)]
            if self.predicate(structure) is not None or (members and structure.attributes):
                self.nodes.add(number)
            self.nodes.update(members, _arguments(structure))
        # To copy a shared bundle that holds more bundles might never end.
        uses = Counter(n for structure in structures.values() for n in _below(structure))
        self.nodes |= {
            number
            for number, structure in structures.items()
            if uses[number] > 1 and not self.nodes.issuperset(_below(structure))
        }

    def predicate(self, structure: FStructure) -> str | None:
        value = structure.attributes.get(self._pred)
        if isinstance(value, SemanticForm):
            return value.lemma
        return value if isinstance(value, str) else None

    def facts(self, number: int) -> list[Fact]:
        """A node's features and edges, each once."""
        return list(dict.fromkeys(self._contents(self._structures[number], [])))

    def _contents(self, structure: FStructure, path: list[str]) -> Iterator[Fact]:
        if len(path) > MAX_NESTING:
            raise over_limit("levels of nested features", None, MAX_NESTING)
        for name, value in structure.attributes.items():
            if name != self._pred or isinstance(value, int):
                yield from self._value(value, [*path, name.lower()])
        for member in structure.members:
            yield from self._value(member, path or [MEMBER])
        if isinstance(form := structure.attributes.get(self._pred), SemanticForm):
            yield from (self._fact([*path, name], slot) for name, slot in form.slots())

    def _value(self, value: Value, path: list[str]) -> Iterator[Fact]:
        if isinstance(value, SemanticForm):
            yield self._fact(path, value.lemma)
            yield from (self._fact([*path, name], slot) for name, slot in value.slots())
        elif isinstance(value, str) or value in self.nodes:
            yield self._fact(path, value)
        else:
            yield from self._contents(self._structures[value], path)

    def _fact(self, path: list[str], value: int | str) -> Fact:
        relation = ":".join(path[1:] if len(path) > 1 and path[0] in _GROUPS else path)
        self._facts += 1
        self._characters += len(relation)
        if self._facts > MAX_CONSTRAINTS:
            raise over_limit("features in an f-structure", None, MAX_CONSTRAINTS)
        if self._characters > MAX_STRING_BYTES:
            raise over_limit("characters in the names of features", None, MAX_STRING_BYTES)
        return relation, value


def _reachable(structures: Mapping[int, FStructure]) -> dict[int, FStructure]:
    found, waiting = {}, [TOP]
    while waiting:
        if (number := waiting.pop()) not in found:
            found[number] = structures[number]
            waiting += _below(found[number])
    return found


def _arguments(structure: FStructure) -> list[int]:
    forms = [value for value in structure.values() if isinstance(value, SemanticForm)]
    return [s for f in forms for _, s in f.slots() if isinstance(s, int)]


def _below(structure: FStructure) -> list[int]:
    return [value for value in structure.values() if isinstance(value, int)] + _arguments(structure)


def _spanning_tree(edges: list[list[Edge]], top: int) -> list[Edge]:
    """The edge into each node: the last of its path with fewest pointers, then fewest edges."""
    tree: dict[int, Edge] = {}
    arrival = count(1)
    waiting = [(0, 0, 0, Edge(NO_HEAD, "root", top))]
    while waiting:
        pointers, depth, _, edge = heappop(waiting)
        if edge.dependent not in tree:
            tree[edge.dependent] = edge
            for below in edges[edge.dependent]:
                cost = pointers + below.relation.startswith(_POINTERS)
                heappush(waiting, (cost, depth + 1, next(arrival), below))
    return [tree[node] for node in range(len(edges))]

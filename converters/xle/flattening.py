"""A reading's f-structure as a graph: a node for each predicate, with its features folded in."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from heapq import heappop, heappush
from itertools import count
from math import inf

from packedfmt._base.errors import PackedError, over_limit
from packedfmt._base.limits import MAX_CONSTRAINTS, MAX_CONTEXTS, MAX_STRING_BYTES
from packedfmt.structures.graph import NO_HEAD, Edge, Graph

from .reading import ROOT, Reading
from .structures import FStructure, SemanticForm, Value

MAX_NESTING = 64

_MEMBER = "member"
# These only group their features, whose own names say enough: `tense`, `det`.
_GROUPS = ("tns-asp", "spec")
# These point at what has its place elsewhere, so they make a poor edge of the tree.
_POINTERS = ("topic", "focus", "pron-rel", "pron-int", "check", "_", "arg", "nonarg")

# A relation, and its value: an f-structure's number, or an atom.
_Fact = tuple[str, int | str]


def to_graph(reading: Reading, line: int) -> Graph:
    """What can be reached from the top by attributes, set members and arguments."""
    structures = _reachable(reading.structures)
    if not (structures[ROOT].attributes or structures[ROOT].members):
        cause = "var(0), the top f-structure, is empty; did the sentence fail to parse?"
        raise PackedError("empty-sentence", cause)
    folder = _Folder(structures)
    if len(folder.nodes) > MAX_CONTEXTS:
        raise over_limit("nodes in an f-structure", len(folder.nodes), MAX_CONTEXTS)
    numbers = _in_sentence_order(folder.nodes, reading)
    nodes = {number: node for node, number in enumerate(numbers)}
    facts = [folder.facts(number) for number in numbers]
    edges = [
        [Edge(node, name, nodes[value]) for name, value in own if isinstance(value, int)]
        for node, own in enumerate(facts)
    ]
    tree = _spanning_tree(edges, nodes[ROOT])
    aliases = {alias: nodes[n] for alias, n in reading.aliases.items() if n in nodes}
    return Graph(
        id=reading.properties.get("sentence_id") or None,
        lines=[line] * len(numbers),
        heads=[edge.head for edge in tree],
        relations=[edge.relation for edge in tree],
        predicates=[_predicate(structures[number]) for number in numbers],
        features=[tuple((n, value) for n, value in own if isinstance(value, str)) for own in facts],
        extra_edges=[edge for own in edges for edge in own if edge != tree[edge.dependent]],
        names=nodes | aliases,
    )


class _Folder:
    """Tells the nodes from the bundles of features and plain sets, which it folds into them."""

    def __init__(self, structures: dict[int, FStructure]) -> None:
        self._structures = structures
        self._facts = self._characters = 0
        self.nodes = {ROOT}
        for number, structure in structures.items():
            members = [member for member in structure.members if isinstance(member, int)]
            if _predicate(structure) is not None or (members and structure.attributes):
                self.nodes.add(number)
            self.nodes.update(members, _arguments(structure))
        # To copy a shared bundle that holds more bundles might never end.
        uses = Counter(n for structure in structures.values() for n in _below(structure))
        self.nodes |= {
            number
            for number, structure in structures.items()
            if uses[number] > 1 and not self.nodes.issuperset(_below(structure))
        }

    def facts(self, number: int) -> list[_Fact]:
        """A node's features and edges, each once."""
        return list(dict.fromkeys(self._contents(self._structures[number], [])))

    def _contents(self, structure: FStructure, path: list[str]) -> Iterator[_Fact]:
        if len(path) > MAX_NESTING:
            raise over_limit("levels of nested features", None, MAX_NESTING)
        for name, value in structure.attributes.items():
            if name != "PRED" or isinstance(value, int):
                yield from self._value(value, [*path, name.lower()])
        for member in structure.members:
            yield from self._value(member, path or [_MEMBER])
        if isinstance(form := structure.attributes.get("PRED"), SemanticForm):
            yield from self._slots(form, path)

    def _value(self, value: Value, path: list[str]) -> Iterator[_Fact]:
        if isinstance(value, SemanticForm):
            yield self._fact(path, value.lemma)
            yield from self._slots(value, path)
        elif isinstance(value, str) or value in self.nodes:
            yield self._fact(path, value)
        else:
            yield from self._contents(self._structures[value], path)

    def _slots(self, form: SemanticForm, path: list[str]) -> Iterator[_Fact]:
        for kind, slots in ("arg", form.arguments), ("nonarg", form.non_arguments):
            for position, slot in enumerate(slots, 1):
                yield self._fact([*path, f"{kind}{position}"], slot)

    def _fact(self, path: list[str], value: int | str) -> _Fact:
        relation = ":".join(path[1:] if len(path) > 1 and path[0] in _GROUPS else path)
        self._facts += 1
        self._characters += len(relation)
        if self._facts > MAX_CONSTRAINTS:
            raise over_limit("features in an f-structure", None, MAX_CONSTRAINTS)
        if self._characters > MAX_STRING_BYTES:
            raise over_limit("characters in the names of features", None, MAX_STRING_BYTES)
        return relation, value


def _reachable(structures: dict[int, FStructure]) -> dict[int, FStructure]:
    found, waiting = {}, [ROOT]
    while waiting:
        if (number := waiting.pop()) not in found:
            found[number] = structures[number]
            waiting += _below(found[number])
    return found


def _values(structure: FStructure) -> list[Value]:
    return [*structure.attributes.values(), *structure.members]


def _arguments(structure: FStructure) -> list[int]:
    forms = [value for value in _values(structure) if isinstance(value, SemanticForm)]
    return [s for f in forms for s in f.arguments + f.non_arguments if isinstance(s, int)]


def _below(structure: FStructure) -> list[int]:
    return [value for value in _values(structure) if isinstance(value, int)] + _arguments(structure)


def _predicate(structure: FStructure) -> str | None:
    value = structure.attributes.get("PRED")
    if isinstance(value, SemanticForm):
        return value.lemma
    return value if isinstance(value, str) else None


def _in_sentence_order(numbers: set[int], reading: Reading) -> list[int]:
    """Without a c-structure, the ids of semantic forms tell: XLE gives them from left to right."""

    def place(number: int) -> tuple[float, float, int]:
        form = reading.structures[number].attributes.get("PRED")
        if not isinstance(form, SemanticForm):
            return min(reading.spans.get(number, [(inf, inf)]))[0], inf, number
        origin = reading.origins.get(form.id)
        return origin.start if origin else inf, form.id, number

    return sorted(numbers, key=place)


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

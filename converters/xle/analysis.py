"""A reading as a graph, for induction, and as an LFG analysis, for fragment banks."""

from __future__ import annotations

import warnings
from dataclasses import replace
from math import inf

from packedfmt._base.errors import PackedError, excerpt
from packedfmt.structures.fstructure import TOP, Analysis, FStructure, SemanticForm, Value
from packedfmt.structures.fstructure_graph import to_graph
from packedfmt.structures.graph import Graph
from packedfmt.structures.phrase import PhraseNode

from .reading import Reading


def reading_graph(reading: Reading, line: int) -> Graph:
    """Without a c-structure, the ids of semantic forms give the order: XLE's rise to the right."""

    def place(number: int) -> tuple[float, float]:
        form = reading.structures[number].attributes.get("PRED")
        if not isinstance(form, SemanticForm) or form.origin is None:
            return min(reading.spans.get(number, [(inf, inf)]))[0], inf
        origin = reading.origins.get(form.origin)
        return origin.start if origin else inf, form.origin

    _check_top(reading)
    graph = to_graph(reading.structures, "PRED", place, line)
    names = dict(graph.names or {})
    names |= {alias: names[n] for alias, n in reading.aliases.items() if n in names}
    return replace(graph, id=reading.properties.get("sentence_id") or None, names=names)


def reading_analysis(reading: Reading) -> Analysis:
    """The tree with its binary branching undone. Projections other than φ are left out."""
    nodes, places = _tree(reading) if reading.subtrees else (_one_node(reading), {})

    def converted(value: Value) -> Value:
        if not isinstance(value, SemanticForm) or value.origin is None:
            return value
        origin = reading.origins.get(value.origin)
        arguments = tuple(map(converted, value.arguments))
        nonthematic = tuple(map(converted, value.nonthematic))
        place = places.get(origin.node) if origin else None
        return SemanticForm(value.lemma, arguments, nonthematic, place)

    units = {
        number: FStructure(
            {name: converted(value) for name, value in structure.attributes.items()},
            [converted(member) for member in structure.members],
        )
        for number, structure in reading.structures.items()
    }
    return Analysis(nodes, units, reading.properties.get("sentence_id") or None)


def _check_top(reading: Reading) -> None:
    if not reading.structures[TOP].values():
        cause = "var(0), the top f-structure, is empty; did the sentence fail to parse?"
        raise PackedError("empty-sentence", cause)


def _one_node(reading: Reading) -> list[PhraseNode]:
    """For a file saved without its c-structure: the root category over the whole sentence."""
    _check_top(reading)
    sentence = excerpt(reading.sentence)
    warnings.warn(f"{sentence} has no c-structure, so it is not cut into parts", stacklevel=1)
    category = reading.properties.get("rootcategory", "ROOT")
    return [PhraseNode(category, (1,), TOP), PhraseNode(reading.sentence)]


def _tree(reading: Reading) -> tuple[list[PhraseNode], dict[int, int]]:
    """The nodes, and the place of each id. A partial subtree has that of the whole one."""
    below = {node for _, left, right in reading.subtrees.values() for node in (left, right)}
    ids = [node for node in reading.subtrees if node not in below]
    if len(ids) != 1:
        raise PackedError("bad-tree", f"the c-structure has {len(ids)} tops, and must have one")
    nodes, places = [], {ids[0]: 0}
    for place, node in enumerate(ids):
        if node in reading.subtrees:
            label, part, _ = reading.subtrees[node]
            first = len(ids)
            for daughter in reading.daughters(node):
                if daughter in places:
                    raise PackedError("bad-tree", f"node {daughter} is in the c-structure twice")
                places[daughter] = len(ids)
                ids.append(daughter)
            while part is not None:
                places.setdefault(part, place)
                part = reading.subtrees[part].left
            nodes.append(PhraseNode(label, tuple(range(first, len(ids))), reading.phi.get(node)))
        elif node in reading.terminals:
            nodes.append(PhraseNode(reading.terminals[node].form, (), reading.phi.get(node)))
        else:
            raise PackedError("bad-tree", f"node {node} is neither a subtree nor a terminal")
    return nodes, places

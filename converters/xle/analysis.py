"""A reading as an LFG analysis, for fragment banks."""

from __future__ import annotations

import warnings

from packedfmt._base.errors import PackedError, excerpt
from packedfmt.structures import lfg_analysis as lfg

from .reading import ROOT, Reading
from .structures import SemanticForm, Value


def to_analysis(reading: Reading) -> lfg.Analysis:
    """The tree with its binary branching undone. Projections other than φ are left out."""
    nodes, places = _tree(reading) if reading.subtrees else (_one_node(reading), {})

    def converted(value: Value) -> lfg.Value:
        if not isinstance(value, SemanticForm):
            return value
        origin = reading.origins.get(value.id)
        place = places.get(origin.node) if origin else None
        return lfg.Form(value.lemma, value.arguments, value.non_arguments, place)

    units = {
        number: lfg.Unit(
            {name: converted(value) for name, value in structure.attributes.items()},
            [converted(member) for member in structure.members],
        )
        for number, structure in reading.structures.items()
    }
    return lfg.Analysis(nodes, units, reading.properties.get("sentence_id") or None)


def _one_node(reading: Reading) -> list[lfg.Node]:
    """For a file saved without its c-structure: the root category over the whole sentence."""
    top = reading.structures[ROOT]
    if not (top.attributes or top.members):
        cause = "var(0), the top f-structure, is empty; did the sentence fail to parse?"
        raise PackedError("empty-sentence", cause)
    sentence = excerpt(reading.sentence)
    warnings.warn(f"{sentence} has no c-structure, so it is not cut into parts", stacklevel=1)
    category = reading.properties.get("rootcategory", "ROOT")
    return [lfg.Node(category, (1,), ROOT), lfg.Node(reading.sentence)]


def _tree(reading: Reading) -> tuple[list[lfg.Node], dict[int, int]]:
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
            nodes.append(lfg.Node(label, tuple(range(first, len(ids))), reading.phi.get(node)))
        elif node in reading.terminals:
            nodes.append(lfg.Node(reading.terminals[node].form, (), reading.phi.get(node)))
        else:
            raise PackedError("bad-tree", f"node {node} is neither a subtree nor a terminal")
    return nodes, places

"""MRSs: their readers, a writer of SimpleMRS, and a graph reader. Reading needs pydelphin."""

from __future__ import annotations

from packedfmt.structures.graph import Graph
from packedfmt.structures.id_check import SENT_ID
from packedfmt.structures.treebanks import Passage

from .dependencies import to_graph
from .files import cut, decode_passage, recognizes
from .profiles import split_item_id
from .reading import decode
from .writing import encode

__all__ = ["cut", "decode", "encode", "identify", "parse", "recognizes"]


def parse(passage: Passage, *, enhanced: bool) -> Graph:
    """Read one MRS as a dependency graph over its predications.

    Args:
        passage: One MRS, as `cut` gives it.
        enhanced: Has no effect: a predication with several heads always keeps them.

    Returns:
        The graph.

    Raises:
        PackedError: The text is no MRS, the sentence has none, or pydelphin is not installed.

    Examples:
        >>> text = "[ TOP: h1 RELS: < [ _rain_v_1 LBL: h1 ARG0: e2 ] > ]"
        >>> list(parse(Passage(1, text), enhanced=False).predicates)
        ['_rain_v_1']
    """
    return to_graph(decode_passage(passage), passage.line, split_item_id(passage.text)[1])


def identify(passage: Passage) -> dict[str, str]:
    """Give the id by which a sentence is paired, without parsing it.

    Args:
        passage: One MRS, as `cut` gives it.

    Returns:
        The `i-id` of a profile's item, under the key `sent_id`. Other formats have no ids.

    Examples:
        >>> identify(Passage(1, "[ RELS: < > ]"))
        {}
    """
    _, item = split_item_id(passage.text)
    return {SENT_ID: item} if item else {}

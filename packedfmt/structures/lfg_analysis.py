"""One LFG analysis: a c-structure, an f-structure, and the mapping φ between them.

A graph reader offers it through an optional function `analyse(passage) -> Analysis`.
"""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

#: What tells an annotated tree from a plain one. Arrows count, so that they are refused.
EQUATION = re.compile(r"\[[\s(]*+(?:(?:up|down)\b|[\^↑↓])[^\[\](=]{0,200}+=", re.IGNORECASE)


class Node(NamedTuple):
    """A c-structure node. One without daughters is a word, and `label` is its form."""

    label: str
    #: Places in `Analysis.nodes`, from left to right.
    daughters: tuple[int, ...] = ()
    #: φ: the key of a unit in `Analysis.units`, if the node has one.
    unit: int | None = None


class Form(NamedTuple):
    """A semantic form. An argument is a unit's key, or an atom such as `NULL`."""

    lemma: str
    arguments: tuple[int | str, ...] = ()
    nonthematic: tuple[int | str, ...] = ()
    #: The place in `Analysis.nodes` of the word that brings it, or of a node above that word.
    origin: int | None = None


#: A unit's key, an atom, or a semantic form.
Value = int | str | Form


class Unit(NamedTuple):
    """An f-structure unit. A set has members, and may have attributes too."""

    attributes: Mapping[str, Value]
    members: Sequence[Value] = ()


class Analysis(NamedTuple):
    """`nodes[0]` is the tree's top. It has no nodes if the file gives no c-structure."""

    nodes: Sequence[Node]
    units: Mapping[int, Unit]
    #: The sentence's own id, if it has one.
    id: str | None = None

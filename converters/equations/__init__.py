"""Bracketed trees annotated with LFG equations, as a graph reader.

`fstructure` shows a tree's solution. `parse` serves induction, and `analyse` serves fragments.
"""

from __future__ import annotations

from typing import Any

from packedfmt.structures.fstructure import Analysis
from packedfmt.structures.graph import Graph
from packedfmt.structures.treebanks import Passage

from .solved_tree import SolvedTree
from .syntax import cut, recognizes

__all__ = ["analyse", "cut", "fstructure", "parse", "recognizes"]


def fstructure(tree: str | Passage) -> dict[str | int, Any]:
    """One tree's f-structure. A shared part is one dictionary; a set's keys are 1, 2, and so on.

    >>> fstructure("(S (N[up-subj=down] Kim[up-pred='Kim']) (V[up=down] ran[up-pred='run<subj>']))")
    {'subj': {'pred': 'Kim'}, 'pred': 'run<subj>'}
    """
    return SolvedTree(Passage(1, tree) if isinstance(tree, str) else tree).dictionary()


def parse(passage: Passage, *, enhanced: bool) -> Graph:
    """One sentence's f-structure. Its reentrancy is part of it, whatever `enhanced` says."""
    return SolvedTree(passage).graph()


def analyse(passage: Passage) -> Analysis:
    """One sentence's tree, its f-structure, and the mapping between them."""
    return SolvedTree(passage).analysis()

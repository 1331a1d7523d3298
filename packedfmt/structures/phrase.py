"""A phrase-structure tree, and the side of a pack that holds its fragments.

A context is selected when its node has its daughters, so a frontier node is a variable.

>>> tree = (Phrase("NP", (1,)), Phrase("N", ("John",)))
>>> for constraint in tree_side(tree).constraints:
...     print(*constraint)
0 cat 0 NP
0 d1 0 1
(0, 1) cat 1 N
1 word 1 John
"""

from __future__ import annotations

from collections.abc import Container, Sequence
from typing import NamedTuple

from packedfmt.core.model import Constraint, Dep, Side

CATEGORY = "cat"
#: Followed by the daughter's place, from 1.
DAUGHTER = "d"
#: Followed by the word's place, unless it is the only daughter.
WORD = "word"


class Phrase(NamedTuple):
    """A node. A daughter is a word, or the number of another node."""

    category: str
    daughters: tuple[int | str, ...]


#: The nodes in preorder, so the top is node 0. Being flat, a deep tree needs no recursion.
PhraseTree = Sequence[Phrase]


def mothers(tree: PhraseTree) -> dict[int, int]:
    """The mother of each node but the top. A node comes after its mother."""
    return {
        daughter: node
        for node, phrase in enumerate(tree)
        for daughter in phrase.daughters
        if isinstance(daughter, int)
    }


def tree_side(
    tree: PhraseTree, contexts: Sequence[int] | None = None, cuts: Container[int] | None = None
) -> Side:
    """A context for each node, by default its number, with its category, words and daughters.

    Only the nodes in `cuts`, by default all, may be at the frontier.
    """
    contexts = range(len(tree)) if contexts is None else contexts
    cuts = range(len(tree)) if cuts is None else cuts
    above = mothers(tree)
    deps, constraints = [], []
    for node, (category, daughters) in enumerate(tree):
        own = contexts[node]
        label = (contexts[above[node]], own) if node in above and node in cuts else own
        constraints.append(Constraint(label, CATEGORY, own, category))
        optional: list[int] = []
        obligatory: list[int] = []
        for place, daughter in enumerate(daughters, 1):
            if isinstance(daughter, str):
                relation = WORD if len(daughters) == 1 else f"{WORD}{place}"
                constraints.append(Constraint(own, relation, own, daughter))
            else:
                constraints.append(Constraint(own, f"{DAUGHTER}{place}", own, contexts[daughter]))
                (optional if daughter in cuts else obligatory).append(contexts[daughter])
        deps.append(Dep(own, optional, obligatory))
    return Side(deps, constraints)

"""A pair of linked fragments as a string rule: its two roots and its two frontiers."""

from __future__ import annotations

import re
from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

from packedfmt._base.errors import PackedError, excerpt
from packedfmt.core.model import Rule
from packedfmt.structures.phrase import PhraseTree
from packedfmt.structures.string_rules import Nonterminal, StringRule, StringToken

from .brackets import Name, fragment_tree, stray_error

# What some decoder takes for syntax or for an escape, and the two signs that we give a meaning.
_AWKWARD = re.compile(r"""[%/\[\],|&<>'"\s\x00-\x1f\x7f]""")
# cdec and Joshua keep these for the top of a derivation.
_GOALS = ("Goal", "GOAL")


class FlatPair(NamedTuple):
    #: Both sides have the same labels, each made by `pair_label`.
    rule: StringRule
    #: How many linked nodes have their daughters.
    size: int


def flat_pair(rule: Rule) -> FlatPair:
    """The pair without its inner nodes.

    Raises:
        PackedError: The rule is not a pair of fragments whose frontier nodes are linked.
    """
    if not rule.target:
        raise _unlinked("a rule has no target; make the bank from two treebanks, with --links")
    source, nodes, rest = fragment_tree(rule.source)
    target, partners, more = fragment_tree(rule.target)
    if rest or more:
        raise stray_error((rest or more)[0])
    frontier = [name for name, place in nodes.items() if not source[place].daughters]
    facing = {name for name, place in partners.items() if not target[place].daughters}
    if lone := facing.symmetric_difference(frontier):
        raise _unlinked(f"{excerpt(min(map(str, lone)))} is at the frontier of only one side")
    if not source[0].daughters:
        raise _unlinked("a rule's root has no daughters")
    variables = {
        name: Nonterminal(pair_label(source[nodes[name]].label, target[partners[name]].label), link)
        for link, name in enumerate(frontier, 1)
    }
    label = pair_label(source[0].label, target[0].label)
    sides = _leaves(source, nodes, variables), _leaves(target, partners, variables)
    return FlatPair(StringRule(label, label, *sides), len(nodes.keys() & partners) - len(frontier))


@lru_cache(maxsize=2**14)
def pair_label(source: str, target: str) -> str:
    """One label for two categories, as a decoder matches only one. No two pairs share a label.

    >>> pair_label("NP", "NP"), pair_label("NP", "PP"), pair_label("S/NP", ",")
    ('NP', 'NP/PP', 'S%2FNP/%2C')
    """
    if source != target or not source or source in _GOALS:
        return f"{_escaped(source)}/{_escaped(target)}"
    return _escaped(source)


def _escaped(category: str) -> str:
    return _AWKWARD.sub(lambda c: "".join(f"%{byte:02X}" for byte in c[0].encode()), category)


def _leaves(
    tree: PhraseTree, places: Mapping[Name, int], variables: Mapping[Name, Nonterminal]
) -> tuple[StringToken, ...]:
    """The tree is in preorder, so its leaves stand from left to right."""
    at = {places[name]: variable for name, variable in variables.items()}
    return tuple(at.get(n, node.label) for n, node in enumerate(tree) if not node.daughters)


def _unlinked(why: str) -> PackedError:
    return PackedError("not-fragments", f"this is no bank of linked fragment pairs: {why}")

"""What a rule's two probabilities are conditioned on. Rules that are the same get the same keys."""

from __future__ import annotations

from collections.abc import Callable

from packedfmt.structures.phrase import CATEGORY, DAUGHTER, WORD

from .identity import SpeltRule, SpeltSide, source_key, target_key

Conditions = Callable[[SpeltRule], tuple[bytes, bytes]]

_FIRST_DAUGHTER = frozenset({f"{DAUGHTER}1", f"{WORD}1", WORD})
_DISCARD = ("discard", "n(0)", "", "yes")


def sides(rule: SpeltRule) -> tuple[bytes, bytes]:
    return source_key(rule), target_key(rule)


def roots_or_sides(rule: SpeltRule) -> tuple[bytes, bytes]:
    """A fragment is known by its content, as enumerated text says nothing of how it was made."""
    categories = [_root_category(side) for side in (rule.source, rule.target) if side]
    if not (rule.source and all(categories)):
        return sides(rule)
    key = "\t".join([*categories, str(_DISCARD in rule.source)]).encode()
    return key, key


def _root_category(side: SpeltSide) -> str:
    """As the line spells it, and so empty only if the side is no tree."""
    root = [(relation, atom) for relation, subject, _, atom in side if subject == "n(0)"]
    categories = [atom for relation, atom in root if relation == CATEGORY]
    is_tree = len(categories) == 1 and any(relation in _FIRST_DAUGHTER for relation, _ in root)
    return categories[0] if is_tree else ""

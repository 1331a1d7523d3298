"""A rule of a phrase table or a synchronous grammar, as a linked pair of flat fragments.

Its pack has one context, and so one rule. A nonterminal is a node outside the tree of contexts,
which makes it a variable without the need for or-labels. The rule's line is the same as that of
the equal fragment pair in a bank.

>>> gap = Nonterminal("X", 1)
>>> rule = StringRule("X", "X", ("not", gap), ("ne", gap, "pas"))
>>> print(*string_pack(rule).rule(0).source)
cat(n(0),'X') word1(n(0),not) d2(n(0),X0) cat(X0,'X')
>>> string_rule(string_pack(rule)) == rule
True
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

from packedfmt._base.errors import PackedError
from packedfmt.core.model import Constraint, Dep, Pack, Side

from .phrase import CATEGORY, DAUGHTER, WORD

#: The label of a phrase table's rules, which have none of their own.
PLAIN_LABEL = "X"
#: The note with a rule's `i-j` pairs. They count each side's tokens from 0, nonterminals too.
ALIGNMENT = "alignment"

#: Any variable, in an id.
ID_VARIABLE = "[X]"

ONE_CONTEXT = (Dep(0),)
_NO_CONTROLS = dict.fromkeys([*range(0x20), *range(0x7F, 0xA0)], "\ufffd")


class Nonterminal(NamedTuple):
    """A variable, with the label that it has on its own side."""

    label: str
    #: The same on both sides. The source's count from 1, left to right.
    link: int


#: A word, without escapes, or a variable.
StringToken = str | Nonterminal


class StringRule(NamedTuple):
    """Each side's left-hand label and tokens. Each link occurs once on each side."""

    source_label: str
    target_label: str
    source: tuple[StringToken, ...]
    target: tuple[StringToken, ...]


def string_pack(rule: StringRule, pack_id: str = "") -> Pack:
    """The pack that holds just this rule.

    Raises:
        PackedError: The variables are not linked one to one, or a limit is passed.
    """
    if not are_linked(rule.source, rule.target):
        raise PackedError("not-string-rule", "each variable must occur once on each side")
    source = flat_side(rule.source_label, rule.source)
    return Pack(pack_id, source, flat_side(rule.target_label, rule.target))


def string_rule(pack: Pack) -> StringRule | None:
    """The inverse of `string_pack`, or None if the pack has another shape."""
    if pack.source.deps != ONE_CONTEXT or pack.target.deps != ONE_CONTEXT or pack.features:
        return None
    source, target = _tokens(pack.source.constraints), _tokens(pack.target.constraints)
    if source is None or target is None or not are_linked(source[1], target[1]):
        return None
    return StringRule(source[0], target[0], source[1], target[1])


def source_id(source: Sequence[StringToken]) -> str:
    """The id under which a table keeps the rules of one source, so that its index finds them.

    >>> source_id(("not", Nonterminal("VP", 1)))
    'not [X]'
    """
    text = " ".join([token if isinstance(token, str) else ID_VARIABLE for token in source])
    return text if text.isprintable() else text.translate(_NO_CONTROLS)


def are_linked(source: Sequence[StringToken], target: Sequence[StringToken]) -> bool:
    left = [token.link for token in source if not isinstance(token, str)]
    right = [token.link for token in target if not isinstance(token, str)]
    return left == sorted(right) == list(range(1, len(left) + 1))


def flat_side(label: str, tokens: Sequence[StringToken]) -> Side:
    """The constraints are in the order that `tree_side` gives them."""
    constraints, categories = [Constraint(0, CATEGORY, 0, label)], []
    for token, (word, daughter) in zip(tokens, relations(len(tokens)), strict=True):
        if isinstance(token, str):
            constraints.append(Constraint(0, word, 0, token))
        else:
            constraints.append(Constraint(0, daughter, 0, token.link))
            categories.append(Constraint(0, CATEGORY, token.link, token.label))
    return Side(ONE_CONTEXT, (*constraints, *categories))


def relations(length: int) -> Sequence[tuple[str, str]]:
    """For each place in a side of so many tokens: the relation of a word, and of a variable."""
    return _relations(length) if length < 100 else _relations.__wrapped__(length)


@cache
def _relations(length: int) -> Sequence[tuple[str, str]]:
    places = range(1, length + 1)
    return [(f"{WORD}{n}" if length > 1 else WORD, f"{DAUGHTER}{n}") for n in places]


def _tokens(constraints: Sequence[Constraint]) -> tuple[str, tuple[StringToken, ...]] | None:
    labels = {node: value for _, relation, node, value in constraints if relation == CATEGORY}
    length = len(constraints) - len(labels)
    label = labels.pop(0, None)
    if not isinstance(label, str):
        return None
    tokens: list[StringToken] = []
    places = zip(constraints[1:], relations(length), strict=False)
    for (_, relation, subject, value), (word, daughter) in places:
        if subject:
            return None
        if relation == word and isinstance(value, str):
            tokens.append(value)
        elif relation == daughter and isinstance(value, int):
            if not isinstance(category := labels.pop(value, None), str):
                return None
            tokens.append(Nonterminal(category, value))
        else:
            return None
    return None if labels else (label, tuple(tokens))

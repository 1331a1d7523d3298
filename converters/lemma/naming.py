"""From a rule to its text, with no more marks than are needed to read it back."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator, Sequence, Set

from packedfmt.core.model import Node, Pattern, Triple, Type, Variable, quote

from .resolving import implied_root
from .syntax import ARROW, BARE, EMPTY_SIDE, PRED, VARIABLE

_ROOT = Node(0)
# A file starts with a relation, which must not look like the start of another format.
_PLAIN_RELATION = re.compile(r"\w[\w:.+-]*")
_PROLOG_FACTS = ("rule", "packed_rule", "packedfmt")
_LONG_RELATION = 200


def rule_text(source: Sequence[Triple], target: Sequence[Triple]) -> str:
    """A constraint a line, and the arrow between the sides."""
    shared = (_nodes(source) & _nodes(target)) - {_ROOT}
    return "\n".join([*_lines(source, shared), ARROW, *_lines(target, shared), ""])


def _nodes(side: Sequence[Triple]) -> set[Node]:
    return {term for triple in side for term in triple[1:] if isinstance(term, Node)}


def _lines(side: Sequence[Triple], shared: Set[Node]) -> Iterator[str]:
    if not side:
        yield EMPTY_SIDE
    words: dict[Node, str] = {}
    naming = set()
    for position, (relation, subject, value) in enumerate(side):
        is_pred = relation == PRED and isinstance(value, str)
        if is_pred and isinstance(subject, Node) and subject not in words:
            words[subject] = str(value)
            naming.add(position)
    names = _names(side, words, shared)
    taken = set(words.values())

    def text(term: Node | Variable | str | Type | Pattern) -> str:
        if isinstance(term, str):
            return _double_quoted(term) if term in taken else _word(term)
        return names[term] if isinstance(term, Node) else str(term)

    subjects = set()
    for position, (relation, subject, value) in enumerate(side):
        if position not in naming:
            yield f"{_relation(relation)}( {text(subject)}, {text(value)})"
        elif subject in subjects or position + 1 == len(side) or side[position + 1][1] != subject:
            yield f"{PRED}( {text(subject)})"
        subjects.add(subject)


def _names(side: Sequence[Triple], words: dict[Node, str], shared: Set[Node]) -> dict[Node, str]:
    tagged = set(shared)
    root = implied_root(
        [subject for _, subject, _ in side if isinstance(subject, Node)],
        [value for _, _, value in side if isinstance(value, Node)],
    )
    nodes = _nodes(side)
    if root is not None and root != _ROOT:
        tagged.add(_ROOT if _ROOT in nodes else root)
    # Without its tag, a loop could be taken for an atom, as in pron-form( it, it).
    tagged.update(v for _, s, v in side if v == s and isinstance(v, Node))
    uses = Counter(words.values())
    names = {}
    for node in nodes:
        word = words.get(node)
        name = "" if word is None else _word(word)
        plain = word is not None and uses[word] == 1 and node not in tagged
        names[node] = name if plain else f"{name}#{node.number}"
    return names


def _word(word: str) -> str:
    return word if BARE.fullmatch(word) and not VARIABLE.fullmatch(word) else quote(word)


def _relation(relation: str) -> str:
    if "".join(relation.split()) in _PROLOG_FACTS or len(relation) > _LONG_RELATION:
        return _double_quoted(relation)
    return relation if _PLAIN_RELATION.fullmatch(relation) else quote(relation)


def _double_quoted(word: str) -> str:
    quoted = quote(word)
    inner = quoted[1:-1] if quoted[0] == "'" else quoted
    return '"' + inner.replace('"', '\\"') + '"'

"""From the names in a written rule to its nodes, variables and atoms."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Sequence
from typing import TypeVar

from packedfmt._base.errors import excerpt
from packedfmt.core.model import Node, Triple, Variable

from .syntax import PRED, VARIABLE, Name, Statement, Written, fault

_T = TypeVar("_T", bound=Hashable)
_ROOT_TAG = 0


def implied_root(subjects: Sequence[_T], values: Iterable[_T]) -> _T | None:
    """A side's first subject that is not also a value, or else its first subject."""
    below = set(values)
    return next((node for node in subjects if node not in below), subjects[0] if subjects else None)


def resolve(rule: Written) -> tuple[tuple[Triple, ...], tuple[Triple, ...]]:
    """A rule's two sides, numbered as in its canonical line."""
    numbering = _NodeNumbering()
    source, target = (
        tuple(_SideResolver(side, n, numbering).triples()) for n, side in enumerate(rule)
    )
    return source, target


class _NodeNumbering:
    def __init__(self) -> None:
        #: By tag, or by side and word for a node that has none.
        self.nodes: dict[Hashable, Node] = {_ROOT_TAG: Node(0)}
        self.variables: dict[str | None, Variable] = {}


def _is_variable(name: Name) -> bool:
    return name.tag is None and not name.quote and bool(VARIABLE.fullmatch(name.word or ""))


def _is_own_pred(statement: Statement) -> bool:
    """Whether it is `pred( word)`, or `pred( word, word)`, which means the same."""
    relation, subject, value, _, _ = statement
    if value is None:
        if relation != PRED or subject.word is None or _is_variable(subject):
            raise fault(statement, "only pred( word) may have one argument; is a value missing?")
        return True
    return (
        relation == PRED
        and (value.word, value.tag) == (subject.word, None)
        and value.quote != '"'
        and not (_is_variable(subject) or _is_variable(value))
    )


class _SideResolver:
    """The names of one side. A node is known by its tag, or by its word if it has no tag."""

    def __init__(self, statements: list[Statement], side: int, numbering: _NodeNumbering) -> None:
        self._side = side
        self._numbering = numbering
        self._statements = [s._replace(value=None) if _is_own_pred(s) else s for s in statements]
        self._words: dict[int | str, str | None] = {}
        self._tagged: set[str | None] = set()
        subjects = []
        for statement in self._statements:
            if not _is_variable(statement.subject):
                subjects.append(self._declare(statement.subject, statement))
            if statement.value and statement.value.tag is not None:
                self._declare(statement.value, statement)
        values = [self._key(s.value) for s in self._statements if s.value]
        root = implied_root(subjects, values)
        self._root = root if isinstance(root, str) and _ROOT_TAG not in self._words else None

    def triples(self) -> Iterator[Triple]:
        unstated = {key: word for key, word in self._words.items() if word is not None}
        for statement in self._statements:
            if statement.value is None:
                unstated.pop(self._declare(statement.subject, statement), None)
        for statement in self._statements:
            relation, name, value, _, _ = statement
            subject = self._term(name, statement)
            if isinstance(subject, str):
                raise fault(statement, "double quotes make an atom, which cannot be a subject")
            if (key := self._key(name)) is not None and key in unstated:
                yield Triple(PRED, subject, unstated.pop(key))
            term = self._term(value, statement) if value else name.word or ""
            if term == subject and isinstance(term, Node) and name.tag is None:
                cause = (
                    f"{excerpt(name.word or '')} is its own value; "
                    "add double quotes for an atom, or a #number for a loop"
                )
                raise fault(statement, cause, "ambiguous-name")
            yield Triple(relation, subject, term)
        for key, word in unstated.items():
            yield Triple(PRED, self._node(key), word)

    def _declare(self, name: Name, statement: Statement) -> int | str:
        key = name.word or "" if name.tag is None else name.tag
        if name.tag is not None:
            self._tagged.add(name.word)
        if (known := self._words.setdefault(key, name.word)) != name.word:
            first, second = ("no word" if w is None else excerpt(w) for w in (known, name.word))
            cause = f"#{name.tag} has {first} earlier on this side, but {second} here"
            raise fault(statement, cause, "ambiguous-name")
        return key

    def _key(self, name: Name) -> int | str | None:
        """None for an atom or a variable."""
        if name.tag is not None:
            return name.tag
        if name.word in self._words and name.quote != '"' and not _is_variable(name):
            return name.word
        return None

    def _term(self, name: Name, statement: Statement) -> Node | Variable | str:
        word = name.word or ""
        if name.tag is not None:
            return self._node(name.tag)
        if name.quote == '"':
            return word
        if _is_variable(name):
            variables = self._numbering.variables
            return variables.setdefault(word, Variable(len(variables)))
        if word in self._tagged:
            cause = (
                f"{excerpt(word)} has a #number elsewhere on this side; "
                "add the number for a node, or double quotes for an atom"
            )
            raise fault(statement, cause, "ambiguous-name")
        return self._node(word) if word in self._words else word

    def _node(self, key: int | str) -> Node:
        nodes = self._numbering.nodes
        name = (
            _ROOT_TAG if key == self._root else key if isinstance(key, int) else (self._side, key)
        )
        return nodes.get(name) or nodes.setdefault(name, Node(len(nodes)))

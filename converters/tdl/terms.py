"""The body of one definition, parsed by pydelphin, as path equations."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from importlib import import_module
from typing import Any, BinaryIO, NamedTuple

from packedfmt._base.errors import PackedError
from packedfmt.structures.grammar import Equation

MAX_DEPTH = 64
_MAX_PATH = 256
LIMITS = f"the limits are {MAX_DEPTH} nested brackets and paths of {_MAX_PATH} steps"

_MORE = "the rest of the definition"
#: What was expected, by pydelphin's message.
_WANTED = {
    "unexpected end of input.": _MORE,
    "expected a TDL conjunction term.": "a value",
    "Expected a feature name": "a feature",
    "expected: .": "'.'",
    "expected: , or ]": "',' or ']'",
}

_Path = tuple[str, ...]


class ListTypes(NamedTuple):
    any: str = "list"
    empty: str = "null"
    difference: str = "diff-list"


class TermReader:
    """Takes tokens in which a name is a number, and a string or tag is `#` and a number."""

    def __init__(self, scratch: BinaryIO, lists: ListTypes) -> None:
        try:
            self._tdl: Any = import_module("delphin.tdl")
        except ImportError:
            cause = "reading TDL needs the extra `mrs`: pip install 'packedfmt[mrs]'"
            raise PackedError("missing-extra", cause) from None
        self._scratch, self._lists = scratch, lists
        self._parsed: Any = None
        self._word: Callable[[int], str] = str
        self._difference_lists = 0

    def parse(self, body: Sequence[str]) -> str:
        """What was expected where the body goes wrong, or nothing if it is sound."""
        # pydelphin reads only files, and only in an addendum does it ask for no supertype.
        self._scratch.seek(0)
        self._scratch.write(f"t :+ {' '.join(body)}\n".encode())
        self._scratch.truncate()
        self._scratch.flush()
        try:
            ((_, addendum, _),) = self._tdl.iterparse(self._scratch.name)
        except self._tdl.TDLSyntaxError as error:
            return _WANTED.get(error.message) or str(error.message).removeprefix("expected: ")
        except AssertionError:  # Its check of what follows a dot in a path.
            return "a feature"
        except self._tdl.TDLError:  # A list too long for its recursion.
            raise PackedError("limit-exceeded", LIMITS) from None
        self._parsed = addendum.conjunction
        return ""

    def can_start(self, body: Sequence[str]) -> bool:
        """Whether these tokens may begin a body. pydelphin's own places of faults are not exact."""
        # It judges a token only once it has seen the next.
        return self.parse([*body, "&"]) == _MORE

    def equations(self, word: Callable[[int], str]) -> list[Equation]:
        """Those of the body last parsed. `word` gives a name, `#` and a tag, or `"` and a text."""
        self._word = word
        return list(self._equations(self._parsed, ()))

    def _equations(self, term: Any, path: _Path) -> Iterator[Equation]:
        tdl = self._tdl
        if len(path) > _MAX_PATH:
            raise PackedError("limit-exceeded", LIMITS)
        if isinstance(term, tdl.TypeIdentifier):
            yield Equation(path, "type", self._word(int(term)).lower())
        elif isinstance(term, tdl.Coreference):
            word = self._word(int(term.identifier))
            if word[0] == "#":
                yield Equation(path, "tag", word[1:].lower())
            else:
                yield Equation(path, "string", word[1:])
        elif isinstance(term, tdl.Conjunction):
            for part in term.terms:
                yield from self._equations(part, path)
        elif isinstance(term, tdl.ConsList):
            yield from self._list(term, path)
        elif isinstance(term, tdl.DiffList):
            yield from self._difference_list(term, path)
        elif features := term.features():
            for steps, value in features:
                names = (self._word(int(step)).upper() for step in steps.split("."))
                yield from self._equations(value, (*path, *names))
        else:
            yield Equation(path, "type", "")

    def _list(self, term: Any, path: _Path) -> Iterator[Equation]:
        rest = term if term.features() else None
        while rest is not None:
            yield from self._equations(rest["FIRST"], (*path, "FIRST"))
            rest, path = rest["REST"], (*path, "REST")
            is_cell = isinstance(rest, self._tdl.AVM) and not isinstance(rest, self._tdl.ConsList)
            if not (is_cell and "FIRST" in rest):
                break
        if not term.terminated:
            yield Equation(path, "type", self._lists.any)
        elif rest is None:
            yield Equation(path, "type", self._lists.empty)
        else:
            yield from self._equations(rest, path)
            yield Equation(path, "type", "")

    def _difference_list(self, term: Any, path: _Path) -> Iterator[Equation]:
        yield Equation(path, "type", self._lists.difference)
        rest = (*path, "LIST")
        for value in term.values():
            yield from self._equations(value, (*rest, "FIRST"))
            rest += ("REST",)
        self._difference_lists += 1
        # No tag that is written can have a space.
        tag = f"end {self._difference_lists}"
        yield from (Equation(rest, "tag", tag), Equation((*path, "LAST"), "tag", tag))

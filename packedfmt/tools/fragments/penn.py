"""Reading Penn-style bracketed trees. Categories and words are kept as they are written."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from packedfmt._base.decoding import text_lines
from packedfmt._base.errors import PackedError, excerpt, over_limit
from packedfmt._base.input import InputFile, open_input
from packedfmt._base.limits import MAX_CONSTRAINTS, MAX_CONTEXTS
from packedfmt.structures.lfg_analysis import EQUATION
from packedfmt.structures.phrase import Phrase, PhraseTree
from packedfmt.structures.treebanks import data_entries

from .lfg_files import holds_analyses

# A word may hold a no-break space, as in a French numeral, but not start or end with one.
_TOKEN = re.compile(r"[()]|[^\s()]++(?:[\xa0\u202f]++[^\s()]++)*+")
# Comments, the Penn Treebank's banner, the Chinese Treebank's markup, and DOS's end of file.
# A comment's sign that touches a tree may be a separator, so it may not hide a bracket.
_BETWEEN_TREES = re.compile(r"(?=[#%;]|//)(?!(?<=\)).*\()|\*x\*|<[^()]*>\s*$|\x1a$")
_EQUATIONS_TOO_LATE = (
    "these are equations, but the file starts as plain trees do; "
    "before annotated trees there may be only short comments, with #, % or ;"
)


class Located(NamedTuple):
    """A tree, and where it starts."""

    tree: PhraseTree
    path: str
    line: int


def tree_files(path: str | os.PathLike[str]) -> list[str]:
    """The path itself or, for a folder, the files at any depth, in natural order."""
    name = os.fspath(path)
    if name in ("-", "") or not Path(name).is_dir():
        return [name]
    ordered = data_entries(name)
    if not ordered:
        raise PackedError("unknown-format", "this folder holds no files of trees", path=name)
    return [file for entry in ordered for file in tree_files(entry)]


def read_trees(path: str | os.PathLike[str]) -> Iterator[Located]:
    """The trees of a file, a folder, or standard input for "-"."""
    for name in tree_files(path):
        with open_input(name) as file:
            yield from file_trees(file)


def file_trees(file: InputFile) -> Iterator[Located]:
    if holds_analyses(file):  # Equations would pass for words.
        cause = "this file holds LFG analyses, which cannot be linked, numbered or mixed with trees"
        raise PackedError("unknown-format", cause, path=file.label)
    found = False
    try:
        for line, tree in parse_trees(text_lines(file)):
            found = True
            yield Located(tree, file.label, line)
    except PackedError as error:
        raise error.locate(path=file.label) from None
    if not found:
        raise PackedError("empty-sentence", "this file holds no tree", path=file.label)


def parse_trees(lines: Iterable[str]) -> Iterator[tuple[int, PhraseTree]]:
    """Each tree, after the line on which it starts."""
    tree: _Growing | None = None
    for number, line in enumerate(lines, 1):
        for token in _TOKEN.finditer(line):
            if tree is None and _BETWEEN_TREES.match(line, token.start()):
                break
            try:
                tree = tree or _start(token[0], number)
                if "[" in token[0] and EQUATION.match(line, token.start() + token[0].rindex("[")):
                    raise PackedError("bad-tree", _EQUATIONS_TOO_LATE)
                tree.take(token[0])
            except PackedError as error:
                raise error.locate(line=number, column=token.start() + 1) from None
            if not tree.open:
                yield tree.line, tree.finished()
                tree = None
    if tree is not None:
        cause = f"the tree that starts here lacks {len(tree.open):,} ')' at the end of the file"
        raise PackedError("bad-tree", cause, line=tree.line)


def _start(token: str, line: int) -> _Growing:
    if token == ")":
        raise PackedError("bad-tree", "this ')' closes nothing; a '(' is missing before it")
    if token != "(":
        cause = f"{excerpt(token)} stands outside any tree, such as (S (NP John) (VP swims))"
        raise PackedError("bad-tree", cause)
    return _Growing(line)


class _Growing:
    """A tree whose brackets are not all closed."""

    def __init__(self, line: int) -> None:
        self.line = line
        self.open: list[int] = []
        self._categories: list[str] = []
        self._daughters: list[list[int | str]] = []
        self._words = 0

    def take(self, token: str) -> None:
        if token == "(":
            self._descend()
            return
        node = self.open[-1]
        category, daughters = self._categories[node], self._daughters[node]
        if token == ")":
            if not daughters:
                cause = f"{excerpt(f'({category})')} has no word or daughter"
                raise PackedError("bad-tree", f"{cause}; as words, brackets are -LRB- and -RRB-")
            self.open.pop()
        elif category:
            self._words += 1
            if self._words > MAX_CONSTRAINTS:
                raise over_limit("words in a tree", None, MAX_CONSTRAINTS).locate(line=self.line)
            daughters.append(token)
        elif daughters:
            raise PackedError("bad-tree", f"the word {excerpt(token)} is under no category")
        else:
            self._categories[node] = token

    def _descend(self) -> None:
        node = len(self._categories)
        if node > MAX_CONTEXTS:  # One more may be the outer bracket.
            raise over_limit("nodes in a tree", None, MAX_CONTEXTS).locate(line=self.line)
        if self.open:
            mother = self.open[-1]
            if mother and not self._categories[mother]:
                cause = (
                    f"a bracket has no category, inside the tree that starts on line {self.line}; "
                    "is a ')' missing, or is a word '(' not written -LRB-?"
                )
                raise PackedError("bad-tree", cause)
            self._daughters[mother].append(node)
        self.open.append(node)
        self._categories.append("")
        self._daughters.append([])

    def finished(self) -> PhraseTree:
        """Without the empty outer bracket, unless it is needed to hold several daughters."""
        dropped = int(not self._categories[0] and len(self._daughters[0]) == 1)
        return tuple(
            Phrase(category, tuple(d if isinstance(d, str) else d - dropped for d in daughters))
            for category, daughters in zip(self._categories, self._daughters, strict=True)
        )[dropped:]

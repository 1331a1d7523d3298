"""Bracketed trees with equations: where each starts and ends, and what it holds."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from packedfmt._base.decoding import text_lines
from packedfmt._base.errors import PackedError, excerpt, over_limit
from packedfmt._base.input import InputFile
from packedfmt.structures import brackets
from packedfmt.structures.bracket_layout import LEADING_COMMENTS
from packedfmt.structures.brackets import EQUATION, NAMES, BracketToken, ParsedTree
from packedfmt.structures.treebanks import Passage
from packedfmt.structures.unification import Constant

MAX_CHARACTERS = 2**18
MAX_PATH = 64
PRED = "pred"
NULL = "null"

# Other notations' operators and arrows, which would pass for part of a name. `+` is also a value.
_OPERATOR = re.compile(r"[~¬≠|{}*!^↑↓∈$]")
_PATH = re.compile(r"(up|down)(?:[-:](.*))?")
_FORM = re.compile(r"((?:[^<\\]|\\.)++)<(.*)")
_ID_NODE = re.compile(r"\)\s*+\(ID\s++([^\s()]++)\s*+\)\s*+\)\Z")
_ESCAPE = re.compile(r"\\(.)|'(')")


class Designator(NamedTuple):
    """A path of attributes from `up` or `down`."""

    start: str
    attributes: tuple[str, ...]


class FunctionalEquation(NamedTuple):
    """With `membership`, `left` is a member of `right`."""

    node: int
    left: Designator
    right: Designator | Constant
    membership: bool
    place: BracketToken


def recognizes(head: str) -> bool:
    """Say whether a file holds bracketed trees with equations, even if broken.

    Args:
        head: The start of its text.

    Returns:
        Whether such a tree opens there, after any comments.

    Raises:
        PackedError: The trees have no equations. The user is told so only if no other format
            takes the file.

    Examples:
        >>> recognizes("(S (NP[up-subj=down] Jo"), recognizes("# sent_id = 1")
        (True, False)
    """
    start = found.end() if (found := LEADING_COMMENTS.match(head)) else 0
    if not head.startswith("(", start):
        return False
    if not EQUATION.search(head, start):
        cause = "bracketed trees give a graph only with equations, such as NP[up-subj=down]"
        raise PackedError("unknown-format", f"{cause}, and these have none")
    return True


def cut(file: InputFile) -> Iterator[Passage]:
    """Find each tree, however it is laid out. Comments between trees are passed over.

    Args:
        file: A binary file.

    Yields:
        Each tree's first line number and its text.

    Raises:
        PackedError: The brackets do not match, or a tree is too long.

    Examples:
        >>> from io import BytesIO
        >>> [tree.text for tree in cut(BytesIO(b"(S ran[up-pred='run'])  % One word."))]
        ["(S ran[up-pred='run'])"]
    """
    scanner = brackets.AnnotatedScanner(getattr(file, "label", "<input>"))
    lines: list[str] = []
    size = 0
    for number, line in enumerate(text_lines(file), 1):
        start = 0
        for token in scanner.tokens(line, number):
            if token is (opening := scanner.opening):
                lines, start, size = [], token.column - 1, 0
            _check_size(size + token.column - start, opening)
            if not scanner.depth:
                # The padding keeps columns true.
                text = "\n".join([*lines, line[start : token.column]])
                yield Passage(opening.line, " " * (opening.column - 1) + text)
        if scanner.depth:
            lines.append(line[start:])
            _check_size(size := size + len(lines[-1]) + 1, scanner.opening)
    scanner.finish()


def identify(passage: Passage) -> dict[str, str]:
    """Find the id by which a tree is paired with its translation.

    Args:
        passage: The annotated tree, as `cut` gives it.

    Returns:
        As `sent_id`, the word of an ID node that ends its outer bracket, if there is one.

    Examples:
        >>> identify(Passage(1, "( (S ran[up-pred='run']) (ID tale.4))"))
        {'sent_id': 'tale.4'}
    """
    return {"sent_id": found[1]} if (found := _ID_NODE.search(passage.text)) else {}


def read_tree(passage: Passage) -> tuple[ParsedTree, list[FunctionalEquation]]:
    """A passage's one tree, and its equations in the order in which they stand."""
    lines = passage.text.split("\n")
    trees = list(brackets.parse_trees(lines, annotated=True, first_line=passage.line))
    if not trees:
        raise PackedError("bad-tree", "this is not a whole tree", line=passage.line)
    tree = trees[0]
    if len(trees) > 1 or not tree.nodes[0].label:
        second = trees[1].labels[0] if trees[1:] else tree.labels[tree.nodes[0].daughters[1]]
        raise second.error("a tree has one top, and this stands beside it", "bad-tree")
    equations = [e for node, tokens in tree.annotations for e in _equations(node, iter(tokens))]
    if not equations:
        raise tree.labels[0].error("this tree has no equations", "no-equations")
    return tree, equations


def _check_size(size: int, opening: BracketToken) -> None:
    if size > MAX_CHARACTERS:
        error = over_limit("characters in a tree (is a ')' missing?)", None, MAX_CHARACTERS)
        raise error.locate(line=opening.line, column=opening.column)


def _equations(node: int, stream: Iterator[BracketToken]) -> Iterator[FunctionalEquation]:
    while (left := next(stream)).text != "]":
        _check_side(left)
        if (sign := next(stream)).text != "=":
            raise sign.error(f"expected '=', but found {excerpt(sign.text)}")
        _check_side(right := next(stream))
        yield _equation(node, left, right)
        if (after := next(stream)).text == "]":
            return
        if after.text != ",":
            raise after.error(f"expected ',' or ']', but found {excerpt(after.text)}")


def _check_side(token: BracketToken) -> None:
    if token.text.startswith("'"):
        return
    if found := _OPERATOR.search(token.text):
        raise _no_operator(token, found[0])
    if not NAMES.fullmatch(token.text):
        cause = f"expected a path, an atom or 'quoted text', but found {excerpt(token.text)}"
        raise token.error(cause)


def _no_operator(token: BracketToken, sign: str) -> PackedError:
    cause = f"{sign!r} is not part of the notation, whose equations are like up-subj=down"
    return token.error(f"{cause}; an atom that holds it needs quotes")


def _equation(node: int, first: BracketToken, second: BracketToken) -> FunctionalEquation:
    left, right, value = _path(first), _path(second), second
    if right and (left is None or right.attributes == ("elem",)):
        left, right, value = right, left, first
    if left is None:
        cause = f"neither {excerpt(first.text)} nor {excerpt(second.text)} starts with up or down"
        raise first.error(cause)
    if membership := left.attributes == ("elem",):
        left = Designator(left.start, ())
    attributes = left.attributes + (right.attributes if right else ())
    if "elem" in attributes or (membership and not right):
        raise first.error("write membership of a set as down-elem=up:adjunct")
    if not membership and len(left.attributes) == 1 and right == Designator(left.start, ()):
        cause = f"this makes an f-structure its own {excerpt(left.attributes[0])}"
        raise first.error(f"{cause}; for the word, write '{left.start}' in quotes")
    other = right or _constant(value, is_predicate=left.attributes[-1:] == (PRED,))
    return FunctionalEquation(node, left, other, membership, first)


def _path(token: BracketToken) -> Designator | None:
    if not (found := _PATH.fullmatch(token.text.lower())):
        return None
    if found[2] == "":
        raise token.error("this path lacks an attribute")
    if "+" in token.text:
        raise _no_operator(token, "+")
    attributes = tuple(found[2].split(":")) if found[2] else ()
    if len(attributes) > MAX_PATH:
        error = over_limit("attributes in a path", len(attributes), MAX_PATH)
        raise error.locate(line=token.line, column=token.column)
    return Designator(found[1], attributes)


def _constant(token: BracketToken, is_predicate: bool) -> Constant:
    if not token.text.startswith("'"):
        if ":" in token.text:
            raise token.error("a path starts with up or down, and an atom with ':' needs quotes")
        return Constant(token.text)
    text = token.text[1:-1]
    if not text:
        raise token.error("these quotes are empty")
    if not (is_predicate and (form := _FORM.fullmatch(text))):
        return Constant(_unescaped(text), token if is_predicate else None)
    inside, closed, outside = form[2].lower().partition(">")
    lists = [tuple(map(str.strip, s.split(","))) if s.strip() else () for s in (inside, outside)]
    functions = lists[0] + lists[1]
    if not (closed and form[1].strip() and all(map(NAMES.fullmatch, functions))):
        cause = f"expected a form such as 'seem<xcomp>subj', but found {excerpt(text)}"
        raise token.error(f"{cause}; in a lemma, write \\<")
    named = [function for function in functions if function != NULL]
    if len(set(named)) < len(named):
        raise token.error(f"{excerpt(text)} lists a function twice")
    return Constant(_unescaped(form[1].rstrip()), token, lists[0], lists[1])


def _unescaped(text: str) -> str:
    return _ESCAPE.sub(lambda found: found[1] or found[2], text)

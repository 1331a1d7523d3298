"""Reading CoNLL-U, CoNLL-U Plus and CoNLL-X.

Whatever could change a pack is checked. The rest of UD's rules are left to its validator.
"""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import replace

from packedfmt._base.errors import PackedError, excerpt, over_limit
from packedfmt._base.limits import MAX_CONTEXTS
from packedfmt._base.memo import Memo
from packedfmt.structures.graph import NO_HEAD, Edge, Features, Graph
from packedfmt.structures.treebanks import Passage

from .columns import DECLARATION, columns_of, ten_cells

MAX_WORDS = MAX_CONTEXTS

# A sentence's cells lie in one list, row after row. An eleventh cell parts two rows.
_ROW = 11
_ID, _FORM, _LEMMA, _UPOS, _, _FEATS, _HEAD, _DEPREL, _DEPS = (
    slice(column, None, _ROW) for column in range(9)
)
_IDS = list(map(str, range(1, MAX_WORDS + 1)))
_NODES = {"0": NO_HEAD} | {word_id: node for node, word_id in enumerate(_IDS)}
_MISSING = ("_", "")
_PDEPREL = slice(9, None, _ROW)
_SYMBOL_TAGS = ("PUNCT", "SYM")
_UNPARSED = "the sentence looks unparsed; run a dependency parser on it"

# Bracketed formats have comments like ours.
_START = re.compile(r"(?!\s*+(?:#[^\n]*+\s*+)++(?:[\[(]|/~?\*|SENT:|SKIP:)|\d++@)\s*(\"?[#0-9]|\Z)")
_SENTENCE_ID = re.compile(r"#\s*sent_id\s*=(.*)")
_TEXT = re.compile(r"^#[^\S\n]*+text[^\S\n]*+=(.*)", re.MULTILINE)
_NOT_A_WORD = re.compile(r"[0-9]+[-.][0-9]+")
_EMPTY_NODE = re.compile(r"[0-9]+\.[0-9]+")
_SPACE = re.compile(r"\s")


class _UnreadEdges(tuple[Edge, ...]):
    """No edges, but the DEPS column, as only the rules know whether its edges are wanted."""

    deps: Sequence[str] = ()
    heads: Sequence[int] = ()


def recognizes(head: str) -> bool:
    return bool(_START.match(head))


def parse(passage: Passage, *, enhanced: bool) -> Graph:
    """One sentence's words. Its features start with `upos`."""
    sentence_id, lines, cells = _split_plain(passage) or _split(passage)
    if len(lines) > MAX_WORDS:
        raise over_limit("words in a sentence", len(lines), MAX_WORDS).locate(line=passage.line)
    # Ids go first, as a missing line also puts heads out of range.
    if (ids := cells[_ID]) != _IDS[: len(ids)]:
        raise _id_error(lines, ids)

    # Whole columns are converted at once. Only a sentence that fails is searched for the line.
    try:
        heads = list(map(_NODES.__getitem__, cells[_HEAD]))
        features = list(map(_features.__getitem__, zip(cells[_UPOS], cells[_FEATS], strict=True)))
        relations = tuple(map(_relations.__getitem__, cells[_DEPREL]))
        predicates = cells[_LEMMA]
        if "_" in predicates or not all(predicates):
            words = zip(cells[_FORM], predicates, strict=True)
            predicates = [form if lemma in _MISSING else lemma for form, lemma in words]
        sound = max(heads) < len(heads) and all(predicates)
    except (KeyError, PackedError):
        sound = False
    if not sound:
        _raise_first_fault(lines, cells)
    if predicates[0] == "_":
        _check_has_words(lines, predicates, cells[_UPOS])
    if relations[-1] == "_" or heads.count(NO_HEAD) > 1:
        relations = _attach_punctuation(heads, relations, predicates, cells[_UPOS])
        _check_parsed(lines, heads, relations)

    deps = cells[_DEPS]
    if deps[0].isdigit() and all(map(str.isdigit, deps)) and "_" not in cells[_PDEPREL]:
        deps = []  # CoNLL-X has the heads of a projective tree there.
    edges: Sequence[Edge] = ()
    if enhanced:
        edges = _extra_edges(lines, heads, relations, deps)
    elif deps.count("_") < len(deps):
        edges = unread = _UnreadEdges()
        unread.deps, unread.heads = deps, heads
    return Graph(
        id=sentence_id,
        lines=lines,
        heads=heads,
        relations=relations,
        predicates=predicates,
        features=features,
        extra_edges=edges,
        characters=len(passage.text),
    )


def sentence_text(passage: Passage) -> str:
    """The sentence's `text` comment, or else its forms with spaces between them."""
    return text_comment(passage) or " ".join(form_column(passage))


def text_comment(passage: Passage) -> str | None:
    comment = _TEXT.search(passage.text)
    return (comment and comment[1].strip()) or None


def form_column(passage: Passage) -> list[str]:
    _, _, cells = _split_plain(passage) or _split(passage)
    return cells[_FORM]


def with_enhanced_edges(graph: Graph) -> Graph:
    """The graph as `parse` gives it with `enhanced`, however it was parsed."""
    unread = graph.extra_edges
    # In a tree that was rearranged, the numbers in DEPS mean nothing.
    if not isinstance(unread, _UnreadEdges) or unread.heads != graph.heads:
        return graph
    edges = _extra_edges(graph.lines, graph.heads, graph.relations, unread.deps)
    return replace(graph, extra_edges=edges)


def _check_has_words(lines: Sequence[int], predicates: Sequence[str], tags: Sequence[str]) -> None:
    words = [word for word, tag in zip(predicates, tags, strict=True) if tag not in _SYMBOL_TAGS]
    # An underscore may be a word, if it stands alone and its tag does not deny it.
    if set(words) == {"_"} and (len(words) > 1 or tags[0] not in ("X", *_MISSING, *_SYMBOL_TAGS)):
        cause = "the sentence has no words: every FORM and LEMMA is '_'"
        cause += "; if the treebank comes without its text, merge the text in first"
        raise PackedError("bad-field", cause, line=lines[0])


def _check_parsed(lines: Sequence[int], heads: Sequence[int], relations: Sequence[str]) -> None:
    """Taggers fill HEAD with 0 or with the word before."""
    if len(heads) > 1 and set(heads) == {NO_HEAD}:
        raise PackedError("several-tops", f"every HEAD is 0, so {_UNPARSED}", line=lines[1])
    if len(heads) > 2 and set(relations[1:]) == {"_"} and heads == [*range(-1, len(heads) - 1)]:
        cause = f"no word has a relation and each HEAD is the word before, so {_UNPARSED}"
        raise PackedError("bad-field", cause, line=lines[0])


def _attach_punctuation(
    heads: list[int], relations: tuple[str, ...], words: Sequence[str], tags: Sequence[str]
) -> tuple[str, ...]:
    """Put punctuation leaves with HEAD 0 below the top, in `heads`. Gives the new relations."""
    governors = set(heads)

    def is_mark(node: int) -> bool:
        return node not in governors and (
            relations[node] == "punct"
            or tags[node] == "PUNCT"
            or all(c == "`" or unicodedata.category(c)[0] == "P" for c in words[node])
        )

    tops = [node for node, head in enumerate(heads) if head == NO_HEAD]
    real = [node for node in tops if not is_mark(node)] or tops[:1]
    changed = list(relations)
    for node in set(tops).difference(real) if len(real) == 1 else ():
        heads[node] = real[0]
        if relations[node].lower() in ("root", "_", relations[real[0]].lower()):
            changed[node] = "punct"
    return tuple(changed)


def _split_plain(passage: Passage) -> tuple[str | None, list[int], list[str]] | None:
    """As `_split`, but all at once, if comments come first and then rows of just ten columns."""
    text, first, sentence_id, start = passage.text, passage.line, None, 0
    while text.startswith("#", start):
        if (end := text.find("\n", start)) < 0:
            return None
        sentence_id = _read_comment(text[start:end], first, sentence_id)
        first, start = first + 1, end + 1
    if text.find(DECLARATION, 0, start) >= 0:
        return None
    rows = text.count("\n", start) + 1
    cells = text[start:].replace("\n", "\t\n\t").split("\t", _ROW * rows)
    if len(cells) != _ROW * rows - 1 or cells[_ROW - 1 :: _ROW].count("\n") != rows - 1:
        return None
    numbers = list(range(first, first + rows))
    if (ids := cells[_ID]) != _IDS[:rows]:
        others = [row for row, word_id in enumerate(ids) if word_id not in _NODES]
        if len(others) == rows or rows > MAX_WORDS:
            return None
        for row in reversed(others):
            if not _NOT_A_WORD.fullmatch(ids[row]):
                return None
            del numbers[row], cells[_ROW * row : _ROW * (row + 1)]
    return sentence_id, numbers, cells


def _split(passage: Passage) -> tuple[str | None, list[int], list[str]]:
    """A sentence's id, the line number of each word, and their cells."""
    sentence_id = None
    numbers: list[int] = []
    cells: list[str] = []
    columns = columns_of(passage.text, passage.line)
    for number, line in enumerate(passage.text.split("\n"), passage.line):
        if line[0] == "#":
            sentence_id = _read_comment(line, number, sentence_id)
            continue
        row = ten_cells(line, columns, number)
        if row[0] in _NODES or not _NOT_A_WORD.fullmatch(row[0]):
            numbers.append(number)
            cells += (*row, "\n")
    if not numbers:
        raise PackedError("empty-sentence", "this sentence has no words", line=passage.line)
    return sentence_id, numbers, cells


def _read_comment(line: str, number: int, sentence_id: str | None) -> str | None:
    """The sentence's id as it is known after this comment."""
    match = _SENTENCE_ID.match(line)
    if not match:
        return sentence_id
    value = match[1].strip()
    if sentence_id and value != sentence_id:
        cause = f"a second sent_id, {excerpt(value)}, in the sentence {excerpt(sentence_id)}"
        cause += "; is a blank line missing?"
        raise PackedError("bad-id", cause, line=number)
    return value


def _id_error(lines: Sequence[int], ids: Sequence[str]) -> PackedError:
    node = next(node for node, word_id in enumerate(ids) if word_id != _IDS[node])
    cause = f"the word's ID is {excerpt(ids[node])}, where {_IDS[node]} is due"
    if ids[node] == "1":
        cause += "; is a blank line missing before this sentence?"
    elif node == 0 and _NODES.get(ids[node], 0) > 0:
        cause += "; does a blank line split a sentence?"
    return PackedError("bad-word-id", cause, line=lines[node])


def _raise_first_fault(lines: Sequence[int], cells: Sequence[str]) -> None:
    for row, line in enumerate(lines):
        _, form, lemma, tag, _, feats, head, relation = cells[_ROW * row : _ROW * row + 8]
        try:
            if lemma in _MISSING and not form:
                raise PackedError("bad-field", "the word has neither FORM nor LEMMA")
            _parse_features((tag, feats))
            _head(head, len(lines), "HEAD")
            _relation(relation)
        except PackedError as error:
            raise error.locate(line=line) from None


def _head(head_id: str, words: int, column: str) -> int:
    node = _NODES.get(head_id, words)
    if node >= words:
        cause = f"{column} is {excerpt(head_id)}, but must be 0 or a word's ID, 1 to {words}"
        if head_id in _NODES:
            cause += "; does a blank line or the file's end cut the sentence short?"
        elif head_id in _MISSING and column == "HEAD":
            cause += f"; {_UNPARSED}"
        raise PackedError("bad-head", cause)
    return node


def _relation(text: str) -> str:
    if not text or _SPACE.search(text):
        raise PackedError("bad-field", f"the relation {excerpt(text)} is empty or holds a space")
    return text


def _parse_features(columns: tuple[str, str]) -> Features:
    tag, feats = columns
    if _SPACE.search(tag):
        raise PackedError("bad-field", f"UPOS {excerpt(tag)} holds a space")
    features = [] if tag in _MISSING else [("upos", tag)]
    for feature in () if feats in _MISSING else feats.split("|"):
        name, equals, value = feature.partition("=")
        if not equals and not _SPACE.search(name):
            if name in ("_", "-"):  # An empty place in a list of values.
                continue
            value = "Yes"
        if not (name and value) or "=" in value or name != name.strip() or value != value.strip():
            raise PackedError("bad-field", f"the feature {excerpt(feature)} is not Name=Value")
        features.append((name, value))
    return tuple(features)


_relations = Memo(_relation, len)
_features = Memo(_parse_features, lambda columns: len(columns[0]) + 4 * len(columns[1]))


def _extra_edges(
    lines: Sequence[int], heads: Sequence[int], relations: Sequence[str], deps: Sequence[str]
) -> list[Edge]:
    """The edges of DEPS between words that say something the tree does not, each once."""
    edges: dict[Edge, None] = {}
    for node, column in enumerate(deps):
        basic = heads[node], relations[node].partition(":")[0]
        try:
            for head, relation in _parse_deps(column, len(heads)):
                if head != NO_HEAD and (head, relation.partition(":")[0]) != basic:
                    edges[Edge(head, relation, node)] = None
        except PackedError as error:
            raise error.locate(line=lines[node]) from None
    return list(edges)


def _parse_deps(column: str, words: int) -> Iterator[tuple[int, str]]:
    for item in () if column in _MISSING else column.split("|"):
        head_id, _, relation = item.partition(":")
        if not relation:
            raise PackedError("bad-field", f"{excerpt(item)} in DEPS is not head:relation")
        if not _EMPTY_NODE.fullmatch(head_id):
            yield _head(head_id, words, "a head in DEPS"), _relations[relation]

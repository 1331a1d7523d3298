"""From the bytes of a dictionary to its declarations and entries."""

from __future__ import annotations

import io
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import BinaryIO, NamedTuple, NoReturn
from xml.parsers import expat

from packedfmt._base.decoding import text_blocks
from packedfmt._base.errors import PackedError, excerpt, over_limit
from packedfmt._base.reporting import warn

from .markup import escaped, malformed, start_tag

MAX_BYTES = 2**28
_MAX_DEPTH = 16
_BLANKS = " \t\r\n"
_DECLARATION = re.compile(r"\s*<\?xml\s[^>]*\?>")
_ENCODING = re.compile(rb"""\s*<\?xml\s[^>]*?encoding\s*=\s*["']([\w.-]+)""")
# Without it, expat drops an unknown entity from a value, as an unread DTD might define it.
_STANDALONE = '<?xml version="1.0" standalone="yes"?>'

_MARKS = frozenset("abdjmstw")
_EMPTY = _MARKS | {"par", "sdef"}
_SIDES = ("l", "r", "i", "ig")
_CHILDREN = {
    "": {"dictionary"},
    "dictionary": {"alphabet", "sdefs", "pardefs", "section"},
    "sdefs": {"sdef"},
    "pardefs": {"pardef"},
    "pardef": {"e"},
    "section": {"e"},
    "e": {"p", "i", "ig", "par", "re"},
    "p": {"l", "r"},
    "g": set(_MARKS),
} | {side: {*_MARKS, "g"} for side in _SIDES}
_WITH_TEXT = {*_SIDES, "g", "re"}
_NAMED = ("s", "par", "sdef", "pardef")
# Wildcards and boundaries of patterns over several words.
_PATTERNS = ("re", "t", "w", "d")


class DixEntry(NamedTuple):
    """An `<e>`. A part is a paradigm's name, or the content of a left and a right side."""

    xml: str
    attributes: Mapping[str, str]
    parts: tuple[str | tuple[str, str], ...]
    has_pattern: bool
    line: int

    @property
    def ignored(self) -> bool:
        return self.attributes.get("i") == "yes"


class EntryList(NamedTuple):
    """A `<pardef>` or a `<section>`. In a layout, a number stands for so many entries."""

    attributes: Mapping[str, str]
    items: list[DixEntry | int]
    line: int = 0


@dataclass
class DixDocument:
    attributes: Mapping[str, str] = field(default_factory=dict)
    alphabet: str = ""
    #: Each tag's comment.
    tags: dict[str, str] = field(default_factory=dict)
    paradigms: list[EntryList] = field(default_factory=list)
    sections: list[EntryList] = field(default_factory=list)


def read_document(file: BinaryIO, on_bad_entry: Callable[[PackedError], None]) -> DixDocument:
    data = bytearray()
    while block := file.read(2**20):
        data += block
        if len(data) > MAX_BYTES:
            raise over_limit("bytes in a dictionary", None, MAX_BYTES)
    return _DixParser(on_bad_entry, is_layout=False).parse(_decoded(bytes(data)))


def parse_layout(xml: str) -> DixDocument:
    return _DixParser(stop_at, is_layout=True).parse(xml)


def parse_entry(xml: str) -> DixEntry:
    wrapped = f'<dictionary><section id="a" type="standard">{xml}</section></dictionary>'
    match parse_layout(wrapped).sections:
        case [EntryList(items=[DixEntry() as entry])]:
            return entry
    raise malformed(f"{excerpt(xml)} is not one entry")


def stop_at(error: PackedError) -> NoReturn:
    """For a bad entry where none may be left out."""
    raise error


def _decoded(data: bytes) -> str:
    declared = _ENCODING.match(data)
    name = declared[1].decode() if declared else "utf-8"
    if name.lower().startswith("utf") or data.isascii():
        return "".join(text_blocks(io.BytesIO(data)))
    try:
        text = data.decode()
    except UnicodeDecodeError:
        pass
    else:
        # Text in another encoding is hardly ever valid UTF-8, while a stale declaration is common.
        warn(f"the dictionary declares the encoding {name}, but is UTF-8 and is read as that")
        return text
    try:
        return data.decode(name)
    except UnicodeDecodeError as error:
        cause = f"the byte 0x{data[error.start]:02X} is not valid in {name}, the declared encoding"
        line = 1 + data.count(b"\n", 0, error.start)
    except (LookupError, ValueError):
        cause, line = f"the declared encoding {excerpt(name)} cannot be read", 1
    raise PackedError("bad-encoding", f"{cause}; save the file as UTF-8 and say so", line=line)


class _DixParser:
    def __init__(self, on_bad_entry: Callable[[PackedError], None], is_layout: bool) -> None:
        self._on_bad_entry = on_bad_entry
        self._document = DixDocument()
        self._open = [""]
        self._items: list[DixEntry | int] = []
        self._begin_entry({}, 0)
        self._expat = parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartElementHandler = self._start
        parser.EndElementHandler = self._end
        parser.CharacterDataHandler = self._text
        parser.EntityDeclHandler = self._entity
        parser.AttlistDeclHandler = self._attribute_list
        if is_layout:
            parser.ProcessingInstructionHandler = self._instruction

    def parse(self, text: str) -> DixDocument:
        if declaration := _DECLARATION.match(text):
            text = re.sub(r"[^\r\n]", "", declaration[0]) + text[declaration.end() :]
        try:
            self._expat.Parse(_STANDALONE + text, True)
        except expat.ExpatError as error:
            cause = f"this is not well-formed XML: {expat.ErrorString(error.code)}"
            if len(self._open) > 1:
                cause += f", within <{self._open[-1][:60]}>"
            raise malformed(cause, error.lineno) from None
        return self._document

    def _begin_entry(self, attributes: Mapping[str, str], line: int) -> None:
        self._attributes, self._line = attributes, line
        self._xml: list[str] = []
        self._parts: list[str | tuple[str, str]] = []
        self._sides: list[tuple[str, str]] = []
        self._side_start = 0
        self._has_pattern = False
        self._fault: PackedError | None = None

    def _fail(self, cause: str) -> None:
        """A fault within a section's entry waits for its end, as the rest may be read."""
        error = malformed(cause, self._expat.CurrentLineNumber)
        if self._open[2:4] != ["section", "e"]:
            raise error
        self._fault = self._fault or error

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        parent, line = self._open[-1], self._expat.CurrentLineNumber
        if len(self._open) > _MAX_DEPTH:
            raise over_limit("levels of elements", None, _MAX_DEPTH).locate(line=line)
        if name not in _CHILDREN.get(parent, ()):
            place = f"within <{parent[:60]}>" if parent else "at the top"
            self._fail(f"an Apertium dictionary has no <{name[:60]}> {place}")
        elif name in _NAMED:
            if not attributes.get("n"):
                self._fail(f'<{name}> needs a name, as n="..."')
            if len(attributes) > 1:
                attributes = {"n": ""} | attributes
        self._open.append(name)
        if name == "e" and parent in ("section", "pardef"):
            self._begin_entry(attributes, line)
        elif "e" not in self._open:
            self._declare(name, attributes, line)
            return
        self._xml.append(start_tag(name, attributes, "/>" if name in _EMPTY else ">"))
        if name in _SIDES:
            self._side_start = len(self._xml)
        elif name == "par":
            self._parts.append(attributes.get("n", ""))
        elif name in _PATTERNS:
            self._has_pattern = True

    def _declare(self, name: str, attributes: dict[str, str], line: int) -> None:
        document = self._document
        if name == "dictionary":
            document.attributes = attributes
        elif name == "sdef":
            document.tags.setdefault(attributes["n"], attributes.get("c", ""))
        elif name in ("pardef", "section"):
            self._items = []
            lists = document.paradigms if name == "pardef" else document.sections
            lists.append(EntryList(attributes, self._items, line))

    def _end(self, name: str) -> None:
        if "e" in self._open:
            if name in _SIDES:
                self._end_side(name, "".join(self._xml[self._side_start :]))
            elif name == "p":
                match self._sides:
                    case [("l", left), ("r", right)]:
                        self._parts.append((left, right))
                    case _:
                        self._fail("a <p> holds one <l> and then one <r>")
                self._sides = []
            if name not in _EMPTY:
                self._xml.append(f"</{name}>")
        self._open.pop()
        if name == "e" and "e" not in self._open:
            self._end_entry()

    def _end_side(self, name: str, content: str) -> None:
        if name in ("l", "r"):
            self._sides.append((name, content))
        else:
            self._parts.append((content, content if name == "i" else f"<g>{content}</g>"))

    def _end_entry(self) -> None:
        if self._fault:
            self._on_bad_entry(self._fault)
            return
        xml, parts = "".join(self._xml), tuple(self._parts)
        self._items.append(DixEntry(xml, self._attributes, parts, self._has_pattern, self._line))

    def _text(self, text: str) -> None:
        name = self._open[-1]
        if name in _WITH_TEXT:
            self._xml.append(escaped(text))
        elif name == "alphabet":
            self._document.alphabet += text
        # As in lttoolbox, text between entries means nothing.
        elif "e" in self._open and (words := text.strip(_BLANKS)):
            self._fail(f"the text {excerpt(words)} stands in <{name[:60]}>, which holds none")

    def _instruction(self, target: str, count: str) -> None:
        if target == "entries" and self._open[-1] == "section" and re.fullmatch(r"\d{1,9}", count):
            self._items.append(int(count))

    def _entity(self, name: str, *_: object) -> None:
        cause = f"declares the entity {excerpt(name)}; entities are neither fetched nor expanded"
        raise malformed(cause, self._expat.CurrentLineNumber)

    def _attribute_list(self, _: str, name: str, __: str, default: str | None, ___: int) -> None:
        if default is not None:
            cause = f"declares a default for the attribute {excerpt(name)}, which is not supported"
            raise malformed(cause, self._expat.CurrentLineNumber)

"""Gathering a grammar's definitions from its configuration and the files that it includes."""

from __future__ import annotations

import codecs
import os
import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from packedfmt._base.errors import PackedError, excerpt
from packedfmt._base.input import open_input
from packedfmt.structures.grammar import INPUT_VPM, OUTPUT_VPM

from . import configuration
from .configuration import GRAMMAR_TOP, RULE_FILES, bare_vpm, is_for_parsing
from .syntax import MARK, STRING, Definition, Directive, ListTypes, TdlParser, unquoted
from .unification import fault

TYPE, INSTANCE = ":type", ":instance"

_MARKED = re.compile(rf"^{MARK}(setting|{INPUT_VPM}|{OUTPUT_VPM}):(.*)", re.MULTILINE)
_CODING = re.compile(rb"^\s*;.*?coding\s*[:=]\s*([-\w.]+)", re.IGNORECASE | re.MULTILINE)
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_MAX_INCLUDES = 10_000
_MAX_INCLUDE_DEPTH = 64


class FileDefinition(NamedTuple):
    definition: Definition
    path: str


@dataclass
class GrammarFiles:
    types: list[FileDefinition] = field(default_factory=list)
    rules: list[FileDefinition] = field(default_factory=list)
    settings: dict[str, str] = field(default_factory=dict)
    vpms: dict[str, str] = field(default_factory=dict)
    #: Definitions that could not be parsed.
    faults: list[PackedError] = field(default_factory=list)
    #: How many of those were rules.
    unparsed_rules: int = 0
    _only_types: bool = False
    _includes: int = 0

    def start(self, data: bytes, path: str) -> None:
        """Read an ACE configuration, or a file that begins its own environments."""
        text = decoded(data, path)
        if not configuration.is_configuration(text):
            self._read_marked(text)
            self._read(text, path, None, ())
            return
        found, tdl = configuration.parsed(text, path)

        def named(name: str) -> tuple[str, str]:
            file = _beside(path, found[name].value)
            return _named_file(file, path, found[name].line), file

        self.settings = {name: value for name, (value, _) in found.items() if name != "version"}
        if self.settings.pop(GRAMMAR_TOP, None) is None:
            raise fault(f"'{GRAMMAR_TOP}' is inside a comment or another setting", path)
        for name in configuration.vpm_settings(self.settings):
            del self.settings[name]
            vpm = bare_vpm(named(name)[0])
            if name in (INPUT_VPM, OUTPUT_VPM):
                self.vpms[name] = vpm
            else:
                self.vpms = {INPUT_VPM: configuration.reversed_vpm(vpm), OUTPUT_VPM: vpm}
        self._only_types = is_for_parsing(self.settings)
        self._read(*named(GRAMMAR_TOP), None, ())
        self._read(tdl, path, None, ())
        if self._only_types:
            self._only_types = False
            for name in filter(RULE_FILES.__contains__, found):
                self._read(*named(name), INSTANCE, ())

    def added(self, path: str) -> list[FileDefinition]:
        """The rules of a further file, which are not put among the others."""
        earlier, self.rules = self.rules, []
        with open_input(path) as file:
            self._read(decoded(file.read(), file.label), file.label, INSTANCE, ())
        found, self.rules = self.rules, earlier
        return found

    def _read_marked(self, text: str) -> None:
        for name, rest in _MARKED.findall(text):
            if name == "setting":
                setting, _, value = rest.strip().partition(" ")
                self.settings[setting] = unquoted(value, newlines=True)
            else:
                self.vpms[name] = self.vpms.get(name, "") + bare_vpm(rest)

    def _read(self, text: str, path: str, outer: str | None, within: tuple[str, ...]) -> None:
        within += (os.path.realpath(path),)
        names = (self.settings.get(f"{kind}-type") for kind in ("list", "null", "diff-list"))
        lists = ListTypes(*((a or b).lower() for a, b in zip(names, ListTypes(), strict=True)))
        begun: list[tuple[str, int]] = []
        for statement in TdlParser(text, lists).statements():
            environment = begun[-1][0] if begun else outer
            is_directive = isinstance(statement, Directive)
            if self._only_types and environment == INSTANCE and not is_directive:
                continue
            if isinstance(statement, PackedError):
                self.faults.append(statement.locate(path=path))
                self.unparsed_rules += environment == INSTANCE
            elif isinstance(statement, Definition):
                if environment is None:
                    cause = (
                        "this is outside ':begin :type.' and ':begin :instance.'; for a file of "
                        "rules, name the grammar's configuration first and the file after it"
                    )
                    raise fault(cause, path, statement.line)
                definitions = self.types if environment == TYPE else self.rules
                definitions.append(FileDefinition(statement, path))
            elif statement.words[0] == ":include":
                self._include(statement, path, environment, within)
            else:
                _change_environment(statement, begun, path)
        if begun:
            raise fault(f"':begin {begun[-1][0]}' is never ended", path, begun[-1][1])

    def _include(
        self, directive: Directive, path: str, environment: str | None, within: tuple[str, ...]
    ) -> None:
        words, line = directive
        if self._only_types and environment == INSTANCE:
            return
        if len(words) != 2 or not re.fullmatch(STRING, words[1]):
            raise fault("':include' takes one file name in quotes", path, line)
        file = _beside(path, unquoted(words[1]))
        if not os.path.exists(file) and os.path.exists(f"{file}.tdl"):  # noqa: PTH110
            file += ".tdl"
        text = _named_file(file, path, line)
        if os.path.realpath(file) in within:
            raise fault(f"{excerpt(file, 200)} includes itself", path, line)
        self._includes += 1
        if self._includes > _MAX_INCLUDES or len(within) > _MAX_INCLUDE_DEPTH:
            cause = f"the limit is {_MAX_INCLUDES:,} includes, {_MAX_INCLUDE_DEPTH} deep"
            raise PackedError("limit-exceeded", cause, path=path, line=line)
        self._read(text, file, environment, within)


def _change_environment(directive: Directive, begun: list[tuple[str, int]], path: str) -> None:
    words, line = directive
    kind = words[1].lower() if len(words) > 1 else ""
    if kind not in (TYPE, INSTANCE):
        raise fault(f"'{words[0]}' takes {TYPE} or {INSTANCE}", path, line)
    if words[0] == ":begin":
        begun.append((kind, line))
    elif not begun or begun.pop()[0] != kind:
        raise fault(f"':end {kind}' ends nothing that was begun", path, line)


def _beside(path: str, name: str) -> str:
    file = Path(path).parent / name
    # The shorter spelling is for messages, and wrong where ".." follows a link.
    short = os.path.normpath(file)
    same = "\0" not in name and os.path.realpath(short) == os.path.realpath(file)
    return short if same else str(file)


def _named_file(file: str, path: str, line: int) -> str:
    if not os.path.isfile(file):  # noqa: PTH113
        raise fault(f"there is no file {excerpt(file, 200)}", path, line)
    with open_input(file) as opened:
        return decoded(opened.read(), file)


def encoding_of(data: bytes) -> str:
    """What a byte order mark says, or a `coding:` comment in the first two lines, or UTF-8."""
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return encoding
    declared = _CODING.search(b"\n".join(data[:1024].splitlines()[:2]))
    return re.sub("-(unix|dos|mac)$", "", declared[1].decode().lower()) if declared else "utf-8"


def decoded(data: bytes, path: str) -> str:
    encoding = encoding_of(data)
    try:
        return re.sub("\r\n?", "\n", data.decode(encoding))
    except UnicodeDecodeError as error:
        cause = f"this is not {encoding}; name the encoding in a first line '; coding: NAME'"
        line = data.count(b"\n", 0, error.start) + 1
        raise PackedError("bad-encoding", cause, path=path, line=line) from None
    except (LookupError, UnicodeError):
        raise PackedError("bad-encoding", f"there is no encoding {encoding}", path=path) from None

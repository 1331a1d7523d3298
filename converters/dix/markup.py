"""XML in one spelling, so that pieces of entries are joined and compared as strings."""

from __future__ import annotations

import re
from collections.abc import Mapping

from packedfmt._base.errors import PackedError, excerpt

_IN_TEXT = {"&": "&amp;", "<": "&lt;", ">": "&gt;", "\t": "&#9;", "\n": "&#10;", "\r": "&#13;"}
_TEXT = str.maketrans(_IN_TEXT)
_VALUE = str.maketrans(_IN_TEXT | {'"': "&quot;"})
_CHARACTERS = {reference: chr(code) for code, reference in _VALUE.items()}
_REFERENCE = re.compile("|".join(_CHARACTERS))
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def escaped(text: str) -> str:
    return text.translate(_TEXT)


def unescaped(xml: str) -> str:
    return _REFERENCE.sub(lambda found: _CHARACTERS[found[0]], xml) if "&" in xml else xml


def start_tag(name: str, attributes: Mapping[str, str], end: str = ">") -> str:
    listed = "".join([f' {key}="{text.translate(_VALUE)}"' for key, text in attributes.items()])
    return f"<{name}{listed}{end}"


def check_characters(text: str) -> None:
    if found := _NOT_XML.search(text):
        raise unfit(f"{excerpt(text)} has U+{ord(found[0]):04X}, a character that XML cannot hold")


def unfit(cause: str) -> PackedError:
    return PackedError("not-an-entry", cause)


def malformed(cause: str, line: int | None = None) -> PackedError:
    return PackedError("bad-dix", cause, line=line)

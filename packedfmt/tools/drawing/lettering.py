"""A pack's strings, made fit to stand in a picture: visible, inert and of known width."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Sequence

from wcwidth import wcswidth

from packedfmt.core.model import Pattern, Rule, Triple, Type, quote
from packedfmt.core.model.rule import property_terms

#: Invisible, and ends a right-to-left run, which would otherwise draw its neighbours in.
LEFT_TO_RIGHT = "\u200e"

_LONGEST_WORD = 40
_HIDDEN = frozenset({"Cc", "Cf", "Cs", "Cn", "Zl", "Zp"})
# Persian, Indic scripts and emoji are spelled with these.
_JOINERS = "\u200c\u200d"

Measure = Callable[[str], float]


def cells(text: str) -> int:
    """How many columns of a terminal the text takes."""
    return len(text) if text.isascii() else int(wcswidth(text))


def word(atom: str, ascii_only: bool) -> str:
    r"""An atom as a label: bare if all of it can be seen, and otherwise quoted as in Prolog.

    >>> print(word("Größe", False), word("Größe", True), word("\x1b[2J", False), word("", False))
    Größe 'Gr\xf6\\xdf\e' '\x1b\[2J' ''
    """
    text = atom[:_LONGEST_WORD]
    plain = text == " ".join(text.split()) == _spelled_out(text, ascii_only)
    if not (plain and cells(text[:1]) > 0 and not re.fullmatch("'.*'", text)):
        text = _spelled_out(quote(text), ascii_only)
    if len(atom) > _LONGEST_WORD:
        text += "..." if ascii_only else "…"
    return bidi_isolated(text)


def prose(text: str, ascii_only: bool) -> list[str]:
    """The words of a text of any length, with escapes for whatever cannot be seen."""
    return [bidi_isolated(_spelled_out(part, ascii_only)) for part in text.split(" ")]


def constant(value: str | Type | Pattern, ascii_only: bool) -> str:
    """A value as a label. An atom that could pass for a type or pattern is quoted."""
    if isinstance(value, Type):
        return f"type({word(value.name, ascii_only)})"
    if isinstance(value, Pattern):
        return f"pattern({word(value.text, ascii_only)})"
    label = word(value, ascii_only)
    return quote(label) if label.startswith(("type(", "pattern(")) else label


def line_parts(rule: Rule, ascii_only: bool) -> list[str]:
    """The rule's line, cut after each constraint, with escapes for whatever cannot be seen."""
    parts = ["rule(["]
    # No term holds a line feed, so one marks where a list of constraints may be cut.
    terms = ",\n".join(property_terms(rule.properties, lambda own: ",\n".join(map(str, own))))
    lists: list[Sequence[Triple | str]] = [rule.source, rule.target]
    if terms:
        lists.append(terms.split(",\n"))
    for items, end in zip(lists, ["],[", "],[", "])."][-len(lists) :], strict=True):
        for number, item in enumerate(items):
            text = _spelled_out(str(item), ascii_only)
            if number:
                parts[-1] += ","
            # Only a Latin letter keeps two constraints from changing places.
            if not re.match("'?[A-Za-z]", text) and _runs_leftwards(parts[-1]):
                parts[-1] += LEFT_TO_RIGHT
            parts.append(text)
        parts[-1] += end
    return parts


def bidi_isolated(text: str) -> str:
    """The text, kept from changing places with what stands beside it."""
    return f"{LEFT_TO_RIGHT}{text}{LEFT_TO_RIGHT}" if _runs_leftwards(text) else text


def wrapped(items: Iterable[str], gap: str, room: float, measure: Measure = cells) -> Iterator[str]:
    """Lines that fit in `room`. An item is cut only if it is too long for a line of its own."""
    line, used = "", 0.0
    for item in items:
        size = measure(item)
        if line and used + measure(gap) + size <= room:
            line += gap + item
            used += measure(gap) + size
            continue
        for piece in [item] if size <= room else map(bidi_isolated, _pieces(item, room, measure)):
            if line:
                yield line
            line = piece
        used = measure(line)
    if line:
        yield line


def _pieces(text: str, room: float, measure: Measure) -> Iterator[str]:
    start, used = 0, 0.0
    for index, character in enumerate(text):
        # The selector of an emoji's wide form has no width alone, but adds a column.
        size = measure(" " if character == "\ufe0f" else character)
        if used + size > room and index > start:
            yield text[start:index]
            start, used = index, 0.0
        used += size
    yield text[start:]


def _spelled_out(text: str, ascii_only: bool) -> str:
    def spell(found: re.Match[str]) -> str:
        hidden = unicodedata.category(found[0]) in _HIDDEN and found[0] not in _JOINERS
        return f"\\x{ord(found[0]):x}\\" if hidden or ascii_only else found[0]

    return re.sub("[^ -~]", spell, text)


def _runs_leftwards(text: str) -> bool:
    return not text.isascii() and any(
        unicodedata.bidirectional(character) in ("R", "AL", "AN") for character in text
    )

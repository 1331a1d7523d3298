"""A pair of words as a pack, with the notes that lead back to its entry."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from packedfmt.core.model import Side

from .layout import DEFAULT_SECTION
from .markup import start_tag
from .paradigms import WordPair
from .words import LEMMA, LexicalUnit, TagNames, spelt, starts_with_word, units_of, xml_of

#: Before the name of an entry's attribute, in that of a note.
PREFIX = "dix:"
WEIGHT = "dix:w"
# These notes are spelt so that no attribute can have their names.
SECTION = "dix:<section>"
#: On the first pair of an entry that would otherwise be written in another way: that entry.
ENTRY = "dix:<e>"
#: A pair whose sides have something that constraints do not say, such as tags amid a lemma.
PAIR = "dix:<p>"


class PairRule(NamedTuple):
    source: Side
    target: Side
    scores: dict[str, str]
    notes: dict[str, str]


def rule_of(pair: WordPair, section: str, tags: TagNames) -> PairRule:
    left, right = units_of(pair.left), units_of(pair.right)
    notes = {PREFIX + name: text for name, text in pair.attributes.items()}
    if section != DEFAULT_SECTION:
        notes[SECTION] = section
    if not (_is_plain(left, pair.left, tags) and _is_plain(right, pair.right, tags)):
        notes[PAIR] = pair_xml(pair.left, pair.right)
    scores = {WEIGHT: pair.weight} if pair.weight else {}
    return PairRule(tags.side(left), tags.side(right, len(left)), scores, notes)


def _is_plain(units: list[LexicalUnit], xml: str, tags: TagNames) -> bool:
    in_order = all(tags.is_in_order(unit.tags) for unit in units)
    return in_order and starts_with_word(units) and xml_of(units) == xml


def entry_note(xml: str, source: Side, target: Side) -> str:
    """The entry with `<pred/>` for its lemmas, so that entries of one shape have one note."""
    for full, short in _lemma_places(source, target):
        xml = xml.replace(full, short, 1)
    return xml


def noted_entry(note: str, source: Side, target: Side) -> str:
    for full, short in _lemma_places(source, target):
        note = note.replace(short, full, 1)
    return note


def _lemma_places(source: Side, target: Side) -> Iterator[tuple[str, str]]:
    for element, side in ("<l>", source), ("<i>", source), ("<r>", target):
        match side.constraints[:1]:
            case [(_, relation, _, str(lemma))] if relation == LEMMA:
                yield element + spelt(lemma), f"{element}<{LEMMA}/>"


def pair_xml(left: str, right: str) -> str:
    return f"<p><l>{left}</l><r>{right}</r></p>"


def entry_xml(attributes: Mapping[str, str], pair: str) -> str:
    return f"{start_tag('e', attributes)}{pair}</e>"

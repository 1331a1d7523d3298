"""From a dictionary to packs."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import BinaryIO

from packedfmt._base.errors import PackedError
from packedfmt._base.refusals import refuse
from packedfmt._base.reporting import note
from packedfmt.core.model import Pack
from packedfmt.core.model.description import Description
from packedfmt.core.model.header import Header

from .layout import LAYOUT, layout_text, section_name
from .pairs import ENTRY, WEIGHT, entry_note, entry_xml, pair_xml, rule_of
from .paradigms import NUMBER, Paradigms, WordPair
from .syntax import DixDocument, DixEntry, read_document, stop_at
from .words import MAIN_SECTION, TagNames, units_of


def read_packs(file: BinaryIO) -> tuple[Header, Iterator[Pack]]:
    document = read_document(file, refuse)
    paradigms = Paradigms(document.paradigms)
    layout, entries = _parted(document, paradigms, refuse)
    kept = sum(isinstance(item, DixEntry) for section in layout.sections for item in section.items)
    if kept:
        note(
            "entries that give no rule, such as ignored ones and regular expressions, "
            f"are kept in the option {LAYOUT}: {kept:,}"
        )
    weighted = any(
        isinstance(item, DixEntry) and NUMBER.fullmatch(item.attributes.get("w", ""))
        for group in (*document.paradigms, *document.sections)
        for item in group.items
    )
    options = {**Description((WEIGHT,) * weighted).options(), LAYOUT: layout_text(layout)}
    return Header(options=options), _packs(entries, paradigms, TagNames(document.tags))


def lemma_pairs(file: BinaryIO) -> Iterator[tuple[str, str]]:
    """The lemmas that translate each other, in whichever direction and variant."""
    document = read_document(file, stop_at)
    paradigms = Paradigms(document.paradigms)
    for _, entry in _parted(document, paradigms, stop_at)[1]:
        for pair in paradigms.pairs(entry):
            yield _lemmas(pair.left), _lemmas(pair.right)


def _lemmas(side: str) -> str:
    return " ".join(unit.lemma for unit in units_of(side))


def _parted(
    document: DixDocument, paradigms: Paradigms, on_bad_entry: Callable[[PackedError], None]
) -> tuple[DixDocument, list[tuple[str, DixEntry]]]:
    """The layout, and the entries that are rules, each with its section."""
    layout = replace(document, sections=[s._replace(items=[]) for s in document.sections])
    finite: list[bool | None] = []
    for entry in (e for s in document.sections for e in s.items if isinstance(e, DixEntry)):
        try:
            is_finite = paradigms.is_finite(entry)
        except PackedError as error:
            on_bad_entry(error)
            finite.append(None)
            continue
        if is_finite:
            paradigms.count(entry)
        finite.append(is_finite)
    # Only now that all are known to be within the limits is any expanded.
    verdicts = iter(finite)
    rules = []
    for section, kept in zip(document.sections, layout.sections, strict=True):
        name, items = section_name(section), kept.items
        for item in section.items:
            if not isinstance(item, DixEntry) or (verdict := next(verdicts)) is None:
                continue
            if not (verdict and _has_pairs(item, paradigms)):
                items.append(item)
                continue
            rules.append((name, item))
            if items and isinstance(items[-1], int):
                items[-1] += 1
            else:
                items.append(1)
    return layout, rules


def _has_pairs(entry: DixEntry, paradigms: Paradigms) -> bool:
    return not any(isinstance(part, str) for part in entry.parts) or bool(paradigms.pairs(entry))


def _packs(
    entries: list[tuple[str, DixEntry]], paradigms: Paradigms, tags: TagNames
) -> Iterator[Pack]:
    seen: set[tuple[str, tuple[str | tuple[str, str], ...]]] = set()
    for section, entry in entries:
        # Numbers would take up to a tenth of an archive.
        pack_id = section.rpartition("@")[0] or MAIN_SECTION
        for at, pair in enumerate(paradigms.pairs(entry)):
            source, target, scores, notes = rule_of(pair, section, tags)
            # Pairs that repeat would be merged on the way back.
            if at == 0 and (entry.xml != _plain_xml(pair) or (section, entry.parts) in seen):
                notes[ENTRY] = entry_note(entry.xml, source, target)
            try:
                yield Pack(pack_id, source, target, scores=scores, notes=notes)
            except PackedError as error:
                raise error.locate(line=entry.line) from None
        seen.add((section, entry.parts))


def _plain_xml(pair: WordPair) -> str:
    attributes = {name: text for name, text in pair.attributes.items() if name.isascii()}
    attributes |= {"w": pair.weight} if pair.weight else {}
    return entry_xml(attributes, pair_xml(pair.left, pair.right))

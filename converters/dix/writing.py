"""From packs to a dictionary."""

from __future__ import annotations

import math
import re
from collections import deque
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from itertools import islice
from typing import BinaryIO

from packedfmt._base.errors import PackedError, TooTangledError, excerpt
from packedfmt._base.refusals import refuse
from packedfmt._base.reporting import warn
from packedfmt.core.model import Pack, Rule
from packedfmt.core.model.header import Header
from packedfmt.core.model.parts import NO_PROPERTIES
from packedfmt.core.model.rule import instantiate

from .layout import DEFAULT_SECTION, document_lines, layout_of, new_section, section_name
from .markup import check_characters, unescaped, unfit
from .pairs import (
    ENTRY,
    PAIR,
    PREFIX,
    SECTION,
    WEIGHT,
    PairRule,
    entry_xml,
    noted_entry,
    pair_xml,
    rule_of,
)
from .paradigms import Paradigms, WordPair
from .syntax import DixEntry, EntryList, parse_entry
from .words import TAG, TagNames, starts_with_word, xml_of

MAX_UNSIZED_RULES = 1_000_000
_NAMED_SCORES = 5
_PROBABILITIES = {"LR": "p(t|s)", "RL": "p(s|t)"}
_ATTRIBUTE = re.compile(rf"{PREFIX}([A-Za-z_][A-Za-z0-9_.:-]*)")
_GIVE_SIZE = "an entry holds only a rule of size 1, so give --max-size 1"


def write_packs(
    file: BinaryIO, header: Header, packs: Iterable[Pack], max_size: int | None
) -> None:
    """Nothing is written before the last pack, as the tags are declared above the entries."""
    writer = _DixWriter(header.options, max_size)
    writer.add_all(iter(packs))
    file.write(b'<?xml version="1.0" encoding="UTF-8"?>\n')
    lines = writer.lines()
    while batch := list(islice(lines, 4096)):
        file.write("\n".join([*batch, ""]).encode())
    if unused := sorted(writer.unused_scores):
        named = ", ".join(map(excerpt, unused[:_NAMED_SCORES]))
        more = " and others" * (len(unused) > _NAMED_SCORES)
        warn(f"a dictionary has only weights, and drops the scores {named}{more}")


class _DixWriter:
    def __init__(self, options: Mapping[str, str], max_size: int | None) -> None:
        self.unused_scores: set[str] = set()
        self._max_size = max_size
        self._layout = layout_of(options)
        self._paradigms = Paradigms(self._layout.paradigms)
        self._tags = TagNames(self._layout.tags)
        self._sections: dict[str, list[str]] = {}
        # For an entry without its weight: where it is in its section, and that weight.
        self._places: dict[tuple[str, str], tuple[int, float]] = {}

    def add_all(self, packs: Iterator[Pack]) -> None:
        ahead: deque[Pack] = deque()
        while True:
            if not ahead:
                ahead.extend(islice(packs, 1))
            if not ahead:
                return
            if not self._restore_entry(ahead, packs):
                self._add_pack(ahead.popleft())

    def _restore_entry(self, ahead: deque[Pack], packs: Iterator[Pack]) -> bool:
        """Write an entry as it was read, if the next packs are still all that it stands for."""
        notes = ahead[0].notes
        if ENTRY not in notes:
            return False
        section = notes.get(SECTION, DEFAULT_SECTION)
        try:
            check_characters(section)
            entry = parse_entry(noted_entry(notes[ENTRY], ahead[0].source, ahead[0].target))
            pairs = self._paradigms.pairs(entry) if self._paradigms.is_finite(entry) else []
        except PackedError:
            return False
        ahead.extend(islice(packs, max(len(pairs) - len(ahead), 0)))
        if not 0 < len(pairs) <= len(ahead) or not all(
            _is_unchanged(pack, rule_of(pair, section, self._tags))
            for pack, pair in zip(ahead, pairs, strict=False)
        ):
            return False
        for _ in pairs:
            self.unused_scores |= ahead.popleft().scores.keys() - {WEIGHT}
        self._sections.setdefault(section, []).append(entry.xml)
        return True

    def _add_pack(self, pack: Pack) -> None:
        rules, larger = self._smallest_rules(pack)
        if larger:
            cause = f"has rules of size 2 or more, and {_GIVE_SIZE}"
            refuse(unfit(cause).locate(pack_id=pack.id), larger)
        # A pack's scores and notes say nothing of one rule among several.
        alone = len(rules) == 1 and not larger and _has_one_rule(pack)
        used = [WEIGHT] if WEIGHT in pack.scores else _PROBABILITIES.values()
        self.unused_scores |= pack.scores.keys() - set(used if alone else ())
        for rule in rules:
            try:
                self._add_rule(pack, rule, *((pack.scores, pack.notes) if alone else ({}, {})))
            except PackedError as error:
                refuse(error.locate(pack_id=pack.id))

    def _smallest_rules(self, pack: Pack) -> tuple[list[Rule], int]:
        """Those that may fit, and the number of the others, which need not be listed."""
        if _is_one_context(pack):
            root, sides = pack.source.deps[0].parent, (pack.source, pack.target)
            return [instantiate(sides[0].constraints, sides[1].constraints, root, {root}, 1)], 0
        if self._max_size == 1:
            return list(pack.rules(1)), 0
        total = None
        with suppress(TooTangledError):
            total = pack.count(self._max_size)
        if total is None or (self._max_size is None and total > MAX_UNSIZED_RULES):
            raise unfit(f"has too many rules; {_GIVE_SIZE}").locate(pack_id=pack.id)
        rules = list(pack.rules(1))
        return rules, total - len(rules)

    def _add_rule(
        self, pack: Pack, rule: Rule, scores: Mapping[str, str], notes: Mapping[str, str]
    ) -> None:
        if pack.properties != NO_PROPERTIES:
            raise unfit("an entry has no context, filter or flag, as this rewrite rule has")
        if not pack.target.deps:
            raise unfit("an entry has two sides, and this fragment has no target")
        pair = self._noted_pair(pack, notes) or self._pair(rule)
        section = notes.get(SECTION, DEFAULT_SECTION)
        attributes = {
            m[1]: text for name, text in notes.items() if (m := _ATTRIBUTE.fullmatch(name))
        }
        for text in (section, *attributes.values()):
            check_characters(text)
        for direction, weight in _weights(scores, attributes.get("r")):
            self._add_entry(section, attributes | direction, pair, weight)

    def _noted_pair(self, pack: Pack, notes: Mapping[str, str]) -> str | None:
        if PAIR in notes:
            with suppress(PackedError):
                match parse_entry(f"<e>{notes[PAIR]}</e>"):
                    case DixEntry(parts=[(left, right)], has_pattern=False):
                        rule = rule_of(WordPair(left, right, {}), DEFAULT_SECTION, self._tags)
                        if (rule.source, rule.target) == (pack.source, pack.target):
                            return pair_xml(left, right)
        return None

    def _pair(self, rule: Rule) -> str:
        sides = {"source": rule.source, "target": rule.target}
        units = {side: self._tags.units(triples, side) for side, triples in sides.items()}
        for side, found in units.items():
            if not starts_with_word(found):
                raise unfit(f"the {side} has no lemma (pred), or one that starts with a space")
        return pair_xml(*map(xml_of, units.values()))

    def _add_entry(
        self, section: str, attributes: dict[str, str], pair: str, weight: str | None
    ) -> None:
        """Of equal entries one is written, where the first stood and with the lowest weight."""
        entries = self._sections.setdefault(section, [])
        unweighted = entry_xml(attributes, pair)
        xml = unweighted if weight is None else entry_xml(attributes | {"w": weight}, pair)
        cost = math.inf if weight is None else float(weight)
        at, lowest = self._places.setdefault((section, unweighted), (len(entries), cost))
        if at == len(entries):
            entries.append(xml)
        elif cost < lowest:
            entries[at] = xml
            self._places[section, unweighted] = at, cost

    def lines(self) -> Iterator[str]:
        layout = self._layout
        known = set(map(section_name, layout.sections))
        layout.sections += [new_section(name) for name in self._sections if name not in known]
        layout.sections = layout.sections or [new_section(DEFAULT_SECTION)]
        groups = (*layout.paradigms, *layout.sections)
        kept = [item.xml for group in groups for item in group.items if isinstance(item, DixEntry)]
        for entries in (kept, *self._sections.values()):
            for tag in dict.fromkeys(tag for xml in entries for tag in TAG.findall(xml)):
                layout.tags.setdefault(name := unescaped(tag), self._tags.comments.get(name, ""))
        waiting = {name: iter(entries) for name, entries in self._sections.items()}
        last = {section_name(section): section for section in layout.sections}

        def entries_of(section: EntryList) -> Iterator[str]:
            entries = waiting.get(name := section_name(section), iter(()))
            for item in section.items:
                yield from islice(entries, item) if isinstance(item, int) else [item.xml]
            if section is last[name]:
                yield from entries

        return document_lines(layout, entries_of)


def _is_unchanged(pack: Pack, rule: PairRule) -> bool:
    notes = {name: text for name, text in pack.notes.items() if name.startswith(PREFIX)}
    notes.pop(ENTRY, None)
    scores = {n: v for n, v in pack.scores.items() if n in (WEIGHT, *_PROBABILITIES.values())}
    return pack.properties == NO_PROPERTIES and (pack.source, pack.target, scores, notes) == rule


def _is_one_context(pack: Pack) -> bool:
    deps = pack.source.deps
    return deps == pack.target.deps and not (deps[0].optional or deps[0].obligatory)


def _has_one_rule(pack: Pack) -> bool:
    has_remarks = pack.scores or pack.notes
    return not has_remarks or _is_one_context(pack) or len(list(islice(pack.rules(), 2))) == 1


def _weights(
    scores: Mapping[str, str], only: str | None
) -> list[tuple[dict[str, str], str | None]]:
    """One `w` serves both directions, so each probability needs an entry of its own."""
    if WEIGHT in scores or not any(name in scores for name in _PROBABILITIES.values()):
        return [({}, scores.get(WEIGHT))]
    return [
        ({"r": direction}, _cost(name, scores[name]) if name in scores else None)
        for direction, name in _PROBABILITIES.items()
        if only == direction or only not in _PROBABILITIES
    ]


def _cost(name: str, probability: str) -> str:
    if not 0 < float(probability) <= 1:
        raise unfit(f"a weight needs a probability above 0, and {name} is {excerpt(probability)}")
    return f"{abs(math.log(float(probability))):.6f}"

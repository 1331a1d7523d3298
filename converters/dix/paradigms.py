"""The pairs that an entry stands for. How many they are is known before any is made."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from packedfmt._base.errors import excerpt, over_limit

from .markup import malformed
from .syntax import DixEntry, EntryList

MAX_ENTRY_PAIRS = 100_000
MAX_PAIR_LENGTH = 10_000
MAX_NESTING = 64
MAX_PAIRS = 5_000_000
MAX_LENGTH = 2**29

NUMBER = re.compile(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?")
# The direction that is left to a pair where no variant suits all of its parts.
_WITHOUT_VARIANT = {"alt": None, "v": "LR", "vl": "LR", "vr": "RL"}
# Sizes stop here, far past every limit, as each paradigm may square them.
_CEILING = 2**62


class WordPair(NamedTuple):
    left: str
    right: str
    attributes: Mapping[str, str]
    weight: str | None = None


class Extent(NamedTuple):
    """At most so many pairs, so long in all, and so long each, from paradigms so deep."""

    pairs: int = 1
    length: int = 0
    longest: int = 0
    depth: int = 0


@dataclass
class _Paradigm:
    #: Each with the paradigms that its names meant there, as a later `<pardef>` may add to one.
    entries: list[tuple[DixEntry, Mapping[str, _Paradigm]]]
    extent: Extent
    earlier: _Paradigm | None
    counted: bool = False
    pairs: list[WordPair] | None = None


class Paradigms:
    """A dictionary's paradigms. As in lttoolbox, each may use only those above it."""

    def __init__(self, definitions: Sequence[EntryList]) -> None:
        self._known: dict[str, _Paradigm] = {}
        self._names = {definition.attributes["n"] for definition in definitions}
        self._pairs = self._length = 0
        for definition in definitions:
            self._define(definition.attributes["n"], definition.items)

    def _define(self, name: str, items: Iterable[DixEntry | int]) -> None:
        entries = [item for item in items if isinstance(item, DixEntry) and not item.ignored]
        for entry in entries:
            if name in entry.parts:
                raise malformed(f"the paradigm {excerpt(name)} uses itself, a cycle", entry.line)
            self._used(entry)
        # A pattern is no pair of words, but leaves the paradigm's other pairs as they are.
        entries = [entry for entry in entries if not entry.has_pattern]
        extents = [self.extent(entry) for entry in entries]
        if earlier := self._known.get(name):
            extents.append(earlier.extent)
        pairs, lengths, longest, depths = zip(Extent(0), *extents, strict=True)
        extent = Extent(sum(pairs), sum(lengths), max(longest), 1 + max(depths))
        self._known[name] = _Paradigm([(e, self._used(e)) for e in entries], extent, earlier)

    def _used(self, entry: DixEntry) -> dict[str, _Paradigm]:
        names = [part for part in entry.parts if isinstance(part, str)]
        for name in names:
            if name in self._names and name not in self._known:
                cause = "is used above its definition, which is not allowed as it may make a cycle"
                raise malformed(f"the paradigm {excerpt(name)} {cause}", entry.line)
            if name not in self._known:
                raise malformed(f"the paradigm {excerpt(name)} is not defined", entry.line)
        return {name: self._known[name] for name in names}

    def extent(self, entry: DixEntry) -> Extent:
        used = self._used(entry)
        pairs, length, longest, depth = 1, 0, 0, 0
        for part in entry.parts:
            if isinstance(part, str):
                more = used[part].extent
            else:
                more = Extent(1, size := len(part[0]) + len(part[1]), size)
            # An empty paradigm counts as one pair, since the parts before it are still expanded.
            choices = max(more.pairs, 1)
            length = min(length * choices + more.length * pairs, _CEILING)
            pairs = min(pairs * choices, _CEILING)
            longest = min(longest + more.longest, _CEILING)
            depth = max(depth, more.depth)
        return Extent(pairs, length, longest, depth)

    def is_finite(self, entry: DixEntry) -> bool:
        """Whether it stands for pairs of words. If so, it is held to the limits of one entry."""
        if entry.ignored:
            return False
        extent = self.extent(entry)
        if entry.has_pattern:
            return False
        for what, value, limit in (
            ("pairs from one entry", extent.pairs, MAX_ENTRY_PAIRS),
            ("characters in a pair", extent.longest, MAX_PAIR_LENGTH),
            ("levels of paradigms", extent.depth, MAX_NESTING),
        ):
            if value > limit:
                raise over_limit(what, None, limit).locate(line=entry.line)
        return True

    def count(self, entry: DixEntry) -> None:
        """Hold a finite entry, and those counted before it, to the limits of a dictionary."""
        self._count(self.extent(entry), self._used(entry).values())
        if self._pairs > MAX_PAIRS:
            raise over_limit("pairs in a dictionary", None, MAX_PAIRS).locate(line=entry.line)
        if self._length > MAX_LENGTH:
            raise over_limit("characters in all pairs", None, MAX_LENGTH).locate(line=entry.line)

    def _count(self, extent: Extent, used: Iterable[_Paradigm]) -> None:
        self._pairs += extent.pairs
        self._length += extent.length
        for paradigm in used:
            if not paradigm.counted:
                paradigm.counted = True
                inner = [inner for _, names in paradigm.entries for inner in names.values()]
                self._count(paradigm.extent, filter(None, [paradigm.earlier, *inner]))

    def pairs(self, entry: DixEntry) -> list[WordPair]:
        """The pairs of a finite entry, but for those through a pattern in a paradigm."""
        return _expanded(entry, self._known)


def _expanded(entry: DixEntry, used: Mapping[str, _Paradigm]) -> list[WordPair]:
    attributes = dict(entry.attributes)
    weight = attributes.pop("w") if NUMBER.fullmatch(attributes.get("w", "")) else None
    pairs = [WordPair("", "", attributes)]
    for part in entry.parts:
        if isinstance(part, str):
            endings = _pairs_of(used[part])
        else:
            # lt-comp adds an entry's weight once for each part that has any symbol.
            endings = [WordPair(*part, {}, weight if any(part) else None)]
        pairs = [joined for a in pairs for b in endings if (joined := _joined(a, b))]
    return pairs


def _pairs_of(paradigm: _Paradigm) -> list[WordPair]:
    if paradigm.pairs is None:
        earlier = _pairs_of(paradigm.earlier) if paradigm.earlier else []
        paradigm.pairs = earlier + [p for entry in paradigm.entries for p in _expanded(*entry)]
    return paradigm.pairs


def _joined(first: WordPair, second: WordPair) -> WordPair | None:
    attributes = _common(first.attributes, second.attributes)
    if attributes is None:
        return None
    weight = first.weight or second.weight
    if first.weight and second.weight:
        weight = f"{float(first.weight) + float(second.weight):.12g}"
    return WordPair(first.left + second.left, first.right + second.right, attributes, weight)


def _common(first: Mapping[str, str], second: Mapping[str, str]) -> Mapping[str, str] | None:
    """The attributes of two joined parts, or None if their restrictions exclude each other."""
    if not second:
        return first
    attributes = {**second, **{name: text for name, text in first.items() if text}}
    directions = {first.get("r"), second.get("r")}
    for name, direction in _WITHOUT_VARIANT.items():
        if first.get(name) and second.get(name):
            attributes[name] = " ".join(v for v in first[name].split() if v in second[name].split())
            if not attributes[name]:
                if direction is None:
                    return None
                del attributes[name]
                directions.add(direction)
    if len(named := set(filter(None, directions))) > 1:
        return None
    return attributes | {"r": named.pop()} if named else attributes

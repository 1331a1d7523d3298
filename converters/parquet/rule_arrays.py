"""The columns of rules without features, made by NumPy from the kernel's masks and lines.

It does for some thousands of rules at once what `instantiate` in the model does for one.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache
from typing import Any

import numpy as np
import pyarrow as pa

from packedfmt.core.kernel import unpack
from packedfmt.core.kernel.batch import ABSENT, TOP, Batch
from packedfmt.core.model.unpacking import Place

from .arrays import BatchArrays, Numbers, lists, offsets, owners, ranges, split_strings, structs
from .schema import TEXT

LEMMA = "pred"
# Rules are taken together until their packs, counted once for each rule, have so many bytes of
# strings and of the arrays below.
_WORK_BYTES = 2**25
_BYTES_AN_ITEM = 32


def kernel_columns(
    batch: Batch, max_size: int | None, first: int, start: Place | None, schema: Any
) -> Iterator[tuple[Numbers, dict[str, Any]]]:
    """From a place in pack `first` on, some rules at a time: their packs, and their columns."""
    arrays = BatchArrays(batch)
    kind, lemma = schema.field("source").type.value_type, arrays.symbols.index(LEMMA).as_py()
    items = np.diff(arrays.contexts).astype(np.int64) + np.diff(arrays.sources)
    costs = _BYTES_AN_ITEM * items + np.frombuffer(batch.string_bytes(), np.int64)
    lines = _LineQueue(unpack.lines(batch, max_size, first, start, None, unpack.LineBuffer()))
    for masks in _gathered(unpack.masks(batch, max_size, 0, first, start), costs.tolist()):
        rules = _SelectedRules(arrays, masks)
        columns = {"root": pa.array(rules.roots), "size": pa.array(rules.sizes())}
        columns["line"] = lines.take(len(rules.packs))
        yield rules.packs, columns | rules.sides(kind, lemma)


def _gathered(masks: Iterator[unpack.Masks], costs: list[int]) -> Iterator[list[unpack.Masks]]:
    waiting: list[unpack.Masks] = []
    room = _WORK_BYTES
    for rest in masks:
        cost = costs[rest.position]
        while (fit := max(room // cost, 1)) <= len(rest.roots):
            yield [*waiting, rest._replace(roots=rest.roots[:fit], selected=rest.selected[:fit])]
            rest = rest._replace(roots=rest.roots[fit:], selected=rest.selected[fit:])
            waiting, room = [], _WORK_BYTES
        if len(rest.roots):
            waiting.append(rest)
            room -= cost * len(rest.roots)
    if waiting:
        yield waiting


class _LineQueue:
    def __init__(self, chunks: Iterator[tuple[int, memoryview]]) -> None:
        self._chunks = chunks
        self._waiting = pa.array([], TEXT)

    def take(self, count: int) -> Any:
        parts, held = [self._waiting], len(self._waiting)
        while held < count:
            rules, text = next(self._chunks)
            parts.append(split_strings(bytes(text), b"\n"))
            held += rules
        lines = pa.concat_arrays(parts)
        self._waiting = lines[count:]
        return lines[:count]


class _SelectedRules:
    """Some rules of a batch. A *slot* is one rule's copy of one context of its pack."""

    def __init__(self, arrays: BatchArrays, masks: list[unpack.Masks]) -> None:
        self._arrays = arrays
        self.packs = np.repeat([m.position for m in masks], [len(m.roots) for m in masks])
        self.roots = np.concatenate([m.roots for m in masks])
        widths = np.diff(arrays.contexts)[self.packs]
        self._first_slots, self._rules = offsets(widths), owners(widths)
        self._contexts = ranges(arrays.contexts[self.packs], widths)
        in_tree = (arrays.links[:, 0] | arrays.links[:, 1]) != ABSENT
        self._selected = np.zeros(len(self._contexts), np.bool_)
        self._selected[in_tree[self._contexts]] = np.concatenate([m.selected.flat for m in masks])
        self._is_root = arrays.numbers[self._contexts] == self.roots[self._rules]

    def sizes(self) -> Numbers:
        links = self._arrays.links
        obligatory = ((links & 1 == 1) & (links != TOP)).any(axis=1)
        sized = self._is_root | (self._selected & ~obligatory[self._contexts])
        return np.bincount(self._rules[sized]).astype(np.int32)

    def sides(self, kind: Any, lemma: int) -> dict[str, Any]:
        sides = [self._triples(side) for side in (0, 1)]
        names, codes = self._names(sides)
        symbols, columns = self._arrays.symbols, {}
        for name, (rule, relation, subject, value) in zip(("source", "target"), sides, strict=True):
            is_atom = value < 0
            fields = {
                "relation": symbols.take(relation),
                "subject": names.take(codes[subject]),
                "node": names.take(pa.array(codes[np.maximum(value, 0)], mask=is_atom)),
                "atom": symbols.take(pa.array(~value, mask=~is_atom)),
            }
            starts = offsets(np.bincount(rule, minlength=len(self.packs)))
            columns[name] = lists(starts, structs(kind, fields))
            found = np.flatnonzero((relation == lemma) & is_atom & self._is_root[subject])
            rules, firsts = np.unique(rule[found], return_index=True)
            lemmas = np.full(len(self.packs), -1)
            lemmas[rules] = ~value[found[firsts]]
            columns[f"{name}_lemma"] = symbols.take(pa.array(lemmas, mask=lemmas < 0))
        return columns

    def _triples(self, side: int) -> tuple[Numbers, ...]:
        """Each one's rule, relation, subject's slot, and value's slot or atom's complement."""
        firsts, lengths = (column[self.packs] for column in self._arrays.side(side))
        rows, rule = ranges(firsts, lengths), owners(lengths)
        base = np.repeat(self._first_slots[:-1], lengths)
        kept = np.flatnonzero(self._selected[base + self._arrays.constraints[:, 0][rows]])
        _, relation, subject, value = self._arrays.constraints[rows[kept]].T
        base = base[kept]
        return rule[kept], relation, base + subject, np.where(value < 0, value, base + value)

    def _names(self, sides: list[tuple[Numbers, ...]]) -> tuple[Any, Numbers]:
        """The names of nodes and variables, and for each slot in use the index of its own."""
        pairs = [np.stack([subject, value], axis=1).ravel() for _, _, subject, value in sides]
        mentions = np.concatenate([np.flatnonzero(self._is_root), *pairs])
        mentions = mentions[mentions >= 0]
        turns = np.arange(len(mentions))
        first_turn = np.full(len(self._contexts), len(mentions))
        np.minimum.at(first_turn, mentions, turns)
        slots = mentions[first_turn[mentions] == turns]
        # A rule's nodes and its variables are numbered apart, each in the order of first mention.
        series = 2 * self._rules[slots] + ~self._selected[slots]
        order = np.argsort(series, kind="stable")
        slots, series = slots[order], series[order]
        numbers = np.arange(len(slots)) - offsets(np.bincount(series))[series]
        codes = np.zeros(len(self._contexts), np.int32)
        codes[slots] = 2 * numbers + (series & 1)
        return _node_names(int(numbers.max()).bit_length()), codes


@cache
def _node_names(bits: int) -> Any:
    return pa.array([name for k in range(2**bits) for name in (f"n({k})", f"X{k}")], TEXT)

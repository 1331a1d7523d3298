"""The side column of the feature `rewrite` (spec/features.md section 15.4)."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import accumulate, chain, pairwise

from packedfmt.core.model.pack import Pack, trusted_pack
from packedfmt.core.model.parts import NO_PROPERTIES, Constraint, Pattern, Properties, Side, Type
from packedfmt.core.model.validation import check_property_counts, check_weight

FEATURE = ARRAY = "rewrite"
BLANK: tuple[int, ...] = (0,) * 6

_HEAD, _WEIGHT = len(BLANK), 1
_TYPE, _PATTERN = 1, 2


def source_constraints(pack: Pack) -> Sequence[Constraint]:
    """All that the kernel takes for the source's."""
    properties = pack.properties
    return (*pack.source.constraints, *properties.context, *chain(*properties.filters))


def spelling(value: Type | Pattern) -> str:
    return value.name if isinstance(value, Type) else value.text


def record_of(pack: Pack, symbol: Callable[[str], int]) -> tuple[int, ...]:
    context, filters, optional, weight, flags = pack.properties
    kinds: list[int] = []
    after = 0
    for place, (*_, value) in enumerate((*source_constraints(pack), *pack.target.constraints)):
        if isinstance(value, Type | Pattern):
            kinds += place - after, _TYPE if isinstance(value, Type) else _PATTERN
            after = place + 1
    return (
        int(optional),
        0 if weight is None else symbol(weight) + 1,
        *map(len, (context, filters, flags)),
        len(kinds) // 2,
        *map(len, filters),
        *map(symbol, chain(*flags)),
        *kinds,
    )


def taken(
    items: Iterator[int], contexts: int, sources: int, fields: Sequence[int]
) -> tuple[int, ...] | None:
    record = [next(items) for _ in range(_HEAD)]
    optional, _, context, filters, flags, kinds = record
    if min(record) < 0 or optional > 1:
        return None
    record += [next(items) for _ in range(filters + 2 * flags + 2 * kinds)]
    if min(record) < 0 or context + sum(record[_HEAD : _HEAD + filters]) > sources:
        return None
    values = fields[3::4]
    for place, kind in _kinds(record):
        if place >= len(values) or values[place] >= 0 or kind not in (_TYPE, _PATTERN):
            return None
    return tuple(record)


def symbols(record: tuple[int, ...]) -> tuple[int, ...]:
    flags = record[_flags(record)]
    return (record[_WEIGHT] - 1, *flags) if record[_WEIGHT] else flags


def renumbered(record: tuple[int, ...], symbol: Callable[[int], int]) -> tuple[int, ...]:
    items, flags = list(record), _flags(record)
    items[flags] = map(symbol, record[flags])
    if record[_WEIGHT]:
        items[_WEIGHT] = symbol(record[_WEIGHT] - 1) + 1
    return tuple(items)


def restored(
    record: tuple[int, ...], numbers: Sequence[int], strings: Mapping[int, str], plain: Pack
) -> Pack:
    rows = [*plain.source.constraints, *plain.target.constraints]
    for place, kind in _kinds(record):
        label, relation, subject, atom = rows[place]
        value = Type(str(atom)) if kind == _TYPE else Pattern(str(atom))
        rows[place] = Constraint(label, relation, subject, value)
    optional, weight, context_length, filter_count = record[:4]
    lengths = [context_length, *record[_HEAD : _HEAD + filter_count]]
    lengths = [len(plain.source.constraints) - sum(lengths), *lengths]
    ends = accumulate([*lengths, len(plain.target.constraints)], initial=0)
    source, context, *filters, target = (tuple(rows[a:b]) for a, b in pairwise(ends))
    flags = [strings[symbol] for symbol in record[_flags(record)]]
    properties = Properties(
        context,
        tuple(filters),
        bool(optional),
        strings[weight - 1] if weight else None,
        tuple(zip(flags[::2], flags[1::2], strict=True)),
    )
    if properties == NO_PROPERTIES:
        properties = NO_PROPERTIES
    sides = Side(plain.source.deps, source), Side(plain.target.deps, target)
    return trusted_pack(plain.id, *sides, plain.roots, properties)


def check(record: tuple[int, ...], strings: Mapping[int, str]) -> None:
    check_property_counts(*record[3:5])
    if record[_WEIGHT]:
        check_weight(strings[record[_WEIGHT] - 1])


def _flags(record: Sequence[int]) -> slice:
    filters, flags = record[3:5]
    return slice(_HEAD + filters, _HEAD + filters + 2 * flags)


def _kinds(record: Sequence[int]) -> Iterator[tuple[int, int]]:
    """The place of each type or pattern among the constraints, and which it is."""
    items, place = iter(record[_flags(record).stop :]), -1
    for gap, kind in zip(items, items, strict=True):
        place += 1 + gap
        yield place, kind

"""Comparing two bags of rules: equal packs cancel, then equal parts, and the rest is listed."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, replace
from hashlib import sha256
from itertools import chain
from tempfile import TemporaryFile
from typing import IO

import numpy as np
from numpy.typing import NDArray

from packedfmt._base.reporting import progress
from packedfmt.core.kernel.batch import Batch
from packedfmt.core.model import Pack
from packedfmt.core.sets.gathering import prompt_batches
from packedfmt.core.sets.ruleset import RuleSet, source_of

from .balance import Balance
from .large_packs import LargeParts, small_count
from .pack_keys import PackKeys, order_keys
from .probing import probed_differences
from .remainder import Remainder, RuleCounter
from .rewrite_order import header_differences, order_differences
from .sameness import RuleDifference, Sameness

MAX_RULES = 10_000_000
#: A rule's canonical form takes far longer to make than its line.
MAX_RULES_IGNORING_ORDER = 500_000
#: The work of splitting and of probing, in constraints looked at, unless more rules may be listed.
_STEPS = 10_000_000


@dataclass(frozen=True)
class Comparison:
    """What `diff` found. Each pair has the first set's figure, and then the second's."""

    #: None if there was too much to list, and no difference was found in other ways.
    same: bool | None
    packs: tuple[int, int]
    #: The packs for which the other set has no equal pack.
    unmatched_packs: tuple[int, int]
    #: The rules that were left to compare one by one. None where a pack is too tangled to count.
    unmatched_rules: tuple[int | None, int | None]
    #: How many rules each set has that the other lacks, copies included. None if not all is known.
    surplus: tuple[int, int] | None
    #: Some of those rules.
    differences: tuple[RuleDifference, ...]
    #: How two sets of rewrite rules differ, if they hold the same rules.
    rewrite_differences: tuple[str, ...] = ()


def compare(sets: Sequence[RuleSet], sameness: Sameness, limit: int, max_rules: int) -> Comparison:
    """Compare two sets that can be read twice. Up to `limit` rules of each are named."""
    rewriting = any("rewrite" in rules.features for rules in sets)
    copies, in_one_order = _unmatched_copies(sets, sameness, rewriting)
    found = _compare_unmatched(sets, copies, sameness, limit, max_rules)
    if not (found.same and rewriting):
        return found
    order = () if in_one_order else order_differences(sets[0], sets[1], sameness)
    return replace(found, rewrite_differences=(*header_differences(sets[0], sets[1]), *order))


def _compare_unmatched(
    sets: Sequence[RuleSet],
    copies: Sequence[NDArray[np.uint32]],
    sameness: Sameness,
    limit: int,
    max_rules: int,
) -> Comparison:
    counter, steps = RuleCounter(sameness.max_size, max_rules), max(_STEPS, max_rules)
    with ExitStack() as stack:
        file = stack.enter_context(TemporaryFile())
        left = []
        for rules, own in zip(sets, copies, strict=True):
            with progress("collecting", rules.progress):
                left.append(Remainder(file, _packs_with(rules, own), sameness, counter))
        packs, unmatched = (len(copies[0]), len(copies[1])), (left[0].packs, left[1].packs)
        # A rule that is stored by itself is no more work to list than it was to read.
        listable = max_rules + 2 * (left[0].distinct_packs + left[1].distinct_packs)
        if not _can_list(left, listable):
            parts = LargeParts(sameness, counter, small_count(left, max_rules), steps)
            with progress("splitting", lambda: (0, None)):
                left = _without_equal_parts(left, parts, file, sameness, counter)
        first, second = (each.rules if each.counted else None for each in left)
        if _can_list(left, listable):
            surplus, found = _listed_differences(left, limit)
            return Comparison(not any(surplus), packs, unmatched, (first, second), surplus, found)
        with progress("searching", lambda: (0, None)):
            probed = probed_differences(left, sameness, steps)
    differ = bool(probed) or (first != second and None not in (first, second))
    shown = chain.from_iterable([d for d in probed if d.side == side][:limit] for side in (0, 1))
    same = False if differ else None
    return Comparison(same, packs, unmatched, (first, second), None, tuple(shown))


def _batches(rules: RuleSet) -> Iterator[Batch]:
    with source_of(rules) as source:
        yield from prompt_batches(source.parts())


def _unmatched_copies(
    sets: Sequence[RuleSet], sameness: Sameness, check_order: bool
) -> tuple[list[NDArray[np.uint32]], bool]:
    """For each pack that is the first of its kind, how many more of them its set has.

    Also whether `check_order` found the sets to be the very same packs in the same order.
    """
    keys, copies, orders = PackKeys(sameness), [], (sha256(), sha256())
    with TemporaryFile() as file:
        balance = Balance(file)
        for side, rules in enumerate(sets):
            position = 0
            with progress("reading", rules.progress):
                for batch in _batches(rules):
                    balance.add(side, own := keys.of(batch), position)
                    if check_order:
                        orders[side].update(b"".join(order_keys(batch, own)))
                    position += len(batch)
            copies.append(np.zeros(position, np.uint32))
        for side, positions, surpluses in balance.surpluses():
            copies[side][positions] = surpluses
    return copies, check_order and orders[0].digest() == orders[1].digest()


def _packs_with(rules: RuleSet, copies: NDArray[np.uint32]) -> Iterator[tuple[Pack, int]]:
    wanted, position = np.count_nonzero(copies), 0
    for batch in _batches(rules) if wanted else ():
        own = copies[position : position + len(batch)]
        for index in np.flatnonzero(own).tolist():
            yield batch.pack(index), int(own[index])
            wanted -= 1
        if not wanted:
            return
        position += len(batch)


def _can_list(left: Sequence[Remainder], listable: int) -> bool:
    return all(each.counted for each in left) and sum(each.to_list for each in left) <= listable


def _without_equal_parts(
    left: Sequence[Remainder],
    parts: LargeParts,
    file: IO[bytes],
    sameness: Sameness,
    counter: RuleCounter,
) -> list[Remainder]:
    small = [Remainder(file, parts.take_from(left[n], n), sameness, counter) for n in (0, 1)]
    if sameness.max_size is None:  # The rules of a half are smaller than they were.
        parts.halve()
    kept = [((pack, copies) for pack, copies, _ in each) for each in small]
    return [Remainder(file, chain(kept[n], parts.left(n)), sameness, counter) for n in (0, 1)]


def _listed_differences(
    left: Sequence[Remainder], limit: int
) -> tuple[tuple[int, int], tuple[RuleDifference, ...]]:
    totals = [0, 0]
    earliest: list[list[tuple[int, int]]] = [[], []]
    total = sum(each.to_list for each in left)
    with (
        TemporaryFile() as file,
        progress("comparing", lambda: (sum(each.listed for each in left), total), " rules"),
    ):
        balance = Balance(file)
        for side, remainder in enumerate(left):
            remainder.list_into(balance, side)
        for side, places, surpluses in balance.surpluses():
            totals[side] += int(surpluses.sum())
            first = np.argsort(places)[: min(limit, len(places))]
            found = zip(places[first].tolist(), surpluses[first].tolist(), strict=True)
            earliest[side] = sorted([*earliest[side], *found])[:limit]
    shown = (left[side].differences(side, dict(earliest[side])) for side in (0, 1))
    return (totals[0], totals[1]), tuple(chain.from_iterable(shown))

"""The distinct rules of a set, in the order in which Grew is to try them."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import islice

from packedfmt._base.errors import PackedError, TooTangledError
from packedfmt._base.refusals import refuse
from packedfmt.core.model import Pack

from .rules import GrewRule, MergedValues, grew_rule

MAX_RULES_OF_PACK = 100_000
#: Sorting needs all rules in memory, and so does Grew.
MAX_CHARACTERS = 500_000_000


def ranked_rules(
    packs: Iterable[Pack], max_size: int | None, merged: MergedValues
) -> list[GrewRule]:
    """More source words first, then more source features, a higher p(t|s) and a higher count."""
    counts: dict[GrewRule, float] = {}
    stated: dict[GrewRule, float] = {}
    characters = 0
    for position, pack in enumerate(packs):
        count, probability = _score(pack, "count"), _score(pack, "p(t|s)")
        for rule in _rules(pack, position, max_size, merged):
            if rule not in counts:
                characters += len(rule.pattern) + len(rule.commands)
            if characters > MAX_CHARACTERS:
                raise _too_many(f"the rules take more than {MAX_CHARACTERS:,} characters", max_size)
            counts[rule] = counts.get(rule, 0) + (1 if count is None else count)
            if probability is not None:
                stated[rule] = max(probability, stated.get(rule, probability))
    totals = defaultdict[str, float](float)
    for rule, count in counts.items():
        totals[rule.pattern] += count

    def merit(rule: GrewRule) -> tuple[float, ...]:
        share = counts[rule] / (totals[rule.pattern] or 1)
        return rule.source_words, rule.source_features, stated.get(rule, share), counts[rule]

    return sorted(counts, key=merit, reverse=True)


def _score(pack: Pack, name: str) -> float | None:
    score = float(pack.scores.get(name, "nan"))
    return score if math.isfinite(score) else None


def _rules(
    pack: Pack, position: int, max_size: int | None, merged: MergedValues
) -> Iterator[GrewRule]:
    if (count := _count(pack, max_size)) > MAX_RULES_OF_PACK:
        error = _too_many(f"the pack has more than {MAX_RULES_OF_PACK:,} rules", max_size)
        refuse(error.locate(position=position, pack_id=pack.id), count)
        return
    for rule in pack.rules(max_size):
        try:
            yield grew_rule(rule, merged)
        except PackedError as error:
            refuse(error.locate(position=position, pack_id=pack.id))


def _count(pack: Pack, max_size: int | None) -> int:
    try:
        return pack.count(max_size)
    except TooTangledError:
        return sum(1 for _ in islice(pack.rules(max_size), MAX_RULES_OF_PACK + 1))


def _too_many(cause: str, max_size: int | None) -> PackedError:
    advice = "give --max-size" if max_size is None else "give a smaller --max-size"
    return PackedError("limit-exceeded", f"{cause}, which is the limit for Grew; {advice}")

"""What decides the work of rewrite rules, beside which rules there are."""

from __future__ import annotations

from collections.abc import Iterator

from packedfmt._base.errors import excerpt
from packedfmt.core.sets.ruleset import RuleSet

from .remainder import Allowance
from .sameness import Sameness

#: So many rules are compared in order, beyond one for each pack.
_MAX_FURTHER_RULES = 100_000


def header_differences(first: RuleSet, second: RuleSet) -> Iterator[str]:
    """How two sets differ in their types and tables."""
    one, other = ({name: set(above) for name, above in s.header.types} for s in (first, second))
    if one != other:
        yield "the type hierarchies differ"
    if dict(first.header.tables) != dict(second.header.tables):
        yield "the tables differ"


def order_differences(first: RuleSet, second: RuleSet, sameness: Sameness) -> Iterator[str]:
    """How two sets with the same bag of rules differ in their order."""
    work = Allowance(2 * _MAX_FURTHER_RULES)
    rules = (_lines(each, sameness, work) for each in (first, second))
    for number, (ours, theirs) in enumerate(zip(*rules, strict=False), 1):
        if work.left < 0:
            yield f"the order is compared only as far as rule {number - 1:,}"
            return
        if ours[1] != theirs[1]:
            ids = f"{excerpt(ours[0])} in the first and of {excerpt(theirs[0])} in the second"
            yield f"the order differs from rule {number:,} on, which is of {ids}"
            return


def _lines(rules: RuleSet, sameness: Sameness, work: Allowance) -> Iterator[tuple[str, bytes]]:
    for pack in rules:
        for number, rule in enumerate(pack.rules(sameness.max_size)):
            work.spend(number > 0)
            yield pack.id, sameness.key(str(rule).encode(), sameness.scores_of(pack))

"""Comparing the rules of two sets."""

from __future__ import annotations

from contextlib import ExitStack
from dataclasses import replace

from packedfmt._base.errors import UsageError
from packedfmt._base.reporting import warn
from packedfmt.core.writing import WriteJob
from packedfmt.tools.comparing.comparison import (
    MAX_RULES,
    MAX_RULES_IGNORING_ORDER,
    Comparison,
    compare,
)
from packedfmt.tools.comparing.sameness import Sameness

from .inputs import Location, input_paths, open_rules
from .room import spooled

__all__ = ["Comparison", "diff"]


def diff(
    first: Location,
    second: Location,
    *,
    input_format: str | None = None,
    max_size: int | None = None,
    ignore_constraint_order: bool = False,
    scores: bool = False,
    rewrite_order: bool = False,
    limit: int = 10,
    max_rules: int | None = None,
) -> Comparison:
    """Find out whether two sets hold the same rules, each as often, however they are packed.

    Args:
        first: A path, a URL, a `grpc://` address, or `-` for standard input.
        second: Another.
        input_format: The format of both. By default each is known by its content.
        max_size: Compare only the rules that join at most this many smallest rules.
        ignore_constraint_order: Take rules for the same if `score` does.
        scores: Take rules for the same only if their scores are equal too.
        rewrite_order: Take rewrite rules in another order, or with other types or tables, for a
            difference. Otherwise that gives a warning.
        limit: Name at most this many rules of each set.
        max_rules: The most rules to enumerate. By default it is 10 million, and 500,000 with
            `ignore_constraint_order`.

    Returns:
        The outcome. Its `same` is True, False, or None if that could not be decided. `surplus`
        says how many rules each set has that the other lacks, and is None if there were too many
        to enumerate. Each of its `differences` has a `rule`, the `side` (0 or 1) that has more of
        it, how many more `copies`, and a pack's `pack_id` and `scores`.

    Raises:
        UsageError: If both are standard input, or the arguments do not suit the rules.
        PackedError: If an input is invalid.
        OSError: If a file cannot be read, or a temporary one written.

    Examples:
        >>> from packedfmt.commands import diff, unpack
        >>> unpack("examples/paper.pl", "all-but-one.pl", skip=1)
        >>> found = diff("examples/paper.pl", "all-but-one.pl")
        >>> found.same, found.surplus, found.differences[0].pack_id
        (False, (1, 0), 'paper')
    """
    if max_rules is None:
        max_rules = MAX_RULES_IGNORING_ORDER if ignore_constraint_order else MAX_RULES
    if limit < 0 or max_rules < 0 or (max_size is not None and max_size < 1):
        raise UsageError("--limit and --max-rules are at least 0, and --max-size is at least 1")
    sameness = Sameness(max_size, ignore_constraint_order, scores)
    with ExitStack() as stack:
        sets = []
        for path in input_paths("A and B", first, second):
            rules = stack.enter_context(open_rules(path, input_format, max_size=max_size))
            if ignore_constraint_order and "rewrite" in rules.features:
                raise UsageError(
                    f"{rules.label}: a rewrite rule's constraints are compared in order"
                )
            if not rules.rereadable:
                job = WriteJob(rules, rules.options, None)
                rules = stack.enter_context(spooled(job, rules.label))
            sets.append(rules)
        found = compare(sets, sameness, limit, max_rules)
    if not found.rewrite_differences:
        return found
    if not rewrite_order:
        others = "; ".join(found.rewrite_differences)
        warn(f"these rewrite rules are the same, but may work differently: {others}")
    return replace(found, same=not rewrite_order)

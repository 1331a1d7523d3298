"""Keeping some of a set's packs or rules."""

from __future__ import annotations

import os
from collections.abc import Iterable

from packedfmt._base.errors import UsageError
from packedfmt._base.guard import guarding
from packedfmt._base.refusals import leaving_out
from packedfmt._base.reporting import note
from packedfmt.core.model.description import description_of
from packedfmt.tools.filtering.best import best_packs
from packedfmt.tools.filtering.rule_conditions import (
    EITHER,
    SOURCE,
    TARGET,
    Mention,
    RuleConditions,
)
from packedfmt.tools.filtering.score_conditions import ScoreCondition, ScoreNames
from packedfmt.tools.filtering.selecting import selected_packs

from . import outputs
from .inputs import Location, open_rules

_Names = str | Iterable[str] | None
_DEFAULT_SCORE = "p(t|s)"


def filter(
    rules: Location,
    output: Location,
    *,
    id: _Names = None,
    where: _Names = None,
    lemma: _Names = None,
    source_lemma: _Names = None,
    target_lemma: _Names = None,
    relation: _Names = None,
    min_size: int | None = None,
    max_size: int | None = None,
    whole_packs: bool = False,
    best: int | None = None,
    by: str | None = None,
    lowest: bool = False,
    skip_bad: bool = False,
    input_format: str | None = None,
    output_format: str | None = None,
    force: bool = False,
    append: bool = False,
    compact: bool = False,
    workers: int | None = None,
) -> int:
    """Write the rules that meet every condition given, with their scores, notes and header.

    `id` and `where` select packs. The other conditions select rules: a pack is pruned, or split
    into several with its id, if only some of its rules meet them. An argument that takes names
    takes one or several, of which any will do.

    Args:
        rules: A path, a URL, a `grpc://` address, or `-` for standard input.
        output: Where to write, or `-` for standard output. It appears whole or not at all.
        id: Keep the packs with one of these ids.
        where: Conditions on scores, such as `p(t|s)>=0.1`. All must hold.
        lemma: Keep the rules with one of these lemmas or words, on either side.
        source_lemma: The same, on the source side.
        target_lemma: The same, on the target side.
        relation: Keep the rules with a constraint of one of these relations, on either side.
        min_size: Keep the rules that join at least this many smallest rules.
        max_size: Keep those that join at most this many.
        whole_packs: Keep all of a pack if one of its rules meets the conditions.
        best: Of the rules that are left, keep this many for each source side.
        by: The score that ranks them. By default it is `p(t|s)`.
        lowest: Take a lower score for better, as a cost is.
        skip_bad: Leave out and count the lines of another system's file that cannot be read, and
            the rules that the output's format cannot hold, instead of stopping at the first.
        input_format: The format of `rules`. By default it is known by the content.
        output_format: The format of `output`. By default it is known by the name.
        force: Replace `output` if it exists. It may then be `rules`.
        append: Add to the archive `output`, which is made if it does not exist.
        compact: Write a compact stream, which is as small as an archive.
        workers: How many processes build an archive. The default is one a core, up to 8.

    Returns:
        The number of packs written.

    Raises:
        UsageError: If the arguments do not go together, or name a score that the set lacks.
        PackedError: If the input is invalid, a pack would be split into too many, or the output
            exists or cannot hold the packs.
        OSError: If a file cannot be read or written.

    Examples:
        >>> from packedfmt import commands
        >>> _ = commands.filter("examples/paper.pl", "small.packed", max_size=2)
        >>> commands.count("small.packed") == commands.count("examples/paper.pl", max_size=2)
        True
    """
    _check_numbers(min_size, max_size, best)
    if best is None and (by is not None or lowest):
        raise UsageError("--by and --lowest say how --best ranks rules; give --best N too")
    if best is not None and whole_packs:
        raise UsageError("--best selects rules, so it cannot keep --whole-packs")
    by = _DEFAULT_SCORE if by is None else by
    scores = [ScoreCondition.parse(text) for text in sorted(_names(where))]
    lemmas = {EITHER: lemma, SOURCE: source_lemma, TARGET: target_lemma}
    mentions = [Mention(_names(each), sides) for sides, each in lemmas.items() if each is not None]
    if relation is not None:
        mentions.append(Mention(_names(relation), of_relation=True))
    conditions = RuleConditions(mentions, min_size or 1, max_size, whole_packs, best is not None)
    target = outputs.Output(os.fspath(output), output_format, force, append, workers, compact)
    with (
        guarding(output, [os.fspath(rules)], may_replace=True),
        leaving_out(skip_bad),
        open_rules(rules, input_format, max_size=max_size) as opened,
    ):
        if best is not None and "rewrite" in opened.features:
            raise UsageError(
                "--best is for transfer rules; rewrite rules are ranked by their order"
            )
        wanted = [score.name for score in scores] + [by] * (best is not None)
        names = ScoreNames(wanted, description_of(opened.options).score_columns)
        packs = selected_packs(
            opened, None if id is None else _names(id), scores, names, conditions
        )
        if best is not None:
            packs = best_packs(packs, best, by, lowest)
        written = outputs.write_packs(target, packs, opened.options, (), opened.header)
    if not written:
        note(f"{opened.label}: no rule meets the conditions")
    return written


def _names(names: _Names) -> frozenset[str]:
    return frozenset([names] if isinstance(names, str) else names or ())


def _check_numbers(min_size: int | None, max_size: int | None, best: int | None) -> None:
    if any(number is not None and number < 1 for number in (min_size, max_size, best)):
        raise UsageError("--min-size, --max-size and --best are at least 1")
    if min_size and max_size and min_size > max_size:
        raise UsageError("--min-size is more than --max-size, so no rule could be kept")

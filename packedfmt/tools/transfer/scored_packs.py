"""Distinct rules as a rule set: a pack of one rule each, with its scores."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping

from packedfmt.converters.packing.lines import pack_of_one
from packedfmt.core.model.description import Description
from packedfmt.core.model.merged_header import MIXED
from packedfmt.core.model.pack import Pack, with_remarks
from packedfmt.core.model.remarks import NO_REMARKS, Remarks

from .scoring import Score

COLUMNS = ("count", "p(t|s)", "p(s|t)")
_CONVERTERS = ("dix:", "moses:", "scfg:")


def scored_packs(rows: Iterable[Score]) -> Iterator[Pack]:
    """Their ids count from 1, and the scores are spelt as in `str(row)`."""
    for number, row in enumerate(rows, 1):
        values = map(str, (row.copies, row.target_given_source, row.source_given_target))
        scores = Remarks(zip(COLUMNS, values, strict=True))
        yield with_remarks(pack_of_one(row.rule, str(number)), scores, NO_REMARKS)


def scored_options(options: Mapping[str, str]) -> dict[str, str]:
    """Those of the scored set, but for a converter's, which describe the scores that it had.

    A table's escapes stay, as they say how its words are spelt, and whether they have factors.
    """
    kept = {
        name: value
        for name, value in options.items()
        if not name.removeprefix(MIXED).startswith(_CONVERTERS) or name.endswith(":escapes")
    }
    return kept | Description(COLUMNS).options()

"""The rule store over packs in this process."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence

from ...induction.graph import Graph
from ...model.pack import Pack
from .chart import Chart, Piece, Word


class LocalStore:
    """Reads the packs once. `options` are a header's; by default, those of a `RuleSet`."""

    def __init__(self, packs: Iterable[Pack], options: Mapping[str, str] | None = None) -> None:
        self._packs = list(packs)

    def charts(self, sentences: Sequence[Graph]) -> list[Chart]:
        return [
            Chart(
                tuple(
                    Piece(n, "copy", (Word(-1, "", g.predicates[n]),), (*g.dependents[n],), {})
                    for n in g.preorder
                ),
                {},
            )
            for g in sentences
        ]

    def packs(self, positions: Sequence[int]) -> list[Pack]:
        return [self._packs[position] for position in positions]

"""Translating with a trained system."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import NamedTuple

from packedfmt.structures.graph import Graph
from packedfmt.tools.transfer.decoding.decoder import Translation


class Candidate(NamedTuple):
    """A translation without its tree, which is all that tuning needs."""

    forms: list[str]
    #: In the order of `FEATURES`.
    features: list[float]


class SystemDecoder:
    """Translates source trees, already split, with the rules and models of `build_rules`."""

    def __init__(
        self, folder: Path, *, max_size: int | None = None, deep: bool = True, string: bool = True
    ) -> None:
        raise NotImplementedError

    def close(self) -> None:
        """Release the archive."""

    def translate(
        self, graphs: Iterable[Graph], nbest: int = 1, weights: Mapping[str, float] | None = None
    ) -> Iterator[list[Translation]]:
        """Each sentence's best translations. A tree is in sentence order and has `forms`."""
        raise NotImplementedError

    def candidates(
        self, graphs: Iterable[Graph], nbest: int, weights: Mapping[str, float] | None = None
    ) -> Iterator[list[Candidate]]:
        """As `translate`, but several times as fast for long lists."""
        raise NotImplementedError

"""A system at work: its splitter, decoder and realiser in a row, here or in other processes."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple, Self

from packedfmt.structures.graph import Graph
from packedfmt.tools.realisation import Realiser
from packedfmt.tools.transfer.decoding.decoder import Translation
from packedfmt.tools.transfer.weights import read_weights

from .compounds import CompoundSplitter
from .decoder import SystemDecoder
from .features import DEFAULT_WEIGHTS
from .folder import WEIGHTS

MAX_NBEST = 1000
#: As in search.c.
MAX_BEAM = 256


class TranslationOptions(NamedTuple):
    """What a caller may choose for each call."""

    nbest: int = 1
    #: They replace the system's own weights of these names.
    weights: Mapping[str, float] | None = None
    beam: int | None = None
    #: Whether a server is to send the rules that were used.
    with_rules: bool = True
    #: False if only the words and the text are wanted, which is quicker.
    with_trees: bool = True


class Translator:
    """Translates with the system in a folder that has passed `check_system`. Threads may share it.

    `switches` are those of `SystemDecoder`, which leave out a part to measure what it is worth.
    """

    def __init__(self, folder: str | os.PathLike[str], **switches: Any) -> None:
        self.folder = Path(folder).absolute()
        self.weights = DEFAULT_WEIGHTS | read_weights(self.folder / WEIGHTS, DEFAULT_WEIGHTS)
        self._splitter = CompoundSplitter.load(self.folder)
        self._realiser = Realiser(self.folder)
        self._decoder = SystemDecoder(self.folder, **switches)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._decoder.close()

    def translate(
        self, sentences: Sequence[Graph], options: TranslationOptions
    ) -> list[list[Translation]]:
        """Each sentence's best translations, as ordered trees with `forms` and `text`.

        They name the source's nodes as they were before compounds were split.
        """
        split = [self._splitter.split_with_origins(sentence) for sentence in sentences]
        weights = {**self.weights, **(options.weights or {})}
        graphs = [graph for graph, _ in split]
        found = self._decoder.translate(
            graphs, options.nbest, weights, beam=options.beam, with_trees=options.with_trees
        )
        return [
            [self._finished(translation, origins) for translation in translations]
            for translations, (_, origins) in zip(found, split, strict=True)
        ]

    def _finished(self, translation: Translation, origins: Sequence[int]) -> Translation:
        return translation._replace(
            tree=self._realiser.written(translation.tree),
            rules=tuple(used._replace(node=origins[used.node]) for used in translation.rules),
            backed_off=tuple((origins[node], kind) for node, kind in translation.backed_off),
        )


#: For worker processes, which keep a system open until they end.
lasting_translator = cache(Translator)

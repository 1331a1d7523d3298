"""Training a realiser, and using one."""

from __future__ import annotations

import json
import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from packedfmt._base.errors import PackedError
from packedfmt.structures.graph import Features, Graph

from .casing import tag_of
from .inflection import Inflector, RankedForms, learn_inflection
from .orthography import Orthography, learn_orthography

_WORDS = "words.json"


def train_realiser(graphs: Sequence[Graph], folder: str | os.PathLike[str]) -> None:
    """Learn from trees in sentence order, with `forms` and `text`, and write to `folder`."""
    Path(folder).mkdir(parents=True, exist_ok=True)
    learnt = {"inflection": learn_inflection(graphs), "orthography": learn_orthography(graphs)}
    Path(folder, _WORDS).write_bytes(json.dumps(learnt, separators=(",", ":")).encode())


class Realiser:
    """The models that `train_realiser` wrote to a folder."""

    def __init__(self, folder: str | os.PathLike[str]) -> None:
        path = Path(folder, _WORDS)
        try:
            learnt = json.loads(path.read_bytes())
            self._inflector = Inflector(learnt["inflection"])
            self._orthography = Orthography(learnt["orthography"])
        except (ValueError, TypeError, KeyError, RecursionError):
            cause = "the realiser's model is damaged; train the system again"
            raise PackedError("bad-model", cause, path=str(path)) from None

    def forms(self, lemma: str, features: Features) -> RankedForms:
        """One to four forms, the best first, each with the natural log of its probability.

        They are cased as inside a sentence. Answers are cached.
        """
        return self._inflector.forms(lemma, features)

    def written(self, graph: Graph) -> Graph:
        """An ordered graph with its `forms` cased, whatever case they came in, and its `text`.

        A word without a form gets its likeliest.
        """
        forms, text = self._written(graph)
        return replace(graph, forms=forms, text=text)

    def text(self, graph: Graph) -> str:
        """The `text` of `written(graph)`."""
        return self._written(graph)[1]

    def _written(self, graph: Graph) -> tuple[list[str], str]:
        given = graph.forms or [""] * len(graph.heads)
        forms = self._orthography.capitalised(
            [
                self._inflector.cased(form, lemma or form, features)
                if form
                else self.forms(lemma or "_", features)[0][0]
                for form, lemma, features in zip(
                    given, graph.predicates, graph.features, strict=True
                )
            ]
        )
        return forms, self._orthography.text(forms, list(map(tag_of, graph.features)))

"""Training a realiser, and using one."""

from __future__ import annotations

import json
import os
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from pathlib import Path

from packedfmt._base.errors import PackedError
from packedfmt.structures.graph import Features, Graph
from packedfmt.tools.learning.linear import Chooser
from packedfmt.tools.lm.table import NgramTable

from .agreement import forms_in_context, learn_agreement
from .canonical import canonical_order, rearranged
from .casing import tag_of
from .inflection import Inflector, RankedForms, learn_inflection
from .lifting import learn_lifting, with_lifts
from .ordering import best_order, learn_order
from .orthography import Orthography, learn_orthography

_WORDS, _AGREEMENT, _LIFTING, _ORDER = "words.json", "agreement.bin", "lifting.bin", "order.bin"


def train_realiser(graphs: Sequence[Graph], folder: str | os.PathLike[str]) -> None:
    """Learn from trees in sentence order, with `forms` and `text`, and write to `folder`."""
    Path(folder).mkdir(parents=True, exist_ok=True)
    learnt = {"inflection": learn_inflection(graphs), "orthography": learn_orthography(graphs)}
    trees, kinds, lifting = learn_lifting(graphs)
    lifting.save(Path(folder, _LIFTING))
    Path(folder, _WORDS).write_bytes(
        json.dumps(learnt | {"lifted": kinds}, separators=(",", ":")).encode()
    )
    learn_agreement(graphs, Inflector(learnt["inflection"])).save(Path(folder, _AGREEMENT))
    learn_order(trees).save(Path(folder, _ORDER))


class Realiser:
    """The models that `train_realiser` wrote to a folder.

    `strings` is a model of the language's forms in lower case, which only `realise` uses.
    """

    def __init__(self, folder: str | os.PathLike[str], strings: NgramTable | None = None) -> None:
        self._folder, self._strings = folder, strings
        path = Path(folder, _WORDS)
        try:
            learnt = json.loads(path.read_bytes())
            self._inflector = Inflector(learnt["inflection"])
            self._orthography = Orthography(learnt["orthography"])
            self._lifted = frozenset(learnt["lifted"])
        except (ValueError, TypeError, KeyError, RecursionError):
            cause = "the realiser's model is damaged; train the system again"
            raise PackedError("bad-model", cause, path=str(path)) from None

    def realise(self, tree: Graph) -> Graph:
        """The tree with its words in sentence order, and with `forms` and `text`.

        Only lemmas, features and relations count: not the order, forms or text that it came with.
        """
        known = list(map(self._inflector.known, tree.features))
        numbering = canonical_order(tree, known)
        bare = rearranged(tree, numbering, known)
        words = zip(bare.predicates, bare.features, strict=True)
        forms = [self.forms(lemma or "_", features) for lemma, features in words]
        agreement, lifting, order = self._choosers
        forms = forms_in_context(bare, forms, agreement)
        chosen = best_order(with_lifts(bare, self._lifted, lifting), forms, order, self._strings)
        result = rearranged(tree, [numbering[word] for word, _ in chosen], tree.features)
        result.forms = self._orthography.capitalised([form for _, form in chosen])
        result.text = self._orthography.text(result.forms, list(map(tag_of, result.features)))
        return result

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

    @cached_property
    def _choosers(self) -> list[Chooser]:
        """They are opened late, as translating needs none."""
        return [Chooser.open(Path(self._folder, name)) for name in (_AGREEMENT, _LIFTING, _ORDER)]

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

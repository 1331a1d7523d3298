"""Choosing among a word's forms by its neighbours in the tree, where its features leave it open."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache

from packedfmt.structures.graph import NO_HEAD, Graph
from packedfmt.tools.learning.linear import ChoiceExamples, Chooser, train_chooser

from .casing import folded, tag_of
from .edits import EndingEdit
from .inflection import Inflector, RankedForms
from .neighbours import NEIGHBOURS, spelt

#: Of the log probability that a form's neighbours give it, beside its own.
_WEIGHT = 0.7
_MOST_BITS = 20
_WEIGHTS_AN_EXAMPLE = 128
#: Training passes over a word whose second form is less likely than this.
_DOUBT = math.log(0.02)


def learn_agreement(graphs: Iterable[Graph], inflector: Inflector) -> Chooser:
    examples = ChoiceExamples()
    for graph in graphs:
        for word, written in enumerate(graph.forms or ()):
            forms = inflector.forms(graph.predicates[word] or written, graph.features[word])
            if len(forms) > 1 and forms[1][1] > _DOUBT:
                spellings = [folded(form) for form, _ in forms]
                if folded(written) in spellings:
                    answer = spellings.index(folded(written))
                    examples.add(
                        _context(graph, word), _labels(graph.predicates[word], forms), answer
                    )
    bits = min((_WEIGHTS_AN_EXAMPLE * len(examples)).bit_length(), _MOST_BITS)
    return train_chooser(examples, bits=bits, rate=0.1)


def forms_in_context(
    tree: Graph, forms: Sequence[RankedForms], model: Chooser
) -> list[RankedForms]:
    """Each word's `forms`, with scores that take its neighbours into account."""
    examples = ChoiceExamples()
    for word, own in enumerate(forms):
        if len(own) > 1:
            examples.add(_context(tree, word), _labels(tree.predicates[word], own))
    scores = iter(model.scores(examples).tolist() if len(examples) else ())
    return [
        tuple((form, prior + _WEIGHT * next(scores)) for form, prior in own)
        if len(own) > 1
        else own
        for own in forms
    ]


@lru_cache(2**14)
def _labels(lemma: str | None, forms: RankedForms) -> list[tuple[str, str]]:
    """Each form, and the edit that makes it."""
    lower = [folded(form) for form, _ in forms]
    return [(form, "\t".join(EndingEdit.between(folded(lemma or ""), form))) for form in lower]


def _context(tree: Graph, word: int) -> Iterator[str]:
    relations, lemmas, head = tree.relations, tree.predicates, tree.heads[word]
    own = spelt(tree.features[word])
    yield own
    yield f"ending {own} {(lemmas[word] or '')[-2:]}"
    yield f"relation {relations[word]}"
    yield f"both {relations[word]} {own}"
    yield f"below {sorted({relations[d] for d in tree.dependents[word][:NEIGHBOURS]})}"
    for below in tree.dependents[word][:NEIGHBOURS]:
        yield f"dependent {relations[below]} {lemmas[below]}"
        yield f"its features {relations[below]} {spelt(tree.features[below])}"
    if head != NO_HEAD:
        yield f"head {lemmas[head]}"
        yield f"head's relation {relations[word]} {relations[head]}"
        yield f"head's features {relations[word]} {spelt(tree.features[head])}"
        siblings = [other for other in tree.dependents[head][:NEIGHBOURS] if other != word]
        tags = {tag_of(tree.features[sibling]) for sibling in siblings}
        yield f"siblings {own} {sorted(tags)}"
        for sibling in siblings:
            yield f"sibling {relations[word]} {relations[sibling]} {lemmas[sibling]}"
            yield f"own and sibling {own} {lemmas[sibling]}"

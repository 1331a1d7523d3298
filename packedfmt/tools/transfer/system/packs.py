"""A divided sentence pair as a pack, and back.

A source word and its anchor share a context, whose number is the source word's position. Both
sides are cut along the source's tree, so every connected set of source words is a rule, however
the two parses differ. The words of a frame are obligatory contexts of the target side. The
target's own edges are constraints, and the notes keep its order and the forms of both sides.
"""

from __future__ import annotations

import json
from collections.abc import Sequence
from functools import lru_cache

from packedfmt._base.errors import PackedError
from packedfmt.core.model.pack import Pack
from packedfmt.core.model.parts import Constraint, Dep, Side
from packedfmt.structures.graph import NO_HEAD, Features, Graph

from .units import NO_WORD, DividedPair, forms_of

_PRED = "pred"
#: A top has no edge to carry its relation.
_SOURCE_TOP, _TARGET_TOP = "source-top", "target-top"
_SOURCE_FORMS, _TARGET_FORMS, _TARGET_ORDER = "source-forms", "target-forms", "target-order"


def pack_of(pair: DividedPair) -> Pack:
    source, target = pair.source, pair.target
    words = len(source.heads)
    frames: list[list[int]] = [[] for _ in range(words)]
    contexts, unused = [], words
    for word, owner in enumerate(pair.owners):
        if pair.anchors[owner] == word:
            contexts.append(owner)
        else:
            contexts.append(unused)
            frames[owner].append(unused)
            unused += 1
    notes = {
        _SOURCE_FORMS: _listed(forms_of(source)),
        _SOURCE_TOP: source.relations[source.preorder[0]],
        _TARGET_FORMS: _listed(forms_of(target)),
        _TARGET_ORDER: _listed(contexts),
        _TARGET_TOP: target.relations[target.preorder[0]],
    }
    cuts = list(enumerate(source.dependents))
    return Pack(
        pair.id,
        Side([Dep(word, below) for word, below in cuts], _constraints(source, range(words))),
        Side([Dep(w, below, frames[w]) for w, below in cuts], _constraints(target, contexts)),
        notes=notes,
    )


def _listed(items: Sequence[str] | Sequence[int]) -> str:
    return json.dumps(items, ensure_ascii=False, separators=(",", ":"))


def _constraints(graph: Graph, contexts: Sequence[int]) -> list[Constraint]:
    constraints = []
    for word in graph.preorder:
        context = contexts[word]
        if (lemma := graph.predicates[word]) is not None:
            constraints.append(Constraint(context, _PRED, context, lemma))
        for name, value in graph.features[word]:
            constraints.append(Constraint(context, name, context, value))
        for below in graph.dependents[word]:
            relation = graph.relations[below]
            constraints.append(Constraint(context, relation, context, contexts[below]))
    return constraints


def pair_of(pack: Pack) -> DividedPair:
    """What `pack_of` was given.

    Raises:
        PackedError: The pack is not one of a system.
    """
    try:
        notes = pack.notes
        source_forms, order = json.loads(notes[_SOURCE_FORMS]), json.loads(notes[_TARGET_ORDER])
        words = range(len(source_forms))
        source = _graph(pack.source, words, source_forms, notes[_SOURCE_TOP])
        target = _graph(pack.target, order, json.loads(notes[_TARGET_FORMS]), notes[_TARGET_TOP])
        framing = {below: dep.parent for dep in pack.target.deps for below in dep.obligatory}
        owners = [words[framing.get(context, context)] for context in order]
        positions = {context: word for word, context in enumerate(order)}
    except (LookupError, TypeError, ValueError, PackedError):
        cause = "the pack lacks the order and forms of its words, which `train` keeps in its notes"
        raise PackedError("bad-system", cause, pack_id=pack.id) from None
    anchors = [positions.get(word, NO_WORD) for word in words]
    return DividedPair(pack.id, source, target, owners, anchors)


@lru_cache(2**12)
def _shared(features: Features) -> Features:
    """One copy of equal features, which keeps a corpus in memory small."""
    return features


def _graph(side: Side, order: Sequence[int], forms: list[str], top: str) -> Graph:
    if len(forms) != len(order):
        raise ValueError
    words = {context: word for word, context in enumerate(order)}
    heads, relations = [NO_HEAD] * len(order), [top] * len(order)
    lemmas: list[str | None] = [None] * len(order)
    features: list[list[tuple[str, str]]] = [[] for _ in order]
    for _, name, subject, value in side.constraints:
        word = words[subject]
        if isinstance(value, int):
            heads[words[value]], relations[words[value]] = word, name
        elif name == _PRED and lemmas[word] is None:
            lemmas[word] = str(value)
        else:
            features[word].append((name, str(value)))
    graph = Graph.of(lemmas, heads, relations, [_shared(tuple(own)) for own in features])
    graph.forms = forms
    return graph


def selection_of(pack: Pack, source_words: Sequence[int]) -> set[int]:
    """The contexts of the rule that has these source words."""
    frames = (dep.obligatory for dep in pack.target.deps if dep.parent in source_words)
    return set(source_words).union(*frames)

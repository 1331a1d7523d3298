"""The features that a translation's score is made of, and their weights before tuning."""

from __future__ import annotations

from collections.abc import Mapping

#: These depend on how options are put together. search.h has them in this order.
SEARCH_WEIGHTS = {
    "string": 0.85,
    "tags": 0.4,
    "deep": 0.45,
    "precedence": 0.35,
    "succession": 0.5,
    "gaps": 0.3,
    "strays": -0.7,
}
#: These are summed over the options. chart.py gives them in this order.
OPTION_WEIGHTS = {
    "lemma_choice": 0.5,
    "form_choice": 1.1,
    "frame_choice": 0.45,
    "lexical_forward": 0.4,
    "lexical_backward": 0.15,
    "words": 1.35,
    "silent": -2.0,
    "copied": -1.5,
    "forward": 0.4,
    "joined": 0.2,
    "joined_once": -0.3,
    "unseen": -0.5,
}
DEFAULT_WEIGHTS = SEARCH_WEIGHTS | OPTION_WEIGHTS
FEATURES = tuple(DEFAULT_WEIGHTS)
#: A small corpus has weak string models and few rules, so the words' own translations weigh more.
_SMALL_CORPUS_WEIGHTS = DEFAULT_WEIGHTS | {
    "string": 0.55,
    "tags": 0.5,
    "deep": 0.8,
    "precedence": 0.3,
    "succession": 0.35,
    "strays": -0.5,
    "lemma_choice": 1.2,
    "form_choice": 0.8,
    "frame_choice": 0.4,
    "lexical_forward": 0.8,
    "lexical_backward": 0.5,
    "words": 1.5,
    "silent": -3.0,
    "copied": -3.5,
    "forward": 0.25,
    "joined": 0.5,
    "joined_once": 0.0,
    "unseen": 0.5,
}
_SMALL_CORPUS, _LARGE_CORPUS = 1000, 3000
#: Tuning never turns a language model against likely words, however a sample falls.
LEAST_WEIGHTS = {"string": 0.05, "tags": 0.05, "deep": 0.05}


def starting_weights(pairs: int) -> dict[str, float]:
    """The weights before tuning for a corpus of so many pairs. A large one has the defaults."""
    share = min(max((_LARGE_CORPUS - pairs) / (_LARGE_CORPUS - _SMALL_CORPUS), 0), 1)
    return {
        name: round(weight + share * (_SMALL_CORPUS_WEIGHTS[name] - weight), 3)
        for name, weight in DEFAULT_WEIGHTS.items()
    }


def weight_list(weights: Mapping[str, float] | None) -> list[float]:
    """The weights in the order of `FEATURES`. One that is not given keeps its default."""
    if unknown := sorted(set(weights or ()).difference(FEATURES)):
        raise ValueError(f"a system has no feature {unknown[0]!r}; it has {', '.join(FEATURES)}")
    return list({**DEFAULT_WEIGHTS, **(weights or {})}.values())

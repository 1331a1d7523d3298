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


def weight_list(weights: Mapping[str, float] | None) -> list[float]:
    """The weights in the order of `FEATURES`. One that is not given keeps its default."""
    if unknown := sorted(set(weights or ()).difference(FEATURES)):
        raise ValueError(f"a system has no feature {unknown[0]!r}; it has {', '.join(FEATURES)}")
    return list({**DEFAULT_WEIGHTS, **(weights or {})}.values())

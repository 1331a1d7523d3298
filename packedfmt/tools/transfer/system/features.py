"""The features that a translation's score is made of, and their weights before tuning."""

from __future__ import annotations

from collections.abc import Mapping

#: These depend on how options are put together. search.h has them in this order.
SEARCH_WEIGHTS = {
    "string": 1.0,
    "tags": 0.3,
    "deep": 0.3,
    "precedence": 0.15,
    "succession": 0.4,
    "gaps": 0.3,
    "strays": -0.5,
}
#: These are summed over the options. chart.py gives them in this order.
OPTION_WEIGHTS = {
    "lemma_choice": 0.4,
    "form_choice": 0.3,
    "frame_choice": 0.3,
    "lexical_forward": 0.1,
    "lexical_backward": 0.2,
    "words": 1.3,
    "silent": 0.0,
    "copied": -1.0,
    "forward": 0.2,
    "joined": 0.1,
    "joined_once": -0.1,
    "unseen": -0.2,
}
DEFAULT_WEIGHTS = SEARCH_WEIGHTS | OPTION_WEIGHTS
FEATURES = tuple(DEFAULT_WEIGHTS)


def weight_list(weights: Mapping[str, float] | None) -> list[float]:
    """The weights in the order of `FEATURES`. One that is not given keeps its default."""
    if unknown := sorted(set(weights or ()).difference(FEATURES)):
        raise ValueError(f"a system has no feature {unknown[0]!r}; it has {', '.join(FEATURES)}")
    return list({**DEFAULT_WEIGHTS, **(weights or {})}.values())

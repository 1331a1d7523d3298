"""Which scores are probabilities, and how they become a grammar's costs and back."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Mapping

from packedfmt._base.errors import PackedError, excerpt

#: In the order of a Moses table.
USUAL_PROBABILITIES = ("p(s|t)", "lex(s|t)", "p(t|s)", "lex(t|s)")
COUNTS = ("count(t)", "count(s)", "count")
#: Followed by its place from 0, it is cdec's name for a feature without one.
UNNAMED = "PhraseModel_"

# Moses takes the logarithm of 0 to be minus this.
_HIGHEST_COST = 100
_LARGEST_FLOAT = 3.4e38
_NUMBERED = re.compile(r"p\([0-9]+\)")


def probability_names(count: int) -> tuple[str, ...]:
    """The usual four may have a constant after them. Of other tables nothing is known."""
    numbered = tuple(f"p({place})" for place in range(1, count + 1))
    return USUAL_PROBABILITIES + numbered[4:] if count in (4, 5) else numbered


def is_probability(name: str) -> bool:
    return name in USUAL_PROBABILITIES or bool(_NUMBERED.fullmatch(name))


def is_reserved(name: str) -> bool:
    """Whether a feature of this name would be taken for a probability or a count."""
    return name in COUNTS or is_probability(name)


def probabilities_among(columns: Iterable[str]) -> list[str]:
    names = list(filter(is_probability, columns))
    usual = [name for name in USUAL_PROBABILITIES if name in names]
    return usual + [name for name in names if name not in usual]


def required(scores: Mapping[str, str], name: str) -> str:
    if name not in scores:
        cause = f"it lacks the score {excerpt(name)}, and each line must have the same scores"
        raise PackedError("bad-score", cause)
    return scores[name]


def finite(name: str, score: str) -> float:
    """Both decoders keep a score in 32 bits."""
    if not abs(value := float(score)) <= _LARGEST_FLOAT:
        cause = f"the score {excerpt(name)} is {excerpt(score)}, which no decoder can use"
        raise PackedError("bad-score", cause)
    return value


def probability(name: str, score: str) -> float:
    if (value := finite(name, score)) < 0:
        cause = f"the probability {excerpt(name)} is {excerpt(score)}, which has no logarithm"
        raise PackedError("bad-score", cause)
    return value


def as_cost(name: str, score: str) -> str:
    """The negative natural logarithm of a probability."""
    value = probability(name, score)
    return f"{0.0 - math.log(value) if value else _HIGHEST_COST:.12g}"


def as_probability(name: str, score: str) -> str:
    """The inverse of `as_cost`. With fewer digits, a short number comes back as it was."""
    cost = math.inf if float(score) == math.inf else finite(name, score)
    if -cost > math.log(_LARGEST_FLOAT):
        cause = (
            f"the feature {excerpt(name)} is {excerpt(score)}; Moses cannot hold e to minus that"
        )
        raise PackedError("bad-score", cause)
    return "0" if cost == _HIGHEST_COST else f"{math.exp(-cost):.9g}"

"""The features that a translation's score is made of, and their weights before tuning."""

from __future__ import annotations

DEFAULT_WEIGHTS: dict[str, float] = {"string": 0.5, "deep": 0.1, "words": 0.5}
FEATURES = tuple(DEFAULT_WEIGHTS)

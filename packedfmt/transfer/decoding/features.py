"""The features of the log-linear model, and their weights before any tuning."""

from collections.abc import Mapping
from types import MappingProxyType

DEFAULT_WEIGHTS: Mapping[str, float] = MappingProxyType({"copied": -1.0, "lm": 0.1})

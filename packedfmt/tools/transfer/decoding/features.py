"""The features of the log-linear model, and their weights before any tuning."""

from collections.abc import Mapping
from types import MappingProxyType

#: docs/tools/decoder.md says what each feature measures.
DEFAULT_WEIGHTS: Mapping[str, float] = MappingProxyType(
    {
        "forward": 0.07,
        "backward": 0.02,
        "lexical_forward": 0.015,
        "lexical_backward": 0.04,
        "rules": -0.05,
        "rule_size": 0.01,
        "covered": 0.08,
        "seen_once": -0.18,
        "feature_misfits": -0.07,
        "trusted_words": 0.6,
        "similarity": 0.18,
        "lm": 0.15,
        "words": -0.22,
        "expected_edges": 1.0,
        "repeated_edges": -1.2,
        "twin_leaves": -0.33,
        "word_for_word": -0.06,
        "word_vote": 0.07,
        "copied": -0.1,
        "silent": 0.12,
        "attached": -0.1,
        "attached_low": -0.02,
        "raised": -0.01,
        "relation": 0.05,
    }
)

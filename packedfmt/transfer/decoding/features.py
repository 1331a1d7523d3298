"""The features of the log-linear model, and their weights before any tuning."""

from collections.abc import Mapping
from types import MappingProxyType

#: docs/decoder.md says what each feature measures.
DEFAULT_WEIGHTS: Mapping[str, float] = MappingProxyType(
    {
        "forward": 0.05,
        "backward": 0.02,
        "lexical_forward": 0.01,
        "lexical_backward": 0.02,
        "rules": -0.05,
        "rule_size": 0.05,
        "covered": 0.05,
        "seen_once": -0.05,
        "feature_misfits": -0.1,
        "trusted_words": 0.6,
        "similarity": 0.1,
        "lm": 0.05,
        "words": -0.25,
        "expected_edges": 1.0,
        "repeated_edges": -1.2,
        "twin_leaves": -0.2,
        "word_for_word": 0.0,
        "word_vote": 0.05,
        "copied": -0.1,
        "silent": 0.0,
        "attached": 0.0,
        "attached_low": -0.1,
        "raised": -0.03,
        "relation": 0.03,
    }
)

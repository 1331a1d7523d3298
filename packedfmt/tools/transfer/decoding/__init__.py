"""Translation of dependency trees with packed rules."""

from .chart import Chart, Piece, Place, RuleStore, Word
from .decoder import DEFAULT_BEAM, Decoder, Translation, UsedRule
from .features import DEFAULT_WEIGHTS
from .store import LocalStore

__all__ = [
    "DEFAULT_BEAM",
    "DEFAULT_WEIGHTS",
    "Chart",
    "Decoder",
    "LocalStore",
    "Piece",
    "Place",
    "RuleStore",
    "Translation",
    "UsedRule",
    "Word",
]

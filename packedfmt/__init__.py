"""Packed transfer rules: read, write, count and unpack them."""

from ._errors import PackedError, TooTangledError
from .model import Constraint, Dep, Node, Pack, Rule, Side, Triple, Variable
from .sets.opening import open
from .sets.ruleset import RuleSet
from .sets.writing import write

__version__ = "0.1.0"

__all__ = [
    "Constraint",
    "Dep",
    "Node",
    "Pack",
    "PackedError",
    "Rule",
    "RuleSet",
    "Side",
    "TooTangledError",
    "Triple",
    "Variable",
    "open",
    "write",
]

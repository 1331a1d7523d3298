"""Packed transfer rules: read, write, count and unpack them."""

from ._errors import PackedError, TooTangledError
from .model import Constraint, Dep, Node, Pack, Rule, Side, Triple, Variable

__version__ = "0.1.0"

__all__ = [
    "Constraint",
    "Dep",
    "Node",
    "Pack",
    "PackedError",
    "Rule",
    "Side",
    "TooTangledError",
    "Triple",
    "Variable",
]

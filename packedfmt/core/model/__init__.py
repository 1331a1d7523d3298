"""Packs and their rules, in plain Python: the reference for SPEC.md sections 2 to 4."""

from .pack import Pack
from .parts import Constraint, Dep, Pattern, Properties, Side, Type
from .quoting import quote
from .rule import Node, Rule, Triple, Variable

__all__ = [
    "Constraint",
    "Dep",
    "Node",
    "Pack",
    "Pattern",
    "Properties",
    "Rule",
    "Side",
    "Triple",
    "Type",
    "Variable",
    "quote",
]

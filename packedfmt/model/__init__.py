"""Packs and their rules, in plain Python: the reference for SPEC.md sections 2 to 4."""

from .pack import Pack
from .parts import Constraint, Dep, Side
from .rule import Node, Rule, Triple, Variable, quote

__all__ = ["Constraint", "Dep", "Node", "Pack", "Rule", "Side", "Triple", "Variable", "quote"]

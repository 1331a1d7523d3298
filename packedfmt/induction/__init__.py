"""Packs from a parallel treebank and its word links."""

from .corpus import induce
from .options import Options

__all__ = ["Options", "induce"]

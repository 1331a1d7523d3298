"""Packs from a parallel treebank, with or without its word links."""

from .corpus import induce
from .options import Options

__all__ = ["Options", "induce"]

"""Which feature values a language tells apart, and by which words."""

from .detection import Cluster, detect

__all__ = ["Cluster", "detect"]

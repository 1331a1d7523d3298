"""Which feature values a language tells apart, and by which words."""

from packedfmt.tools.features.detection import Cluster, detect

__all__ = ["Cluster", "detect"]

"""Surface realisation: ordering and inflecting a tree's words, and writing them as text."""

from .realiser import Realiser, train_realiser

__all__ = ["Realiser", "train_realiser"]

"""CoNLL-U dependency trees. The package is a graph reader, and `writing` has the writer."""

from .ids import identify
from .reading import cut, parse, recognizes

__all__ = ["cut", "identify", "parse", "recognizes"]

"""CoNLL-U dependency trees. The package is a graph reader, and `writing` has the writer."""

from .reading import cut, parse, recognizes

__all__ = ["cut", "parse", "recognizes"]

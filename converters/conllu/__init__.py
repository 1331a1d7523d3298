"""CoNLL-U dependency trees. The package is a graph reader, and `writing` has the writer."""

from .cutting import cut
from .ids import identify
from .reading import parse, recognizes, sentence_text

__all__ = ["cut", "identify", "parse", "recognizes", "sentence_text"]

"""CoNLL-U dependency trees. The package is a graph reader, and `writing` has the writer."""

from .cutting import cut
from .forms import add_forms
from .ids import identify
from .reading import parse, recognizes, sentence_text

__all__ = ["add_forms", "cut", "identify", "parse", "recognizes", "sentence_text"]

"""Which roots of which packs may fit a sentence, found without reading the packs."""

from .index import Candidates, Index, store_index

__all__ = ["Candidates", "Index", "store_index"]

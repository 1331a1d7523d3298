"""Data-Oriented Parsing: every Root and Frontier fragment of a tree, in one pack."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from packedfmt._base.errors import PackedError
from packedfmt.core.model import Pack
from packedfmt.structures.phrase import tree_side

from .penn import Located


def tree_packs(trees: Iterable[Located]) -> Iterator[Pack]:
    """A pack for each tree. Its id is the tree's number, from 1."""
    for number, (tree, path, line) in enumerate(trees, 1):
        try:
            yield Pack(str(number), tree_side(tree))
        except PackedError as error:
            raise error.locate(path=path, line=line) from None

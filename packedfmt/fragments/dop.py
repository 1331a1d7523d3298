"""Data-Oriented Parsing: every Root and Frontier fragment of a tree, in one pack."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from .._errors import PackedError
from ..model import Pack
from .penn import Located
from .tree import tree_side


def tree_packs(trees: Iterable[Located]) -> Iterator[Pack]:
    """A pack for each tree. Its id is the tree's number, from 1."""
    for number, (tree, path, line) in enumerate(trees, 1):
        try:
            yield Pack(str(number), tree_side(tree))
        except PackedError as error:
            raise error.locate(path=path, line=line) from None

"""The files that the decoder reads from a system's folder, and the models in them."""

from __future__ import annotations

import json
from pathlib import Path
from typing import NamedTuple, Self

from packedfmt.structures.graph import Features
from packedfmt.tools.learning.arrays import MappedArrays, encode_strings, write_arrays

from .index import Frame

ARCHIVE = "rules.zarr"
INDEX = "rules.index"
INVENTORY = "inventory.model"
#: Language models, in the order in which the search takes them.
STRING, TAGS, DEEP = "string.model", "tags.model", "deep.model"
#: Choosers, in the order of their examples.
WORD_CHOOSERS = ("lemma.model", "form.model", "frame.model")
ORDER_CHOOSERS = ("precedence.model", "succession.model")
EDGE_CHOOSERS = ("head.model", "relation.model")

_KIND = "inventory 1"


def tag_text(features: Features) -> str:
    """A word's features as one word of the tag model."""
    return "|".join([f"{name}={value}" for name, value in features])


class Inventory(NamedTuple):
    """What the decoder can put out beside the rules."""

    #: The frames that any word may take.
    frames: list[Frame]
    #: The relations of dependents, and that of a top.
    relations: list[str]
    top: str
    #: For a source word's `tag_text`, its word class, or "", a target word with the usual features.
    copies: dict[str, int]
    #: Whether a word that is kept in translation tends to lose its ending.
    copies_lemma: bool

    def save(self, path: Path) -> None:
        write_arrays(path, _KIND, {"fields": encode_strings(map(json.dumps, self))})

    @classmethod
    def open(cls, path: Path) -> Self:
        file = MappedArrays(path, _KIND)
        try:
            frames, *others = map(json.loads, file.strings("fields"))
            return cls(list(map(tuple, frames)), *others)
        except (TypeError, ValueError):
            raise file.damaged("its fields cannot be read") from None

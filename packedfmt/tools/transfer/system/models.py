"""The files that the decoder reads from a system's folder, and the models in them."""

from __future__ import annotations

import json
from pathlib import Path
from typing import NamedTuple, Self

from packedfmt.tools.learning.arrays import MappedArrays, encode_strings, write_arrays

from .copying import CopyingHabits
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


class Inventory(NamedTuple):
    """What the decoder can put out beside the rules."""

    #: The frames that any word may take.
    frames: list[Frame]
    #: The relations of dependents, and that of a top.
    relations: list[str]
    top: str
    copying: CopyingHabits

    def save(self, path: Path) -> None:
        write_arrays(path, _KIND, {"fields": encode_strings(map(json.dumps, self))})

    @classmethod
    def open(cls, path: Path) -> Self:
        file = MappedArrays(path, _KIND)
        try:
            frames, relations, top, copying = map(json.loads, file.strings("fields"))
            return cls(list(map(tuple, frames)), relations, top, CopyingHabits(*copying))
        except (TypeError, ValueError):
            raise file.damaged("its fields cannot be read") from None

"""What an archive says of itself to people and Zarr libraries (spec/archive.md 7.9)."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from packedfmt.core.blocks.arrays import TABLES, ZSTD_LEVEL

from .layout import Array, array_metadata

_SPECIFICATION = "The packedfmt format, version 1. `packedfmt spec -o FOLDER` gives a copy."

ARCHIVE_ATTRIBUTES = {
    "description": "Packed machine translation transfer rules, in the groups that"
    " packedfmt.segments lists. Open read-only: any edit breaks a digest.",
    "specification": _SPECIFICATION,
}
# Release 1.0.0 drops the archive's attributes when it appends, so each segment has the pointer too.
SEGMENT_ATTRIBUTES = {
    "description": "Packed transfer rules. Rows are padded with zeros.",
    "specification": _SPECIFICATION,
}
INDEX_ATTRIBUTES = {"description": "An empty array, whose folder holds an index of the packs."}

_ARRAY_DESCRIPTIONS = {
    "symbols": "relations and atoms: UTF-8, each ended by 255",
    "terms": "triples of relation, form, atom",
    "ids": "pack ids: UTF-8, each ended by 255",
    "sizes": "per pack: contexts, roots, source and target constraints",
    "contexts": "gaps between context numbers",
    "links": "per context: link to source and target parent",
    "roots": "listed roots",
    "constraints": "per constraint: its term",
    "labels": "steps between labels",
    "nodes": "distances from label to node",
    "atoms": "symbols of values not in the term",
    "rewrite": "properties of rewrite rules",
    "or_labels": "further contexts of labels",
    "remarks": "scores and notes, column by column",
}


def consolidated_metadata(arrays: Mapping[str, Array]) -> dict[str, Any]:
    """Each array's Zarr metadata again, with names and a description.

    They cannot go in the array's own file, which release 1.0.0 holds to an exact value.
    """
    metadata = {
        name: {
            **array_metadata(array.data_type, len(array.chunks), array.width, ZSTD_LEVEL),
            "dimension_names": ["segment" if name in TABLES else "block", f"{name}_item"],
            "attributes": {"description": _ARRAY_DESCRIPTIONS[name]},
        }
        for name, array in arrays.items()
    }
    return {"kind": "inline", "must_understand": False, "metadata": metadata}

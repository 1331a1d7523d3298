"""The columns of a table of packs and of a table of rules.

There are no maps among them, as pandas cannot write back the maps that it has read.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping
from typing import Any

import pyarrow as pa

from packedfmt.core.model.header import Header

#: The keys of a file's metadata: its header as JSON, and the mark of a table of rules.
HEADER_KEY = b"packedfmt.header"
RULES_KEY = b"packedfmt.rules"
#: Any further scores are only in the column `scores`.
MAX_SCORE_COLUMNS = 256


def list_of(kind: Any) -> Any:
    return pa.list_(pa.field("element", kind, nullable=False))


def _fields(types: Mapping[str, Any], nullable: Collection[str]) -> list[Any]:
    """Fields that cannot be null take less room."""
    return [pa.field(name, kind, nullable=name in nullable) for name, kind in types.items()]


def _struct(types: Mapping[str, Any]) -> Any:
    return pa.struct(_fields(types, ("node", "atom", "type", "pattern", "weight")))


CONTEXT, TEXT = pa.uint32(), pa.string()
PAIRS = list_of(_struct({"name": TEXT, "value": TEXT}))
PACK_COLUMNS = ("id", "source", "target", "roots", "properties", "scores", "notes", "header")
_RULE_COLUMNS = ("pack_id", "pack", "rule", "size", "root", "source_lemma", "target_lemma", "line")


def pack_types(features: Collection[str]) -> dict[str, Any]:
    """The type of each column that holds a part of a pack. Only features in use add theirs."""
    fields = {"label": CONTEXT, "relation": TEXT, "subject": CONTEXT, "node": CONTEXT}
    fields |= _constant_fields(features)
    if "or-labels" in features:
        fields["or_labels"] = list_of(CONTEXT)
    constraints, contexts = list_of(_struct(fields)), list_of(CONTEXT)
    dep = _struct({"parent": CONTEXT, "optional": contexts, "obligatory": contexts})
    side = _struct({"deps": list_of(dep), "constraints": constraints})
    types = {"id": TEXT, "source": side, "target": side, "roots": contexts}
    if "rewrite" in features:
        groups = {"context": constraints, "filters": list_of(constraints)}
        settings = {"optional": pa.bool_(), "weight": TEXT, "flags": PAIRS}
        types["properties"] = _struct(groups | settings)
    return types | {"scores": PAIRS, "notes": PAIRS}


def pack_schema(header: Header, header_json: str) -> Any:
    types = pack_types(header.features) | _score_types(header)
    types["header"] = pa.dictionary(pa.int32(), TEXT)
    return pa.schema(_fields(types, score_columns(header).values()), {HEADER_KEY: header_json})


def rule_schema(header: Header, header_json: str) -> Any:
    fields = {"relation": TEXT, "subject": TEXT, "node": TEXT} | _constant_fields(header.features)
    side = list_of(_struct(fields))
    types = {"pack_id": TEXT, "pack": pa.int64(), "rule": pa.int64(), "size": pa.int32()}
    types |= {"root": CONTEXT, "source_lemma": TEXT, "target_lemma": TEXT}
    types |= {"source": side, "target": side, "line": TEXT, "scores": PAIRS, "notes": PAIRS}
    nullable = ["source_lemma", "target_lemma", *score_columns(header).values()]
    columns = _fields(types | _score_types(header), nullable)
    return pa.schema(columns, {HEADER_KEY: header_json, RULES_KEY: "1"})


def score_columns(header: Header) -> dict[str, str]:
    """The column of each score that the header names. SQL ignores case, so no two differ in it."""
    taken = {*PACK_COLUMNS, *_RULE_COLUMNS, ""}
    columns = {}
    for name in header.description.score_columns[:MAX_SCORE_COLUMNS]:
        column = "".join(c if c.isprintable() else "_" for c in name)
        while column.lower() in taken:
            column = f"score_{column}"
        taken.add(column.lower())
        columns[name] = column
    return columns


def is_list(kind: Any) -> bool:
    return bool(pa.types.is_list(kind) or pa.types.is_large_list(kind))


def is_text(kind: Any) -> bool:
    if pa.types.is_dictionary(kind):
        kind = kind.value_type
    return bool(kind in (pa.string(), pa.large_string(), pa.string_view()))


def _constant_fields(features: Iterable[str]) -> dict[str, Any]:
    return dict.fromkeys(("atom", "type", "pattern") if "rewrite" in features else ("atom",), TEXT)


def _score_types(header: Header) -> dict[str, Any]:
    return dict.fromkeys(score_columns(header).values(), pa.float64())

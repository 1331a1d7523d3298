"""Tables and blocks as the messages of blocks.proto. A `BlockDecoder` checks what they hold."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence

from packedfmt._base.errors import PackedError
from packedfmt.core.kernel.extras import EXTRAS
from packedfmt.v1 import blocks_pb2

from .arrays import BLOCK_ARRAYS, REMARKS, TABLES
from .stored import StoredBlock, StoredRow, StoredTables

_BLOCK_ARRAYS = (*BLOCK_ARRAYS, *(extra.ARRAY for extra in EXTRAS.values()), REMARKS)


def tables_to_message(tables: StoredTables) -> blocks_pb2.Tables:
    return blocks_pb2.Tables(rows=_messages(tables.rows))


def block_to_message(block: StoredBlock) -> blocks_pb2.Block:
    return blocks_pb2.Block(pack_count=block.packs, rows=_messages(block.rows))


def tables_from_message(message: blocks_pb2.Tables) -> StoredTables:
    return StoredTables(_rows(message.rows, TABLES))


def block_from_message(message: blocks_pb2.Block) -> StoredBlock:
    return StoredBlock(message.pack_count, _rows(message.rows, _BLOCK_ARRAYS))


def _messages(rows: Mapping[str, StoredRow]) -> list[blocks_pb2.CompressedRow]:
    return [
        blocks_pb2.CompressedRow(array=name, data_type=data_type, width=width, frame=frame)
        for name, (data_type, width, frame) in rows.items()
    ]


def _rows(
    messages: Iterable[blocks_pb2.CompressedRow], known: Sequence[str]
) -> dict[str, StoredRow]:
    """Those of the `known` arrays, in that order."""
    rows = {}
    for message in messages:
        if (name := message.array) in rows:
            raise PackedError("malformed", f"the row of {name} comes twice")
        if name in known:
            rows[name] = StoredRow(message.data_type, message.width, message.frame)
    return {name: rows[name] for name in known if name in rows}

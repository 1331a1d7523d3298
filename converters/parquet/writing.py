"""Record batches into a Parquet or Arrow file, a row group at a time."""

from __future__ import annotations

import io
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import Any, BinaryIO

import pyarrow as pa
import pyarrow.parquet as pq

#: A row group ends with the batch that brings it to this size in memory.
GROUP_BYTES = 2**25
_ZSTD_LEVEL = 6


class _DetachableSink(io.RawIOBase):
    """pyarrow ends a file properly even after an error, and a part would pass for the whole."""

    def __init__(self, file: BinaryIO) -> None:
        self.file: BinaryIO | None = file
        # Input that fails at once prints nothing.
        self.held: bytearray | None = bytearray()

    def writable(self) -> bool:
        return True

    def write(self, data: Any) -> int:
        if self.held is not None:
            self.held += data
        elif self.file is not None:
            self.file.write(data)
        return len(data)

    def release(self) -> None:
        held, self.held = self.held, None
        if held:
            self.write(held)


def write_table(file: BinaryIO, schema: Any, rows: Iterable[Any], format: str) -> None:
    """`format` is `parquet`, or `arrow` for the file format of Arrow's IPC."""
    sink = _DetachableSink(file)
    writer = pa.ipc.new_file(sink, schema) if format == "arrow" else _parquet_writer(sink, schema)
    try:
        for group in _groups(schema, rows):
            sink.release()
            writer.write_table(group, group.num_rows)
        sink.release()
    except BaseException:
        sink.file = None
        with suppress(OSError, pa.ArrowException):
            writer.close()
        raise
    writer.close()


def _parquet_writer(sink: _DetachableSink, schema: Any) -> Any:
    # Statistics let a query pass over row groups. Those of nested columns would only cost time.
    flat = [field.name for field in schema if not pa.types.is_nested(field.type)]
    return pq.ParquetWriter(
        sink,
        schema,
        compression="zstd",
        compression_level=_ZSTD_LEVEL,
        write_page_checksum=True,
        write_statistics=[name for name in flat if name not in ("header", "line")],
    )


def _groups(schema: Any, rows: Iterable[Any]) -> Iterator[Any]:
    waiting, size = [], 0
    for batch in rows:
        waiting.append(batch)
        size += batch.nbytes
        if size >= GROUP_BYTES:
            yield pa.Table.from_batches(waiting, schema)
            waiting, size = [], 0
    if waiting:
        yield pa.Table.from_batches(waiting, schema)

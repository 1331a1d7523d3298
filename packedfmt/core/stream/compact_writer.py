"""Writing the compact stream (spec/compact.md section 17).

Its segments are an archive's, unless those would keep a reader waiting. Segments that are cut
otherwise go without zstd's checksum, so that an archive made from them encodes them anew.
"""

from __future__ import annotations

import os
import stat
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from typing import BinaryIO

from packedfmt._base.workers import WorkerPool
from packedfmt.core.blocks.compressing import compressed_parts
from packedfmt.core.blocks.decompressing import decoded_batches
from packedfmt.core.blocks.messages import block_to_message, tables_to_message
from packedfmt.core.blocks.stored import StoredBlock, StoredPart, has_checksums, without_checksums
from packedfmt.core.kernel.batch import Batch
from packedfmt.core.kernel.batching import batches
from packedfmt.core.model.header import Header
from packedfmt.core.model.pack import Pack
from packedfmt.v1 import stream_pb2

from .frames import header_bytes
from .framing import BLOCK, COMPACT, END, HEADER, TABLES, FrameWriter
from .pacing import Pacer

# Up to so many tables and blocks, the first two are much of the stream. Such a set starts with
# a segment of a sixteenth of its packs, if it has enough of them and they are not huge.
_FEW_PARTS, _FEW_ROW_BYTES = 8, 16 * 2**20
_LEADING_SHARE, _ENOUGH_PACKS = 16, 128


class CompactWriter:
    """Until `end` is called the stream has no End, so no reader takes it for whole."""

    def __init__(self, file: BinaryIO, header: Header) -> None:
        self._features = header.features
        self._is_pipe = _is_pipe(file)
        self._frames = FrameWriter(file)
        declared = header._replace(features=(COMPACT, *header.features))
        self._frames.frame(HEADER, header_bytes(declared))
        self._packs = 0

    def copy(self, parts: Iterable[StoredPart]) -> None:
        """Add tables and blocks as they are. The caller has checked them."""
        self._write(parts)

    def compress(self, arriving: Iterable[Pack | Batch], pool: WorkerPool) -> None:
        """Add packs, alone or in batches. A file's bytes depend on them only, not on time."""
        if not self._is_pipe:
            self._write(compressed_parts(batches(arriving), pool))
            return
        pacer: Pacer[Pack | Batch] = Pacer(lambda part: isinstance(part, Batch))

        def write_run(run: Iterator[Pack | Batch]) -> None:
            parts = compressed_parts(batches(run), pool)
            self._write(without_checksums(part) if pacer.has_cut else part for part in parts)

        pacer.hand_over(arriving, write_run)

    def end(self) -> None:
        self._frames.frame(END, stream_pb2.End(pack_count=self._packs).SerializeToString())

    def _write(self, parts: Iterable[StoredPart]) -> None:
        for part in parts if self._packs else self._with_early_start(iter(parts)):
            if isinstance(part, StoredBlock):
                self._frames.frame(BLOCK, block_to_message(part).SerializeToString())
                self._packs += part.packs
            else:
                self._frames.frame(TABLES, tables_to_message(part).SerializeToString())

    def _with_early_start(self, parts: Iterator[StoredPart]) -> Iterable[StoredPart]:
        held, row_bytes = [], 0
        for part in parts:
            held.append(part)
            row_bytes += sum(row.row_bytes for row in part.rows.values())
            if len(held) > _FEW_PARTS or row_bytes > _FEW_ROW_BYTES or not has_checksums(part):
                return chain(held, parts)
        count = sum(part.packs for part in held if isinstance(part, StoredBlock))
        if count < _ENOUGH_PACKS:
            return held
        packs = chain.from_iterable(map(Batch.packs, decoded_batches(held, self._features)))
        cut = islice(packs, count // _LEADING_SHARE), packs
        return (without_checksums(part) for some in cut for part in compressed_parts(batches(some)))


def _is_pipe(file: BinaryIO) -> bool:
    """Whether someone may be waiting for the bytes."""
    try:
        return not stat.S_ISREG(os.fstat(file.fileno()).st_mode)
    except OSError:
        return False

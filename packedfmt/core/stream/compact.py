"""Reading the compact stream, which carries an archive's tables and blocks (spec 17).

compact stream = magic, Header frame, Tables and Block frames, End frame
"""

from __future__ import annotations

from collections.abc import Collection, Iterator

from packedfmt._base.errors import PackedError
from packedfmt.core.blocks.decompressing import BlockDecoder, BlockReader
from packedfmt.core.blocks.messages import block_from_message, tables_from_message
from packedfmt.core.blocks.stored import StoredPart
from packedfmt.core.kernel.batch import Batch
from packedfmt.v1 import blocks_pb2, stream_pb2

from .framing import BLOCK, END, TABLES, FrameReader, check_count
from .large_frames import check_row_count
from .messages import parse


class CompactReader(BlockReader):
    """What follows a compact stream's header."""

    def __init__(self, frames: FrameReader, features: Collection[str]) -> None:
        self._frames = frames
        self._batches = self._decoded(BlockDecoder(features))

    def __next__(self) -> Batch:
        return next(self._batches)

    def stored_parts(self) -> Iterator[StoredPart]:
        frames, position = self._frames, 0
        while True:
            try:
                with frames.placed():
                    kind, payload = frames.frame(TABLES, BLOCK, END)
                    if kind == END:
                        check_count(parse(stream_pb2.End, payload).pack_count, position)
                        break
                    check_row_count(payload)
                    part: StoredPart
                    if kind == TABLES:
                        part = tables_from_message(parse(blocks_pb2.Tables, payload))
                    else:
                        part = block_from_message(parse(blocks_pb2.Block, payload))
                        position += part.packs
            except PackedError as error:
                raise error.locate(position=position) from None
            del payload
            yield part
        frames.end(position)

    def _decoded(self, decoder: BlockDecoder) -> Iterator[Batch]:
        for part in self.stored_parts():
            with self._frames.placed():
                batch = decoder.decode(part)
            if batch is not None:
                yield batch

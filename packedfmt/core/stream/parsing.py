"""From serialized `PackBatch` and `PackedRule` messages to batches, in the kernel.

What the kernel declines is read by `messages`, which gives the pack or the error.
"""

from __future__ import annotations

import ctypes
from collections.abc import Collection, Iterator, Sequence
from itertools import islice
from typing import TYPE_CHECKING

from packedfmt._base.errors import PackedError
from packedfmt.core.kernel.batch import Batch
from packedfmt.core.kernel.batching import new_builder
from packedfmt.core.kernel.native import library

from .large_frames import split_batch

if TYPE_CHECKING:
    from packedfmt.v1.rules_pb2 import PackedRule

# How pk_wire_read stops (see wire.h).
_DONE, _PACK_DECLINED, _REST_DECLINED = range(3)


def parsed_batches(data: bytes, features: Collection[str], position: int = 0) -> Iterator[Batch]:
    """The packs of one `PackBatch`, the first at `position`. Those before a fault come too."""
    parser = BatchParser(features, position)
    try:
        yield from parser.add(data)
    except PackedError:
        yield from parser.rest()
        raise
    yield from parser.rest()


def as_pack_batch(pack: bytes) -> bytes:
    """A serialized `PackedRule` as a `PackBatch` of one."""
    prefix, size = bytearray(b"\x0a"), len(pack)
    while size >= 0x80:
        prefix.append(size & 0x7F | 0x80)
        size >>= 7
    return bytes([*prefix, size]) + pack


class BatchParser:
    """Gathers the packs of `PackBatch` messages, which may use the declared `features`."""

    def __init__(self, features: Collection[str], position: int = 0) -> None:
        self._features = features
        self._builder = new_builder()
        self._first = position

    @property
    def position(self) -> int:
        """That of the next pack."""
        return self._first + len(self._builder)

    def add(self, data: bytes) -> Iterator[Batch]:
        """The batches that a message fills. After an error, `rest` has the packs before it."""
        try:
            for part in split_batch(data):
                self._add_part(part)
                if self._builder.is_full():
                    yield from self.rest()
        except PackedError as error:
            raise error.locate(position=self.position) from None

    def rest(self) -> Iterator[Batch]:
        """The packs that are still held, if any."""
        if held := len(self._builder):
            self._first += held
            yield self._builder.batch()

    def _add_part(self, part: bytes) -> None:
        builder, offset = self._builder, ctypes.c_int64()
        before, messages = len(builder), None
        while stop := library().pk_wire_read(
            builder.address, part, len(part), ctypes.byref(offset)
        ):
            from .messages import pack_from_message

            if messages is None:
                messages = self._messages(part, before)
            index = len(builder) - before
            for message in messages[index : index + 1 if stop == _PACK_DECLINED else None]:
                builder.add(pack_from_message(message, self._features))
            if stop == _REST_DECLINED:
                break

    def _messages(self, part: bytes, before: int) -> Sequence[PackedRule]:
        """If the part is not valid protobuf, only the packs from `before` it are kept."""
        from packedfmt.v1.rules_pb2 import PackBatch

        from .messages import parse

        try:
            return parse(PackBatch, part).packs
        except PackedError:
            for pack in islice(self._builder.batch().packs(), before):
                self._builder.add(pack)
            raise

"""From batches to serialized `PackedRule` messages, in the kernel."""

from __future__ import annotations

import ctypes
from array import array
from collections.abc import Iterator
from itertools import accumulate, groupby, pairwise

from packedfmt.core.kernel.batch import END, Batch, Symbols
from packedfmt.core.kernel.native import address, checked, library, zeros
from packedfmt.core.model import Pack

# So much is serialized at a time. A batch that repeats a long string can make far more.
_CHUNK_BYTES = 2**17


def serialized_packs(batch: Batch, *, as_fields: bool = False) -> Iterator[bytes]:
    """Each pack of a valid batch as a `PackedRule`, or `as_fields` as a `PackBatch` of one."""
    ids = Symbols(END.join([*map(str.encode, batch.ids), b""]))
    starts = array("q", accumulate(map(len, batch.remarks), initial=0))
    strings = ids.data, address(ids.starts), b"".join(batch.remarks) or None, address(starts)
    for has_features, first, stop in _stretches(batch):
        if has_features:
            for index in range(first, stop):
                yield serialized_pack(batch.pack(index), as_field=as_fields)
        else:
            yield from _plain_packs(batch, strings, first, stop, as_fields)


def serialized_pack(pack: Pack, *, as_field: bool = False) -> bytes:
    """The reference, by way of protobuf's own objects."""
    from packedfmt.v1.rules_pb2 import PackBatch

    from .messages import pack_to_message

    message = pack_to_message(pack)
    return (PackBatch(packs=[message]) if as_field else message).SerializeToString()


def _stretches(batch: Batch) -> Iterator[tuple[bool, int, int]]:
    """Whether some consecutive packs use features, and where they start and stop."""
    if not batch.extras:
        yield False, 0, len(batch)
        return
    first = 0
    each_pack = zip(*batch.extras.values(), strict=True)
    for has_features, packs in groupby(any(map(any, records)) for records in each_pack):
        stop = first + len(list(packs))
        yield has_features, first, stop
        first = stop


def _plain_packs(
    batch: Batch, strings: tuple[object, ...], first: int, stop: int, as_fields: bool
) -> Iterator[bytes]:
    """`strings` are the ids and the records of scores and notes, as the kernel takes them."""
    struct = batch.struct()
    given = ctypes.byref(struct), *strings
    out, ends = zeros("B", _CHUNK_BYTES), zeros("q", stop - first)
    while first < stop:
        room = address(out), len(out), address(ends)
        count = checked(library().pk_wire_write(*given, first, stop, as_fields, *room))
        if not count:
            out = zeros("B", ends[0])
        view = memoryview(out)
        yield from [view[start:end].tobytes() for start, end in pairwise([0, *ends[:count]])]
        first += count

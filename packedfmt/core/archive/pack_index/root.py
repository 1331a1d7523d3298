"""The index's own metadata: its parts, and the segments that each covers."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from packedfmt._base.errors import PackedError
from packedfmt.core.archive.layout import METADATA, digest
from packedfmt.core.archive.metadata import DIGEST, Entry, checksum_holds, load_json, sealed
from packedfmt.core.archive.pages import Pointer
from packedfmt.core.archive.self_description import INDEX_ATTRIBUTES
from packedfmt.core.archive.store import Store

from .summary import ORDERS

FOLDER = "pack-index"
ROOT = f"{FOLDER}/{METADATA}"
#: What a store says of a file that it lacks. S3 refuses those who may not list the bucket.
_ABSENT = ("missing-file", "access-denied")

# Zarr libraries warn of a stray file in a group, but do not look inside an array's folder.
_EMPTY_ARRAY = {
    "zarr_format": 3,
    "node_type": "array",
    "shape": [0],
    "data_type": "uint8",
    "chunk_grid": {"name": "regular", "configuration": {"chunk_shape": [1]}},
    "chunk_key_encoding": {"name": "default"},
    "fill_value": 0,
    "codecs": [{"name": "bytes"}],
    "dimension_names": ["empty"],
}


class IndexPart(NamedTuple):
    """The index of some consecutive segments. Its file does not depend on where they stand."""

    first: int
    segments: int
    #: The digest of their names.
    covers: str
    #: The digest of its file, and that file's name.
    file: str
    size: int
    #: A block's number is `stride` times its segment's place in the part, plus its own place.
    stride: int
    order: str
    #: How many of a hash's bits are kept.
    bits: int
    counts: Pointer
    ranges: Pointer | None
    hashes: Pointer | None

    @property
    def stop(self) -> int:
        return self.first + self.segments

    @property
    def path(self) -> str:
        return f"{FOLDER}/{self.file}"

    def place(self, number: int) -> tuple[int, int]:
        """A block's segment in the manifest, and its place in that."""
        if not 0 <= number < self.segments * self.stride:
            raise wrong("names a block that it does not cover")
        return self.first + number // self.stride, number % self.stride


class SegmentSpan(NamedTuple):
    """Consecutive segments of a manifest, and the part that covers them, if one does."""

    first: int
    stop: int
    part: IndexPart | None


def binding(entries: Sequence[Entry]) -> str:
    return digest("".join([entry.name for entry in entries]).encode())


def root_bytes(parts: Sequence[IndexPart]) -> bytes:
    attributes = {**INDEX_ATTRIBUTES, "packedfmt": {"parts": [part._asdict() for part in parts]}}
    return sealed({**_EMPTY_ARRAY, "attributes": attributes})


def read_parts(store: Store, entries: Sequence[Entry]) -> list[IndexPart]:
    """Those that lie within the manifest. Others come from an append since it was read."""
    try:
        data = store.read_metadata(ROOT)
    except PackedError as error:
        if error.code in _ABSENT:
            return []
        raise
    if not checksum_holds(data):
        raise PackedError("checksum-mismatch", f"the file {ROOT} is damaged: its checksum fails")
    match load_json(data):
        case {"attributes": {"packedfmt": {"parts": list(listed)}}}:
            parts = [part for part in map(_part, listed) if part.stop <= len(entries)]
        case _:
            raise wrong("lists no parts")
    stop = 0
    for part in parts:
        if part.first < stop:
            raise wrong("has parts that are out of order")
        stop = part.stop
        if part.covers != binding(entries[part.first : stop]):
            cause = f"{ROOT} is for other segments than the manifest's, so may be another archive's"
            raise PackedError("checksum-mismatch", cause)
    return parts


def spans(parts: Sequence[IndexPart], segments: int) -> Iterator[SegmentSpan]:
    """The parts and the gaps between them, in order."""
    stop = 0
    for part in parts:
        if stop < part.first:
            yield SegmentSpan(stop, part.first, None)
        yield SegmentSpan(part.first, stop := part.stop, part)
    if stop < segments:
        yield SegmentSpan(stop, segments, None)


def wrong(fault: str) -> PackedError:
    return PackedError("malformed", f"the pack index {fault}")


def _part(members: object) -> IndexPart:
    match members:
        case {
            "first": int(first),
            "segments": int(segments),
            "covers": str(covers),
            "file": str(file),
            "size": int(size),
            "stride": int(stride),
            "order": str(order),
            "bits": int(bits),
            "counts": counts,
            "ranges": ranges,
            "hashes": hashes,
        } if (
            min(first + 1, segments, size, stride) > 0
            and DIGEST.fullmatch(file)
            and order in ORDERS
            and 0 < bits <= 32
        ):
            ids = (None if top is None else Pointer.of(top) for top in (ranges, hashes))
            return IndexPart(
                first, segments, covers, file, size, stride, order, bits, Pointer.of(counts), *ids
            )
    raise wrong("has a part with a member that is missing or out of range")

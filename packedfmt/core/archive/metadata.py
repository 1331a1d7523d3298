"""The two kinds of group metadata: an archive's manifest, and a segment's description."""

from __future__ import annotations

import json
import re
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from typing import Any, NamedTuple, TypeVar

from packedfmt._base.errors import PackedError, over_limit
from packedfmt._base.limits import MAX_BLOCK_PACKS, MAX_METADATA_BYTES
from packedfmt.core.blocks.arrays import ARRAYS, REMARKS, STRING_ARRAYS, TABLES, TYPECODES
from packedfmt.core.blocks.stored import check_row_bytes, features_among, most_frame_bytes
from packedfmt.core.kernel.extras import EXTRAS
from packedfmt.core.model.header import (
    Header,
    check_declarations,
    check_declared,
    check_features,
    check_version,
)

from .layout import METADATA, Array, Chunk, digest, group_metadata, to_json
from .self_description import ARCHIVE_ATTRIBUTES, SEGMENT_ATTRIBUTES, consolidated_metadata

MAGIC = "packedfmt archive"
#: How often a manifest may list one segment. Each time costs a reader the whole segment.
MAX_LISTINGS = 1024

DIGEST = re.compile("[0-9a-f]{32}")
_HEX = re.compile("[0-9a-f]*")
_CLOSING = b"}}}"
_TAIL = re.compile(rb',"checksum":"([0-9a-f]{32})"\}\}\}')
_TAIL_BYTES = 49
_SURROGATE = re.compile("[\ud800-\udfff]")
_T = TypeVar("_T")


class Entry(NamedTuple):
    """A segment as the manifest lists it. Its name is the digest of its description."""

    name: str
    packs: int
    #: Whether its scores and notes have to be there. A program that does not know them may copy
    #: a segment without their array, and then leaves this out of its manifest.
    remarks: bool = False


class Manifest(NamedTuple):
    header: Header
    segments: Sequence[Entry]


class SegmentDescription(NamedTuple):
    #: The number of packs in each block.
    blocks: Sequence[int]
    arrays: Mapping[str, Array]


def manifest_bytes(manifest: Manifest) -> bytes:
    _check_listings(manifest.segments)
    header = manifest.header
    attributes = {
        "magic": MAGIC,
        "version": header.version,
        "features": header.features,
        "options": dict(sorted(header.options.items())),
        **({"types": header.types} if header.types else {}),
        **({"tables": header.tables} if header.tables else {}),
        "segments": [
            {"name": name, "packs": packs, **({REMARKS: True} if remarks else {})}
            for name, packs, remarks in manifest.segments
        ],
    }
    data = sealed(group_metadata(attributes, ARCHIVE_ATTRIBUTES))
    if len(data) > MAX_METADATA_BYTES:
        raise over_limit("bytes in the manifest", len(data), MAX_METADATA_BYTES)
    return data


def sealed(node: Mapping[str, Any]) -> bytes:
    """Zarr metadata that ends with our attributes, as JSON with a checksum as the last of those."""
    body = to_json(node).removesuffix(_CLOSING)
    return b'%b,"checksum":"%b"%b' % (body, digest(body).encode(), _CLOSING)


def parse_manifest(data: bytes) -> Manifest:
    if checksum_holds(data):
        attributes, damage = _attributes(data), None
    else:
        # A later version may sum otherwise, so the version is looked at before this is raised.
        cause = f"{METADATA} is damaged or was edited: its checksum fails"
        damage = PackedError("checksum-mismatch", cause)
        try:
            attributes = _attributes(data)
        except PackedError:
            raise damage from None
    if attributes.get("magic") != MAGIC:
        cause = f"{METADATA} lacks the magic mark, so this is not an archive of packs"
        raise PackedError("not-packedfmt", cause)
    try:
        check_version(version := _member(attributes, "version", int))
        check_features(features := tuple(_items(attributes, "features", str)))
    except PackedError as error:
        raise damage if damage and error.code == "malformed" else error from None
    if damage:
        raise damage
    options = _member(attributes, "options", dict)
    for key in options:
        if _SURROGATE.search(key + _member(options, key, str)):
            raise _malformed("an option holds a surrogate")
    segments = _entries(_items(attributes, "segments", dict))
    _check_listings(segments)
    types = tuple((name, _strings(above)) for name, above in _named_lists(attributes, "types"))
    tables = tuple(
        (name, tuple(map(_strings, rows))) for name, rows in _named_lists(attributes, "tables")
    )
    header = Header(version, features, dict(sorted(options.items())), types, tables)
    check_declarations(header)
    return Manifest(header, segments)


def has_damaged_version(manifest: bytes) -> bool:
    """Whether it was written as version 1, whatever number it shows now."""
    return checksum_holds(re.sub(rb'("version"\s*:\s*)-?\d+', rb"\g<1>1", manifest, count=1))


def described_packs(description: bytes) -> int:
    """How many packs a segment has by its own account."""
    return _positive(sum(_items(_attributes(description), "blocks", int)))


def described_features(description: bytes) -> list[str]:
    """The features that a segment has an array for."""
    return features_among(_member(_attributes(description), "arrays", dict))


def description_bytes(description: SegmentDescription) -> bytes:
    arrays = {name: array._asdict() for name, array in description.arrays.items()}
    group = group_metadata({"blocks": description.blocks, "arrays": arrays}, SEGMENT_ATTRIBUTES)
    return to_json({**group, "consolidated_metadata": consolidated_metadata(description.arrays)})


def parse_description(
    data: bytes, packs: int, features: Collection[str] = ()
) -> SegmentDescription:
    """The description of a segment to which the manifest gives so many `packs`, and `features`."""
    attributes = _attributes(data)
    blocks = list(map(_positive, _items(attributes, "blocks", int)))
    if sum(blocks) != packs:
        raise _malformed(f"the blocks hold {sum(blocks):,} packs, but the manifest says {packs:,}")
    if max(blocks) > MAX_BLOCK_PACKS:
        raise over_limit("packs in a block", max(blocks), MAX_BLOCK_PACKS)
    listed = _member(attributes, "arrays", dict)
    check_declared(used := features_among(listed), features)
    optional = [EXTRAS[feature].ARRAY for feature in used] + [REMARKS] * (REMARKS in listed)
    arrays = {
        name: _array(name, _member(listed, name, dict), 1 if name in TABLES else len(blocks))
        for name in (*ARRAYS, *optional)
    }
    check_row_bytes({name: array.row_bytes for name, array in arrays.items()})
    for name, array in arrays.items():
        if any(size > most_frame_bytes(array.row_bytes) for size, _ in array.chunks):
            raise _malformed(f"a chunk of {name} is far larger than its row")
    return SegmentDescription(blocks, arrays)


def load_json(data: bytes) -> Any:
    try:
        return json.loads(data.decode(), object_pairs_hook=_object, parse_constant=_no_constant)
    except (ValueError, RecursionError):
        raise _malformed("it is not JSON, or repeats a key") from None


def checksum_holds(manifest: bytes) -> bool:
    tail = _TAIL.fullmatch(manifest[-_TAIL_BYTES:])
    return tail is not None and tail[1].decode() == digest(manifest[:-_TAIL_BYTES])


def _entries(listed: list[dict[str, Any]]) -> list[Entry]:
    """They are checked all at once, as every opening waits for it, and singly to name a fault."""
    names: list[Any] = [entry.get("name") for entry in listed]
    packs: list[Any] = [entry.get("packs") for entry in listed]
    if not (
        (set(map(type, names)), set(map(type, packs))) == ({str}, {int})
        and set(map(len, names)) == {32}
        and _HEX.fullmatch("".join(names))
        and 0 < min(packs) <= max(packs) < 2**53
    ):
        for entry in listed:
            _digest(_member(entry, "name", str))
            _positive(_member(entry, "packs", int))
    return list(map(Entry, names, packs, [entry.get(REMARKS) is True for entry in listed]))


def _check_listings(segments: Sequence[Entry]) -> None:
    if len(segments) <= MAX_LISTINGS:
        return
    most = max(Counter(entry.name for entry in segments).values(), default=0)
    if most > MAX_LISTINGS:
        raise over_limit("listings of one segment in the manifest", most, MAX_LISTINGS)


def _array(name: str, members: dict[str, Any], rows: int) -> Array:
    data_type = _member(members, "data_type", str)
    if data_type not in (("uint8",) if name in STRING_ARRAYS else TYPECODES):
        raise _malformed(f"the array {name} has a data type that it may not have")
    chunks = []
    for chunk in _items(members, "chunks", list):
        if list(map(type, chunk)) != [int, str]:
            raise _malformed(f"a chunk of {name} is not a size and a digest")
        chunks.append(Chunk(_positive(chunk[0]), _digest(chunk[1])))
    if len(chunks) != rows:
        raise _malformed(f"the array {name} has {len(chunks):,} chunks, not {rows:,}")
    width = _positive(_member(members, "width", int))
    return Array(data_type, width, _digest(_member(members, "metadata", str)), chunks)


def _attributes(data: bytes) -> dict[str, Any]:
    match load_json(data):
        case {"zarr_format": 3, "node_type": "group", "attributes": {"packedfmt": dict(found)}}:
            return found
    return {}


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    members = dict(pairs)
    if len(members) < len(pairs):
        raise ValueError
    return members


def _no_constant(name: str) -> None:
    raise ValueError


def _member(members: dict[str, Any], key: str, kind: type[_T]) -> _T:
    value = members.get(key)
    if type(value) is not kind:
        raise _malformed(f"the member {key[:60]!r} is missing or of the wrong type")
    return value


def _items(members: dict[str, Any], key: str, kind: type[_T]) -> list[_T]:
    items: list[_T] = _member(members, key, list)
    if not set(map(type, items)) <= {kind}:
        raise _malformed(f"an item of {key!r} is of the wrong type")
    return items


def _named_lists(members: dict[str, Any], key: str) -> list[tuple[str, list[Any]]]:
    pairs = _items(members, key, list) if key in members else []
    if any(list(map(type, pair)) != [str, list] for pair in pairs):
        raise _malformed(f"an item of {key!r} is not a name and an array")
    return [(_strings(pair[:1])[0], pair[1]) for pair in pairs]


def _strings(items: object) -> tuple[str, ...]:
    if type(items) is not list or any(type(item) is not str for item in items):
        raise _malformed("a type or table has something else where an array of strings belongs")
    if _SURROGATE.search("".join(items)):
        raise _malformed("a type or table holds a surrogate")
    return tuple(items)


def _positive(number: int) -> int:
    if not 0 < number < 2**53:
        raise _malformed("a count, size or width is not from 1 to 2^53 - 1")
    return number


def _digest(text: str) -> str:
    if not DIGEST.fullmatch(text):
        raise _malformed("a segment's name or a digest is not 32 lower-case hexadecimal digits")
    return text


def _malformed(cause: str) -> PackedError:
    return PackedError("malformed", f"in {METADATA}, {cause}")

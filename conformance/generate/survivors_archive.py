"""As `survivors`, for points that lie in an archive's files."""

from __future__ import annotations

import hashlib
import json
import struct
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import zstandard

from .binary import compact, zstd
from .binary.archive import ABSENT, METADATA, SHARD, Files, Layout
from .binary.archive import compact as json_text
from .binary.declare import FIRST
from .binary.rows import Coding, segment_rows
from .binary.zips import Zip
from .draft import Draft, Topic, refusal, unpack
from .packs import Cf, RawPack, RawSide, tree

_DIGEST = "0123456789abcdef" * 2
_END, _CENTRAL = b"PK\5\6", b"PK\1\2"
#: A name, a member's path, and a value that 7.2 does not allow it.
_MANIFESTS: list[tuple[str, str, object]] = [
    ("feature-number", "features", [1]),
    ("options-array", "options", []),
    ("options-null", "options", None),
    ("options-string", "options", "k"),
    ("second-option-number", "options", {"a": "b", "k": 1}),
    ("segment-null", "segments.0", None),
    ("segment-name-in-array", "segments.0.name", lambda name: [name]),
    ("second-segment-number", "segments", lambda listed: [*listed, 1]),
]
_REWRITE_MANIFESTS: list[tuple[str, str, object]] = [
    ("type-of-three", "types", [["a", [], []]]),
    ("type-as-object", "types", [{"0": "a", "1": [], "length": 2}]),
    ("type-name-number", "types", [[1, []]]),
    ("table-rows-string", "tables", [["t", "row"]]),
]
_DESCRIPTIONS: list[tuple[str, str, object]] = [
    ("blocks-absent", "blocks", ABSENT),
    ("arrays-absent", "arrays", ABSENT),
    ("symbols-absent", "arrays.symbols", ABSENT),
    ("symbols-signed", "arrays.symbols.data_type", "int8"),
    ("array-null", "arrays.ids", None),
    ("width-string", "arrays.ids.width", str),
    ("digest-after-a-letter", "arrays.ids.metadata", f"x{_DIGEST}"),
    ("digest-before-a-letter", "arrays.ids.metadata", f"{_DIGEST}x"),
    ("digest-in-array", "arrays.ids.metadata", [_DIGEST]),
    ("chunk-null", "arrays.ids.chunks.0", None),
    ("chunk-of-three", "arrays.ids.chunks.0", lambda chunk: [*chunk, 1]),
    ("chunk-size-string", "arrays.ids.chunks.0.0", str),
]


def _files(**layout: Any) -> Files:
    return Layout(**layout).files([[FIRST]])


def _malformed(name: str, about: str, files: Files, also: str = "") -> Draft:
    topic = Topic("archive", "7.2", "R7.8")
    return topic.invalid(name, about, Zip().encode(files), f"malformed {also}", [FIRST])


def _valid(name: str, about: str, given: bytes, tags: str = "R7.1") -> Draft:
    return Topic("archive", "7", tags).valid(name, about, given, unpack([FIRST]))


def _members() -> Iterator[Draft]:
    def about(path: str, name: str) -> str:
        return f"`{path}` is not as 7.2 says: {name.replace('-', ' ')}."

    for name, path, value in _MANIFESTS:
        also = "unsupported-feature" * (path == "features")
        yield _malformed(f"member-{name}", about(path, name), _files(manifest={path: value}), also)
    for name, path, value in _REWRITE_MANIFESTS:
        files = _files(manifest={"features": ["rewrite"], path: value})
        draft = _malformed(f"rewrite-member-{name}", about(path, name), files)
        yield replace(draft, features=("rewrite",))
    for name, path, value in _DESCRIPTIONS:
        yield _malformed(f"member-{name}", about(path, name), _files(description={path: value}))


def _wrappings() -> Iterator[Draft]:
    def having(**members: object) -> Callable[[Any], str]:
        return lambda whole: json_text(whole | members)

    for name, about, text in [
        ("zarr-format-2", "has the `zarr_format` 2", having(zarr_format=2)),
        ("of-an-array", "has the `node_type` of an array", having(node_type="array")),
        ("without-members", "has no `packedfmt`", having(attributes={})),
        ("attributes-null", "has null as its `attributes`", having(attributes=None)),
        ("null", "is null", lambda _: "null"),
    ]:
        files = _files(description_text=text)
        yield _malformed(f"description-{name}", f"A description {about}.", files)
    for name, data in ("null", b"null"), ("without-attributes", b"{}"):
        about, also = f"The manifest is `{data.decode()}`.", "not-packedfmt checksum-mismatch"
        yield _malformed(f"manifest-{name}", about, {METADATA: data}, also)

    others = {
        "a": [-1, 1.5, -2.5e-30, 2.5e-30, 1e30],
        "b": {"a": {}},
        'q"1.0\\': '\\"{"a":1,"a":1.0}',
    }
    files = _files(manifest={"x-notes": others}, description={"x-notes": others})
    about = "Unknown members have numbers of any kind, and strings that look like JSON."
    yield _valid("json-foreign-values", about, Zip().encode(files))
    files = _files(manifest={"options": {"k": '}}}}}}"x'}})
    about = "An option has closing braces, and then an escaped quote."
    yield _valid("json-braces-in-a-string", about, Zip().encode(files))
    nested = {"x-notes": {"a": 1, "x-notes": 'a \\n"b} "c" 1.5 }}}'}}
    files = _files(manifest=nested, manifest_text=partial(json.dumps, separators=(", ", ":")))
    about = "An unknown member's key comes again inside it, and only commas have spaces."
    yield _valid("json-key-again-inside", about, Zip().encode(files))


def _folders() -> Iterator[Draft]:
    files, topic = _files(), Topic("archive", "7.6", "R7.6")
    shard = next(name for name in files if name.endswith(f"/ids/{SHARD}"))
    array = shard.removesuffix(f"/{SHARD}")
    rest = {name: data for name, data in files.items() if not name.startswith(array)}
    about = "A file stands where an array's folder is due."
    yield topic.invalid("folder-array-is-a-file", about, rest | {array: b"x"}, "missing-file")


def _frames() -> Iterator[Draft]:
    def stating(size_bytes: int, single: bool, dictionary_bytes: int) -> Callable[[bytes], bytes]:
        def frame(row: bytes) -> bytes:
            flags = {2: 1, 4: 2, 8: 3}[size_bytes] << 6 | single << 5 | 4
            flags |= {0: 0, 1: 1, 2: 2, 4: 3}[dictionary_bytes]
            size = (len(row) - 256 * (size_bytes == 2)).to_bytes(size_bytes, "little")
            header = bytes([flags]) + b"\x38" * (not single) + bytes(dictionary_bytes) + size
            return zstandard.FRAME_HEADER + header + zstd.frame(row, sized=False)[6:]

        return frame

    def longest(row: bytes) -> bytes:
        # Empty blocks take 3 bytes each, and the width makes them come out even.
        frame = zstd.frame(row, sized=False)
        spare = len(row) + len(row) // 64 + 1024 - len(frame)
        assert spare % 3 == 0
        return frame[:6] + bytes(spare) + frame[6:]

    chunks = {
        "ids": stating(2, True, 0),
        "sizes": stating(8, False, 1),
        "links": stating(4, True, 4),
    }
    for name, about, files in [
        (
            "frames-size-fields",
            "Frames state their size in 2, 4 and 8 bytes, and the dictionary 0, which is none.",
            _files(chunks=chunks, padding={"ids": 300}),
        ),
        (
            "frames-longest",
            "A chunk has the most bytes that 7.3 allows.",
            _files(chunks={"ids": longest}, padding={"ids": 200}),
        ),
    ]:
        yield _valid(name, about, Zip().encode(files))
        topic = Topic("compact", "17.1", "R17.2")
        yield topic.valid(name, about, compact.of_archive(files), unpack([FIRST]))


def _with_directory(change: Callable[[bytes], bytes], **options: Any) -> bytes:
    """A zip without Zip64's end records, in which each record of the directory is changed."""
    body, *records = Zip(**options).encode(_files()).partition(b"PK\6\6")[0].split(_CENTRAL)
    records[-1] = records[-1].partition(_END)[0]
    directory = b"".join(change(_CENTRAL + record) for record in records)
    fields = 0, 0, len(records), len(records), len(directory), len(body), 0
    return body + directory + _END + struct.pack("<4H2IH", *fields)


def _extended(record: bytes, extra: bytes = b"", comment: bytes = b"") -> bytes:
    """`extra` goes before the record's own extra fields."""
    name, old = struct.unpack_from("<2H", record, 28)
    lengths = struct.pack("<2H", old + len(extra), len(comment))
    return record[:30] + lengths + record[34 : 46 + name] + extra + record[46 + name :] + comment


def _offset_widened(record: bytes) -> bytes:
    extra = struct.pack("<2H", 1, 8) + record[42:46] + bytes(4)
    return _extended(record[:42] + b"\xff" * 4 + record[46:], extra)


def _zips() -> Iterator[Draft]:
    time = b"UT\5\0\1\0\0\0\0"
    noise = "".join(hashlib.sha256(b"%d" % n).hexdigest() for n in range(2600))
    spaced = _files(manifest_text=lambda value: " " * 70_000 + json_text(value))
    nested = {f"rules/{name}": data for name, data in _files().items()}
    for name, about, given in [
        (
            "entry-comments",
            "The directory's records have comments.",
            _with_directory(lambda record: _extended(record, comment=b"a note")),
        ),
        (
            "64-after-other-extra",
            "Another extra field comes before that of Zip64.",
            _with_directory(lambda record: _extended(record, time), zip64=True),
        ),
        (
            "64-offsets-alone",
            "Only offsets are in Zip64 fields.",
            _with_directory(_offset_widened),
        ),
        (
            "longest-comment",
            "A comment has 65,535 bytes.",
            Zip(comment=b"c" * 65535).encode(_files()),
        ),
        (
            "mark-in-comment",
            "The comment holds the mark of the last record, and bytes that could follow one.",
            Zip(comment=b"a " + _END + bytes(18) + b" note").encode(_files()),
        ),
        (
            "mark-ends-comment",
            "The comment ends in the mark of the last record.",
            Zip(comment=b"a note " + _END).encode(_files()),
        ),
        ("long-stored-entry", "A stored entry passes 64 KiB.", Zip(deflated=()).encode(spaced)),
        (
            "long-deflated-entry",
            "An entry passes 64 KiB when deflated.",
            Zip().encode(_files(coding=Coding(unused_symbols=(noise,)))),
        ),
        ("nameless-entry", "The last entry has no name.", Zip().encode(_files() | {"": b""})),
        (
            "near-manifest",
            "Another folder has a file whose name only starts as a manifest's does.",
            Zip().encode({f"old/{METADATA}.bak": b"{}"} | nested),
        ),
    ]:
        yield _valid(f"zip-{name}", about, given, "R7.2")


def _put(data: bytes, at: int, new: bytes) -> bytes:
    return data[:at] + new + data[at + len(new) :]


def _damaged_zips() -> Iterator[Draft]:
    def unwidened(record: bytes, extra: bytes = b"") -> bytes:
        return _extended(_put(record, 42, b"\xff" * 4), extra)

    whole, wide = Zip().encode(_files()), Zip(zip64=True).encode(_files())
    local, short = whole.rindex(b"PK\3\4"), struct.pack("<2HI", 1, 4, 0)  # The manifest's header.
    ends_early = _with_directory(lambda r: r[:20] if r[46:] == METADATA.encode() else r)
    offset = struct.pack("<I", len(whole))
    at_the_end = _with_directory(lambda record: _put(record, 42, offset))[:-2] + b"\4\0PK\3\4"
    errors = "checksum-mismatch", "malformed", "missing-file", "not-packedfmt", "truncated"
    right = unpack([FIRST])
    either = replace(right, errors=errors, before=right.text or "")
    for name, about, given in [
        ("directory-short", "Records are cut", _with_directory(lambda record: record[:20])),
        ("directory-ends-early", "The last record is cut", ends_early),
        ("directory-unsigned", "Records lack their mark", _with_directory(lambda r: b"XX" + r[2:])),
        ("directory-past-end", "The directory is past the end", whole[:-6] + b"\0\0\0\1\0\0"),
        ("local-header-gone", "A local header lacks its mark", _put(whole, local, b"XX")),
        ("local-header-cut", "A local header is the file's last 4 bytes", at_the_end),
        ("64-end-gone", "Zip64's end record lacks its mark", wide.replace(b"PK\6\6", b"PK\6\0")),
        ("64-field-gone", "An offset is in no Zip64 field", _with_directory(unwidened)),
        ("64-field-short", "A Zip64 field is cut", _with_directory(lambda r: unwidened(r, short))),
        ("entries-twice", "Entries share their names", _with_directory(lambda record: record * 2)),
        (
            "encrypted",
            "Entries claim to be encrypted",
            _with_directory(lambda r: _put(r, 8, b"\1")),
        ),
        ("method-99", "The method is unknown", _with_directory(lambda r: _put(r, 10, b"\x63"))),
    ]:
        about = f"{about}. A reader gives the right rules, or refuses."
        yield Topic("archive", "7.6", "R7.2").refused(f"zip-{name}", about, given, either)
    about, given = "An entry cannot be inflated.", _put(whole, local + 30 + len(METADATA), b"\7")
    topic = Topic("archive", "7.6", "R7.5")
    yield topic.invalid("zip-not-deflate", about, given, "checksum-mismatch malformed")
    about, given = (
        "A file starts with `PK`, but not as a zip.",
        b"PKG-INFO is no zip, though it is long",
    )
    yield Topic("archive", "7.6", "R7.4").invalid(
        "zip-only-by-letters", about, given, "not-packedfmt"
    )


def _unreadable() -> Iterator[Draft]:
    whole = Zip().encode(_files())
    start = whole.index(shard := f"/ids/{SHARD}".encode()) + len(shard)
    about, given = "A shard cannot be inflated.", _put(whole, start, b"\7")
    topic = Topic("archive", "7.6", "R7.5")
    yield topic.invalid(
        "zip-shard-not-deflate", about, given, "checksum-mismatch malformed", [FIRST]
    )
    spaced = _files(manifest_text=lambda value: " " * 9000 + json_text(value))
    given = Zip(deflated=(), descriptors=True).encode(spaced).partition(_CENTRAL)[0]
    about = "A zip stops before its directory, and its first header is mostly zeros."
    yield Topic("archive", "7.6", "R7.7").invalid("zip-cut-streamed", about, given, "truncated")
    files = _files(chunks={"nodes": lambda row: zstd.SKIPPABLE + zstd.frame(row)})
    about = "A skippable frame comes before a row's frame."
    yield _malformed("chunk-skippable-frame-first", about, files)


def _rows() -> Iterator[Draft]:
    def holding(stored: int, stated: int) -> Files:
        layout = Layout(manifest={"segments.0.packs": stated}, description={"blocks": [stated]})
        return layout.files([[FIRST] * stored])

    terms = segment_rows([[FIRST]], Coding())["terms"][0]
    for name, about, files in [
        ("one-pack-more", "A block's rows hold a whole pack more than it states.", holding(2, 1)),
        ("one-pack-fewer", "A block's rows hold a whole pack fewer than it states.", holding(1, 2)),
        (
            "term-listed-and-own-atom",
            "An unused term has the form 4 and an atom.",
            _files(rows={"terms": [[*terms, 0, 4, 1]]}),
        ),
    ]:
        for topic, given in [
            (Topic("archive", "7.6", "R7.9"), Zip().encode(files)),
            (Topic("compact", "17.2", "R17.3"), compact.of_archive(files)),
        ]:
            yield topic.invalid(name, about, given, "malformed", [FIRST])


def _discouraged() -> Iterator[Draft]:
    def respelt(old: str, new: str) -> Files:
        return _files(manifest_text=lambda value: json_text(value).replace(old, new))

    def oversized(row: bytes) -> bytes:
        frame = zstd.frame(row, sized=False)
        return frame[:6] + bytes(1200) + frame[6:]

    right = unpack([FIRST])
    either = replace(right, errors=("malformed",), before=right.text or "")
    for name, about, files in [
        ("chunk-oversized", "A chunk is larger than 7.3 allows", _files(chunks={"ids": oversized})),
        ("json-key-repeated", "A key is repeated", respelt('"packs":1', '"packs":1,"packs":1')),
        ("json-fraction", "`packs` is `1.0`", respelt('"packs":1', '"packs":1.0')),
    ]:
        about = f"{about}. A reader gives the right rules, or refuses."
        yield Topic("archive", "7.6", "R7.8").refused(name, about, Zip().encode(files), either)


def _relation_bytes() -> Iterator[Draft]:
    pack = RawPack("p", RawSide(tree("0"), (Cf(0, "r" * 2**18, 0, 0),) * 2**7))
    files, run = Layout().files([[pack]]), refusal("limit-exceeded")
    about = "A pack whose values are all nodes is one past MAX_STRING_BYTES."
    for level, given in ("archive", Zip().encode(files)), ("compact", compact.of_archive(files)):
        yield Topic(level, "8", "R8.2").refused("too-many-relation-bytes", about, given, run)


def cases() -> Iterator[Draft]:
    yield from _members()
    yield from _wrappings()
    yield from _folders()
    yield from _frames()
    yield from _zips()
    yield from _damaged_zips()
    yield from _unreadable()
    yield from _rows()
    yield from _discouraged()
    yield from _relation_bytes()

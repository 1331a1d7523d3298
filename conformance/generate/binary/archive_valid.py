"""Archives that a reader must accept."""

from __future__ import annotations

import json
from collections.abc import Iterator
from functools import partial

from .. import oracle
from ..draft import Draft, Topic, count, unpack
from ..packs import Cf, RawPack, RawSide, sketch, tree, worded
from . import compression, zstd
from .archive import METADATA, TYPES, Blocks, Layout, compact
from .declare import FIRST, NO_RULES, SECOND, THIRD, THREE, drawn
from .rows import BLOCK_ARRAYS, Coding, Rows, strings
from .zips import Zip

_LAYOUT = Topic("archive", "7", "R7.1")
_CONTAINER = Topic("archive", "7.1", "R7.2")

#: The pack of spec/archive.md section 12.3, and its rows as they stand there.
EXAMPLE = RawPack(
    "s1",
    RawSide(tree("0: 2"), (Cf(0, "subj", 0, 2), Cf(2, "pred", 2, "hund"))),
    RawSide(tree("2"), (Cf(2, "pred", 2, "dog"), Cf(2, "of", 0, 2))),
    (2,),
)
EXAMPLE_ROWS: Rows = {
    "symbols": [strings(["dog", "hund", "of", "pred", "subj"])],
    "terms": [[2, 10, 0, 3, 1, 0, 3, 1, 1, 4, 8, 0]],
    "ids": [b"s1\xff"],
    "sizes": [[2, 1, 2, 2]],
    "contexts": [[0, 1]],
    "links": [[1, 0, 2, 1]],
    "roots": [[1]],
    "constraints": [[3, 2, 1, 0]],
    "labels": [[1, 1]],
    "nodes": [[1, -1, 0]],
    "atoms": [[0]],
}


def _with_outer_members(group: object) -> str:
    text = compact(group).replace('"attributes":{', '"attributes":{"description":"}",', 1)
    return '{"consolidated_metadata":{"metadata":{"ids":{"zarr_format":0}}},' + text[1:]


_LAYOUTS = {
    "listed-atoms": ("Atoms come from `atoms`.", Layout(coding=Coding(listed_atoms=True))),
    "zero-steps": ("Steps and distances of 0 are stored.", Layout(coding=Coding(zero_steps=True))),
    "repeated-symbols": ("Symbols and terms repeat.", Layout(coding=Coding(repeats=True))),
    "unused-contexts": (
        "Packs list unused contexts.",
        Layout(coding=Coding(unused_contexts=(0, 5, 40, 2**32 - 1))),
    ),
    "unused-symbols": (
        "Unused symbols and terms take numbers past 255.",
        Layout(coding=Coding(unused_symbols=("", "\0") * 150, listed_atoms=True)),
    ),
    "padding-1": ("Each row has a zero more.", Layout(padding=dict.fromkeys(EXAMPLE_ROWS, 1))),
    "padding-5": (
        "Padding makes a term, and two items more.",
        Layout(padding=dict.fromkeys(EXAMPLE_ROWS, 5)),
    ),
    "frames-unsized": (
        "Frames have no content size.",
        Layout(chunk=partial(zstd.frame, sized=False)),
    ),
    "frames-of-many-blocks": (
        "zstd's blocks split items.",
        Layout(chunk=partial(zstd.frame, block_bytes=7), data_type="int16"),
    ),
    "frames-compressed": (
        "Frames are compressed.",
        Layout(chunk=compression.zstd_frame, data_type="int32"),
    ),
    "frames-compressed-unsized": (
        "Compressed frames have no content size.",
        Layout(
            chunk=partial(compression.zstd_frame, sized=False),
            padding=dict.fromkeys(BLOCK_ARRAYS, 200_000),
        ),
    ),
    "unknown-members": (
        "Each object has members that a reader does not know.",
        Layout(
            manifest={"note": {"checksum": "x", "version": 2}, "segments.0.note": None},
            description={"note": ["é", True], "arrays.ids.note": "}"},
        ),
    ),
    "unknown-outer-members": (
        "The wrapping has members that a reader does not know, as Zarr's own metadata.",
        Layout(manifest_text=_with_outer_members, description_text=_with_outer_members),
    ),
    "json-layout": (
        "The JSON is indented, has escapes, and has its members in another order.",
        Layout(
            manifest_text=lambda v: json.dumps(v, indent="\t").replace("magic", "m\\u0061gic"),
            description_text=lambda v: f" {json.dumps(v, indent=1, sort_keys=True)}\r\n",
        ),
    ),
}
_ZIPS = {
    "stored": ("Entries are stored.", Zip(deflated=())),
    "mixed": ("Shards are stored, and JSON is deflated.", Zip(deflated=(".json",))),
    "64-deflated": ("Sizes and offsets are in Zip64 fields.", Zip(zip64=True)),
    "64-stored": ("Stored entries have Zip64 fields.", Zip(zip64=True, deflated=(".json",))),
    "in-folder": ("The archive is in a folder.", Zip(folder="règles.zarr/")),
    "folder-entries": ("Folders have entries.", Zip(folder="a/", folder_entries=True)),
    "descriptors": ("Sizes follow the data.", Zip(descriptors=True)),
    "local-extra": (
        "Only local headers have an extra field.",
        Zip(deflated=(".json",), local_extra=b"UT\5\0\1\0\0\0\0"),
    ),
    "comment": ("A comment follows the directory.", Zip(comment=b"made for a test " * 20)),
    "reversed": ("The directory is not in the order of the data.", Zip(reversed_directory=True)),
}


def _divisions() -> Iterator[Draft]:
    bare = RawPack("bare", RawSide(tree("0")))
    divisions: list[tuple[str, str, list[Blocks]]] = [
        ("no-segment", "There are no packs.", []),
        ("no-symbols", "Tables and most rows are only padding.", [[[bare]]]),
        ("block-per-pack", "Each pack has its own block.", [[[pack] for pack in THREE]]),
        ("uneven-blocks", "A short block has all-zero rows.", [[THREE, [bare], [THIRD, FIRST]]]),
        ("segment-again", "A segment is listed again.", [[[FIRST]], [[THIRD]], [[FIRST]]]),
    ]
    for name, about, segments in divisions:
        packs = [pack for blocks in segments for block in blocks for pack in block]
        given = Zip().encode(Layout().files(*segments))
        yield _LAYOUT.valid(name, about, given, unpack(packs), count(packs, each=True))
    packs = [*THREE, NO_RULES, SECOND, FIRST]
    for name, size, divided in [
        ("block", 2, [[packs[:2], [THIRD], [NO_RULES], packs[4:]]]),
        ("segment", 4, [[packs[:2], [THIRD], [NO_RULES]], [[SECOND], [FIRST]]]),
    ]:
        given = Zip().encode(Layout().files(*divided))
        edge = sum(map(oracle.count, packs[:size]))
        runs = unpack(packs, skip=edge), unpack(packs, skip=edge - 1, limit=2)
        about = f"A skip ends where a {name} does, and a window spans that place."
        yield _LAYOUT.valid(f"skip-to-{name}", about, given, *runs)


def _data_types() -> Iterator[Draft]:
    for data_type in TYPES:
        bits = int(data_type.removeprefix("u").removeprefix("int")) - (data_type[0] == "i")
        # The first gap is the type's largest item, and only signed types have steps back.
        top = 2**bits - 1
        edge = RawPack("edge", worded(tree(f"{top}"), "s"), roots=(top,))
        packs = [drawn(data_type), edge, sketch("0: 1 2!")]
        given = Zip().encode(Layout(data_type=data_type).files([packs]))
        about = f"Each array that can be is {data_type}, and a gap is its largest item."
        yield _LAYOUT.valid(f"type-{data_type}", about, given, unpack(packs))


def _containers() -> Iterator[Draft]:
    for name, (about, container) in _ZIPS.items():
        packs = [drawn(name), FIRST]
        given = container.encode(Layout().files([packs[:1], packs[1:]]))
        yield _CONTAINER.valid(f"zip-{name}", about, given, unpack(packs))
    files = Layout().files([[FIRST, SECOND], [THIRD]])
    others = {"README.txt": b"notes\n", f"{'0' * 32}/{METADATA}": b"left over"}
    runs = unpack(THREE), count(THREE, max_size=1, each=True)
    yield _CONTAINER.valid("folder", "A folder, with other files too.", files | others, *runs)
    yield _CONTAINER.valid("folder-no-segment", "A manifest alone.", Layout().files(), count([]))
    about = "The top's manifest counts, though a folder has one too."
    given = Zip().encode({f"old/{METADATA}": Layout().files()[METADATA]} | others | files)
    yield _CONTAINER.valid("zip-other-files", about, given, unpack(THREE))
    nested = {f"rules/{name}": data for name, data in files.items()}
    given = Zip().encode({f"__MACOSX/rules/._{METADATA}": b"\0\5"} | nested)
    about = "Of two folders at the top, one has a manifest."
    yield _CONTAINER.valid("zip-two-folders", about, given, unpack(THREE))


def cases() -> Iterator[Draft]:
    yield from _divisions()
    yield from _data_types()
    yield from _containers()
    for name, (about, layout) in _LAYOUTS.items():
        packs = [drawn(name, "unshared"), SECOND, FIRST]
        given = Zip().encode(layout.files([packs[:2], packs[2:]]))
        yield _LAYOUT.valid(name, about, given, unpack(packs))
    given = Zip().encode(Layout(rows=EXAMPLE_ROWS).files([[EXAMPLE]]))
    topic = Topic("archive", "12.3", "R7.1")
    yield topic.valid("worked-example", "The block of the spec.", given, unpack([EXAMPLE]))

"""Archives with one fault each."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from ..draft import Draft, Input, count, unpack
from . import zstd
from .archive import ABSENT, METADATA, SHARD, Files, Layout, compact
from .archive_valid import EXAMPLE, EXAMPLE_ROWS
from .declare import FIRST, SECOND, Topic, flipped
from .zips import Zip

_TERMS = list(EXAMPLE_ROWS["terms"][0])
_SYMBOLS = bytes(EXAMPLE_ROWS["symbols"][0])
#: Rows that replace those of the worked example.
_ROWS: list[tuple[str, str, dict[str, Sequence[int]]]] = [
    ("sizes-run-out", "`sizes` has three items.", {"sizes": [2, 1, 2]}),
    ("links-run-out", "`links` lacks its last item.", {"links": [1, 0, 2]}),
    ("nodes-run-out", "`nodes` lacks its last item, a zero.", {"nodes": [1, -1]}),
    ("negative-size", "A pack has -1 roots.", {"sizes": [2, -1, 2, 2], "roots": [0]}),
    ("negative-gap", "A context repeats.", {"contexts": [1, -1]}),
    ("parent-out-of-range", "A parent's index is -1.", {"links": [1, 0, 4, 1]}),
    ("parent-outside-tree", "A parent's link is 0.", {"links": [1, 0, 2, 2]}),
    ("root-out-of-range", "A root's index is n.", {"roots": [2]}),
    ("root-repeated", "A root is not above the last.", {"sizes": [2, 2, 2, 2], "roots": [1, 1]}),
    ("term-out-of-range", "A constraint is past the terms.", {"constraints": [3, 2, 4, 0]}),
    ("term-negative", "A constraint is term -1.", {"constraints": [-1, 2, 1, 0]}),
    ("label-out-of-range", "A label's index is n.", {"labels": [2, 1]}),
    ("node-out-of-range", "A node's index is -1.", {"nodes": [1, -2, 0]}),
    (
        "atom-out-of-range",
        "A listed atom is no symbol.",
        {"terms": [2, 10, 0, 3, 5, 0, *_TERMS[6:]], "atoms": [5]},
    ),
    ("term-relation", "An unused term's relation is no symbol.", {"terms": [*_TERMS, 5, 0, 0]}),
    ("term-atom", "An unused term's atom is no symbol.", {"terms": [*_TERMS, 0, 0, 5]}),
    ("term-two-values", "A form has both 4 and 8.", {"terms": [*_TERMS, 0, 12, 0]}),
    ("term-unknown-bit", "A form has the bit 128.", {"terms": [*_TERMS, 0, 128, 0]}),
    ("term-needless-atom", "A term has a node and an atom.", {"terms": [*_TERMS[:-1], 1]}),
    ("symbol-not-utf8", "A symbol stops inside a character.", {"symbols": b"\xc3" + _SYMBOLS[3:]}),
    ("id-not-utf8", "An id has an overlong form.", {"ids": b"\xc1\x81\xff"}),
    ("too-few-ids", "The block has no id.", {"ids": b"\0"}),
    ("too-many-ids", "The block has a second, empty id.", {"ids": b"s1\xff\xff"}),
    ("padding-symbols", "A letter follows the last symbol.", {"symbols": _SYMBOLS + b"\0a"}),
    ("padding-terms", "An item after the last term is 1.", {"terms": [*_TERMS, 1]}),
    ("padding-labels", "`labels` has an item left over.", {"labels": [1, 1, 0, 1]}),
    ("padding-atoms", "`atoms` is unused and not zero.", {"atoms": [1]}),
    ("context-too-large", "Gaps add up to 2^32.", {"contexts": [2**31, 2**31 - 1]}),
]
#: The other names that those faults fit.
_ALSO = {
    "parent-outside-tree": "multiple-tops",
    "root-out-of-range": "root-not-shared",
    "label-out-of-range": "label-outside-tree",
    "context-too-large": "bad-context",
}
#: Faults on which no rule depends, so that a reader may find them late.
_BESIDE_THE_RULES = (
    "padding",
    "too-",
    "id-",
    "term-relation",
    "term-atom",
    "term-two",
    "term-unknown",
)
_FRAMES: list[tuple[str, str, Callable[[bytes], bytes]]] = [
    ("short", "A chunk lacks its row's last zero.", lambda row: zstd.frame(row[:-1])),
    ("long-unsized", "An unsized chunk is too long.", lambda r: zstd.frame(r + b"\0", sized=False)),
    (
        "two-frames",
        "A row is in two frames.",
        lambda row: zstd.frame(row[:1]) + zstd.frame(row[1:]),
    ),
    ("skippable-frame", "A skippable frame follows.", lambda row: zstd.frame(row) + zstd.SKIPPABLE),
    ("cut-frame", "A frame lacks its checksum.", lambda row: zstd.frame(row)[:-4]),
    ("not-zstd", "A chunk is the bare row.", bytes),
]


def _topic(tags: str) -> Topic:
    return Topic("archive", "7.6", tags)


def _example(layout: Layout) -> bytes:
    return Zip().encode(replace(layout, rows=EXAMPLE_ROWS | layout.rows).files([[EXAMPLE]]))


def _rows() -> Iterator[Draft]:
    for name, about, rows in _ROWS:
        given = _example(Layout(rows={array: [row] for array, row in rows.items()}))
        before = [EXAMPLE] * name.startswith(_BESIDE_THE_RULES)
        yield _topic("R7.9").invalid(name, about, given, f"malformed {_ALSO.get(name, '')}", before)
    for name, about, frame in _FRAMES:
        given = _example(Layout(chunks={"nodes": frame}))
        yield _topic("R7.8").invalid(f"chunk-{name}", about, given, "malformed")


def _members() -> Iterator[Draft]:
    # These have no segment, as none is needed to show the fault.
    manifests: list[tuple[str, str, dict[str, object], str, str]] = [
        ("magic-wrong", "The magic differs.", {"magic": "packedfmt"}, "not-packedfmt", "R7.4"),
        (
            "magic-absent",
            "There is no magic.",
            {"magic": ABSENT},
            "not-packedfmt malformed",
            "R7.4",
        ),
        (
            "version-absent",
            "There is no version.",
            {"version": ABSENT},
            "unsupported-version malformed",
            "R9.1",
        ),
        (
            "version-true",
            "The version is `true`.",
            {"version": True},
            "unsupported-version malformed",
            "R7.8",
        ),
        ("features-absent", "There are no `features`.", {"features": ABSENT}, "malformed", "R7.8"),
        ("features-object", "`features` is an object.", {"features": {}}, "malformed", "R7.8"),
        ("options-absent", "There are no `options`.", {"options": ABSENT}, "malformed", "R7.8"),
        ("option-number", "An option is no string.", {"options": {"k": 1}}, "malformed", "R7.8"),
        ("segments-absent", "There are no `segments`.", {"segments": ABSENT}, "malformed", "R7.8"),
        (
            "segment-name",
            "A segment's name is no digest.",
            {"segments": [{"name": "rules", "packs": 1}]},
            "malformed missing-file",
            "R7.8",
        ),
        (
            "manifest-not-utf8",
            "An option is Latin-1.",
            {"options": {"k": "\udce9"}},
            "malformed not-packedfmt",
            "R7.8",
        ),
    ]
    for name, about, changes, errors, tags in manifests:
        yield _topic(tags).invalid(
            name, about, Zip().encode(Layout(manifest=changes).files()), errors
        )
    marked = Layout(manifest_text=lambda value: "\ufeff" + compact(value))
    about, given = "The manifest has a byte-order mark.", Zip().encode(marked.files())
    yield _topic("R7.8").invalid("manifest-bom", about, given, "malformed not-packedfmt")
    for name, about, layout in [
        (
            "packs-differ",
            "`blocks` do not add up to `packs`.",
            Layout(manifest={"segments.0.packs": 2}),
        ),
        ("packs-string", "`packs` is a string.", Layout(manifest={"segments.0.packs": "1"})),
        (
            "array-absent",
            "An unused array is not described.",
            Layout(description={"arrays.atoms": ABSENT}),
        ),
        (
            "metadata-absent",
            "An array has no `metadata`.",
            Layout(description={"arrays.ids.metadata": ABSENT}),
        ),
        (
            "type-unknown",
            "An array is `bool`.",
            Layout(description={"arrays.roots.data_type": "bool"}),
        ),
        ("ids-signed", "`ids` is `int8`.", Layout(description={"arrays.ids.data_type": "int8"})),
        (
            "width-0",
            "A row has no items.",
            Layout(
                description={"arrays.atoms.width": 0}, chunks={"atoms": lambda _: zstd.frame(b"")}
            ),
        ),
        (
            "row-too-many",
            "An array has two rows for one block.",
            Layout(rows={"atoms": [[0], [0]]}),
        ),
        (
            "description-not-json",
            "A description stops early.",
            Layout(description_text=lambda v: compact(v)[:-1]),
        ),
    ]:
        yield _topic("R7.8").invalid(name, about, _example(layout), "malformed", [EXAMPLE])


def _changed(files: Files, path: str, change: Callable[[bytes], bytes] | None) -> Files:
    rest = {name: data for name, data in files.items() if name != path}
    return rest if change is None else rest | {path: change(files[path])}


def _damage() -> Iterator[Draft]:
    files = Layout().files([[FIRST], [SECOND]])
    segment = next(iter(files)).partition("/")[0]
    description = f"{segment}/{METADATA}"
    symbols, terms, ids, links, atoms = (
        f"{segment}/{name}/{SHARD}" for name in ("symbols", "terms", "ids", "links", "atoms")
    )
    index = 2 * 16 + 4
    either, changed = "checksum-mismatch not-packedfmt", "checksum-mismatch"

    def swapped(shard: bytes) -> bytes:
        second = shard.index(zstd.MAGIC, 1)
        return shard[second:-index] + shard[:second] + shard[-index:]

    def renamed(shard: bytes) -> bytes:
        """Still a good frame, so that only the digest shows it."""
        return shard.replace(zstd.frame(b"second\xff"), zstd.frame(b"secund\xff"))

    faults: list[tuple[str, str, str, Callable[[bytes], bytes] | None, str, str, int]] = [
        ("manifest-gone", "There is no manifest.", METADATA, None, "not-packedfmt", "R7.4", 0),
        (
            "manifest-changed",
            "The manifest has a space more.",
            METADATA,
            lambda d: b" " + d,
            either,
            "R7.5",
            0,
        ),
        (
            "manifest-line-end",
            "A line end follows the manifest.",
            METADATA,
            lambda d: d + b"\n",
            f"{either} malformed",
            "R7.5",
            0,
        ),
        (
            "description-changed",
            "A description has a space more.",
            description,
            lambda d: d + b" ",
            changed,
            "R7.5",
            0,
        ),
        (
            "symbols-changed",
            "A bit of `symbols` is changed.",
            symbols,
            lambda d: flipped(d, 9),
            changed,
            "R7.5",
            0,
        ),
        (
            "terms-changed",
            "A bit of `terms` is changed.",
            terms,
            lambda d: flipped(d, 9),
            changed,
            "R7.5",
            0,
        ),
        (
            "chunk-changed",
            "A bit of the second block is changed.",
            links,
            lambda d: flipped(d, -index - 5),
            changed,
            "R7.5",
            1,
        ),
        ("chunks-swapped", "Two chunks have changed places.", links, swapped, changed, "R7.5", 0),
        (
            "description-gone",
            "A description is absent.",
            description,
            None,
            "missing-file",
            "R7.6",
            0,
        ),
        (
            "symbols-gone",
            "The shard of `symbols` is absent.",
            symbols,
            None,
            "missing-file",
            "R7.6",
            0,
        ),
        (
            "shard-cut",
            "A shard lacks its last chunk's last byte.",
            links,
            lambda d: d[: -index - 1],
            "truncated",
            "R7.7",
            1,
        ),
        ("shard-empty", "A shard has no bytes.", terms, lambda _: b"", "truncated", "R7.7", 0),
    ]
    for name, about, path, change, errors, tags, whole in faults:
        given = _changed(files, path, change)
        if name == "manifest-gone":
            # In a folder of its own, or the segment's description would be taken for the manifest.
            given = {f"rules/{name}": data for name, data in given.items()}
        yield _topic(tags).invalid(name, about, Zip().encode(given), errors, [FIRST] * whole)
    about, given = "A folder lacks a shard of zeros.", _changed(files, atoms, None)
    yield _topic("R7.6").invalid("folder-shard-gone", about, given, "missing-file", [FIRST, SECOND])
    listed = count([FIRST], each=True)
    run = replace(listed, text=None, errors=(changed,), before=listed.text or "")
    about, zipped = "A chunk is another good frame.", Zip().encode(_changed(files, ids, renamed))
    yield _topic("R7.5").draft("chunk-replaced", about, zipped, [run], "R7.5", valid=False)
    for name, about, path, damage in [
        ("index-changed", "A shard's index is changed", links, lambda d: flipped(d, -12)),
        (
            "metadata-changed",
            "An array's metadata is changed",
            f"{segment}/ids/{METADATA}",
            lambda d: d + b" ",
        ),
    ]:
        run = unpack([FIRST, SECOND])
        run = replace(run, errors=(changed, "malformed"), before=run.text or "")
        zipped = Zip().encode(_changed(files, path, damage))
        about += ". A reader gives the right rules, or refuses."
        yield Topic("archive", "10", "").draft(name, about, zipped, [run], "R3.1", valid=False)


def _containers() -> Iterator[Draft]:
    empty, whole = Layout().files(), _example(Layout())
    plain = {METADATA: b'{"zarr_format":3,"node_type":"group","attributes":{}}'}
    twins = {f"{folder}/{METADATA}": empty[METADATA] for folder in "ab"}
    others: list[tuple[str, str, Input]] = [
        ("zip-empty", "A zip has no entries.", Zip().encode({})),
        ("zip-two-archives", "Two folders of a zip have a manifest.", Zip().encode(twins)),
        ("zip-too-deep", "The manifest is two folders down.", Zip(folder="a/b/").encode(empty)),
        ("folder-no-manifest", "A folder has no manifest.", {"README.txt": b"notes\n"}),
    ]
    for name, about, given in others:
        yield _topic("R7.4").invalid(name, about, given, "not-packedfmt")
    about, errors = "A Zarr group is no archive.", "not-packedfmt checksum-mismatch malformed"
    yield _topic("R7.4").invalid("folder-plain-zarr", about, plain, errors)
    for name, size in [
        ("in-an-entry", 1000),
        ("before-its-directory", whole.index(b"PK\1\2")),
        ("in-its-last-record", -3),
    ]:
        about = f"A zip stops {name.replace('-', ' ')}."
        yield _topic("R7.7").invalid(f"zip-cut-{name}", about, whole[:size], "truncated")


def cases() -> Iterator[Draft]:
    yield from _rows()
    yield from _members()
    yield from _damage()
    yield from _containers()

"""Archives with one fault each."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from ..draft import Draft, Input, Topic, count, unpack
from . import zstd
from .archive import ABSENT, METADATA, SHARD, Files, Layout, compact
from .archive_valid import EXAMPLE, EXAMPLE_ROWS
from .declare import FIRST, SECOND, flipped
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


def _manifests() -> Iterator[Draft]:
    def case(name: str, about: str, also: str = "", tag: str = "R7.8", **changes: object) -> Draft:
        # It has no segment, as none is needed to show the fault.
        given = Zip().encode(Layout(manifest=changes).files())
        return _topic(tag).invalid(name, about, given, f"malformed {also}")

    foreign, version = "not-packedfmt", "unsupported-version"
    given = Zip().encode(Layout(manifest={"magic": "packedfmt"}).files())
    yield _topic("R7.4").invalid("magic-wrong", "The magic differs.", given, foreign)
    yield case("magic-absent", "There is no magic.", foreign, "R7.4", magic=ABSENT)
    yield case("version-absent", "There is no version.", version, "R9.1", version=ABSENT)
    yield case("version-true", "The version is `true`.", version, version=True)
    yield case("features-absent", "There are no `features`.", features=ABSENT)
    yield case("features-object", "`features` is an object.", features={})
    yield case("options-absent", "There are no `options`.", options=ABSENT)
    yield case("option-number", "An option is no string.", options={"k": 1})
    yield case("segments-absent", "There are no `segments`.", segments=ABSENT)
    listed = [{"name": "rules", "packs": 1}]
    yield case("segment-name", "A segment's name is no digest.", "missing-file", segments=listed)
    yield case("manifest-not-utf8", "An option is Latin-1.", foreign, options={"k": "\udce9"})
    marked = Layout(manifest_text=lambda value: "\ufeff" + compact(value))
    about, given = "The manifest has a byte-order mark.", Zip().encode(marked.files())
    yield _topic("R7.8").invalid("manifest-bom", about, given, "malformed not-packedfmt")


def _descriptions() -> Iterator[Draft]:
    def packs(value: object) -> Layout:
        return Layout(manifest={"segments.0.packs": value})

    def array(member: str, value: object) -> Layout:
        return Layout(description={f"arrays.{member}": value})

    empty = replace(array("atoms.width", 0), chunks={"atoms": lambda _: zstd.frame(b"")})
    cut = Layout(description_text=lambda value: compact(value)[:-1])
    for name, about, layout in [
        ("packs-differ", "`blocks` do not add up to `packs`.", packs(2)),
        ("packs-string", "`packs` is a string.", packs("1")),
        ("array-absent", "An unused array is not described.", array("atoms", ABSENT)),
        ("metadata-absent", "An array has no `metadata`.", array("ids.metadata", ABSENT)),
        ("type-unknown", "An array is `bool`.", array("roots.data_type", "bool")),
        ("ids-signed", "`ids` is `int8`.", array("ids.data_type", "int8")),
        ("width-0", "A row has no items.", empty),
        ("row-too-many", "An array has two rows for one block.", Layout(rows={"atoms": [[0]] * 2})),
        ("description-not-json", "A description stops early.", cut),
    ]:
        yield _topic("R7.8").invalid(name, about, _example(layout), "malformed", [EXAMPLE])


def _damage() -> Iterator[Draft]:
    files = Layout().files([[FIRST], [SECOND]])
    segment = next(iter(files)).partition("/")[0]
    description = f"{segment}/{METADATA}"
    symbols, terms, ids, links, atoms = (
        f"{segment}/{name}/{SHARD}" for name in ("symbols", "terms", "ids", "links", "atoms")
    )
    index = 2 * 16 + 4
    changed, gone, cut = _topic("R7.5"), _topic("R7.6"), _topic("R7.7")
    mismatch = "checksum-mismatch"

    def having(path: str, data: bytes) -> bytes:
        return Zip().encode(without(path) | {path: data})

    def without(path: str) -> Files:
        return {name: data for name, data in files.items() if name != path}

    # In a folder of its own, or the segment's description would be taken for the manifest.
    given = Zip(folder="rules/").encode(without(METADATA))
    yield _topic("R7.4").invalid("manifest-gone", "There is no manifest.", given, "not-packedfmt")
    about, given = "The manifest has a space more.", having(METADATA, b" " + files[METADATA])
    yield changed.invalid("manifest-changed", about, given, f"{mismatch} not-packedfmt")
    about, given = "A line end follows the manifest.", having(METADATA, files[METADATA] + b"\n")
    yield changed.invalid("manifest-line-end", about, given, f"{mismatch} not-packedfmt malformed")
    about, given = "A description has a space more.", having(description, files[description] + b" ")
    yield changed.invalid("description-changed", about, given, mismatch)
    for name, path in ("symbols", symbols), ("terms", terms):
        about, given = f"A bit of `{name}` is changed.", having(path, flipped(files[path], 9))
        yield changed.invalid(f"{name}-changed", about, given, mismatch)

    shard = files[links]
    about, given = (
        "A bit of the second block is changed.",
        having(links, flipped(shard, -index - 5)),
    )
    yield changed.invalid("chunk-changed", about, given, mismatch, [FIRST])
    second = shard.index(zstd.MAGIC, 1)
    given = having(links, shard[second:-index] + shard[:second] + shard[-index:])
    yield changed.invalid("chunks-swapped", "Two chunks have changed places.", given, mismatch)
    about, given = "A shard lacks its last chunk's last byte.", having(links, shard[: -index - 1])
    yield cut.invalid("shard-cut", about, given, "truncated", [FIRST])
    yield cut.invalid("shard-empty", "A shard has no bytes.", having(terms, b""), "truncated")

    for name, about, path in [
        ("description-gone", "A description is absent.", description),
        ("symbols-gone", "The shard of `symbols` is absent.", symbols),
    ]:
        yield gone.invalid(name, about, Zip().encode(without(path)), "missing-file")
    about = "A folder lacks a shard of zeros."
    yield gone.invalid("folder-shard-gone", about, without(atoms), "missing-file", [FIRST, SECOND])

    listed = count([FIRST], each=True)
    run = replace(listed, text=None, errors=(mismatch,), before=listed.text or "")
    # Still a good frame, so that only the digest shows it.
    given = having(ids, files[ids].replace(zstd.frame(b"second\xff"), zstd.frame(b"secund\xff")))
    yield changed.refused("chunk-replaced", "A chunk is another good frame.", given, run)
    run, metadata = unpack([FIRST, SECOND]), f"{segment}/ids/{METADATA}"
    run = replace(run, errors=(mismatch, "malformed"), before=run.text or "")
    for name, what, given in [
        ("index", "A shard's index", having(links, flipped(shard, -12))),
        ("metadata", "An array's metadata", having(metadata, files[metadata] + b" ")),
    ]:
        about = f"{what} is changed. A reader gives the right rules, or refuses."
        yield Topic("archive", "10", "R3.1").refused(f"{name}-changed", about, given, run)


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
    yield from _manifests()
    yield from _descriptions()
    yield from _damage()
    yield from _containers()

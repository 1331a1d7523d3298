"""Archives at each limit of spec 8 and 8.1, and one past it. Their rows are mostly runs."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from ..draft import Draft, Topic, count, refusal
from ..packs import Cf, RawPack, RawSide, tree
from .archive import METADATA, Files, Layout, compact
from .rows import BLOCK_ARRAYS, Coding, Rows, segment_rows
from .zips import Zip

_PACK = RawPack("", RawSide(tree("0"), (Cf(0, "p", 0, "p"),)))
_ROWS = segment_rows([[_PACK]], Coding())

#: The files, and packs with the same counts.
_Built = tuple[Files, Sequence[RawPack]]


def _built(layout: Layout, packs: int = 1) -> _Built:
    return layout.files([[_PACK] * packs]), [_PACK] * packs


def _padded(size: int, array: str, among: Sequence[str]) -> _Built:
    used = sum(max(1, len(_ROWS[name][0])) for name in among)
    return _built(Layout(padding={array: size - used}))


def _metadata(size: int) -> _Built:
    spaces = " " * (size - len(_built(Layout())[0][METADATA]))
    return _built(Layout(manifest_text=lambda value: spaces + compact(value)))


def _packs(size: int) -> _Built:
    rows: Rows = {name: [bytes(_ROWS[name][0]) * size] for name in BLOCK_ARRAYS}
    layout = Layout(rows=rows, manifest={"segments.0.packs": size}, description={"blocks": [size]})
    return layout.files([[_PACK]]), [_PACK] * size


def _contexts(size: int) -> _Built:
    rows: Rows = {"sizes": [[size, 0, 1, 0]]}
    return _built(Layout(rows=rows, padding={"contexts": size - 1, "links": 2 * size - 2}))


def _constraints(*sizes: int, symbol: bytes = b"p", id: bytes = b"") -> _Built:
    """Packs that have so many constraints, shared between their sides."""
    rows: Rows = {
        "symbols": [symbol + b"\xff"],
        "ids": [(id + b"\xff") * len(sizes)],
        "sizes": [[item for n in sizes for item in (1, 0, n // 2, n - n // 2)]],
        "links": [[1, 1] * len(sizes)],
        "constraints": [bytes(sum(sizes))],
    }
    return _built(Layout(rows=rows), len(sizes))


def _limits(over: int) -> Iterator[tuple[str, _Built]]:
    yield "metadata-bytes", _metadata(2**24 + over)
    yield "table-bytes", _padded(2**26 + over, "symbols", ("symbols", "terms"))
    yield "symbols", _built(Layout(rows={"symbols": [b"p" + b"\xff" * (2**23 + over)]}))
    yield "block-bytes", _padded(2**27 + over, "atoms", BLOCK_ARRAYS)
    yield "block-packs", _packs(2**16 + over)
    yield "block-contexts", _contexts(2**23 + over)
    yield "block-constraints", _constraints(2**21, 2**20, 2**20 + over)
    yield "constraints", _constraints(2**21 + over)
    yield "string-bytes", _constraints(2**14, symbol="é".encode() * 2**9, id=b"a" * over)


def cases() -> Iterator[Draft]:
    for name, (files, packs) in _limits(0):
        about = f"The archive reaches MAX_{name.upper().replace('-', '_')}."
        given = Zip().encode(files)
        yield Topic("archive", "8", "R8.1").valid(f"most-{name}", about, given, count(packs))
    topic = Topic("archive", "8", "R8.2")
    for name, (files, _) in _limits(1):
        about = f"The archive is one past MAX_{name.upper().replace('-', '_')}."
        run = refusal("limit-exceeded", command="count")
        yield topic.refused(f"too-many-{name}", about, Zip().encode(files), run)

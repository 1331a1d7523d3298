"""A block's row of `remarks`, as spec/scores.md section 18.4 lays it out."""

from __future__ import annotations

from collections.abc import Sequence

from ..packs import RawPack


def remark_row(packs: Sequence[RawPack], *, recent: int = 255) -> bytes:
    """A value is spelt out unless it is among so many `recent` ones."""
    layouts, columns = [], dict[bytes, list[bytes]]()
    for pack in packs:
        layout = b""
        for mark, pairs in (b"\xfd", pack.scores), (b"\xfe", pack.notes):
            for name, value in pairs:
                layout += (marked := mark + _bytes(name))
                columns.setdefault(marked, []).append(_bytes(value))
        layouts.append(layout)
    return b"".join(_column(values, recent) for values in (layouts, *columns.values()))


def _bytes(text: str) -> bytes:
    return text.encode(errors="surrogatepass")


def _column(values: Sequence[bytes], reach: int) -> bytes:
    codes, strings, recent = bytearray(), bytearray(), list[bytes]()
    for value in values:
        if value in recent[:reach]:
            codes.append(1 + recent.index(value))
            recent.remove(value)
        else:
            codes.append(0)
            strings += value + b"\xff"
        recent.insert(0, value)
    return bytes(codes + strings)

"""Each target's first inputs, from the conformance cases and the examples."""

import io
import struct
from contextlib import suppress
from itertools import islice
from pathlib import Path

from packedfmt import PackedError
from packedfmt.core.blocks.compressing import compressed_parts
from packedfmt.core.kernel.batching import batches
from packedfmt.core.stream.framing import BATCH
from packedfmt.core.text import packed

from . import block_rows

ROOT = Path(__file__).parents[2]
CASES = ROOT / "conformance/cases"
MAX_BYTES = 2048


def seeds(target):
    makers = {"wire": _messages, "prolog": _texts, "enumerated": _lines, "block": _blocks}
    return sorted({seed for seed in makers[target]() if len(seed) <= MAX_BYTES})


def _messages():
    for path in CASES.rglob("*.packed"):
        data, at = path.read_bytes(), 8
        while at + 9 < len(data):
            kind, length = struct.unpack_from("<BI", data, at)
            if kind == BATCH:
                yield data[at + 9 : at + 9 + length]
            at += 13 + length


def _texts():
    for path in [*CASES.rglob("*.pl"), *(ROOT / "examples").glob("*.pl")]:
        if len(text := path.read_bytes()) <= 8 * MAX_BYTES:
            yield text
            yield text[text.rfind(b"\npacked_rule(") + 1 :]


def _plain_packs():
    for text in set(_texts()):
        with suppress(PackedError):
            yield [pack for pack in packed.read(io.BytesIO(text))[1] if not pack.features][:3]


def _lines():
    for packs in _plain_packs():
        for pack in packs:
            lines = [f"{rule}\n".encode() for rule in islice(pack.rules(), 12)]
            yield from (b"".join(lines[:2]), b"".join(lines))


def _blocks():
    for packs in filter(None, _plain_packs()):
        rows = {}
        for part in compressed_parts(batches(packs)):
            rows |= {name: row.decompressed(name) for name, row in part.rows.items()}
        yield block_rows.joined(rows)

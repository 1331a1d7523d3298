"""zstd frames (RFC 8878). Those of raw and run-length blocks depend on no library's choices."""

from __future__ import annotations

import zstandard

MAGIC = b"\x28\xb5\x2f\xfd"
SKIPPABLE = b"\x50\x2a\x4d\x18\x02\x00\x00\x00hi"
_BLOCK_BYTES = 2**17
_RAW, _RUN = 0, 1


def frame(row: bytes, *, sized: bool = True, block_bytes: int = _BLOCK_BYTES) -> bytes:
    if sized and len(row) < 256:
        header = bytes([0x24, len(row)])
    elif sized:
        header = b"\x84\x38" + len(row).to_bytes(4, "little")
    else:
        header = b"\x04\x38"
    blocks = []
    for start in range(0, max(len(row), 1), block_bytes):
        data = row[start : start + block_bytes]
        kind = _RUN if len(data) > 1 and data == data[:1] * len(data) else _RAW
        last = start + block_bytes >= len(row)
        blocks.append((len(data) << 3 | kind << 1 | last).to_bytes(3, "little"))
        blocks.append(data[:1] if kind == _RUN else data)
    # The checksum is a hash of the content, so it ends every frame of this row.
    checksum = zstandard.ZstdCompressor(1, write_checksum=True).compress(row)[-4:]
    return MAGIC + header + b"".join(blocks) + checksum

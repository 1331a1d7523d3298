"""Compression that gives the same cases with every version of zlib and zstd.

Versions differ in the bytes they write. So if a case file already has a compressed form of exactly
the same data, that form is kept, and only new data goes to the library.
"""

from __future__ import annotations

import re
import struct
import zipfile
import zlib
from contextlib import suppress
from functools import cache
from hashlib import sha256

import zstandard

from ...manifest import FOLDER

#: The start of a zip's local header, up to the method "deflated".
_DEFLATED_ENTRY = re.compile(rb"PK\x03\x04....\x08\x00", re.DOTALL)
#: How libzstd starts a frame of over 255 bytes, as the module `zstd` never does.
_LONG_FRAME = re.compile(rb"\x28\xb5\x2f\xfd(?:[\x64\xa4]|\x84[^\x38])")


def deflated(data: bytes) -> bytes:
    return _kept_streams().get(sha256(data).digest()) or zlib.compress(data, 9, wbits=-15)


def zstd_frame(row: bytes, *, sized: bool = True) -> bytes:
    compressor = zstandard.ZstdCompressor(3, write_checksum=True, write_content_size=sized)
    return _kept_frames().get((row, sized)) or compressor.compress(row)


@cache
def _kept_streams() -> dict[bytes, bytes]:
    """By the digest of their data. Local headers are searched for, as some zips are damaged."""
    kept: dict[bytes, bytes] = {}
    for path in sorted(FOLDER.glob("archive/*/*.zip"), reverse=True):  # Valid cases first.
        file = path.read_bytes()
        for entry in _DEFLATED_ENTRY.finditer(file):
            inflater = zlib.decompressobj(-15)
            with suppress(zlib.error, struct.error):
                start = entry.start() + 30 + sum(struct.unpack_from("<2H", file, entry.end() + 16))
                digest = sha256(inflater.decompress(file[start:])).digest()
                if inflater.eof:
                    kept.setdefault(digest, file[start : len(file) - len(inflater.unused_data)])
    return kept


@cache
def _kept_frames() -> dict[tuple[bytes, bool], bytes]:
    """By their content, and whether they state its size."""
    kept: dict[tuple[bytes, bool], bytes] = {}
    for path in sorted(FOLDER.glob("archive/valid/frames-compressed*.zip")):
        with suppress(zipfile.BadZipFile), zipfile.ZipFile(path) as file:
            shards = [file.read(name) for name in file.namelist()]
            for rest in shards:
                while rest.startswith(zstandard.FRAME_HEADER):
                    reader = zstandard.ZstdDecompressor().decompressobj()
                    row, sized = reader.decompress(rest), zstandard.frame_content_size(rest) >= 0
                    kept.setdefault((row, sized), rest[: len(rest) - len(reader.unused_data)])
                    rest = reader.unused_data
    for path in sorted(FOLDER.glob("compact/*/*.packed")):
        stream = path.read_bytes()
        for start in _LONG_FRAME.finditer(stream):
            rest, reader = stream[start.start() :], zstandard.ZstdDecompressor().decompressobj()
            with suppress(zstandard.ZstdError):
                row = reader.decompress(rest)
                kept.setdefault((row, True), rest[: len(rest) - len(reader.unused_data)])
    return kept

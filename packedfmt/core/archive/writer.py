"""Writing an archive: its segments one by one, and the manifest last."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import BinaryIO

from packedfmt.core.model.header import Header

from .building import BuiltSegment
from .layout import METADATA
from .metadata import MAGIC, Entry, Manifest, manifest_bytes

_END_BYTES = 64


def write_folder(folder: Path, header: Header, segments: Iterable[BuiltSegment]) -> list[Entry]:
    def put(name: str, data: bytes) -> None:
        path = folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(data)

    return _write(put, header, segments)


def write_zip(file: BinaryIO, header: Header, segments: Iterable[BuiltSegment]) -> None:
    """The entries carry no time, so equal packs give equal bytes."""
    import zipfile

    with zipfile.ZipFile(file, "w") as archive:

        def put(name: str, data: bytes) -> None:
            entry = zipfile.ZipInfo(name)
            entry.create_system, entry.external_attr = 3, 0o100644 << 16
            archive.writestr(entry, data)

        _write(put, header, segments)


def is_archive(folder: Path) -> bool:
    """Whether a folder is one of our archives, even a damaged one."""
    try:
        with (folder / METADATA).open("rb") as file:
            return MAGIC.encode() in file.read(4096)
    except OSError:
        return False


def revision(folder: Path) -> bytes | None:
    """What changes whenever an archive's packs do: the end of its manifest, with the checksum."""
    if not is_archive(folder):
        return None
    with (folder / METADATA).open("rb") as file:
        file.seek(max(file.seek(0, os.SEEK_END) - _END_BYTES, 0))
        return file.read(_END_BYTES)


def _write(
    put: Callable[[str, bytes], None], header: Header, segments: Iterable[BuiltSegment]
) -> list[Entry]:
    entries: list[Entry] = []
    stored: set[str] = set()
    for entry, files in segments:
        if entry.name not in stored:  # Equal segments are stored once.
            stored.add(entry.name)
            for name, data in files.items():
                put(name, data)
        entries.append(entry)
    put(METADATA, manifest_bytes(Manifest(header, entries)))
    return entries

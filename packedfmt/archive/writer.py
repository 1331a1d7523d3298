"""Writing an archive: its segments one by one, and the manifest last."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import BinaryIO

from .._header import Header
from .building import BuiltSegment
from .layout import METADATA
from .metadata import MAGIC, Entry, Manifest, manifest_bytes


def write_folder(folder: Path, header: Header, segments: Iterable[BuiltSegment]) -> None:
    def put(name: str, data: bytes) -> None:
        path = folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(data)

    _write(put, header, segments)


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


def _write(
    put: Callable[[str, bytes], None], header: Header, segments: Iterable[BuiltSegment]
) -> None:
    entries: list[Entry] = []
    for entry, files in segments:
        if entry not in entries:  # Equal segments are stored once.
            for name, data in files.items():
                put(name, data)
        entries.append(entry)
    put(METADATA, manifest_bytes(Manifest(header, entries)))

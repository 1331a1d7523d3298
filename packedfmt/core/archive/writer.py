"""Writing an archive: its segments one by one, and the manifest last."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable
from functools import partial
from itertools import chain
from pathlib import Path
from typing import BinaryIO

from packedfmt.core.model.header import Header

from .building import BuiltSegment, is_small_table, without_consolidated_metadata
from .layout import METADATA
from .metadata import MAGIC, Entry, Manifest, manifest_bytes
from .own_files import copy_foreign_entries
from .pack_index.root import FOLDER, ROOT, root_bytes
from .pack_index.writing import IndexWriter
from .store import put_file
from .zip_contents import add_contents

_END_BYTES = 64
#: The directory of a zip of so few is as soon read as searched.
_FEW_SEGMENTS = 8


def write_folder(
    folder: Path, header: Header, segments: Iterable[BuiltSegment], *, whole: bool = True
) -> list[Entry]:
    """`whole` says that the segments are not meant to be appended to others."""
    if whole:
        segments, _ = _with_lone(segments)
    return _write(partial(put_file, folder), header, segments)


def write_zip(
    file: BinaryIO, header: Header, segments: Iterable[BuiltSegment], replaced: str | None = None
) -> None:
    """The entries carry no time, so equal packs give equal bytes.

    What a user has added to the zip that is `replaced` is kept.
    """
    import zipfile

    def entry(name: str) -> zipfile.ZipInfo:
        made = zipfile.ZipInfo(name)
        made.create_system, made.external_attr = 3, 0o100644 << 16
        return made

    def put(name: str, data: bytes) -> None:
        is_deflated = lone is not None and (
            name.endswith(f"/{METADATA}") if lone.remarks else name == f"{lone.name}/{METADATA}"
        )
        archive.writestr(entry(name), data, zipfile.ZIP_DEFLATED if is_deflated else None)

    # A description repeats itself, and is much of a small archive. But the table of contents
    # leads only to stored entries, so it is deflated only if no other segment follows. If that has
    # scores, it vies with a compressed table, so the arrays' metadata is deflated too.
    segments, lone = _with_lone(segments)
    with zipfile.ZipFile(file, "w") as archive:
        entries = _write(put, header, segments)
        if replaced is not None and copy_foreign_entries(replaced, archive):
            return  # The table lists only entries such as we write.
        if len(set(entries)) > _FEW_SEGMENTS and ROOT in archive.namelist():
            add_contents(archive, entry(f"{FOLDER}/contents"))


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


def _with_lone(segments: Iterable[BuiltSegment]) -> tuple[Iterable[BuiltSegment], Entry | None]:
    """The segments of a whole archive, and the entry of the only one, if it has just one."""
    rest = iter(segments)
    first = next(rest, None)
    if first is None:
        return (), None
    if (second := next(rest, None)) is not None:
        return chain(iter([first, second]), rest), None
    if is_small_table(first):
        first = without_consolidated_metadata(first)
    return [first], first.entry


def _write(
    put: Callable[[str, bytes], None], header: Header, segments: Iterable[BuiltSegment]
) -> list[Entry]:
    entries: list[Entry] = []
    stored: set[str] = set()
    index = IndexWriter(put)
    for entry, files, summaries in segments:
        if entry.name not in stored:  # Equal segments are stored once.
            stored.add(entry.name)
            for name, data in files.items():
                put(name, data)
        entries.append(entry)
        index.add(entry, summaries)
    if parts := index.finish():
        put(ROOT, root_bytes(parts))
    put(METADATA, manifest_bytes(Manifest(header, entries)))
    return entries

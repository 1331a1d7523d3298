"""Where an archive's files are: in a folder, or in one zip."""

from __future__ import annotations

import io
import os
import stat
import struct
import threading
import zlib
from abc import ABC, abstractmethod
from contextlib import ExitStack, suppress
from typing import IO, TYPE_CHECKING

from packedfmt._base.errors import PackedError, over_limit
from packedfmt._base.forking import with_own_position
from packedfmt._base.input import InputFile
from packedfmt._base.limits import MAX_METADATA_BYTES

from .layout import INDEX_SUFFIX, METADATA
from .zip_contents import ZipContents

if TYPE_CHECKING:
    from pathlib import Path
    from zipfile import ZipFile


class Store(ABC):
    """Files by name. Names are the reader's own, or digests, so none leads out of the archive."""

    def read(self, name: str, start: int, size: int) -> bytes:
        """Exactly `size` bytes of a file."""
        data = self.up_to(name, start, size)
        if len(data) < size:
            raise PackedError("truncated", f"the file {name} is cut short")
        return data

    def read_metadata(self, name: str) -> bytes:
        data = self.up_to(name, 0, MAX_METADATA_BYTES + 1)
        if len(data) > MAX_METADATA_BYTES:
            raise over_limit(f"bytes in {name}", None, MAX_METADATA_BYTES)
        return data

    @abstractmethod
    def up_to(self, name: str, start: int, size: int) -> bytes:
        """`size` bytes of a file, or fewer at its end."""

    def check(self) -> None:  # noqa: B027 (a folder has nothing of the kind)
        """Check what leads to the files."""

    @abstractmethod
    def stored_bytes(self) -> int | None:
        """The size of the whole archive. That of a folder leaves out indexes."""

    @abstractmethod
    def close(self) -> None: ...


def missing(name: str) -> PackedError:
    if name == METADATA:
        return PackedError("not-packedfmt", f"has no {METADATA}, so is not an archive of packs")
    return PackedError("missing-file", f"the file {name} is missing")


def put_file(folder: Path, name: str, data: bytes) -> None:
    path = folder / name
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(data)


class FolderStore(Store):
    def __init__(self, path: str) -> None:
        self.path = os.path.realpath(path)

    def up_to(self, name: str, start: int, size: int) -> bytes:
        try:
            # Without the flag, opening a named pipe would wait for ever.
            descriptor = os.open(f"{self.path}/{name}", os.O_RDONLY | getattr(os, "O_NONBLOCK", 0))
        except (FileNotFoundError, NotADirectoryError):
            raise missing(name) from None
        try:
            status = os.fstat(descriptor)
            if not stat.S_ISREG(status.st_mode):
                raise missing(name)
            with open(descriptor, "rb", closefd=False) as file:
                file.seek(min(start, status.st_size))
                return file.read(max(min(size, status.st_size - start), 0))
        finally:
            os.close(descriptor)

    def stored_bytes(self) -> int:
        total = 0
        for folder, _, names in os.walk(self.path):
            for name in names:
                if name.endswith(INDEX_SUFFIX):
                    continue
                with suppress(FileNotFoundError):  # A writer is clearing leftovers away.
                    total += os.lstat(f"{folder}/{name}").st_size
        return total

    def close(self) -> None:
        """No file stays open."""


class ZipStore(Store):
    """Takes over a seekable file. The archive may lie in one folder, as `zip -r` puts it."""

    def __init__(self, file: IO[bytes], *, whole: bool = False) -> None:
        """With `whole`, every entry is found by the directory, even if there is a quicker way."""
        import zipfile

        self._file = with_own_position(file)
        self._lock = threading.RLock()
        self._faults = (zipfile.BadZipFile, zlib.error, struct.error, EOFError, ValueError)
        self._zip: ZipFile | None = None
        try:
            self._size = self._file.seek(0, io.SEEK_END)
            self._contents = ZipContents.of(self._bytes, self._size)
            if whole or self._contents is None:
                self._directory()
        except PackedError:
            self.close()
            raise

    def _directory(self) -> ZipFile:
        from .zip_opening import open_zip  # Late, as it slows the start.

        with self._lock:
            if self._zip is not None:
                return self._zip
            try:
                listed = open_zip(self._file)
            except (*self._faults, NotImplementedError):
                cause = "the zip's directory, which is at its end, is missing or damaged"
                raise PackedError("truncated", cause) from None
            self._entries = {entry.filename: entry for entry in listed.infolist()}
            if len(self._entries) < len(listed.infolist()):
                raise PackedError("malformed", "the zip has two entries of one name")
            tops = [name for name in self._entries if name.partition("/")[2] == METADATA]
            in_folder = METADATA not in self._entries and len(tops) == 1
            self._prefix = tops[0].removesuffix(METADATA) if in_folder else ""
            self._zip = listed
            return listed

    def _bytes(self, start: int, size: int) -> bytes:
        with self._lock:
            self._file.seek(min(max(start, 0), self._size))
            return self._file.read(size)

    def check(self) -> None:
        if self._contents is not None:
            self._contents.check(self._directory().infolist())

    def up_to(self, name: str, start: int, size: int) -> bytes:
        contents = self._contents if self._zip is None else None
        if contents and (data := contents.up_to(name, start, size)) is not None:
            return data
        listed = self._directory()
        entry = self._entries.get(self._prefix + name)
        if entry is None:
            raise missing(name)
        if entry.flag_bits & 0x61 or entry.compress_type not in (0, 8):
            cause = f"the zip's entry {name} is encrypted, or neither stored nor deflated"
            raise PackedError("malformed", cause)
        size = min(size, entry.file_size - start)
        if size <= 0 or not 0 <= entry.header_offset < self._size:
            return b""
        try:
            with self._lock, listed.open(entry) as member:
                if entry.compress_type == 0 and size < entry.file_size:
                    # Opening has put the file at the entry's data. The member would read its
                    # way to `start`.
                    self._file.seek(min(start, self._size), io.SEEK_CUR)
                    return self._file.read(size)
                member.seek(start)
                return member.read(size)
        except self._faults:
            raise PackedError("checksum-mismatch", f"the zip's entry {name} is damaged") from None

    def stored_bytes(self) -> int:
        return self._size

    def close(self) -> None:
        if self._zip is not None:
            self._zip.close()
        self._file.close()


def copy_of_zip(file: InputFile) -> IO[bytes]:
    """A zip is read from its end, so one that comes in sequence goes to a temporary file first."""
    if file.head(2) != b"PK":
        raise PackedError("not-packedfmt", "is neither a folder nor a zip, so not an archive")
    import shutil  # Late, as they slow the start.
    import tempfile

    with ExitStack() as stack:
        copy = stack.enter_context(tempfile.TemporaryFile())
        shutil.copyfileobj(file, copy)
        stack.pop_all()
    return copy

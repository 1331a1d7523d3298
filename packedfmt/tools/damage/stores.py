"""Stores that give all they can of a damaged archive."""

from __future__ import annotations

import os
from functools import cached_property
from typing import IO

from packedfmt._base.errors import PackedError
from packedfmt.core.archive.store import FolderStore, Store, ZipStore

from .zip_scan import ScannedZip


class DamagedFolder(FolderStore):
    def up_to(self, name: str, start: int, size: int) -> bytes:
        try:
            return super().up_to(name, start, size)
        except OSError as error:  # A bad sector, say, which need not cost the other files.
            cause = f"the file {name} cannot be read: {error.strerror}"
            raise PackedError("missing-file", cause) from None

    def folders(self) -> list[str]:
        return sorted(entry.name for entry in os.scandir(self.path) if entry.is_dir())


class DamagedZip(Store):
    """Takes over a file, and searches it for any entry that the zip's directory fails to give."""

    def __init__(self, file: IO[bytes]) -> None:
        self._file = file
        #: What is wrong with the zip itself, by message.
        self.faults: dict[str, PackedError] = {}
        self._listed: ZipStore | None = None
        file.flush()
        try:
            # A file of its own, as it closes one that it refuses.
            self._listed = ZipStore(os.fdopen(os.dup(file.fileno()), "rb"), whole=True)
        except PackedError as error:
            self.faults[error.cause] = error

    def up_to(self, name: str, start: int, size: int) -> bytes:
        if self._listed is None:
            return self._scanned.up_to(name, start, size)
        try:
            return self._listed.up_to(name, start, size)
        except PackedError as error:
            try:
                data = self._scanned.up_to(name, start, size)
            except PackedError:
                raise error from None
            cause = f"the zip's record of {name} does not match the entry"
            self.faults.setdefault(cause, PackedError(error.code, cause))
            return data

    def check(self) -> None:
        if self._listed is not None and not self.faults:
            self._listed.check()

    def folders(self) -> list[str]:
        return self._scanned.folders()

    def stored_bytes(self) -> int:
        return os.fstat(self._file.fileno()).st_size

    def close(self) -> None:
        for part in (self._listed, vars(self).get("_scanned"), self._file):
            if part is not None:
                part.close()

    @cached_property
    def _scanned(self) -> ScannedZip:
        return ScannedZip(self._file)

"""Any file system that fsspec knows."""

from __future__ import annotations

import errno
import threading
from collections.abc import Generator, Iterator
from contextlib import contextmanager
from typing import Any

import fsspec

from packedfmt._base.errors import PackedError

from .fetcher import DENIED, NOT_FOUND, UrlFetcher, changed, describe, failure
from .ranges import refusal

_FIRST_PIECE, _LARGEST_PIECE = 2**16, 2**23


class FilesystemFetcher(UrlFetcher):
    def __init__(self, url: str) -> None:
        self._file: Any = None
        self._lock = threading.Lock()
        scheme, _, rest = url.partition("://")
        url = f"{scheme.lower()}://{rest}"
        with reaching(""):
            # A cached file system would remember the sizes of files since replaced.
            self._fs, self._path = fsspec.url_to_fs(url, skip_instance_cache=True)

    def fetch(self, name: str, start: int, size: int) -> bytes:
        with reaching(name):
            return self._of_folder(name, start, size) if name else self._of_file(start, size)

    def pieces(self) -> Generator[bytes, None, None]:
        at = 0
        while piece := self.fetch("", at, min(max(at, _FIRST_PIECE), _LARGEST_PIECE)):
            at += len(piece)
            yield piece

    def folder_bytes(self) -> int | None:
        return folder_bytes(self._fs, self._path)

    def close(self) -> None:
        if self._file is not None:
            self._file.close()

    def _of_folder(self, name: str, start: int, size: int) -> bytes:
        path = f"{self._path.rstrip('/')}/{name}"
        try:
            data = bytes(self._fs.cat_file(path, start=start, end=start + size)) if size else b""
        except OSError as error:
            if error.errno == errno.EINVAL and self._fs.size(path) <= start:
                return b""  # S3 refuses a range past the end.
            raise
        if len(data) > size:
            raise failure("server-error", name, "the server sent other bytes than asked")
        return data

    def _of_file(self, start: int, size: int) -> bytes:
        with self._lock:
            if self._file is None:
                details = self._fs.info(self._path)
                if details["type"] == "directory":
                    raise is_a_folder()
                # One open file, which S3 holds to the version that it opened.
                self._file = self._fs.open(self._path, "rb", cache_type="none")
                self.size = details["size"]
            if self.size is not None and (size := min(size, self.size - start)) <= 0:
                return b""
            self._file.seek(start)
            data = bytes(self._file.read(size))
        if self.size is not None and len(data) != size:
            raise failure("unavailable", "", "the server sent other bytes than asked")
        return data


def folder_bytes(filesystem: Any, path: str) -> int | None:
    try:
        with reaching(""):
            return int(filesystem.du(path))
    except PackedError:
        return None  # One may be allowed to read, but not to list.


def is_a_folder() -> PackedError:
    return PackedError("not-packedfmt", "is a folder, but not an archive of packs")


@contextmanager
def reaching(name: str) -> Iterator[None]:
    try:
        yield
    except (PackedError, ImportError, MemoryError):
        raise
    except Exception as error:  # Each file system has errors of its own, with no common base.
        raise _translated(name, error) from None


def _translated(name: str, error: Exception) -> PackedError:
    kind = type(error).__name__
    if kind == "FileExpired":
        return changed()
    # s3fs keeps botocore's error, with S3's answer, as the cause of its own.
    answer = getattr(error.__cause__ or error, "response", None)
    if isinstance(answer, dict) and (sent := answer.get("ResponseMetadata", {})).get("HTTPHeaders"):
        code = answer.get("Error", {}).get("Code") or ""
        return refusal(name, sent["HTTPStatusCode"], sent["HTTPHeaders"], code)
    if isinstance(error, FileNotFoundError | NotADirectoryError | KeyError):
        return failure(NOT_FOUND, name, "there is no such file")
    if isinstance(error, PermissionError):
        return failure(DENIED, name, "access is denied")
    if any(word in kind for word in ("Credential", "Profile", "SSO", "Token")):
        return failure(DENIED, name, f"no usable credentials were found ({kind})")
    if "Timeout" in kind:
        return failure("timed-out", name, "the server was silent for too long")
    if kind == "ParamValidationError":
        return failure("bad-address", name, "the bucket or the key is not valid")
    return failure("unavailable", name, describe(error))

"""S3, and any other file system that fsspec knows."""

from __future__ import annotations

import errno
import os
import threading
from collections.abc import Generator, Iterator
from contextlib import contextmanager
from typing import Any

import fsspec

from packedfmt._base.errors import PackedError
from packedfmt.core.sets.addresses import Access

from .fetcher import DENIED, NOT_FOUND, UrlFetcher, changed, describe, failure

_FIRST_PIECE, _LARGEST_PIECE = 2**16, 2**23


class FilesystemFetcher(UrlFetcher):
    def __init__(self, url: str, access: Access) -> None:
        self._file: Any = None
        self._lock = threading.Lock()
        scheme, _, rest = url.partition("://")
        url = f"{scheme.lower()}://{rest}"
        s3 = scheme.lower() in ("s3", "s3a")
        if s3 and "@" in rest.partition("/")[0]:
            cause = "S3 takes its credentials from the environment, not from the URL"
            raise PackedError("bad-address", cause)
        with _reaching(""):
            # A cached file system would remember the sizes of files since replaced.
            options = _s3_options(access) if s3 else {}
            self._fs, self._path = fsspec.url_to_fs(url, skip_instance_cache=True, **options)
        if s3:
            self._fs.retries = 1  # botocore has tried again already.

    def fetch(self, name: str, start: int, size: int) -> bytes:
        with _reaching(name):
            return self._of_folder(name, start, size) if name else self._of_file(start, size)

    def pieces(self) -> Generator[bytes, None, None]:
        at = 0
        while piece := self.fetch("", at, min(max(at, _FIRST_PIECE), _LARGEST_PIECE)):
            at += len(piece)
            yield piece

    def folder_bytes(self) -> int | None:
        try:
            with _reaching(""):
                return int(self._fs.du(self._path))
        except PackedError:
            return None  # One may be allowed to read, but not to list.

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
                    raise PackedError("not-packedfmt", "is a folder, but not an archive of packs")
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


def _s3_options(access: Access) -> dict[str, Any]:
    """Our settings, under the user's own for fsspec."""
    theirs = fsspec.config.conf.get("s3", {})
    config = {
        "connect_timeout": access.timeout,
        "read_timeout": access.timeout,
        "retries": {"total_max_attempts": 2},
    }
    client = {"verify": os.fspath(access.ca_file)} if access.ca_file else {}
    return {
        "config_kwargs": config | theirs.get("config_kwargs", {}),
        "client_kwargs": client | theirs.get("client_kwargs", {}),
    }


@contextmanager
def _reaching(name: str) -> Iterator[None]:
    try:
        yield
    except (PackedError, ImportError, MemoryError):
        raise
    except (FileNotFoundError, NotADirectoryError, KeyError):
        raise failure(NOT_FOUND, name, "there is no such file") from None
    except PermissionError:
        raise failure(DENIED, name, "access is denied") from None
    except Exception as error:  # Each file system has errors of its own, with no common base.
        kind = type(error).__name__
        if kind == "FileExpired":
            raise changed() from None
        if "Credential" in kind:
            raise failure(DENIED, name, "no usable credentials were found") from None
        if "Timeout" in kind:
            raise failure("timed-out", name, "the server was silent for too long") from None
        if kind == "ParamValidationError":
            raise failure("bad-address", name, "the bucket or the key is not valid") from None
        raise failure("unavailable", name, describe(error)) from None

"""S3, on the client of s3fs.

Its own reads hide an answer's headers, and start with a HEAD, whose refusal gives no reason.
"""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any

import fsspec
from botocore.session import Session
from fsspec.asyn import sync

from packedfmt._base.errors import PackedError
from packedfmt.core.sets.addresses import Access

from .fetcher import NOT_FOUND, FetchError
from .filesystem import folder_bytes, is_a_folder, reaching
from .ranges import HttpAnswer, RangeFetcher

_PIECE = 2**20


class S3Fetcher(RangeFetcher):
    def __init__(self, url: str, access: Access) -> None:
        super().__init__(access.timeout)
        rest = url.partition("://")[2]
        if "@" in rest.partition("/")[0]:
            cause = "S3 takes its credentials from the environment, not from the URL"
            raise PackedError("bad-address", cause)
        with reaching(""):
            self._client_retries = _has_retry_setting()
            options = _options(access, self._client_retries)
            # A cached file system would remember the sizes of files since replaced.
            self._fs, self._path = fsspec.url_to_fs(
                f"s3://{rest}", skip_instance_cache=True, **options
            )
        self._fs.retries = 1  # Its tries would multiply ours, and know no timeout.

    def folder_bytes(self) -> int | None:
        return folder_bytes(self._fs, self._path)

    def close(self) -> None:
        """s3fs closes its client when it is collected."""

    @contextmanager
    def _answer(self, name: str, span: str | None) -> Iterator[HttpAnswer]:
        try:
            response = self._get(name, span)
        except FetchError as error:
            if error.code == NOT_FOUND and not name and self._is_folder():
                raise is_a_folder() from None
            if error.status != 416:
                error.final = self._client_retries
                raise
            response = None
        if response is None:
            yield HttpAnswer(416, {}, bytes)
            return
        body, metadata = response["Body"], response["ResponseMetadata"]
        try:
            with reaching(name):
                read = partial(sync, self._fs.loop, body.read, _PIECE)
                yield HttpAnswer(metadata["HTTPStatusCode"], metadata["HTTPHeaders"], read)
        finally:
            # Not waited for: at exit, the loop's thread has stopped.
            with suppress(RuntimeError):
                self._fs.loop.call_soon_threadsafe(body.close)

    def _get(self, name: str, span: str | None) -> Any:
        with reaching(name):
            path = f"{self._path.rstrip('/')}/{name}" if name else self._path
            bucket, key, version = self._fs.split_path(path)
            if not key:
                raise is_a_folder()
            wanted = {"Bucket": bucket, "Key": key, "Range": span, "VersionId": version}
            given = {field: value for field, value in wanted.items() if value is not None}
            return self._fs.call_s3("get_object", **given, **self._fs.req_kw)

    def _is_folder(self) -> bool:
        with suppress(PackedError), reaching(""):
            return bool(self._fs.info(self._path)["type"] == "directory")
        return False


def _has_retry_setting() -> bool:
    """Whether the user has told botocore how often to try a request."""
    theirs = fsspec.config.conf.get("s3", {})
    if "retries" in theirs.get("config_kwargs", {}):
        return True
    return Session(profile=theirs.get("profile")).get_config_variable("max_attempts") is not None


def _options(access: Access, client_retries: bool) -> dict[str, Any]:
    """Our settings, under the user's own for fsspec."""
    theirs = fsspec.config.conf.get("s3", {})
    config: dict[str, Any] = {"connect_timeout": access.timeout, "read_timeout": access.timeout}
    if not client_retries:
        config["retries"] = {"total_max_attempts": 1}
    client = {"verify": os.fspath(access.ca_file)} if access.ca_file else {}
    return {
        "config_kwargs": config | theirs.get("config_kwargs", {}),
        "client_kwargs": client | theirs.get("client_kwargs", {}),
    }

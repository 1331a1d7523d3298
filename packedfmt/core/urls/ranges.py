"""Reading by GET and `Range`, as from a web server or S3, with every answer checked."""

from __future__ import annotations

import re
from abc import abstractmethod
from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager, closing
from functools import partial
from typing import NamedTuple

from packedfmt._base.errors import PackedError

from .codings import Pieces, codings_of, decoded
from .fetcher import DENIED, NOT_FOUND, FetchError, UrlFetcher, changed, failure
from .retries import Retries, retry_after, timestamp

_CODES = {401: DENIED, 403: DENIED, 404: NOT_FOUND, 407: DENIED, 410: NOT_FOUND}
#: S3 sends these with HTTP 400.
_S3_CODES = {
    "AuthorizationHeaderMalformed": DENIED,
    "AuthorizationQueryParametersError": DENIED,
    "ExpiredToken": DENIED,
    "InvalidToken": DENIED,
    "TokenRefreshRequired": DENIED,
    "InvalidBucketName": "bad-address",
    "RequestTimeout": "unavailable",
}
_NOT_RESUMED = "the transfer was cut off, and the server sent the rest in another encoding"
_S3_CODE = re.compile(r"[A-Z][A-Za-z.]{2,50}")
_CONTENT_RANGE = re.compile(r"bytes (\d{1,19})-(\d{1,19})/(\d{1,19}|\*)", re.IGNORECASE)
_UNSATISFIED_RANGE = re.compile(r"bytes \*/(\d{1,19})", re.IGNORECASE)


class HttpAnswer(NamedTuple):
    """An answer of status 200, 206 or 416."""

    status: int
    #: By their names in lower case.
    headers: Mapping[str, str]
    #: The body's next piece as it was sent, or b"" at its end.
    read: Callable[[], bytes]


class _FileVersion(NamedTuple):
    tag: str | None
    modified: float | None
    size: int | None

    def contradicts(self, other: _FileVersion) -> bool:
        # Mirrors of one file may agree on its tag and not on its date.
        by = (self.tag, other.tag) if self.tag and other.tag else (self.modified, other.modified)
        return any(
            None not in pair and pair[0] != pair[1] for pair in (by, (self.size, other.size))
        )


class RangeFetcher(UrlFetcher):
    def __init__(self, timeout: float) -> None:
        self._timeout = timeout
        #: Each encoding of a file has a tag of its own.
        self._versions: dict[tuple[str, ...], _FileVersion] = {}
        self._encoded: set[str] = set()

    @abstractmethod
    def _answer(self, name: str, span: str | None) -> AbstractContextManager[HttpAnswer]:
        """One GET, with `span` as its `Range`. Every failure in the block is a `FetchError`."""

    def fetch(self, name: str, start: int, size: int) -> bytes:
        if name not in self._encoded:
            data = Retries(self._timeout).run(partial(self._part, name, start, size))
            if data is not None:
                return data
            # A range counts encoded bytes (RFC 9110, 14.1.2), so the file is read from its start.
            self._encoded.add(name)
            self.ranged &= bool(name)
        return Retries(self._timeout).run(lambda: _between(self._whole(name), start, start + size))

    def pieces(self) -> Pieces:
        return self._whole("")

    def _part(self, name: str, start: int, size: int) -> bytes | None:
        """None if the file is encoded."""
        data, end = bytearray(), start + size
        # A server may send less than was asked, and leave us to ask for the rest.
        while (at := start + len(data)) < end:
            with self._answer(name, f"bytes={at}-{end - 1}") as answer:
                if answer.status == 416:
                    whole = _UNSATISFIED_RANGE.fullmatch(answer.headers.get("content-range", ""))
                    if whole and at < int(whole[1]) < end:
                        end = int(whole[1])  # It will not cut a range down to the file itself.
                        continue
                    # This answer does not say if the file is shorter for being encoded.
                    if start and not data and self._part(name, 0, 1) is None:
                        return None
                    break
                if codings_of(answer.headers):
                    return None
                _, stop, total = _span(name, answer, at)
                body = self._body(name, answer, total)
                if answer.status == 200:
                    data += _between(body, at, end)
                    self.ranged &= bool(name)
                    break
                end = end if total is None else min(end, total)
                expected = min(stop or end, end) - at
                data += _between(body, 0, expected)
                if start + len(data) < at + expected:
                    raise failure("unavailable", name, "the transfer was cut off")
        return bytes(data)

    def _whole(self, name: str) -> Pieces:
        headers: dict[str, str] = {}
        with closing(self._download(name, headers)) as sent:
            first = next(sent, b"")
            yield from decoded(_prefixed(first, sent), codings_of(headers))

    def _download(self, name: str, headers: dict[str, str]) -> Pieces:
        """A file as it is sent, resumed after a failure. It fills in the answer's headers."""
        done, size, retries = 0, 0, Retries(self._timeout)
        while True:
            try:
                with self._answer(name, f"bytes={done}-" if done else None) as answer:
                    at, stop, total = _span(name, answer, done)
                    size = max(size, stop or 0, total or 0)
                    for piece in self._body(name, answer, total):
                        if not done:
                            headers.update(answer.headers)
                        elif codings_of(answer.headers) != codings_of(headers):
                            raise PackedError("unavailable", _NOT_RESUMED)
                        elif _strong_tag(answer.headers) != _strong_tag(headers):
                            raise changed()
                        if (at := at + len(piece)) > done:
                            new, done, retries = piece[done - at :], at, Retries(self._timeout)
                            yield new
                    if at >= max(done, size):
                        return
                    raise failure("unavailable", name, "the transfer was cut off")
            except FetchError as error:
                # Parts may be joined only under one strong tag (RFC 9110, 15.3.7.3).
                if done and not _strong_tag(headers):
                    raise
                try:
                    retries.pause_after(error)
                finally:
                    error.final = True  # So that a caller's tries do not multiply these.

    def _body(self, name: str, answer: HttpAnswer, size: int | None) -> Pieces:
        piece = answer.read()  # An answer that breaks off at once is no evidence of a change.
        if not name:  # A folder's files have their digests.
            self._hold_to_version(answer.headers, size)
        while piece:
            yield piece
            piece = answer.read()

    def _hold_to_version(self, headers: Mapping[str, str], size: int | None) -> None:
        codings = codings_of(headers)
        # The weak comparison of RFC 9110, 8.8.3.2.
        tag = headers.get("etag", "").removeprefix("W/").strip('"') or None
        modified = timestamp(headers.get("last-modified", ""))
        now = _FileVersion(tag, modified, None if codings else size)
        before = self._versions.get(codings, now)
        if before.contradicts(now):
            raise changed()
        self.size = self.size if now.size is None else now.size
        self._versions[codings] = _FileVersion(
            before.tag or tag, before.modified or modified, None if codings else self.size
        )


def refusal(name: str, status: int, headers: Mapping[str, str], s3_code: str = "") -> FetchError:
    """The error for an answer. Of its body, which may quote a secret, only S3's code is shown."""
    other = "unavailable" if status >= 500 or status in (408, 429) else "server-error"
    said = f" ({s3_code})" if _S3_CODE.fullmatch(s3_code) else ""
    code = _S3_CODES.get(s3_code) or _CODES.get(status, other)
    error = failure(code, name, f"the server answered HTTP {status}{said}")
    error.status, error.wait = status, retry_after(headers)
    if error.wait is None and status in (429, 503):
        error.wait = 0
    return error


def _span(name: str, answer: HttpAnswer, asked: int) -> tuple[int, int | None, int | None]:
    """Where the body starts and stops in the file, and the file's size, as far as is stated."""
    if answer.status == 200:
        if (length := answer.headers.get("content-length", "")).isdecimal():
            return 0, int(length), int(length)
        if "chunked" in answer.headers.get("transfer-encoding", "").lower():
            return 0, None, None
        why = "the server states no length, so a dropped connection would pass for the end"
        raise failure("server-error", name, why)
    sent = _CONTENT_RANGE.fullmatch(answer.headers.get("content-range", ""))
    if answer.status != 206 or not sent or not asked == int(sent[1]) <= int(sent[2]):
        raise failure("server-error", name, "the server sent other bytes than asked")
    return asked, int(sent[2]) + 1, None if sent[3] == "*" else int(sent[3])


def _strong_tag(headers: Mapping[str, str]) -> str | None:
    tag = headers.get("etag", "")
    return None if not tag or tag.startswith("W/") else tag


def _prefixed(first: bytes, rest: Pieces) -> Pieces:
    if first:
        yield first
        yield from rest


def _between(pieces: Pieces, start: int, end: int) -> bytes:
    kept, at = bytearray(), 0
    with closing(pieces):
        for piece in pieces:
            kept += piece[max(start - at, 0) : end - at]
            at += len(piece)
            if at >= end:
                break
    return bytes(kept)

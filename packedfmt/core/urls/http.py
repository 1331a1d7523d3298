"""HTTP and HTTPS, on the session of fsspec's file system.

Its own reads take any answer for the range that was asked, so we check the answers here.
"""

from __future__ import annotations

import re
import ssl
import time
from collections.abc import Generator, Iterator
from contextlib import closing, contextmanager, suppress
from urllib.parse import quote, urlsplit

import aiohttp
from fsspec.asyn import sync
from fsspec.implementations.http import HTTPFileSystem

from packedfmt._base.errors import PackedError
from packedfmt.core.sets.addresses import Access

from .fetcher import DENIED, NOT_FOUND, UrlFetcher, changed, describe, failure

_PAUSES = (0.1, 0.4)
_CODES = {401: DENIED, 403: DENIED, 404: NOT_FOUND, 410: NOT_FOUND}
_CONTENT_RANGE = re.compile(r"bytes (\d{1,19})-(\d{1,19})/(\d{1,19}|\*)")
# A signature covers the URL as it is spelt, so only what cannot travel is escaped.
_KEPT = "%/:?@!$&'()*+,;=[]"


class HttpFetcher(UrlFetcher):
    def __init__(self, url: str, access: Access) -> None:
        try:
            parts = urlsplit(url)
            if not parts.hostname or parts.port == 0:
                raise ValueError
            path, query = quote(parts.path, _KEPT), quote(parts.query, _KEPT)
        except ValueError:
            raise PackedError("bad-address", "is not a URL with a valid host and port") from None
        self._url = parts._replace(path=path, query=query, fragment="")
        self._timeout = access.timeout
        self._trust = _trust(access)
        self._tag: str | None = None
        waits = aiohttp.ClientTimeout(sock_connect=access.timeout, sock_read=access.timeout)
        settings = {"timeout": waits, "trust_env": True, "requote_redirect_url": False}
        self._fs = HTTPFileSystem(encoded=True, client_kwargs=settings, skip_instance_cache=True)
        self._session: aiohttp.ClientSession = sync(self._fs.loop, self._fs.set_session)

    def fetch(self, name: str, start: int, size: int) -> bytes:
        for pause in _PAUSES:
            try:
                return self._fetch(name, start, size)
            except PackedError as error:
                if error.code != "unavailable":
                    raise
            time.sleep(pause)
        return self._fetch(name, start, size)

    def pieces(self) -> Generator[bytes, None, None]:
        with self._answer("", {}) as answer:
            if answer.status != 200:
                raise _refusal("", answer.status)
            yield from self._whole("", answer)

    def close(self) -> None:
        self._fs.close_session(self._fs.loop, self._session)

    def _fetch(self, name: str, start: int, size: int) -> bytes:
        data, end = bytearray(), start + size
        # A server may send less than was asked, and leave us to ask for the rest.
        while (at := start + len(data)) < end:
            with self._answer(name, {"Range": f"bytes={at}-{end - 1}"}) as answer:
                if answer.status == 416:
                    break
                if answer.status == 200:
                    self.ranged = False
                    return bytes(data) + _between(self._whole(name, answer), at, end)
                if answer.status != 206:
                    raise _refusal(name, answer.status)
                sent = _CONTENT_RANGE.fullmatch(answer.headers.get("Content-Range", ""))
                if not sent or not at == int(sent[1]) <= int(sent[2]) or _is_encoded(answer):
                    raise failure("server-error", name, "the server sent other bytes than asked")
                if sent[3] != "*":
                    end = min(end, int(sent[3]))
                    self._note(name, answer, int(sent[3]))
                expected = min(int(sent[2]) + 1, end) - at
                data += _between(self._body(answer), 0, expected)
                if start + len(data) < at + expected:
                    raise failure("unavailable", name, "the transfer was cut off")
        return bytes(data)

    @contextmanager
    def _answer(self, name: str, headers: dict[str, str]) -> Iterator[aiohttp.ClientResponse]:
        path = f"{self._url.path.rstrip('/')}/{name}" if name else self._url.path

        async def get() -> aiohttp.ClientResponse:
            url = self._fs.encode_url(self._url._replace(path=path).geturl())
            plain = {"Accept-Encoding": "identity", **headers}
            return await self._session.get(url, headers=plain, ssl=self._trust)

        try:
            answer = sync(self._fs.loop, get)
            try:
                yield answer
            finally:
                # Not waited for: at exit, the loop's thread has stopped.
                with suppress(RuntimeError):
                    self._fs.loop.call_soon_threadsafe(answer.release)
        except PackedError:
            raise
        except TimeoutError:
            why = f"the server was silent for {self._timeout:g} seconds"
            raise failure("timed-out", name, why) from None
        except aiohttp.TooManyRedirects:
            raise failure("server-error", name, "the server redirects without end") from None
        except ValueError:
            raise failure("bad-address", name, "the URL or its redirect is not valid") from None
        except (aiohttp.ClientError, aiohttp.http.HttpProcessingError, OSError) as error:
            raise failure("unavailable", name, describe(error)) from None

    def _whole(self, name: str, answer: aiohttp.ClientResponse) -> Generator[bytes, None, None]:
        chunked = "chunked" in answer.headers.get("Transfer-Encoding", "").lower()
        if answer.content_length is None and not chunked:
            why = "the server states no length, so a dropped connection would pass for the end"
            raise failure("server-error", name, why)
        if not _is_encoded(answer):
            self._note(name, answer, answer.content_length)
        return self._body(answer)

    def _body(self, answer: aiohttp.ClientResponse) -> Generator[bytes, None, None]:
        while piece := sync(self._fs.loop, answer.content.readany):
            yield piece

    def _note(self, name: str, answer: aiohttp.ClientResponse, size: int | None) -> None:
        """Hold the file to what it first was. A folder's files have their digests."""
        if name:
            return
        tag = answer.headers.get("ETag")
        for before, now in ((self._tag, tag), (self.size, size)):
            if before is not None and now is not None and before != now:
                raise changed()
        self._tag = self._tag or tag
        self.size = self.size if size is None else size


def _between(pieces: Generator[bytes, None, None], start: int, end: int) -> bytes:
    kept, at = bytearray(), 0
    with closing(pieces):
        for piece in pieces:
            kept += piece[max(start - at, 0) : end - at]
            at += len(piece)
            if at >= end:
                break
    return bytes(kept)


def _is_encoded(answer: aiohttp.ClientResponse) -> bool:
    return answer.headers.get("Content-Encoding", "identity").lower() != "identity"


def _refusal(name: str, status: int) -> PackedError:
    other = "unavailable" if status >= 500 or status in (408, 429) else "server-error"
    return failure(_CODES.get(status, other), name, f"the server answered HTTP {status}")


def _trust(access: Access) -> ssl.SSLContext | bool:
    try:
        return ssl.create_default_context(cafile=access.ca_file) if access.ca_file else True
    except OSError:
        raise PackedError("bad-certificate", "the CA file cannot be read as PEM") from None

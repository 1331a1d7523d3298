"""HTTP and HTTPS, on the session of fsspec's file system.

Its own reads take any answer for the range that was asked, so we make the requests here.
"""

from __future__ import annotations

import re
import ssl
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial
from urllib.parse import SplitResult, quote, urljoin, urlsplit

import aiohttp
from fsspec.asyn import sync
from fsspec.implementations.http import HTTPFileSystem

from packedfmt._base.errors import PackedError, excerpt
from packedfmt.core.sets.addresses import Access

from .fetcher import DENIED, FetchError, describe, failure
from .ranges import HttpAnswer, RangeFetcher, refusal

# A signature covers the URL as it is spelt, so only what cannot travel is escaped.
_KEPT = "%/:?@!$&'()*+,;=[]"
_REDIRECTS = (301, 302, 303, 307, 308)
_MAX_REDIRECTS = 10
_PORTS = {"http": 80, "https": 443}
_TRANSFER_ERRORS = (aiohttp.ClientError, aiohttp.http.HttpProcessingError, OSError)


class HttpFetcher(RangeFetcher):
    def __init__(self, url: str, access: Access) -> None:
        super().__init__(access.timeout)
        try:
            self._url = _escaped(url)
        except ValueError:
            raise PackedError("bad-address", "is not a URL with a valid host and port") from None
        self._trust = _trust(access)
        waits = aiohttp.ClientTimeout(sock_connect=access.timeout, sock_read=access.timeout)
        # aiohttp would take gzip data that is cut short for the whole.
        settings = {"timeout": waits, "trust_env": True, "auto_decompress": False}
        self._fs = HTTPFileSystem(encoded=True, client_kwargs=settings, skip_instance_cache=True)
        self._session: aiohttp.ClientSession = sync(self._fs.loop, self._fs.set_session)

    def close(self) -> None:
        self._fs.close_session(self._fs.loop, self._session)

    @contextmanager
    def _answer(self, name: str, span: str | None) -> Iterator[HttpAnswer]:
        url = self._url._replace(path=f"{self._url.path.rstrip('/')}/{name}") if name else self._url
        try:
            # aiohttp would either send a redirect's raw spaces, or respell its signature.
            for _ in range(_MAX_REDIRECTS):
                with self._reaching(name), self._get(url, span) as response:
                    headers = {key.lower(): value for key, value in response.headers.items()}
                    if response.status in _REDIRECTS and "location" in headers:
                        url = _redirected(url, headers["location"])
                        continue
                    if response.status not in (200, 206, 416):
                        raise refusal(name, response.status, headers, self._s3_code(response))
                    read = partial(sync, self._fs.loop, response.content.readany)
                    yield HttpAnswer(response.status, headers, read)
                    return
            raise failure("server-error", name, "the server redirects without end")
        except FetchError as error:
            if _origin(url) != _origin(self._url):
                error.cause += f", after a redirect to {excerpt(url.netloc.rpartition('@')[2])}"
            raise

    @contextmanager
    def _get(self, url: SplitResult, span: str | None) -> Iterator[aiohttp.ClientResponse]:
        async def get() -> aiohttp.ClientResponse:
            headers = {"Accept-Encoding": "identity"} | ({"Range": span} if span else {})
            target = self._fs.encode_url(url.geturl())
            return await self._session.get(
                target, headers=headers, ssl=self._trust, allow_redirects=False
            )

        response = sync(self._fs.loop, get)
        try:
            yield response
        finally:
            # Not waited for: at exit, the loop's thread has stopped.
            with suppress(RuntimeError):
                self._fs.loop.call_soon_threadsafe(response.release)

    def _s3_code(self, response: aiohttp.ClientResponse) -> str:
        """Why S3 refuses a signed URL."""
        if response.status in (400, 403):
            with suppress(*_TRANSFER_ERRORS):
                start = sync(self._fs.loop, response.content.read, 1024)
                if found := re.search(rb"<Error>\s*<Code>([\w.]+)</Code>", start):
                    return found[1].decode()
        return ""

    @contextmanager
    def _reaching(self, name: str) -> Iterator[None]:
        try:
            yield
        except PackedError:
            raise
        except TimeoutError:
            why = f"the server was silent for {self._timeout:g} seconds"
            raise failure("timed-out", name, why) from None
        except aiohttp.ClientHttpProxyError as error:
            code = DENIED if error.status in (403, 407) else "unavailable"
            raise failure(code, name, f"the proxy answered HTTP {error.status}") from None
        except aiohttp.ClientProxyConnectionError as error:
            why = f"the proxy cannot be reached: {describe(error)}"
            raise failure("unavailable", name, why) from None
        except _TRANSFER_ERRORS as error:  # Before ValueError, which a bad certificate also is.
            if isinstance(error, aiohttp.InvalidURL):
                raise _bad_url(name) from None
            raise failure("unavailable", name, describe(error)) from None
        except ValueError:
            raise _bad_url(name) from None


def _bad_url(name: str) -> FetchError:
    return failure("bad-address", name, "the URL or its redirect is not valid")


def _escaped(url: str) -> SplitResult:
    parts = urlsplit(url)
    if parts.scheme not in _PORTS or not parts.hostname or parts.port == 0:
        raise ValueError
    path, query = (quote(p, _KEPT, errors="surrogateescape") for p in (parts.path, parts.query))
    return parts._replace(path=path, query=query, fragment="")


def _redirected(url: SplitResult, location: str) -> SplitResult:
    """The user and password go along only to the same server."""
    target = _escaped(urljoin(url.geturl(), location))
    same = _origin(target) == _origin(url) and "@" not in target.netloc
    return target._replace(netloc=url.netloc) if same else target


def _origin(url: SplitResult) -> tuple[str, str | None, int]:
    return url.scheme, url.hostname, url.port or _PORTS[url.scheme]


def _trust(access: Access) -> ssl.SSLContext | bool:
    try:
        return ssl.create_default_context(cafile=access.ca_file) if access.ca_file else True
    except OSError:
        raise PackedError("bad-certificate", "the CA file cannot be read as PEM") from None

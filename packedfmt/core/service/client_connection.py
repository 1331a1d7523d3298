"""Calls to one server: noticing that it has gone, and trying again."""

from __future__ import annotations

import ipaddress
import os
import random
import re
import threading
import time
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import closing, suppress
from pathlib import Path
from typing import Any, TypeVar

import grpc
from google.protobuf.message import Message

from packedfmt._base.errors import PackedError, TooTangledError, excerpt
from packedfmt._base.forking import forked_error
from packedfmt._base.limits import MAX_FRAME_BYTES
from packedfmt.core.sets.addresses import Access
from packedfmt.core.stream.messages import parse

from .methods import ERROR_KEY, METHODS, PROBE, Method

_T = TypeVar("_T")
_Code = grpc.StatusCode

_ADDRESS = re.compile(r"(?ai)(grpcs?)://([\w.-]+|\[[\da-f:.]+\]):(\d{1,5})/?")
_NAMED = re.compile(r"(?s)(.*?) ?(?:\[([a-z][a-z0-9-]{0,40})\])?")
# How a lost connection shows, whether the server or something on the way dropped it.
_TRANSIENT = (_Code.UNAVAILABLE, _Code.CANCELLED, _Code.DEADLINE_EXCEEDED, _Code.INTERNAL)
# How a server of release 1.0.0 says that it is full.
_FULL = re.compile(r"more than [\d,]+ calls at once, which is the limit \[server-limit\]")
_FIRST_PAUSE, _LONGEST_PAUSE = 0.05, 2.0
# An address that has never answered is more likely wrong than restarting.
_FIRST_CONTACT_SECONDS = 1.0
# A server that is alive may work on one message for so many timeouts.
_WORKING_TIMEOUTS = 20


class _LostError(Exception):
    """A call broke in a way that another try may not."""


class _BusyError(_LostError):
    """The server is there, but has no room for another call."""


class Connection:
    def __init__(self, url: str, access: Access) -> None:
        found = _ADDRESS.fullmatch(url)
        if not found or not 0 < int(found[3]) < 2**16:
            cause = "an address is grpc://HOST:PORT or grpcs://HOST:PORT, and nothing more"
            raise PackedError("bad-address", cause)
        scheme, host, port = found.groups()
        # With its own scheme, so that gRPC does not take a host such as "unix" for one.
        self._target = f"dns:///{host}:{port}"
        self._credentials = _trust(access) if scheme.lower() == "grpcs" else None
        self._options = [
            ("grpc.enable_http_proxy", int(not _is_loopback(host))),
            # Or a new channel would inherit the old one's dead connection and its back-off.
            ("grpc.use_local_subchannel_pool", 1),
            ("grpc.service_config_disable_resolution", 1),
            ("grpc.max_receive_message_length", MAX_FRAME_BYTES),
        ]
        self._access = access
        self._metadata = (("authorization", f"Bearer {access.token}"),) if access.token else ()
        self._lock = threading.RLock()
        self._channel: grpc.Channel | None = None
        self._closed = threading.Event()
        self._answered = False
        self._process = os.getpid()

    def close(self) -> None:
        """Cancel all calls."""
        self._closed.set()
        if self._process == os.getpid():
            self._drop(self._channel)

    def resumed(self, attempt: Callable[[], Generator[_T]]) -> Generator[_T]:
        """The items of `attempt()`, which is called again for the rest whenever a call breaks."""
        lost_at, pause = None, _FIRST_PAUSE
        while True:
            try:
                with closing(attempt()) as items:
                    for item in items:
                        lost_at, pause = None, _FIRST_PAUSE
                        yield item
                        self._check_open()
                return
            except _LostError as error:
                lost_at = lost_at or time.monotonic()
                left = lost_at + self._patience() - time.monotonic()
                silent = isinstance(error.__cause__, TimeoutError)
                if left <= 0 and isinstance(error, _BusyError):
                    cause = f"the server was still full after {self._access.timeout:g} s: {error}"
                    raise PackedError("server-busy", cause) from None
                if left <= 0 or (silent and not self._answered):
                    raise self._unreachable(str(error)) from None
            self._closed.wait(min(left, pause * random.uniform(0.75, 1.25)))
            pause = min(2 * pause, _LONGEST_PAUSE)

    def ask(self, method: str | Method, *requests: Message, extra_seconds: float = 0) -> Any:
        """The one response of a method that can safely be called again."""

        def attempt() -> Generator[Any]:
            with closing(self.call(method, requests, extra_seconds)) as responses:
                first = next(responses, None)
                if first is None or next(responses, None) is not None:
                    name = method if isinstance(method, str) else method.name
                    raise PackedError("malformed", f"{name} did not give exactly one response")
            yield first

        (response,) = self.resumed(attempt)
        return response

    def call(
        self, method: str | Method, requests: Iterable[Message], extra_seconds: float = 0
    ) -> Generator[Any]:
        """The responses of one call, for use within `resumed`. Closing them cancels it.

        A name is that of a method of `RuleService`.
        """
        method = METHODS[method] if isinstance(method, str) else method
        with self._lock:
            self._check_open()
            channel = self._channel = self._channel or self._connect()
            call = self._start(channel, method, requests, None)
        watch = _CallWatchdog(
            call, lambda: self._is_alive(channel), self._access.timeout, extra_seconds
        )
        try:
            while (data := watch.receive()) is not None:
                self._answered = True
                yield parse(method.response, data)
        except grpc.RpcError:
            self._check_open()
            if watch.overdue:
                late = f"has not answered {method.name} in {watch.limit:g} s"
                raise PackedError("timed-out", f"the server is there, but {late}") from None
            if _is_busy(call):  # The connection is sound, and other calls may be using it.
                self._answered = True
                raise _BusyError(self.quoted((call.details() or "").partition(" [")[0])) from None
            if refusal := self._refusal(method, call):
                raise refusal from None
            self._drop(channel)
            if watch.silent:
                raise _LostError("it does not answer") from TimeoutError()
            raise _LostError(self.quoted(call.details() or call.code().name)) from None
        finally:
            watch.stop()
            call.cancel()

    def quoted(self, text: str) -> str:
        """A server's words, fit to print even if it echoes the token."""
        if self._access.token:
            text = re.sub(rf"(?<!\w){re.escape(self._access.token)}(?!\w)", "***", text)
        return text if text.isprintable() and len(text) <= 500 else excerpt(text, 500)

    def _connect(self) -> grpc.Channel:
        if self._credentials:
            return grpc.secure_channel(self._target, self._credentials, self._options)
        return grpc.insecure_channel(self._target, self._options)

    def _drop(self, channel: grpc.Channel | None) -> None:
        with self._lock:
            if channel is not None and channel is self._channel:
                self._channel = None
                channel.close()

    def _start(
        self,
        channel: grpc.Channel,
        method: Method,
        requests: Iterable[Message],
        timeout: float | None,
    ) -> Any:
        # On the wire, every kind of call is two streams. Bytes, so that we report bad messages.
        data: Iterator[Any] = (request.SerializeToString() for request in requests)
        if method.kind.startswith("stream"):
            return channel.stream_stream(method.path)(data, timeout, self._metadata)
        return channel.unary_stream(method.path)(next(data), timeout, self._metadata)

    def _is_alive(self, channel: grpc.Channel) -> bool:
        """Ask for no packs. Unlike frequent pings, this is welcome at any server."""
        with self._lock:
            if channel is not self._channel:
                return False
            probe = self._start(channel, METHODS["StreamPacks"], [PROBE], self._access.timeout / 3)
        with suppress(grpc.RpcError):
            for _ in probe:
                pass
        return probe.code() not in _TRANSIENT or _is_busy(probe)

    def _refusal(self, method: Method, call: Any) -> PackedError | None:
        """The error of a failed call, unless it is worth another try."""
        code = call.code()
        named = _NAMED.fullmatch(call.details() or "")
        assert named
        cause, name = self.quoted(named[1]), dict(call.trailing_metadata() or ()).get(ERROR_KEY)
        if code == _Code.UNAVAILABLE or (code in _TRANSIENT and not name):
            return None
        if code == _Code.UNAUTHENTICATED:
            wrong = "refuses the token" if self._access.token else "needs a token"
            return PackedError("bad-token", f"the server {wrong}; set PACKEDFMT_TOKEN")
        if name := name or named[2]:
            kind = TooTangledError if name == "too-tangled" else PackedError
            return kind(self.quoted(name), cause)
        if code == _Code.UNIMPLEMENTED:
            return PackedError("not-packedfmt", f"the server has no {method.service}: {cause}")
        return PackedError("server-error", f"the server answers {code.name}: {cause}")

    def _patience(self) -> float:
        timeout = self._access.timeout
        return timeout if self._answered else min(timeout, _FIRST_CONTACT_SECONDS)

    def _unreachable(self, why: str) -> PackedError:
        if self._answered:
            cause = f"lost the server, and it was not back in {self._access.timeout:g} s: {why}"
        elif "refused" in why.lower():
            cause = "cannot connect: no server listens there"
        elif self._credentials:
            cause = f"cannot connect: {why}; does it use TLS, and does PACKEDFMT_CA_FILE fit it?"
        else:
            cause = f"cannot connect: {why}; if it uses TLS, the address starts with grpcs://"
        return PackedError("unavailable", cause)

    def _check_open(self) -> None:
        if self._closed.is_set():
            raise ValueError("the rule set is closed")
        if self._process != os.getpid():  # gRPC may hang there, even on a new channel.
            raise forked_error("the connection")


class _CallWatchdog:
    """Cancels a call whose next message does not come. A slow caller is not a silent server."""

    def __init__(
        self, call: Any, is_alive: Callable[[], bool], timeout: float, extra_seconds: float
    ) -> None:
        self._call, self._is_alive, self._interval = call, is_alive, timeout / 3
        self._waiting_since: float | None = None
        self._stopped = threading.Event()
        self.limit = _WORKING_TIMEOUTS * timeout + extra_seconds
        self.silent = self.overdue = False
        threading.Thread(target=self._watch, name="packedfmt-watch", daemon=True).start()

    def receive(self) -> bytes | None:
        self._waiting_since = time.monotonic()
        data: bytes | None = next(self._call, None)
        self._waiting_since = None
        return data

    def stop(self) -> None:
        self._stopped.set()

    def _watch(self) -> None:
        while not self._stopped.wait(self._interval):
            since = self._waiting_since
            if since is None or time.monotonic() - since < self._interval / 2:
                continue
            self.overdue = time.monotonic() - since > self.limit
            self.silent = not self._is_alive() and since == self._waiting_since
            if self.overdue or self.silent:
                self._call.cancel()
                return


def _is_busy(call: Any) -> bool:
    name = dict(call.trailing_metadata() or ()).get(ERROR_KEY)
    return name == "server-busy" or bool(_FULL.fullmatch(call.details() or ""))


def _trust(access: Access) -> grpc.ChannelCredentials:
    if not access.ca_file:
        return grpc.ssl_channel_credentials()
    certificates = Path(access.ca_file).read_bytes()
    if b"-----BEGIN CERTIFICATE-----" not in certificates:
        raise PackedError("bad-certificate", "holds no PEM certificate", path=str(access.ca_file))
    return grpc.ssl_channel_credentials(certificates)


def _is_loopback(host: str) -> bool:
    try:
        address = ipaddress.ip_address(host.strip("[]"))
    except ValueError:
        return host.lower().rstrip(".").rpartition(".")[2] == "localhost"
    address = getattr(address, "ipv4_mapped", None) or address
    return address.is_loopback or address.is_unspecified

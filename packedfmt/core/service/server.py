"""A running server."""

from __future__ import annotations

import asyncio
import threading
import warnings
from collections.abc import Callable, Coroutine, Mapping, Sequence
from contextlib import AbstractContextManager, ExitStack
from functools import cache
from tempfile import TemporaryFile
from typing import IO, Any, NamedTuple, Self

from packedfmt._base.errors import over_limit
from packedfmt._base.workers import pool_of
from packedfmt.core.blocks.compressing import compressed_parts
from packedfmt.core.sets.gathering import blocks_of
from packedfmt.core.sets.ruleset import RuleSet, source_of
from packedfmt.core.stream.messages import header_to_message

from . import listening
from .extra import require_grpc
from .limits import Limits
from .methods import METHODS, Method
from .servicer import Servicer
from .snapshot import Snapshot
from .workers import CallThreads

#: How long calls get to end by themselves when the server stops.
_GRACE_SECONDS = 0.5
#: A header is not sent in pieces, so it must fit a message.
_HEADER_BYTES = 3 * 2**20
_OPTIONS = (
    ("grpc.so_reuseport", 0),  # Or a busy port would be shared without a word.
    # Pings find the clients that have vanished, and so free their calls.
    ("grpc.keepalive_time_ms", 60_000),
    ("grpc.http2.max_pings_without_data", 0),
    # Clients may ping too, as often as gRPC's libraries let them.
    ("grpc.keepalive_permit_without_calls", 1),
    ("grpc.http2.min_ping_interval_without_data_ms", 5_000),
)


class Service(NamedTuple):
    """A tool's service, which shares the rule set, the token and the limits of `RuleService`."""

    methods: Mapping[str, Method]
    #: Makes the object that has those methods. It lives until the context is left.
    servicer: Callable[[Snapshot, CallThreads, Limits], AbstractContextManager[object]]


class RuleServer:
    """Serves a copy of `rules` from other threads, until it is stopped. Port 0 is any free one."""

    def __init__(
        self,
        rules: RuleSet,
        host: str = "127.0.0.1",
        port: int = 0,
        *,
        tls: listening.Tls | None = None,
        token: str | None = None,
        limits: Limits = Limits(),  # noqa: B008
        services: Sequence[Service] = (),
    ) -> None:
        require_grpc("grpc_health", "grpc_reflection")
        from .calls import Calls

        if token is not None:
            listening.check_token(token)
        listening.check_free(host, port)  # Before the rules are read, which may take long.
        header = header_to_message(rules.header)
        if header.ByteSize() > _HEADER_BYTES:
            raise over_limit("bytes in a served header", header.ByteSize(), _HEADER_BYTES)
        with ExitStack() as stack:
            snapshot = _copy_of(rules, stack.enter_context(TemporaryFile()))
            shared = snapshot, stack.enter_context(CallThreads(limits.pack_seconds)), limits
            servicers: dict[Method, object] = dict.fromkeys(METHODS.values(), Servicer(*shared))
            for methods, servicer in services:
                servicers |= dict.fromkeys(methods.values(), stack.enter_context(servicer(*shared)))
            self._calls = Calls(servicers, token, limits)
            _wait_for(self._start(host, port, tls))
            stack.callback(lambda: _wait_for(self._stop()))
            if risks := listening.warning(host, tls=tls is not None, token=token is not None):
                warnings.warn(risks, stacklevel=3)
            self._cleaning = stack.pop_all()
        self.pack_count = snapshot.pack_count
        #: HOST:PORT, as a gRPC channel takes it.
        self.target = listening.endpoint(host, self.port)
        #: What `packedfmt.open` takes.
        self.address = f"{'grpcs' if tls else 'grpc'}://{self.target}"

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self.stop()

    @property
    def active_calls(self) -> int:
        return len(self._calls.active)

    def stop(self) -> None:
        """Calls that are under way end with UNAVAILABLE, which tells their clients to resume."""
        self._cleaning.close()

    async def _start(self, host: str, port: int, tls: listening.Tls | None) -> None:
        import grpc
        from grpc_health.v1 import health, health_pb2, health_pb2_grpc
        from grpc_reflection.v1alpha import reflection

        self._server = server = grpc.aio.server(handlers=self._calls.handlers(), options=_OPTIONS)
        self._health = health.aio.HealthServicer()
        for name in self._calls.services:
            await self._health.set(name, health_pb2.HealthCheckResponse.SERVING)
        health_pb2_grpc.add_HealthServicer_to_server(self._health, server)
        names = [*self._calls.services, health.SERVICE_NAME, reflection.SERVICE_NAME]
        reflection.enable_server_reflection(names, server)
        target = listening.endpoint(host, port)
        try:
            if tls:
                credentials = grpc.ssl_server_credentials([(tls.key, tls.cert)])
                self.port = server.add_secure_port(target, credentials)
            else:
                self.port = server.add_insecure_port(target)
        except RuntimeError:
            listening.check_free(host, port)
            raise listening.cannot_listen(host, port, "gRPC refuses the address or key") from None
        await server.start()

    async def _stop(self) -> None:
        self._calls.stopping = True
        await self._health.enter_graceful_shutdown()
        await self._server.stop(_GRACE_SECONDS)
        while self._calls.active:  # Cancelled calls stop their work as they unwind.
            await asyncio.sleep(0.01)


def _copy_of(rules: RuleSet, file: IO[bytes]) -> Snapshot:
    """Blocks are taken as they are. Other packs get those that an archive would give them."""
    with source_of(rules) as source:
        if (parts := source.stored_parts()) is not None:
            return Snapshot(rules.header, parts, file)
        with pool_of(None) as pool:
            return Snapshot(rules.header, compressed_parts(blocks_of(rules, pool), pool), file)


def _wait_for(step: Coroutine[Any, Any, None]) -> None:
    asyncio.run_coroutine_threadsafe(step, _loop()).result()


@cache
def _loop() -> asyncio.AbstractEventLoop:
    """One for all of a process's servers, as gRPC's poller does not share well between loops."""
    loop = asyncio.new_event_loop()
    threading.Thread(target=loop.run_forever, name="packedfmt-server", daemon=True).start()
    return loop

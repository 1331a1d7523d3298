"""What every call goes through: the token, the limit on calls, and status codes."""

from __future__ import annotations

import hmac
from collections.abc import AsyncIterator, Mapping
from contextlib import aclosing
from typing import Any

import grpc

from packedfmt._base.errors import PackedError
from packedfmt.core.stream.messages import parse

from .limits import Limits, NoRoomError, server_limit
from .methods import ERROR_KEY, PROBE, Method
from .slots import CallSlots, DisplacedError

#: Every other name is a fault in what the caller sent: the served packs were checked at the start.
_STATUS = {
    "bad-token": grpc.StatusCode.UNAUTHENTICATED,
    "no-such-pack": grpc.StatusCode.NOT_FOUND,
    "other-release": grpc.StatusCode.FAILED_PRECONDITION,
    "rewrite-rules": grpc.StatusCode.FAILED_PRECONDITION,
    "server-busy": grpc.StatusCode.UNAVAILABLE,
    "server-limit": grpc.StatusCode.RESOURCE_EXHAUSTED,
    "set-changed": grpc.StatusCode.FAILED_PRECONDITION,
    "too-tangled": grpc.StatusCode.RESOURCE_EXHAUSTED,
}
#: Clients take little metadata, and a status's message is part of it.
_MESSAGE_BYTES = 1500


class Calls:
    def __init__(
        self, servicers: Mapping[Method, object], token: str | None, limits: Limits
    ) -> None:
        self._servicers = servicers
        self.services = list(dict.fromkeys(method.service for method in servicers))
        self._token = token
        self._slots = CallSlots(limits)
        self.active: dict[object, Method] = {}
        self.stopping = False

    def handlers(self) -> list[grpc.GenericRpcHandler]:
        return [
            grpc.method_handlers_generic_handler(
                service, {m.name: self._handler(m) for m in self._servicers if m.service == service}
            )
            for service in self.services
        ]

    def _handler(self, method: Method) -> Any:
        async def handle(received: Any, context: Any) -> Any:
            try:
                return await self._run(method, received, context)
            except DisplacedError:
                status: tuple[Any, ...] = grpc.StatusCode.UNAVAILABLE, "stalled on a full server"
            except PackedError as error:
                status = _status(error)
            except MemoryError:
                status = _status(server_limit("the server is out of memory"))
            except OSError as error:
                status = _status(server_limit(f"its temporary file: {error.strerror}"))
            # A status waits behind unread messages, so it is sent once the call holds nothing else.
            return await context.abort(*status)

        # Requests are parsed here, so that a bad one is refused by name.
        make = getattr(grpc, f"{method.kind}_rpc_method_handler")
        return make(handle, response_serializer=method.response.SerializeToString)

    async def _run(self, method: Method, received: Any, context: Any) -> Any:
        self._check_token(context)
        if method.name == "StreamPacks" and received == PROBE.SerializeToString():
            return None  # Needs no slot. A refusal would look like a server that has gone.
        call = object()
        self._slots.take(call)
        self.active[call] = method
        try:
            return await self._answer(call, method, received, context)
        except NoRoomError:
            for other, called in self.active.items():
                if called.name == "Unpack":  # So that another try finds room.
                    self._slots.displace(other)
            raise
        finally:
            del self.active[call]
            self._slots.release(call)

    async def _answer(self, call: object, method: Method, received: Any, context: Any) -> Any:
        async def requests() -> AsyncIterator[Any]:
            sent = aiter(received)
            while (data := await self._slots.wait(call, anext(sent, None))) is not None:
                yield parse(method.request, data)

        request = (
            requests() if method.kind.startswith("stream") else parse(method.request, received)
        )
        answer = getattr(self._servicers[method], method.name)(request)
        if method.kind.endswith("unary"):
            return await answer
        begun = False
        async with aclosing(answer):
            async for response in answer:
                if self.stopping:
                    await context.abort(grpc.StatusCode.UNAVAILABLE, "the server is stopping")
                if not begun:  # Or gRPC would send it twice after an unfinished first write.
                    await context.send_initial_metadata(())
                    begun = True
                await self._slots.wait(call, context.write(response))
        return None

    def _check_token(self, context: Any) -> None:
        if self._token is not None:
            given = dict(context.invocation_metadata()).get("authorization", "")
            scheme, _, token = given.partition(" ")
            same = hmac.compare_digest(token.encode(errors="replace"), self._token.encode())
            if not (same and scheme.lower() == "bearer"):
                raise PackedError("bad-token", f"the token is {'wrong' if given else 'missing'}")


def _status(error: PackedError) -> tuple[Any, ...]:
    """The code, message and trailing metadata with which a call is refused."""
    name = f" [{error.code}]"
    cause = str(error).removesuffix(name).encode()[:_MESSAGE_BYTES].decode(errors="ignore")
    status = _STATUS.get(error.code, grpc.StatusCode.INVALID_ARGUMENT)
    return status, cause + name, ((ERROR_KEY, error.code),)

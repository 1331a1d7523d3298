"""What every call goes through: the token, the limit on calls, and status codes."""

from __future__ import annotations

import hmac
from collections.abc import AsyncIterator
from contextlib import aclosing
from typing import Any, NoReturn

import grpc

from .._errors import PackedError
from .._messages import parse
from .limits import server_limit
from .methods import ERROR_KEY, METHODS, SERVICE_NAME, Method
from .servicer import Servicer

#: Every other name is a fault in what the caller sent: the served packs were checked at the start.
_STATUS = {
    "bad-token": grpc.StatusCode.UNAUTHENTICATED,
    "no-such-pack": grpc.StatusCode.NOT_FOUND,
    "server-limit": grpc.StatusCode.RESOURCE_EXHAUSTED,
    "set-changed": grpc.StatusCode.FAILED_PRECONDITION,
    "too-tangled": grpc.StatusCode.RESOURCE_EXHAUSTED,
}
#: Clients take little metadata, and a status's message is part of it.
_MESSAGE_BYTES = 1500


class Calls:
    def __init__(self, servicer: Servicer, token: str | None, most: int) -> None:
        self._servicer = servicer
        self._token = token
        self._most = most
        self.active = 0
        self.stopping = False

    def handler(self) -> grpc.GenericRpcHandler:
        handlers = {name: self._handler(method) for name, method in METHODS.items()}
        return grpc.method_handlers_generic_handler(SERVICE_NAME, handlers)

    def _handler(self, method: Method) -> Any:
        async def handle(received: Any, context: Any) -> Any:
            self.active += 1
            try:
                self._admit(context)
                return await self._answer(method, received, context)
            except PackedError as error:
                await _refuse(context, error)
            except MemoryError:
                await _refuse(context, server_limit("the server is out of memory"))
            except OSError as error:
                await _refuse(context, server_limit(f"its temporary file: {error.strerror}"))
            finally:
                self.active -= 1

        # Requests are parsed here, so that a bad one is refused by name.
        make = getattr(grpc, f"{method.kind}_rpc_method_handler")
        return make(handle, response_serializer=method.response.SerializeToString)

    async def _answer(self, method: Method, received: Any, context: Any) -> Any:
        async def requests() -> AsyncIterator[Any]:
            async for data in received:
                yield parse(method.request, data)

        request = (
            requests() if method.kind.startswith("stream") else parse(method.request, received)
        )
        answer = getattr(self._servicer, method.name)(request)
        if method.kind.endswith("unary"):
            return await answer
        async with aclosing(answer):
            async for response in answer:
                if self.stopping:
                    await context.abort(grpc.StatusCode.UNAVAILABLE, "the server is stopping")
                await context.write(response)  # Waits while the client is not reading.
        return None

    def _admit(self, context: Any) -> None:
        if self._token is not None:
            given = dict(context.invocation_metadata()).get("authorization", "")
            scheme, _, token = given.partition(" ")
            same = hmac.compare_digest(token.encode(errors="replace"), self._token.encode())
            if not (same and scheme.lower() == "bearer"):
                raise PackedError("bad-token", f"the token is {'wrong' if given else 'missing'}")
        if self.active > self._most:
            raise server_limit(f"more than {self._most:,} calls at once, which is the limit")


async def _refuse(context: Any, error: PackedError) -> NoReturn:
    name = f" [{error.code}]"
    cause = str(error).removesuffix(name).encode()[:_MESSAGE_BYTES].decode(errors="ignore")
    status = _STATUS.get(error.code, grpc.StatusCode.INVALID_ARGUMENT)
    await context.abort(status, cause + name, ((ERROR_KEY, error.code),))
    raise AssertionError("abort always raises")

"""Calls to a server under test, each made once, with its status held to spec 13.2."""

from __future__ import annotations

from collections.abc import Iterable
from threading import Lock
from typing import Any, NamedTuple

import grpc
from google.protobuf.message import Message

from packedfmt._base.errors import PackedError
from packedfmt.core.blocks.decompressing import BlockDecoder
from packedfmt.core.model import Pack
from packedfmt.core.service.client_connection import Connection
from packedfmt.core.service.methods import ERROR_KEY, METHODS, SERVICE_NAME
from packedfmt.core.service.parcels import Joiner, join
from packedfmt.core.service.receiving import joined_parts
from packedfmt.core.sets.addresses import Access, label_of
from packedfmt.core.stream.messages import pack_from_message, parse
from packedfmt.v1 import service_pb2 as pb

from .statuses import STATUSES
from .verdicts import Failure, FailureKind, Inapplicable
from .wire import MESSAGE_BYTES

_ROOM = 2**28
_SAMPLE_PACKS, _SAMPLE_BYTES = 1000, 2**23


class Answer(NamedTuple):
    responses: list[Any]
    #: The name of a refusal, and its message.
    error: str | None = None
    message: str = ""
    overflowed: bool = False


class Remote(Connection):
    """The client's own channel, token and certificates, without its patience."""

    def __init__(self, url: str, timeout: float = 60) -> None:
        try:
            super().__init__(url, Access(None, None, min(timeout, 86_400)))
            try:
                self.described: pb.DescribeResponse = self.ask("Describe", pb.DescribeRequest())
            except BaseException:
                super().close()
                raise
        except PackedError as error:
            raise error.locate(path=label_of(url)) from None
        self._tested = self._connect()
        self._sample: list[Pack] | None = None
        self._sampling = Lock()

    def close(self) -> None:
        self._tested.close()
        super().close()

    def answer(self, method: str, *requests: Message | bytes, room: int = _ROOM) -> Answer:
        """How a call ends. Past `room` bytes, it is cancelled."""
        data = [r if isinstance(r, bytes) else r.SerializeToString() for r in requests]
        start: Any = self._tested.stream_stream(f"/{SERVICE_NAME}/{method}")
        call = start(iter(data), self._access.timeout, self._metadata)
        responses = []
        try:
            for response in call:
                if len(response) >= MESSAGE_BYTES:
                    cause = f"{method} sent a message of {len(response):,} bytes: 4 MiB or more"
                    raise Failure(FailureKind.WRONG_OUTPUT, cause)
                responses.append(parse(METHODS[method].response, response))
                room -= len(response) + 16  # Empty messages can be endless too.
                if room < 0:
                    return Answer(responses, overflowed=True)
        except PackedError as error:
            raise Failure(FailureKind.WRONG_OUTPUT, error.cause) from None
        except grpc.RpcError:
            return Answer(responses, self._name(method, call), self.quoted(call.details() or ""))
        finally:
            call.cancel()
        return Answer(responses)

    def responses(self, method: str, *requests: Message, costly: bool = False) -> list[Any]:
        """The responses of a call that must succeed, though a server may find it too `costly`."""
        answer = self.answer(method, *requests)
        if costly and answer.error == "server-limit":
            raise Inapplicable(answer.message)
        if answer.error:
            raise Failure(FailureKind.REFUSED, described(method, requests), answer.message)
        if answer.overflowed:
            raise Failure(FailureKind.ENDLESS, described(method, requests))
        if METHODS[method].kind.endswith("unary") and len(answer.responses) != 1:
            raise Failure(FailureKind.WRONG_OUTPUT, f"{method} did not give exactly one response")
        return answer.responses

    def refuses(self, error: str, method: str, *requests: Message) -> None:
        answer = self.answer(method, *requests, room=MESSAGE_BYTES)
        if answer.error != error:
            fault = FailureKind.WRONG_ERROR if answer.error else FailureKind.ACCEPTED
            found = f"expected [{error}], but found {answer.message or 'success'}"
            raise Failure(fault, described(method, requests), found)

    def packs(self, method: str, request: Message) -> list[Pack]:
        parcels = [response.parcel for response in self.responses(method, request)]
        try:
            return [pack_from_message(message) for message in join(parcels)]
        except PackedError as error:
            raise Failure(
                FailureKind.WRONG_PACKS, described(method, [request]), str(error)
            ) from None

    def packs_in_blocks(self, start: int, stop: int) -> list[dict[int, Pack]]:
        """For each block that is sent, the packs of the range that it holds, by position."""
        request = pb.StreamPacksRequest(start=start, stop=stop, accept_blocks=True)
        decoder, blocks = BlockDecoder(self.described.header.features), []
        try:
            for position, part in joined_parts(self.responses("StreamPacks", request)):
                decoder.position = position
                if batch := decoder.decode(part):
                    packs = enumerate(batch.packs(), position)
                    blocks.append({at: pack for at, pack in packs if start <= at < stop})
        except PackedError as error:
            call = described("StreamPacks", [request])
            raise Failure(FailureKind.WRONG_PACKS, call, str(error)) from None
        return blocks

    @property
    def sample(self) -> list[Pack]:
        """The served set's first packs, from which the right answers are worked out."""
        with self._sampling:
            if self._sample is None:
                self._sample = self._first_packs()
            return self._sample

    @property
    def sample_is_whole(self) -> bool:
        return len(self.sample) == self.described.pack_count

    def _first_packs(self) -> list[Pack]:
        request = pb.StreamPacksRequest(stop=_SAMPLE_PACKS)
        answer, joiner = self.answer("StreamPacks", request, room=_SAMPLE_BYTES), Joiner()
        if answer.error:
            raise Failure(FailureKind.REFUSED, described("StreamPacks", [request]), answer.message)
        try:
            packs = [pack_from_message(m) for r in answer.responses for m in joiner.add(r.parcel)]
        except PackedError as error:
            raise Failure(FailureKind.WRONG_PACKS, str(error)) from None
        due = min(_SAMPLE_PACKS, self.described.pack_count)
        if len(packs) > due or (len(packs) < due and not answer.overflowed):
            cause = f"gave {len(packs):,} packs, where Describe implies {due:,}"
            raise Failure(FailureKind.WRONG_PACKS, described("StreamPacks", [request]), cause)
        return packs

    def _name(self, method: str, call: Any) -> str:
        status, message = call.code().name, call.details() or ""
        found = f"{method} ended with {status}: {self.quoted(message)}"
        name = dict(call.trailing_metadata() or ()).get(ERROR_KEY)
        if name is None:
            if status == "DEADLINE_EXCEEDED":
                raise Failure(FailureKind.HANG, found)
            if status in ("UNAVAILABLE", "UNKNOWN", "INTERNAL", "CANCELLED"):
                raise Failure(FailureKind.CRASH, found)
            raise Failure(FailureKind.NO_ERROR, found, f"the trailing metadata has no {ERROR_KEY}")
        if not message.endswith(f"[{name}]"):
            raise Failure(FailureKind.NO_ERROR, found, f"the message does not end with [{name}]")
        due = STATUSES.get(name, "INVALID_ARGUMENT" if method == "Unpack" else "DATA_LOSS")
        if status != due:
            raise Failure(FailureKind.WRONG_STATUS, found, f"[{name}] has the status {due}")
        return str(name)


def described(method: str, requests: Iterable[Message]) -> str:
    """A call, for people."""
    text = "; ".join(" ".join(str(request).split()) for request in requests)
    return f"call:  {method}({text if len(text) < 200 else f'{text[:200]}...'})"

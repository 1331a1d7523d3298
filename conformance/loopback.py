"""A server for one client check. Unlike `packedfmt serve`, it sends faults as it is told to."""

from __future__ import annotations

import hashlib
import io
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import grpc

from packedfmt._base.errors import PackedError
from packedfmt.core import opening
from packedfmt.core.blocks.compressing import compress_segment
from packedfmt.core.blocks.messages import block_to_message, tables_to_message
from packedfmt.core.kernel.batching import batch_of
from packedfmt.core.service.methods import ERROR_KEY, METHODS, SERVICE_NAME
from packedfmt.v1 import service_pb2 as pb
from packedfmt.v1.rules_pb2 import PackedRule

from .statuses import STATUSES
from .wire import PIECE_BYTES, BlockParceller, Messages, Parceller, SentPart, field

_MOST_LINE_BYTES = 2**28


class _BoundedLines(io.BytesIO):
    def write(self, data: Any, /) -> int:
        if self.tell() > _MOST_LINE_BYTES:
            raise PackedError("server-limit", "too many lines")
        return super().write(data)


class _LoopbackService:
    """Each method gives serialized responses. Counts and lines come from the file."""

    def __init__(
        self, path: Path, sent: Messages, parcels: Parceller, blocks: BlockParceller | None
    ) -> None:
        self._blocks = blocks
        self._path, self._sent, self._parcels = path, sent, parcels
        self.fingerprint = hashlib.sha256(b"".join(sent.packs)).hexdigest()

    def Describe(self, request: pb.DescribeRequest) -> Iterator[bytes]:
        rest = pb.DescribeResponse(pack_count=len(self._sent.packs), fingerprint=self.fingerprint)
        rest.offers_blocks = self._blocks is not None
        with suppress(PackedError), opening.open(self._path) as rules:
            rest.rule_count = str(rules.count())
        yield field(1, self._sent.header) + rest.SerializeToString()

    def StreamPacks(self, request: pb.StreamPacksRequest) -> Iterator[bytes]:
        stop = request.stop if request.HasField("stop") else None
        if self._blocks and request.accept_blocks:
            wanted = range(len(self._sent.packs))[request.start : stop]
            parts = (wanted and self._sent.parts) or _parts(self._path, wanted)
            yield from (field(2, parcel) for parcel in self._blocks(list(parts)))
            return
        for parcel in self._parcels(self._sent.packs[request.start : stop]):
            yield field(1, parcel)

    def LocateRule(self, request: pb.LocateRuleRequest) -> Iterator[bytes]:
        yield pb.LocateRuleResponse(position=0, rules_before="0").SerializeToString()

    def GetPack(self, request: pb.GetPackRequest) -> Iterator[bytes]:
        key = request.WhichOneof("key")
        if key is None:
            raise PackedError("bad-request", "there is no key")
        for position, pack in enumerate(self._sent.packs):
            if getattr(request, key) == (
                PackedRule.FromString(pack).id if key == "id" else position
            ):
                rest = pb.GetPackResponse(position=position).SerializeToString()
                yield from (field(1, parcel) + rest for parcel in self._parcels([pack]))
                return
        raise PackedError("no-such-pack", "no pack has that key")

    def CountRules(self, request: pb.CountRulesRequest) -> Iterator[bytes]:
        with opening.open(self._path) as rules:
            yield field(1, b"%d" % rules.count(_number(request.max_size, least=1)))

    def StreamRules(self, request: pb.StreamRulesRequest) -> Iterator[bytes]:
        wanted, lines = request.range, _BoundedLines()
        skip, limit = _number(wanted.skip) or 0, _number(wanted.limit)
        with opening.open(self._path) as rules:
            rules.unpack(lines, _number(wanted.max_size, least=1), skip=skip, limit=limit)
        lines.seek(0)
        while piece := lines.read(PIECE_BYTES):
            end = piece.rfind(b"\n") + 1 or len(piece)
            lines.seek(end - len(piece), io.SEEK_CUR)
            yield field(1, piece[:end])


def _parts(path: Path, wanted: range) -> Iterator[SentPart]:
    """Each pack is a block, and every two have tables of their own."""
    with opening.open(path) as rules:
        packs = list(rules)
    for position in wanted:
        first = position - position % 2
        tables, blocks = compress_segment(list(map(batch_of, packs[first : first + 2])))
        if position in (first, wanted.start):
            yield SentPart(tables_to_message(tables).SerializeToString())
        block = block_to_message(blocks[position - first])
        yield SentPart(block.SerializeToString(), range(position, position + 1))


def _number(text: str, least: int = 0) -> int | None:
    if text and not (text.isascii() and text.isdigit() and int(text) >= least):
        raise PackedError("bad-request", "a number is not decimal digits, or is out of range")
    return int(text) if text else None


def _handler(service: _LoopbackService, name: str) -> Any:
    def respond(request: Any, context: grpc.ServicerContext) -> Iterator[bytes]:
        try:
            if getattr(request, "fingerprint", "") not in ("", service.fingerprint):
                raise PackedError("set-changed", "the fingerprint differs")
            yield from getattr(service, name)(request)
        except PackedError as error:
            context.set_trailing_metadata(((ERROR_KEY, error.code),))
            status = grpc.StatusCode[STATUSES.get(error.code, "DATA_LOSS")]
            context.abort(status, f"{error.cause} [{error.code}]")

    # On the wire, a single response is a stream of one.
    return grpc.unary_stream_rpc_method_handler(respond, METHODS[name].request.FromString)


@contextmanager
def serving(
    path: Path, sent: Messages, parcels: Parceller, blocks: BlockParceller | None = None
) -> Iterator[str]:
    """The address at which `sent` is served while the block runs."""
    service = _LoopbackService(path, sent, parcels, blocks)
    handlers = {name: _handler(service, name) for name in METHODS if hasattr(service, name)}
    with ThreadPoolExecutor(4) as pool:
        generic = grpc.method_handlers_generic_handler(SERVICE_NAME, handlers)
        server = grpc.server(pool, [generic], options=[("grpc.so_reuseport", 0)])
        port = server.add_insecure_port("127.0.0.1:0")
        server.start()
        try:
            yield f"grpc://127.0.0.1:{port}"
        finally:
            server.stop(None).wait()

"""The methods of `RuleService`. Each refuses a call by raising `PackedError`."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import AsyncIterator

from packedfmt._base.cancellation import check_cancelled
from packedfmt._base.errors import PackedError, excerpt
from packedfmt.core.kernel.batch import Batch
from packedfmt.core.kernel.unpack import LineBuffer
from packedfmt.core.model.header import Header
from packedfmt.core.sets.runs import KernelRun, Run
from packedfmt.core.stream.messages import header_from_message, header_to_message
from packedfmt.core.stream.parsing import parsed_batches
from packedfmt.v1 import service_pb2 as pb

from . import parcels
from .claims import claim
from .limits import Limits, NoRoomError, server_limit
from .requests import RuleRangeCursor, bad_request, number
from .sending import block_responses, plain_responses
from .snapshot import Snapshot
from .workers import CallThreads


class Servicer:
    """A method has its name in the schema, by which the server finds it."""

    def __init__(self, snapshot: Snapshot, workers: CallThreads, limits: Limits) -> None:
        self._set = snapshot
        self._workers = workers
        self._limits = limits
        self._held_bytes = 0

    async def Describe(self, request: pb.DescribeRequest) -> pb.DescribeResponse:
        rules = self._set.rule_count
        return pb.DescribeResponse(
            header=header_to_message(self._set.header),
            pack_count=self._set.pack_count,
            rule_count="" if rules is None else str(rules),
            fingerprint=self._set.fingerprint,
            offers_blocks=True,
        )

    async def StreamPacks(
        self, request: pb.StreamPacksRequest
    ) -> AsyncIterator[pb.StreamPacksResponse]:
        self._set.check(request.fingerprint)
        stop = request.stop if request.HasField("stop") else self._set.pack_count
        responses = block_responses if request.accept_blocks else plain_responses
        async for response in self._workers.each(responses(self._set, request.start, stop)):
            yield response

    async def GetPack(self, request: pb.GetPackRequest) -> AsyncIterator[pb.GetPackResponse]:
        self._set.check(request.fingerprint)
        position, data = await self._workers.short(self._fetch, request)
        for parcel in parcels.split([data]):
            yield pb.GetPackResponse(parcel=parcel, position=position)

    async def CountRules(self, request: pb.CountRulesRequest) -> pb.CountRulesResponse:
        self._set.check(request.fingerprint)
        max_size = number("max_size", request.max_size, least=1)
        before = self._set.rules_before(max_size)
        while (index := len(before) - 1) < len(self._set.blocks):
            count = await self._count(await self._run(index), max_size)
            _record(before, index, count)
        return pb.CountRulesResponse(count=str(before[-1]))

    async def LocateRule(self, request: pb.LocateRuleRequest) -> pb.LocateRuleResponse:
        self._set.check(request.fingerprint)
        max_size = number("max_size", request.max_size, least=1)
        index, before = await self._locate(number("skip", request.skip) or 0, max_size)
        blocks = self._set.blocks
        position = blocks[index].positions.start if index < len(blocks) else self._set.pack_count
        return pb.LocateRuleResponse(position=position, rules_before=str(before))

    async def StreamRules(
        self, request: pb.StreamRulesRequest
    ) -> AsyncIterator[pb.StreamRulesResponse]:
        self._set.check(request.fingerprint)
        cursor = RuleRangeCursor(request.range, self._workers)
        if cursor.finished:
            return
        index, before = await self._locate(cursor.skip, cursor.max_size)
        cursor.skip -= before
        while index < len(self._set.blocks) and not cursor.finished:
            async for lines in cursor.lines(await self._run(index)):
                yield pb.StreamRulesResponse(lines=lines)
            index += 1

    async def Unpack(
        self, requests: AsyncIterator[pb.UnpackRequest]
    ) -> AsyncIterator[pb.UnpackResponse]:
        joiner = parcels.Joiner()
        cursor, header = None, Header()
        position = held = 0
        try:
            async for request in requests:
                if cursor is None:
                    if request.HasField("header"):
                        header = header_from_message(request.header)
                    cursor = RuleRangeCursor(request.range, self._workers)
                elif request.HasField("header") or request.HasField("range"):
                    raise bad_request("only the first request may have a header or a range")
                held = self._hold(held, joiner.held + request.parcel.ByteSize())
                if joiner.held + len(request.parcel.piece) > self._limits.pack_bytes:
                    limit = self._limits.pack_bytes
                    raise server_limit(f"a pack has more than {limit:,} bytes, which is the limit")
                found, fault = await self._workers.long(
                    _received, joiner, request.parcel, header, position
                )
                while found:  # Nothing of a finished batch is kept while the caller is awaited.
                    first, position = position, position + len(found[0])
                    async for lines in cursor.lines(KernelRun(first, found.pop(0), LineBuffer())):
                        yield pb.UnpackResponse(lines=lines)
                if cursor.finished:
                    return
                if fault:
                    raise fault.locate(position=position)
                held = self._hold(held, joiner.held)
            joiner.end()
        finally:
            self._hold(held, 0)

    async def Verify(self, requests: AsyncIterator[pb.VerifyRequest]) -> pb.VerifyResponse:
        agreed, max_size, first = 0, None, True
        async for request in requests:
            self._set.check(request.fingerprint)
            if first:
                max_size, first = number("max_size", request.max_size, least=1), False
            elif request.max_size:
                raise bad_request("only the first request may have a max_size")
            for made in request.claims:
                if made.position != agreed:
                    raise bad_request(f"a claim is for pack {made.position}, but {agreed} is next")
                if difference := await self._difference(self._set.existing(agreed), made, max_size):
                    return pb.VerifyResponse(agreed=agreed, difference=difference)
                agreed += 1
        if agreed == self._set.pack_count:
            return pb.VerifyResponse(agreed=agreed)
        missing = await self._difference(agreed, None, max_size)
        return pb.VerifyResponse(agreed=agreed, difference=missing)

    def _fetch(self, request: pb.GetPackRequest) -> tuple[int, bytes]:
        if request.HasField("position"):
            position = self._set.existing(request.position)
        elif not request.HasField("id"):
            raise bad_request("the request has neither a position nor an id")
        elif (found := self._set.find(request.id)) is not None:
            position = found
        else:
            raise PackedError("no-such-pack", f"no pack has the id {excerpt(request.id)}")
        return position, next(self._set.messages(position, position + 1))

    async def _run(self, index: int) -> Run:
        return await self._workers.short(self._set.run, self._set.blocks[index])

    async def _locate(self, skip: int, max_size: int | None) -> tuple[int, int]:
        """The block to start from to get to a rule, and the number of rules before that block."""
        before = self._set.rules_before(max_size)
        while before[-1] < skip and (index := len(before) - 1) < len(self._set.blocks):
            count = await self._workers.short((await self._run(index)).quick_count, max_size)
            if count is None:  # Its slow packs may lie after the rule.
                break
            _record(before, index, count)
        index = bisect_right(before, skip) - 1
        return index, before[index]

    def _hold(self, before: int, now: int) -> int:
        """Change one call's share of the room for callers' packs."""
        if self._held_bytes - before + now > self._limits.held_bytes:
            limit = self._limits.held_bytes
            cause = f"callers' packs take more than {limit:,} bytes, which is the limit"
            raise NoRoomError("server-limit", cause)
        self._held_bytes += now - before
        return now

    async def _count(self, run: Run, max_size: int | None) -> int:
        total = 0
        for index, count in enumerate(await self._workers.short(run.quick_counts, max_size)):
            if count is None:
                try:
                    count = await self._workers.long(lambda i: run.pack(i).count(max_size), index)
                except PackedError as error:
                    raise run.located(error, index) from None
            total += count
        return total

    async def _difference(
        self, position: int, made: pb.PackClaim | None, max_size: int | None
    ) -> pb.Difference | None:
        pack = await self._workers.short(self._set.pack, position)
        right = await self._workers.long(claim, position, pack, max_size)
        if made is None:
            message = "there is no claim for this pack"
        elif number("count", made.count) != number("count", right.count):
            message = f"the count is {right.count or 'to be left empty'}, not {excerpt(made.count)}"
        elif made.digest != right.digest:
            message = "the count is right, but the digest of the lines differs"
        else:
            return None
        name = pack.id[: parcels.PIECE_BYTES // 4]  # Even an id may be too long for a message.
        return pb.Difference(id=name, expected=right, message=message)


def _record(before: list[int], index: int, count: int) -> None:
    """Add a block's count to the running totals, unless another call has done so meanwhile."""
    if len(before) == index + 1:
        before.append(before[-1] + count)


def _received(
    joiner: parcels.Joiner, parcel: pb.PackParcel, header: Header, position: int
) -> tuple[list[Batch], PackedError | None]:
    """The packs that a parcel completes, up to the first that is refused, and why that one is."""
    found: list[Batch] = []
    try:
        for batch in parsed_batches(joiner.add_serialized(parcel), header.features, position):
            check_cancelled()
            found.append(batch)
    except PackedError as error:
        return found, error
    return found, None

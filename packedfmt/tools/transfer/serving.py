"""The methods of `TransferService`, for `RuleServer(rules, services=[TRANSFER])`."""

from __future__ import annotations

import sys
from collections.abc import AsyncIterator, Callable, Iterator, Sequence
from contextlib import closing
from functools import partial
from itertools import islice
from typing import TypeVar

from packedfmt._base.errors import PackedError, excerpt
from packedfmt._base.version import __version__
from packedfmt.core.service import parcels
from packedfmt.core.service.limits import Limits
from packedfmt.core.service.requests import bad_request, number
from packedfmt.core.service.server import Service
from packedfmt.core.service.snapshot import Snapshot
from packedfmt.core.service.workers import BackgroundResult, CallThreads
from packedfmt.v1 import transfer_pb2 as pb
from packedfmt.v1.service_pb2 import PackParcel

from .decoding import LocalStore
from .index.index import Index, MemoryTable
from .index.table import build
from .kind import refuse_rewrite_rules
from .lookup import Lookup, fitting_lines
from .remote_messages import METHODS, chart_to_message, query_from_message, tree_from_message

_T = TypeVar("_T")

#: A caller that waits for an index hears from us so often, and so does not give up.
_QUIET_SECONDS = 2.0
_BLOCKS_A_TABLE = 64
#: A response's matches end once they have so many roots.
_ROOTS_A_RESPONSE = 4096


class TransferServicer:
    """A sentence is worked on a response at a time, so that no caller holds up the others."""

    def __init__(self, snapshot: Snapshot, workers: CallThreads, limits: Limits) -> None:
        self._set = snapshot
        self._workers = workers
        self._lookup = BackgroundResult(lambda: Lookup(_index(snapshot)))
        self._store = BackgroundResult(lambda: _store(snapshot))

    def close(self) -> None:
        self._lookup.close()
        self._store.close()

    async def Lookup(self, request: pb.LookupRequest) -> AsyncIterator[pb.LookupResponse]:
        self._set.check(request.fingerprint)
        refuse_rewrite_rules(self._set.header.features)
        answer = _answer(request)
        while (lookup := await self._lookup.within(_QUIET_SECONDS)) is None:
            yield pb.LookupResponse()
        positions: set[int] = set()
        for index, sentence in enumerate(request.sentences):
            async for response in self._steps(index, answer(lookup, sentence)):
                response.sentence = index
                positions.update(match.position for match in response.matches)
                yield response
        if request.answer == pb.LOOKUP_ANSWER_PACKS:
            async for parcel in self._parcels(sorted(positions)):
                yield pb.LookupResponse(parcel=parcel)

    async def GetCharts(self, request: pb.GetChartsRequest) -> AsyncIterator[pb.GetChartsResponse]:
        self._set.check(request.fingerprint)
        refuse_rewrite_rules(self._set.header.features)
        if request.release not in ("", __version__):
            cause = f"the server is release {__version__}, not {excerpt(request.release)}"
            raise PackedError("other-release", cause)
        while (store := await self._store.within(_QUIET_SECONDS)) is None:
            yield pb.GetChartsResponse()
        for index, sentence in enumerate(request.sentences):
            async for response in self._steps(index, _chart(store, sentence)):
                yield response

    async def GetPacks(self, request: pb.GetPacksRequest) -> AsyncIterator[pb.GetPacksResponse]:
        self._set.check(request.fingerprint)
        if request.positions:
            self._set.existing(await self._workers.short(max, request.positions))
        async for parcel in self._parcels(request.positions):
            yield pb.GetPacksResponse(parcel=parcel)

    async def _steps(self, index: int, responses: Iterator[_T]) -> AsyncIterator[_T]:
        try:
            step = partial(next, responses, None)
            while (response := await self._workers.long(step, on="step")) is not None:
                yield response
        except PackedError as error:
            raise PackedError(error.code, f"sentence {index}: {error.cause}") from None

    def _parcels(self, positions: Sequence[int]) -> AsyncIterator[PackParcel]:
        packs = (data for at in positions for data in self._set.messages(at, at + 1))
        return self._workers.each(parcels.split(packs))


TRANSFER = Service(METHODS, lambda *shared: closing(TransferServicer(*shared)))


def _answer(
    request: pb.LookupRequest,
) -> Callable[[Lookup, pb.Sentence], Iterator[pb.LookupResponse]]:
    max_size = number("max_size", request.range.max_size, least=1)
    skip, limit = number("skip", request.range.skip), number("limit", request.range.limit)

    def lines(lookup: Lookup, sentence: pb.Sentence) -> Iterator[pb.LookupResponse]:
        chunks = fitting_lines(lookup, query_from_message(sentence), max_size)
        found = (line for chunk in chunks for line in chunk.splitlines(keepends=True))
        rules = islice(found, min(skip or 0, sys.maxsize), None)
        held = bytearray()
        for line in rules if limit is None else islice(rules, min(limit, sys.maxsize)):
            held += line
            if len(held) >= parcels.PARCEL_BYTES:
                yield from (pb.LookupResponse(lines=t) for t in parcels.split_lines(bytes(held)))
                held.clear()
        yield pb.LookupResponse(lines=bytes(held), finished=True)

    def matches(lookup: Lookup, sentence: pb.Sentence) -> Iterator[pb.LookupResponse]:
        query = query_from_message(sentence)
        response, held = pb.LookupResponse(), 0
        for position, roots in lookup.index.candidates(query):
            if request.answer == pb.LOOKUP_ANSWER_PACKS:
                fitting = lookup.matcher(position).matches
                roots = [root for root in roots if next(fitting(query, max_size, [root]), None)]
            if roots:
                response.matches.add(position=position, roots=roots)
                if (held := held + len(roots)) >= _ROOTS_A_RESPONSE:
                    yield response
                    response, held = pb.LookupResponse(), 0
        response.finished = True
        yield response

    if request.answer in (pb.LOOKUP_ANSWER_UNSPECIFIED, pb.LOOKUP_ANSWER_LINES):
        return lines
    if request.answer not in (pb.LOOKUP_ANSWER_PACKS, pb.LOOKUP_ANSWER_CANDIDATES):
        raise bad_request(f"there is no kind of answer {request.answer}")
    if skip is not None or limit is not None:
        raise bad_request("only lines can have a skip or a limit")
    return matches


def _chart(store: LocalStore, sentence: pb.SourceTree) -> Iterator[pb.GetChartsResponse]:
    (chart,) = store.charts([tree_from_message(sentence)])
    data = chart_to_message(chart).SerializeToString()
    for start in range(0, len(data) or 1, parcels.PIECE_BYTES):
        end = start + parcels.PIECE_BYTES
        yield pb.GetChartsResponse(data=data[start:end], finished=end >= len(data))


def _index(snapshot: Snapshot) -> Index:
    """Only its tables are in memory. The packs stay in the server's file."""
    parts = []
    for first in range(0, len(snapshot.blocks), _BLOCKS_A_TABLE):
        blocks = snapshot.blocks[first : first + _BLOCKS_A_TABLE]
        parts.append((blocks[0].positions.start, MemoryTable(build(map(snapshot.batch, blocks)))))
    return Index(parts, snapshot.batch_at)


def _store(snapshot: Snapshot) -> LocalStore:
    return LocalStore(map(snapshot.pack, range(snapshot.pack_count)), snapshot.header.options)

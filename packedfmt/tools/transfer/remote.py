"""Lookup and decoding with rules behind a server: the client of `TransferService`."""

from __future__ import annotations

from collections import OrderedDict
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from contextlib import closing
from functools import lru_cache
from itertools import chain, pairwise
from threading import Lock
from typing import TYPE_CHECKING, Any, Generic, TypeVar

import numpy as np
from google.protobuf.message import Message

from packedfmt._base.errors import PackedError, over_limit
from packedfmt._base.limits import MAX_FRAME_BYTES
from packedfmt._base.version import __version__
from packedfmt.converters.conllu.reading import with_enhanced_edges
from packedfmt.core.kernel.batching import batch_of
from packedfmt.core.model.pack import Pack
from packedfmt.core.service import parcels
from packedfmt.core.service.client import GrpcSource
from packedfmt.core.service.limits import server_limit
from packedfmt.core.service.methods import Method
from packedfmt.core.sets.ruleset import RuleSet, source_of
from packedfmt.core.stream.messages import parse
from packedfmt.core.stream.parsing import as_pack_batch, parsed_batches
from packedfmt.structures.graph import NO_HEAD, Graph
from packedfmt.structures.reading_options import recorded_options
from packedfmt.tools.induction.factoring import unfactored
from packedfmt.v1 import transfer_pb2 as pb

from .decoding import LocalStore
from .decoding.chart import Chart
from .index import Candidates, Index
from .index.facts import Array
from .kind import refuse_rewrite_rules
from .matching import Query
from .remote_messages import METHODS, chart_from_message, query_to_message, tree_to_message

if TYPE_CHECKING:
    from packedfmt.core.service.client_connection import Connection

_T = TypeVar("_T")
_Local = TypeVar("_Local")

#: The refusals after which we fetch all the packs, and do the work ourselves.
_DECLINED = ("not-packedfmt", "other-release", "server-limit")
_REQUEST_BYTES = 3 * 2**20
_KEPT_BYTES = 64 * 2**20
_PACKS_A_CALL = 4096
#: Each is of one pack.
_KEPT_BATCHES = 4096


class RemoteStore:
    """The server makes the charts, and the search runs here."""

    def __init__(self, rules: RuleSet) -> None:
        self._server = _TransferClient(rules, lambda: LocalStore(rules))
        self._enhanced = recorded_options(rules.options).enhanced

    def charts(self, sentences: Sequence[Graph]) -> Sequence[Chart]:
        return self._server.either(lambda: self._charts(sentences), lambda s: s.charts(sentences))

    def packs(self, positions: Sequence[int]) -> Sequence[Pack]:
        return self._server.either(lambda: self._packs(positions), lambda s: s.packs(positions))

    def _packs(self, positions: Sequence[int]) -> list[Pack]:
        """The server sends packs as they are stored, but makes its charts from unfactored ones."""
        return list(map(unfactored, self._server.packs(positions)))

    def _charts(self, sentences: Sequence[Graph]) -> list[Chart]:
        if self._enhanced:  # The server applies the other options, but has no DEPS to read.
            sentences = list(map(with_enhanced_edges, sentences))
        charts = self._server.answers(
            "GetCharts",
            list(map(tree_to_message, sentences)),
            lambda rest: pb.GetChartsRequest(sentences=rest, release=__version__),
            _whole_charts,
        )
        for chart, sentence in zip(charts, sentences, strict=True):
            _check_chart(chart, len(sentence.heads), self._server.pack_count)
        return charts


class RemoteIndex(Index):
    """The server searches its index, and only the packs that it names are fetched."""

    def __init__(self, rules: RuleSet) -> None:
        super().__init__([], lru_cache(_KEPT_BATCHES)(lambda at: (at, batch_of(self.pack(at)))))
        self._server = _TransferClient(rules, lambda: Index.of(rules))
        self._lock = Lock()
        #: Packs that will be asked for, and so may as well come with the next one that is.
        self._expected: set[int] = set()

    def candidates(self, query: Query) -> Candidates:
        return self._server.either(lambda: self._matches(query), lambda i: i.candidates(query))

    def roots(self, query: Query) -> Array:
        rows = [(position, root) for position, roots in self.candidates(query) for root in roots]
        return np.array(rows, np.int64).reshape(-1, 2)

    def pack(self, position: int) -> Pack:
        return self._server.either(lambda: self._fetch(position), lambda i: i.pack(position))

    def _matches(self, query: Query) -> Candidates:
        (found,) = self._server.answers(
            "Lookup",
            [query_to_message(query)],
            lambda rest: pb.LookupRequest(sentences=rest, answer=pb.LOOKUP_ANSWER_CANDIDATES),
            _whole_matches,
        )
        positions = [position for position, _ in found]
        if any(a >= b for a, b in pairwise([*positions, self._server.pack_count])):
            raise PackedError("malformed", "the server's matches are out of order or range")
        with self._lock:
            self._expected.update(p for p in positions if not self._server.holds(p))
        return found

    def _fetch(self, position: int) -> Pack:
        with self._lock:
            ahead: list[int] = []
            if not self._server.holds(position):
                ahead = sorted(p for p in self._expected if p >= position)[:_PACKS_A_CALL]
                self._expected.difference_update(ahead)
            return self._server.packs([position], ahead)[0]


class _TransferClient(Generic[_Local]):
    """Calls that resume, the packs that they brought, and a stand-in if the server declines."""

    def __init__(self, rules: RuleSet, stand_in: Callable[[], _Local]) -> None:
        with source_of(rules) as source:
            if not isinstance(source, GrpcSource):
                raise TypeError(f"{rules.label} is not a server")
        refuse_rewrite_rules(rules.features, rules.label)
        self._rules, self._source, self._stand_in = rules, source, stand_in
        self.pack_count = len(rules)
        self._local: _Local | None = None
        self._kept: OrderedDict[int, bytes] = OrderedDict()
        self._kept_bytes = 0
        self._lock = Lock()

    def either(self, remote: Callable[[], _T], local: Callable[[_Local], _T]) -> _T:
        if self._local is None:
            try:
                with source_of(self._rules):  # So that errors name the address.
                    return remote()
            except PackedError as error:
                if error.code not in _DECLINED:
                    raise
            self._local = self._stand_in()
        return local(self._local)

    def answers(
        self,
        method: str,
        questions: Sequence[Any],
        request_for: Callable[[Sequence[Any]], Any],
        whole: Callable[[Iterator[Any]], Iterable[_T]],
    ) -> list[_T]:
        def request(rest: Sequence[Any]) -> Any:
            made = request_for(rest)
            made.fingerprint = self._source.fingerprint
            return made

        connection = self._source.connection
        return list(resumed_answers(connection, METHODS[method], questions, request, whole))

    def holds(self, position: int) -> bool:
        return position in self._kept

    def packs(self, positions: Sequence[int], ahead: Sequence[int] = ()) -> list[Pack]:
        """In one call at most, which also brings those `ahead`."""
        with self._lock:
            missing = sorted({p for p in chain(positions, ahead) if p not in self._kept})
            fetched = self.answers(
                "GetPacks", missing, lambda rest: pb.GetPacksRequest(positions=rest), _whole_packs
            )
            self._kept.update(zip(missing, fetched, strict=True))
            self._kept_bytes += sum(map(len, fetched))
            packs = {position: self._pack(position) for position in dict.fromkeys(positions)}
            while self._kept_bytes > _KEPT_BYTES:
                self._kept_bytes -= len(self._kept.popitem(last=False)[1])
        return [packs[position] for position in positions]

    def _pack(self, position: int) -> Pack:
        self._kept.move_to_end(position)
        data = as_pack_batch(self._kept[position])
        (batch,) = parsed_batches(data, self._rules.features, position)
        return batch.pack(0)


def resumed_answers(
    connection: Connection,
    method: Method,
    questions: Sequence[Any],
    request_for: Callable[[Sequence[Any]], Any],
    whole: Callable[[Iterator[Any]], Iterable[_T]],
) -> Generator[_T]:
    """An answer to each question. After a broken call, those without one are asked again."""
    done = 0

    def rest() -> Generator[_T]:
        nonlocal done
        while asked := _fitting(questions[done:]):
            due = done + len(asked)
            with closing(connection.call(method, [request_for(asked)])) as responses:
                for answer in whole(responses):
                    if done == due:
                        raise PackedError("malformed", "the server answers more than was asked")
                    done += 1
                    yield answer
            if done < due:
                cause = f"the server left out {due - done:,} of {len(asked):,} answers"
                raise PackedError("truncated", cause)

    return connection.resumed(rest)


def _fitting(questions: Sequence[Message | int]) -> Sequence[Message | int]:
    """As many of the first questions as one request can hold."""
    size = 0
    for count, question in enumerate(questions):
        size += 10 + (0 if isinstance(question, int) else question.ByteSize())
        if size > _REQUEST_BYTES:
            if not count:
                raise server_limit("a sentence is too large for a request")
            return questions[:count]
    return questions


def _whole_packs(responses: Iterator[pb.GetPacksResponse]) -> Iterator[bytes]:
    return (pack.SerializeToString() for pack in parcels.join(r.parcel for r in responses))


def _whole_matches(responses: Iterator[pb.LookupResponse]) -> Iterator[Candidates]:
    found: Candidates = []
    for response in responses:
        found += [(match.position, match.roots[:]) for match in response.matches]
        if response.finished:
            yield found
            found = []


def _whole_charts(responses: Iterator[pb.GetChartsResponse]) -> Iterator[Chart]:
    held = bytearray()
    for response in responses:
        held += response.data
        if len(held) > MAX_FRAME_BYTES:
            raise over_limit("bytes in a chart", None, MAX_FRAME_BYTES)
        if response.finished:
            yield chart_from_message(parse(pb.Chart, bytes(held)))
            held.clear()


def _check_chart(chart: Chart, words: int, packs: int) -> None:
    """Its outline. The content is taken on trust."""
    for piece in chart.pieces:
        nodes = piece.node, *piece.loose, *(word.slot for word in piece.words)
        heads = [word.head for word in piece.words]
        if (
            max(nodes) >= words
            or any(head != NO_HEAD for head in heads[:1])
            or not all(0 <= head <= before for before, head in enumerate(heads[1:]))
            or any(place.pack >= packs for place in piece.places)
        ):
            raise PackedError("malformed", "the server's chart does not fit the sentence")

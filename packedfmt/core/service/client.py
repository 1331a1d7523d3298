"""A served rule set as a source of packs (spec/service.md section 13)."""

from __future__ import annotations

import re
from collections.abc import Generator, Iterator
from contextlib import closing, contextmanager
from itertools import chain, islice
from typing import TYPE_CHECKING

from packedfmt._base.errors import PackedError, excerpt, over_limit
from packedfmt._base.limits import MAX_CONTEXTS, MAX_TERM_CHARS
from packedfmt.core.blocks.stored import StoredPart
from packedfmt.core.kernel.batch import Batch
from packedfmt.core.kernel.batching import batch_of
from packedfmt.core.model.pack import Pack
from packedfmt.core.sets.addresses import Access
from packedfmt.core.sets.runs import Lines
from packedfmt.core.sets.sources import ServedSource, Source
from packedfmt.core.stream.messages import header_from_message, pack_from_message
from packedfmt.v1 import service_pb2 as pb

from .claims import claim
from .extra import require_grpc
from .parcels import Joiner

if TYPE_CHECKING:
    from .client_connection import Connection
    from .receiving import RangeReader

# No set has so many rules, and no rule is so large. Numbers up to here are quick to write out.
_PAST_ANY_COUNT = 2 ** (MAX_CONTEXTS + 128)
_COUNT = re.compile(r"[0-9]{1,3000}")
_LINES = re.compile(r"(?:rule\([^\x00-\x1f\x7f-\x9f\u2028\u2029]*\)\.\n)*+")
# Lines take far more room than packs, so they are fetched only where they are few.
_FETCHED_LINES, _FETCHED_LINES_A_PACK = 10_000, 16
# Fewer packs than this take less room in parcels than their block and its tables do.
_PACKS_WORTH_A_BLOCK = 64
_CLAIMS_A_REQUEST = 256
_SECONDS_A_CLAIM = 0.1


def open_address(url: str, format: str | None, access: Access, engine: str) -> tuple[Source, str]:
    if format is not None:
        raise PackedError("unknown-format", f"is a server, and cannot be read as {format}")
    require_grpc()
    from .client_connection import Connection

    connection = Connection(url, access)
    try:
        return GrpcSource(connection, engine), "grpc"
    except BaseException:
        connection.close()
        raise


class GrpcSource(ServedSource):
    """Every request carries the fingerprint, so that all answers are about one set."""

    def __init__(self, connection: Connection, engine: str) -> None:
        self.connection = connection
        self._described = described = connection.ask("Describe", pb.DescribeRequest())
        self.header = header_from_message(described.header)
        self._length: int = described.pack_count
        self.fingerprint: str = described.fingerprint
        if not self.fingerprint:
            raise PackedError("malformed", "the server gives its rule set no fingerprint")
        self._is_reference = engine == "reference"
        self._has_blocks = described.offers_blocks and not self._is_reference
        self._latest: RangeReader | None = None
        self._fetched: tuple[int, Pack] | None = None

    def length(self) -> int:
        return self._length

    def progress(self) -> tuple[int, int | None]:
        return min(self._latest.position, self._length) if self._latest else 0, self._length

    def stored_bytes(self) -> None:
        return None

    def close(self) -> None:
        self.connection.close()

    def packs(self) -> Iterator[Pack]:
        return self.between(0, self._length)

    def batches(self, start: int = 0) -> Iterator[Batch]:
        return self._batches(start, self._length)

    def parts(self) -> Iterator[Pack | Batch]:
        return self.packs() if self._is_reference else self.batches()

    def stored_parts(self) -> Iterator[StoredPart] | None:
        return self._reader(0, self._length).stored_parts() if self._has_blocks else None

    def between(self, start: int, stop: int) -> Iterator[Pack]:
        if self._is_reference:
            return self._reader(start, stop).packs()
        return (pack for batch in self._batches(start, stop) for pack in batch.packs())

    def pack(self, position: int) -> Pack:
        if position >= self._length:
            raise IndexError
        fetched = self._fetched  # A search by id has just got it.
        if fetched is None or fetched[0] != position:
            fetched = self._get(pb.GetPackRequest(position=position))
        return fetched[1]

    def find(self, pack_id: str) -> int | None:
        try:
            request = pb.GetPackRequest(id=pack_id)
        except UnicodeError:
            return None  # No id holds a surrogate.
        with _ignoring("no-such-pack"):
            self._fetched = fetched = self._get(request)
            return fetched[0]
        return None

    def count(self, max_size: int | None) -> int | None:
        request = pb.CountRulesRequest(fingerprint=self.fingerprint, max_size=_digits(max_size))
        with _ignoring("server-limit"):
            return _count(self.connection.ask("CountRules", request).count)
        return None

    def locate(self, skip: int, max_size: int | None) -> tuple[int, int]:
        if not self._has_blocks:
            return 0, 0
        request = pb.LocateRuleRequest(
            fingerprint=self.fingerprint, max_size=_digits(max_size), skip=_digits(skip)
        )
        with _ignoring("server-limit"):
            found = self.connection.ask("LocateRule", request)
            before = _count(found.rules_before)
            if before > skip or found.position > self._length:
                raise PackedError("malformed", "the server names a pack after the rule")
            return found.position, before
        return 0, 0

    def lines(self, max_size: int | None, skip: int, limit: int | None) -> Lines | None:
        """The server skips for us, unless so much follows that the packs are less to fetch."""
        if not skip:
            return None
        few = max(_FETCHED_LINES, _FETCHED_LINES_A_PACK * self._length)
        if limit is None or limit > few:
            limit = self._rules_after(skip, max_size)
            if limit is None or limit > few:
                return None
        lines = self._lines(max_size, skip, limit)
        with _ignoring("server-limit"):
            return chain(list(islice(lines, 1)), lines)
        return None

    def verify(self) -> int:
        """Claim what each pack unpacks to, and have the server judge (spec 13.3)."""
        claims = (claim(position, pack) for position, pack in enumerate(self.packs()))
        # Kept, at some 50 bytes a pack, so that they can be sent again after a broken call.
        requests = [pb.VerifyRequest(fingerprint=self.fingerprint)]
        while some := list(islice(claims, _CLAIMS_A_REQUEST)):
            requests.append(pb.VerifyRequest(fingerprint=self.fingerprint, claims=some))
        extra = _SECONDS_A_CLAIM * self._length
        verdict = self.connection.ask("Verify", *requests, extra_seconds=extra)
        if verdict.HasField("difference"):
            found = verdict.difference
            cause = f"the server unpacks it otherwise: {self.connection.quoted(found.message)}"
            position = found.expected.position
            raise PackedError("rules-differ", cause, position=position, pack_id=found.id)
        if verdict.agreed != self._length:
            cause = f"the server agrees on {verdict.agreed:,} packs, but has {self._length:,}"
            raise PackedError("malformed", cause)
        return self._length

    def _reader(self, start: int, stop: int) -> RangeReader:
        from .receiving import RangeReader  # Late, as it needs the extra.

        wanted = range(start, stop)
        self._latest = RangeReader(self.connection, self._described, self.header.features, wanted)
        return self._latest

    def _batches(self, start: int, stop: int) -> Iterator[Batch]:
        reader = self._reader(start, stop)
        if self._is_reference:
            return map(batch_of, reader.packs())
        if self._has_blocks and stop - start >= min(_PACKS_WORTH_A_BLOCK, self._length):
            return reader.decoded_batches()
        return reader.parsed_batches()

    def _get(self, request: pb.GetPackRequest) -> tuple[int, Pack]:
        request.fingerprint = self.fingerprint

        def attempt() -> Generator[tuple[int, Pack]]:
            joiner, found = Joiner(), None
            with closing(self.connection.call("GetPack", [request])) as responses:
                for response in responses:
                    for message in joiner.add(response.parcel):
                        if found:
                            raise PackedError("malformed", "the server sends several packs for one")
                        found = response.position, pack_from_message(message, self.header.features)
            joiner.end()
            if not found:
                raise PackedError("truncated", "the server sent no pack")
            yield found

        ((position, pack),) = self.connection.resumed(attempt)
        right = pack.id == request.id if request.HasField("id") else position == request.position
        if not right or position >= self._length:
            cause = "is not the pack that the server was asked for"
            raise PackedError("malformed", cause, position=position, pack_id=pack.id)
        return position, pack

    def _rules_after(self, skip: int, max_size: int | None) -> int | None:
        with _ignoring("too-tangled"):
            if (count := self.count(max_size)) is not None:
                return max(count - skip, 0)
        return None

    def _lines(self, max_size: int | None, skip: int, limit: int) -> Lines:
        done = 0

        def rest() -> Generator[tuple[int, bytes]]:
            nonlocal done
            wanted = pb.RuleRange(
                max_size=_digits(max_size), skip=_digits(skip + done), limit=_digits(limit - done)
            )
            request = pb.StreamRulesRequest(fingerprint=self.fingerprint, range=wanted)
            with closing(self.connection.call("StreamRules", [request])) as responses:
                for lines in _whole_lines(response.lines for response in responses):
                    rules = lines.count(b"\n")
                    done += rules
                    if done > limit:
                        raise PackedError("malformed", "the server sends more rules than are due")
                    yield rules, lines

        yield from self.connection.resumed(rest)
        if done < limit and (missing := self._rules_after(skip + done, max_size)):
            raise PackedError("truncated", f"the server stopped {missing:,} rules before the end")


@contextmanager
def _ignoring(code: str) -> Iterator[None]:
    try:
        yield
    except PackedError as error:
        if error.code != code:
            raise


def _whole_lines(chunks: Iterator[bytes]) -> Iterator[bytes]:
    """The same bytes, cut only at the ends of lines, if they look like rules."""
    held = bytearray()
    for chunk in chunks:
        if end := chunk.rfind(b"\n") + 1:
            lines, held = bytes(held) + chunk[:end], bytearray()
            try:
                canonical = _LINES.fullmatch(lines.decode())
            except UnicodeDecodeError:
                canonical = None
            if not canonical:
                raise PackedError("malformed", "the server sends a line that is not a rule")
            yield lines
        held += chunk[end:]
        if len(held) > MAX_TERM_CHARS:
            raise over_limit("bytes in a line", None, MAX_TERM_CHARS)
    if held:
        raise PackedError("truncated", "the call ended within a line")


def _count(text: str) -> int:
    if not _COUNT.fullmatch(text):
        raise PackedError("malformed", f"the server's count is {excerpt(text)}")
    return int(text)


def _digits(number: int | None) -> str:
    return "" if number is None else f"{min(number, _PAST_ANY_COUNT):d}"

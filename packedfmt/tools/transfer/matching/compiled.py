"""Some roots of a batch against one sentence, in C (see matching.h).

A root whose search the C code gives up is left to `PackMatcher`, which finds the same rules.
"""

from __future__ import annotations

import ctypes
from array import array
from collections.abc import Iterator
from ctypes import c_char_p, c_int64, c_void_p
from functools import cache, lru_cache
from itertools import chain, islice
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from packedfmt._base.cancellation import check_cancelled
from packedfmt.core.kernel.batch import END, Batch, Symbols
from packedfmt.core.kernel.native import NONE, UNBOUNDED, address, checked, load_library
from packedfmt.core.model.rule import Rule, instantiate
from packedfmt.core.model.selections import Selection

from .matcher import PackMatcher
from .query import PRED, Query

_LINES, _SELECTIONS, _USABLE = range(3)
_FINISHED, _PAUSED, _NEEDS_ROOM, _DECLINED = range(4)
_BUFFER_BYTES = 2**16
#: About as long as `PackMatcher` takes for a small root.
_STEPS = 2**14

_SIGNATURES = {
    "pk_search_open": (c_void_p, c_void_p, c_void_p, c_void_p, c_int64, c_int64),
    "pk_search": (c_int64, c_void_p, c_int64, c_void_p, c_int64, c_void_p),
    "pk_search_close": (None, c_void_p),
}


class _SentenceStruct(ctypes.Structure):
    _fields_ = (
        *((n, c_int64) for n in ("words", "arc_count", "string_count", "only_relation", "steps")),
        *((name, c_void_p) for name in ("down", "up")),
        ("strings", c_char_p),
        ("string_starts", c_void_p),
    )


class _SearchOutcome(ctypes.Structure):
    _fields_ = tuple((name, c_int64) for name in ("bytes", "room", "candidate", "rules"))


class _DeclinedRoot(NamedTuple):
    matcher: PackMatcher
    pack: int
    root: int
    #: How many of its rules are written already.
    rules: int


class CompiledQuery:
    """A sentence as C sees it. Threads may share one."""

    def __init__(self, query: Query) -> None:
        self.query = query
        facts = {constraint[1:] for constraint in query.constraints}
        # UTF-8 sorts as its code points do.
        texts = sorted({PRED, *(t for fact in facts for t in fact if isinstance(t, str))})
        number = {text: n for n, text in enumerate(texts)}
        arcs = [(s, number[r], v) for r, s, v in facts if isinstance(v, int)]
        arcs += [(s, number[r], ~number[v]) for r, s, v in facts if isinstance(v, str)]
        self._down = array("i", chain.from_iterable(sorted(arcs)))
        self._up = array("i", chain.from_iterable(sorted(arc[::-1] for arc in arcs)))
        self._strings = Symbols(b"".join(text.encode() + END for text in texts))
        self.struct = _SentenceStruct(
            query.words,
            len(arcs),
            len(texts),
            number[PRED] if query.ignore_features else NONE,
            _STEPS + 4 * query.words,
            address(self._down),
            address(self._up),
            self._strings.data,
            address(self._strings.starts),
        )


class BatchSearch:
    """`candidates` has rows of a pack's index in the batch and a root. Results keep their order."""

    def __init__(
        self,
        batch: Batch,
        candidates: NDArray[np.int64],
        sentence: CompiledQuery,
        max_size: int | None,
    ) -> None:
        self._batch, self._sentence, self._max_size = batch, sentence, max_size
        self._candidates = np.ascontiguousarray(candidates, np.int64)

    def lines(self) -> Iterator[bytes]:
        """The canonical lines of the rules that fit, some at a time."""
        for found in self._results(_LINES):
            if isinstance(found, bytes):
                yield found
            else:
                yield from (f"{rule}\n".encode() for rule in self._remaining(found))

    def rules(self) -> Iterator[Rule]:
        loaded = None
        for found in self._results(_SELECTIONS):
            if not isinstance(found, bytes):
                yield from self._remaining(found)
                continue
            for index, root, size, selection in self._records(found):
                if index != loaded:
                    loaded, pack = index, self._batch.bare_pack(index)
                    source, target = pack.source.constraints, pack.target.constraints
                yield instantiate(source, target, root, selection, size)

    def usable(self) -> Iterator[tuple[int, int, int, Selection]]:
        """For each root with a rule that fits, the contexts that are in such a rule.

        Before them come its pack, the root, and how many contexts are in any of its rules.
        """
        for found in self._results(_USABLE):
            if isinstance(found, bytes):
                yield from self._records(found)
                continue
            matcher, pack, root, _ = found
            contexts = matcher.usable(self._sentence.query, root, self._max_size)
            if contexts and (choices := matcher.choices(root)):
                yield pack, root, len(choices.smallest) + len(choices.free), contexts

    def _remaining(self, declined: _DeclinedRoot) -> Iterator[Rule]:
        matcher, _, root, written = declined
        matches = matcher.matches(self._sentence.query, self._max_size, [root])
        return map(matcher.rule, islice(matches, written, None))

    def _records(self, data: bytes) -> Iterator[tuple[int, int, int, Selection]]:
        items, item = iter(array("I", data)), self._candidates.item
        for at in items:
            figure, contexts = next(items), frozenset(islice(items, next(items)))
            yield item(at, 0), item(at, 1), figure, contexts

    def _results(self, kind: int) -> Iterator[bytes | _DeclinedRoot]:
        library, struct, outcome = _library(), self._batch.labelled_struct(), _SearchOutcome()
        buffer, matcher, status = np.empty(_BUFFER_BYTES, np.uint8), None, _PAUSED
        search = library.pk_search_open(
            ctypes.byref(struct),
            ctypes.byref(self._sentence.struct),
            self._candidates.ctypes.data,
            len(self._candidates),
            min(self._max_size or UNBOUNDED, UNBOUNDED),
        )
        if not search:
            raise MemoryError
        try:
            while status != _FINISHED:
                check_cancelled()
                room = buffer.ctypes.data, len(buffer)
                status = checked(library.pk_search(search, kind, *room, ctypes.byref(outcome)))
                if outcome.bytes:
                    yield buffer[: outcome.bytes].tobytes()
                if status == _NEEDS_ROOM:
                    buffer = np.empty(2 * outcome.room, np.uint8)
                elif status == _DECLINED:
                    matcher = matcher or lru_cache(1)(
                        lambda i: PackMatcher(self._batch.bare_pack(i))
                    )
                    pack, root = self._candidates[outcome.candidate].tolist()
                    yield _DeclinedRoot(matcher(pack), pack, root, outcome.rules)
        finally:
            library.pk_search_close(search)


@cache
def _library() -> ctypes.CDLL:
    return load_library(__file__, _SIGNATURES)

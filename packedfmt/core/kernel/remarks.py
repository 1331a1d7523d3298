"""A pack's scores and notes as one string of bytes, its record, which is how a batch holds them.

A record is the pack's layout (spec/scores.md section 18.4), and then END and a value for each of
the layout's names. It is empty if the pack has none. UTF-8 uses none of the marks.
"""

from __future__ import annotations

from collections.abc import Mapping
from functools import lru_cache

from packedfmt.core.model.pack import Pack, with_remarks
from packedfmt.core.model.remarks import NO_REMARKS, Remarks

#: Each name of a layout starts with one of these.
SCORE_MARK, NOTE_MARK = b"\xfd", b"\xfe"
#: Ends each record where C is given several.
RECORD_END = b"\xfc"

# The same bytes and END, as the error handler turns them into characters and back.
_CODEC = "utf-8", "surrogateescape"
_SCORE, _NOTE, _END = "\udcfd", "\udcfe", "\udcff"


def remark_record(pack: Pack) -> bytes:
    return record_of(pack.scores, pack.notes)


def record_of(scores: Mapping[str, str], notes: Mapping[str, str]) -> bytes:
    layout = _SCORE.join(["", *scores]) + _NOTE.join(["", *notes])
    return _END.join([layout, *scores.values(), *notes.values()]).encode(*_CODEC)


def with_record(pack: Pack, record: bytes) -> Pack:
    """The pack with the scores and notes of a valid record."""
    layout, *values = record.decode(*_CODEC).split(_END)
    scores, notes = _names(layout)
    return with_remarks(
        pack,
        Remarks(zip(scores, values, strict=False)) if scores else NO_REMARKS,
        Remarks(zip(notes, values[len(scores) :], strict=True)) if notes else NO_REMARKS,
    )


@lru_cache(maxsize=8)
def _names(layout: str) -> tuple[list[str], list[str]]:
    scores, *notes = layout.split(_NOTE)
    return scores.split(_SCORE)[1:], notes

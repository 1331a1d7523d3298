"""The line of JSON Lines that holds the next pack's scores and notes.

Release 1.0.0 refuses a field that it does not know, but passes over a later header's options. So
the line is a header, with an option for the pack's id and one for each score and note.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from packedfmt._base.errors import PackedError, excerpt
from packedfmt.core.model import Pack
from packedfmt.core.model.remarks import Remarks, checked_remarks

#: The option that marks such a line, and has the id.
NEXT_PACK = "packedfmt:next-pack"
_SCORE, _NOTE = "score:", "note:"


class RemarkLine(NamedTuple):
    number: int
    pack_id: str
    scores: Remarks
    notes: Remarks


def remark_options(pack: Pack) -> dict[str, str]:
    return {
        NEXT_PACK: pack.id,
        **{_SCORE + name: value for name, value in pack.scores.items()},
        **{_NOTE + name: value for name, value in pack.notes.items()},
    }


def remark_line(number: int, options: Mapping[str, str]) -> RemarkLine:
    """What the line of this number says, from its options in the order in which it has them."""
    scores, notes = [], []
    for name, value in options.items():
        if name.startswith(_SCORE):
            scores.append((name.removeprefix(_SCORE), value))
        elif name.startswith(_NOTE):
            notes.append((name.removeprefix(_NOTE), value))
        elif name != NEXT_PACK:
            cause = f"beside {NEXT_PACK}, {excerpt(name)} must start with {_SCORE} or {_NOTE}"
            raise PackedError("malformed", cause)
    return RemarkLine(number, options[NEXT_PACK], *checked_remarks(scores, notes))

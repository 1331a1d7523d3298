"""The checks of a server's `Unpack`, to which the cases are sent."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from . import readers, wire
from .calling import Outcome
from .clients import words_file
from .judging import Expected, judge
from .manifest import Case
from .repeats import expanded
from .verdicts import Check, Failure, Inapplicable

if TYPE_CHECKING:
    from .remote import Remote

LEVEL = "server-unpack"
#: No server may plead its limits for less input or output than this.
_MODEST_BYTES = 2**16


def applies_to(case: Case) -> bool:
    return wire.is_servable(case) and any(run.command == "unpack" for run in case.runs)


def check(case: Case, folder: Path) -> Check[Remote]:
    def test(remote: Remote) -> None:
        with expanded(folder / case.input) as path:
            sent = wire.messages(path)
        for run in case.runs:
            if run.command == "unpack":
                bounds = run.max_size, run.skip, run.limit
                try:
                    _unpack(remote, sent, readers.expected(case, run, folder), bounds)
                except Failure as failure:
                    options = " ".join(readers.arguments(run, str(folder / case.input))[1:])
                    failure.details.insert(0, f"call:  Unpack of {options}")
                    raise

    requirements = "R13.1" if case.valid else "R13.3", *case.requirements
    return Check(f"{LEVEL}/{case.name}", case.about, LEVEL, case.section, requirements, test)


def _unpack(
    remote: Remote,
    sent: wire.Messages,
    expected: Expected,
    bounds: tuple[str | None, ...] = (),
    piece_bytes: int = wire.PIECE_BYTES,
    cut: bool = False,
) -> None:
    wanted = b"".join(wire.field(n, text.encode()) for n, text in enumerate(bounds, 1) if text)
    first = wire.field(1, sent.header) + wire.field(2, wanted)
    rest = [wire.field(3, parcel) for parcel in wire.parcels(sent.packs, piece_bytes)]
    if cut:
        rest.pop()
    _call(remote, [first, *rest], expected)


def _call(remote: Remote, requests: list[bytes], expected: Expected) -> None:
    answer = remote.answer("Unpack", *requests, room=expected.room)
    lines = b"".join(response.lines for response in answer.responses)
    if answer.error == "server-limit":
        large = max(sum(map(len, requests)), len(lines)) > _MODEST_BYTES
        if large or expected.sha256:
            raise Inapplicable(answer.message)
    code = None if answer.overflowed else int(answer.error is not None)
    said = answer.message.encode()
    judge(Outcome(code, lines, said, answer.overflowed), expected)


def _unpacks(remote: Remote, length: int = 1, piece_bytes: int = wire.PIECE_BYTES) -> None:
    with words_file(["a", "b" * length, "c"]) as (path, lines):
        _unpack(remote, wire.messages(path), Expected(text=lines), piece_bytes=piece_bytes)


def _joins(remote: Remote, over: int) -> None:
    with words_file("a") as (path, lines):
        due = Expected(errors=("limit-exceeded",)) if over else Expected(text=lines)
        _unpack(remote, wire.of_joined_bytes(wire.messages(path), over), due)


def _refuses_a_cut(remote: Remote) -> None:
    with words_file("a") as (path, _):
        _unpack(
            remote, wire.messages(path), Expected(errors=("truncated",)), piece_bytes=8, cut=True
        )


def _takes_one_request(remote: Remote) -> None:
    with words_file("ab") as (path, lines):
        (parcel,) = wire.parcels(wire.messages(path).packs)
        _call(remote, [wire.field(3, parcel)], Expected(text=lines))


def _refuses_whole_packs(remote: Remote, beside: bool) -> None:
    with words_file("a") as (path, lines):
        packs = wire.messages(path).packs
    (whole,), (first, *rest) = wire.parcels(packs), wire.parcels(packs, 8)
    parcels = [whole + first, *rest] if beside else [first, whole, *rest]
    expected = Expected(errors=("malformed",), before=lines)
    _call(remote, [wire.field(3, parcel) for parcel in parcels], expected)


def _own(
    name: str, about: str, test: Callable[[Remote], None], tag: str = "R13.1"
) -> Check[Remote]:
    return Check(f"{LEVEL}/{name}", about, LEVEL, "13.1", (tag,), test)


OWN = (
    _own("most-joined-bytes", "Pieces reach MAX_FRAME_BYTES.", partial(_joins, over=0)),
    _own("too-many-joined-bytes", "Pieces pass MAX_FRAME_BYTES.", partial(_joins, over=1), "R13.3"),
    _own("large-pack", "A pack and its line are above 4 MiB.", partial(_unpacks, length=5 * 2**20)),
    _own("one-byte-pieces", "Pieces have one byte.", partial(_unpacks, piece_bytes=1)),
    _own("cut-between-pieces", "The call ends between two pieces.", _refuses_a_cut, "R13.3"),
    _own("one-request", "The only request has packs, and no header.", _takes_one_request),
    *(
        _own(name, about, partial(_refuses_whole_packs, beside=beside), "R13.3")
        for name, about, beside in [
            ("packs-beside-a-piece", "A parcel has whole packs and a piece.", True),
            ("packs-between-pieces", "Whole packs come where a piece is due.", False),
        ]
    ),
)

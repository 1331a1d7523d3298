"""The checks of a client: a rule set is served on loopback, and the program gets the address."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from packedfmt.core import writing
from packedfmt.core.model import Constraint, Dep, Pack, Side
from packedfmt.core.service.extra import require_grpc

from . import readers, wire
from .calling import Program
from .judging import Expected, expect
from .manifest import Case
from .verdicts import Check

LEVEL = "service"
_FEATURE = "no-such-feature"


def check(case: Case, folder: Path) -> Check[Program]:
    def test(program: Program) -> None:
        with _serving(folder / case.input) as address:
            for run in case.runs:
                expect(
                    program, readers.arguments(run, address), readers.expected(case, run, folder)
                )

    about = f"{case.about} The packs of {case.input} are served."
    return Check(f"{LEVEL}/{case.name}", about, LEVEL, case.section, case.requirements, test)


def _serving(
    path: Path, parcels: wire.Parceller = wire.parcels, more_header: bytes = b""
) -> AbstractContextManager[str]:
    require_grpc()
    from .loopback import serving  # Late, as it needs the extra.

    sent = wire.messages(path)
    return serving(path, sent._replace(header=sent.header + more_header), parcels)


@contextmanager
def words_file(words: Iterable[str]) -> Iterator[tuple[Path, bytes]]:
    """A stream with a pack of one rule for each plain word, and its lines."""
    words = list(words)
    packs = [Pack("", Side([Dep(0)], [Constraint(0, "pred", 0, word)])) for word in words]
    with TemporaryDirectory(prefix="packedfmt-") as scratch:
        path = Path(scratch, "words.packed")
        writing.write(path, packs)
        yield path, "".join(f"rule([pred(n(0),{word})],[]).\n" for word in words).encode()


def _reads(program: Program, parcels: wire.Parceller = wire.parcels, length: int = 1) -> None:
    words = ["a", "b" * length, "c"]
    with words_file(words) as (path, lines), _serving(path, parcels) as address:
        expect(program, ["unpack", address], Expected(text=lines))


def _among_empty_parcels(packs: list[bytes]) -> Iterator[bytes]:
    yield b""
    for pack in packs:
        yield from (wire.field(1, pack), b"", b"")


def _refuses_a_cut(program: Program) -> None:
    def cut(packs: list[bytes]) -> list[bytes]:
        return list(wire.parcels(packs, piece_bytes=8))[:-1]

    with words_file("ab") as (path, lines), _serving(path, cut) as address:
        before = lines.splitlines(keepends=True)[0]
        expect(program, ["unpack", address], Expected(errors=("truncated",), before=before))


def _refuses_a_feature(program: Program) -> None:
    feature = wire.field(2, _FEATURE.encode())
    with words_file("a") as (path, _), _serving(path, more_header=feature) as address:
        for arguments in ["unpack", address], ["count", address]:
            expect(program, arguments, Expected(errors=("unsupported-feature",), mentions=_FEATURE))


def _own(name: str, about: str, test: Callable[[Program], None], *tags: str) -> Check[Program]:
    return Check(f"{LEVEL}/{name}", about, LEVEL, "13.1", tags, test)


#: What no file can show.
OWN = (
    _own("large-pack", "A pack above 4 MiB comes in pieces.", partial(_reads, length=5 * 2**20)),
    _own(
        "one-byte-pieces",
        "Packs come in pieces of one byte.",
        partial(_reads, parcels=partial(wire.parcels, piece_bytes=1)),
    ),
    _own("empty-parcels", "Some parcels are empty.", partial(_reads, parcels=_among_empty_parcels)),
    _own("cut-between-pieces", "The call ends between two pieces of a pack.", _refuses_a_cut),
    _own("unknown-feature", "The header has an unknown feature.", _refuses_a_feature, "R9.2"),
)

"""The checks of a client: a rule set is served on loopback, and the program gets the address."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from packedfmt.core import writing
from packedfmt.core.model import Constraint, Dep, Pack, Side

from . import readers, wire
from .calling import Program
from .judging import Expected, hold
from .manifest import Case
from .verdicts import Check

LEVEL = "service"
_FEATURE = "no-such-feature"
_Parceller = Callable[[list[bytes]], Iterable[bytes]]


def check(case: Case, folder: Path) -> Check[Program]:
    def test(program: Program) -> None:
        with _serving(folder / case.input) as address:
            for run in case.runs:
                hold(program, readers.arguments(run, address), readers.expected(case, run, folder))

    return Check(
        name=f"{LEVEL}/{case.name}",
        about=f"{case.about} The packs of {case.input} are served.",
        level=LEVEL,
        section=case.section,
        requirements=case.requirements,
        test=test,
    )


def _serving(
    path: Path, parcels: _Parceller = wire.parcels, more_header: bytes = b""
) -> AbstractContextManager[str]:
    from packedfmt.core.service.extra import require_grpc

    require_grpc()
    from .loopback import serving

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


def _reads(program: Program, parcels: _Parceller = wire.parcels, length: int = 1) -> None:
    words = ["a", "b" * length, "c"]
    with words_file(words) as (path, lines), _serving(path, parcels) as address:
        hold(program, ["unpack", address], Expected(text=lines))


def _among_empty_parcels(packs: list[bytes]) -> Iterator[bytes]:
    yield b""
    for pack in packs:
        yield from (wire.field(1, pack), b"", b"")


def _refuses_a_cut(program: Program) -> None:
    def cut(packs: list[bytes]) -> list[bytes]:
        return list(wire.parcels(packs, piece_bytes=8))[:-1]

    with words_file("ab") as (path, lines), _serving(path, cut) as address:
        before = lines.splitlines(keepends=True)[0]
        hold(program, ["unpack", address], Expected(errors=("truncated",), before=before))


def _refuses_a_feature(program: Program) -> None:
    feature = wire.field(2, _FEATURE.encode())
    with words_file("a") as (path, _), _serving(path, more_header=feature) as address:
        for arguments in ["unpack", address], ["count", address]:
            hold(program, arguments, Expected(errors=("unsupported-feature",), mentions=_FEATURE))


def _own(name: str, about: str, test: Callable[[Program], None], *tags: str) -> Check[Program]:
    name = f"{LEVEL}/{name}"
    return Check(name=name, about=about, level=LEVEL, section="13.1", requirements=tags, test=test)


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

"""The checks of a client: a rule set is served on loopback, and the program gets the address."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from packedfmt.core import writing
from packedfmt.core.model import Constraint, Dep, Pack, Side
from packedfmt.core.service.extra import require_grpc

from . import readers, wire
from .calling import Program
from .judging import Expected, expect
from .manifest import Case
from .repeats import expanded
from .verdicts import Check

LEVEL = "service"
_FEATURE = "no-such-feature"


def check(case: Case, folder: Path) -> Check[Program]:
    def test(program: Program) -> None:
        with expanded(folder / case.input) as path, _serving(path) as address:
            for run in case.runs:
                expect(
                    program, readers.arguments(run, address), readers.expected(case, run, folder)
                )

    about = f"{case.about} The packs of {case.input} are served."
    return Check(f"{LEVEL}/{case.name}", about, LEVEL, case.section, case.requirements, test)


def check_block(case: Case, folder: Path) -> Check[Program]:
    def test(program: Program) -> None:
        path = folder / case.input
        sent = wire.of_one_block(path, valid=case.valid)
        with _serving(path, blocks=wire.block_parcels, sent=sent) as address:
            # A client may leave a count to its server, but reads all that it skips.
            due = Expected(text=b"") if case.valid else Expected(errors=("limit-exceeded",))
            expect(program, ["unpack", address, *["--skip", str(2**20)] * case.valid], due)

    about = f"{case.about} The block of {case.input} is served."
    return Check(f"{LEVEL}/{case.name}", about, LEVEL, case.section, case.requirements, test)


def _serving(
    path: Path,
    parcels: wire.Parceller = wire.parcels,
    more_header: bytes = b"",
    blocks: wire.BlockParceller | None = None,
    sent: wire.Messages | None = None,
) -> AbstractContextManager[str]:
    require_grpc()
    from .loopback import serving  # Late, as it needs the extra.

    sent = sent or wire.messages(path)
    return serving(path, sent._replace(header=sent.header + more_header), parcels, blocks)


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


def _joins(program: Program, over: int) -> None:
    with words_file("a") as (path, lines):
        due = Expected(errors=("limit-exceeded",)) if over else Expected(text=lines)
        with _serving(path, sent=wire.of_joined_bytes(wire.messages(path), over)) as address:
            expect(program, ["unpack", address], due)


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


def _reads_blocks(program: Program, blocks: wire.BlockParceller) -> None:
    with words_file("abcde") as (path, lines), _serving(path, blocks=blocks) as address:
        expect(program, ["unpack", address], Expected(text=lines))
        last = lines.splitlines(keepends=True)[3:]
        expect(program, ["unpack", address, "--skip", "3"], Expected(text=b"".join(last)))


def _among_empty_block_parcels(parts: list[wire.SentPart]) -> Iterator[bytes]:
    for parcel in wire.block_parcels(parts, piece_bytes=1):
        yield from (parcel, b"")


def _refuses_blocks(program: Program, blocks: wire.BlockParceller, error: str) -> None:
    """The second pack is at fault in the parcels too, for a client that takes no blocks."""

    def parcels(packs: list[bytes]) -> Iterator[bytes]:
        return wire.parcels(packs[:1] if error == "truncated" else [*packs[:1], b"\xff"])

    errors = (error, "malformed") if error == "limit-exceeded" else (error,)
    with words_file("ab") as (path, lines), _serving(path, parcels, blocks=blocks) as address:
        before = lines.splitlines(keepends=True)[0]
        expect(program, ["unpack", address], Expected(errors=errors, before=before))


def _with_last_row(change: Callable[[Any], None]) -> wire.BlockParceller:
    def parcels(parts: list[wire.SentPart]) -> Iterator[bytes]:
        from packedfmt.v1.blocks_pb2 import Block

        block = Block.FromString(parts[-1].data)
        change(block.rows[0])
        return wire.block_parcels([*parts[:-1], parts[-1]._replace(data=block.SerializeToString())])

    return parcels


def _damage(row: Any) -> None:
    """The byte before zstd's checksum."""
    row.frame = row.frame[:-5] + bytes([row.frame[-5] ^ 1]) + row.frame[-4:]


def _of_blocks(
    name: str, about: str, blocks: wire.BlockParceller, error: str | None = None
) -> Check[Program]:
    test = partial(_refuses_blocks, error=error) if error else _reads_blocks
    return Check(f"{LEVEL}/{name}", about, LEVEL, "13.4", (), partial(test, blocks=blocks))


def _own(name: str, about: str, test: Callable[[Program], None], *tags: str) -> Check[Program]:
    return Check(f"{LEVEL}/{name}", about, LEVEL, "13.1", tags, test)


#: What no file can show.
OWN = (
    _own("most-joined-bytes", "Pieces reach MAX_FRAME_BYTES.", partial(_joins, over=0), "R8.1"),
    _own("too-many-joined-bytes", "Pieces pass MAX_FRAME_BYTES.", partial(_joins, over=1), "R8.2"),
    _own("large-pack", "A pack above 4 MiB comes in pieces.", partial(_reads, length=5 * 2**20)),
    _own(
        "one-byte-pieces",
        "Packs come in pieces of one byte.",
        partial(_reads, parcels=partial(wire.parcels, piece_bytes=1)),
    ),
    _own("empty-parcels", "Some parcels are empty.", partial(_reads, parcels=_among_empty_parcels)),
    _own("cut-between-pieces", "The call ends between two pieces of a pack.", _refuses_a_cut),
    _own("unknown-feature", "The header has an unknown feature.", _refuses_a_feature, "R9.2"),
    _of_blocks("blocks", "Blocks are offered, under several tables.", wire.block_parcels),
    _of_blocks(
        "blocks-in-pieces",
        "Blocks come in pieces of one byte, or of none.",
        _among_empty_block_parcels,
    ),
    _of_blocks(
        "cut-in-a-block",
        "The call ends between two pieces of a block.",
        lambda parts: list(wire.block_parcels(parts, piece_bytes=8))[:-1],
        "truncated",
    ),
    _of_blocks(
        "block-left-out",
        "The call ends before the last block.",
        lambda parts: wire.block_parcels(parts[:-1]),
        "truncated",
    ),
    _of_blocks(
        "block-repeated",
        "The first block comes again in place of the second.",
        lambda parts: wire.block_parcels([*parts[:2], *parts[1:2]]),
        "malformed",
    ),
    _of_blocks(
        "block-without-tables",
        "No tables come before the first block.",
        lambda parts: wire.block_parcels(parts[1:]),
        "malformed",
    ),
    _of_blocks(
        "block-damaged", "A row fails zstd's checksum.", _with_last_row(_damage), "malformed"
    ),
    _of_blocks(
        "block-too-large",
        "A row claims a terabyte.",
        _with_last_row(lambda row: setattr(row, "width", 2**40)),
        "limit-exceeded",
    ),
)

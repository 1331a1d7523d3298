"""Large inputs, kept as pieces that repeat and written out only when a case runs."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

SUFFIX = ".repeats"
_CHUNK_BYTES = 2**20


@dataclass(frozen=True)
class Repeats:
    """Bytes, as pieces and how often each comes. `+` joins them as it does bytes.

    >>> b"".join((b"<" + repeated(b"ab", 3) + b">").chunks())
    b'<ababab>'
    """

    pieces: tuple[tuple[bytes, int], ...] = ()

    def __add__(self, other: Repeats | bytes) -> Repeats:
        return Repeats(
            self.pieces + (other.pieces if isinstance(other, Repeats) else ((other, 1),))
        )

    def __radd__(self, other: bytes) -> Repeats:
        return Repeats(((other, 1), *self.pieces))

    def __len__(self) -> int:
        return sum(len(piece) * times for piece, times in self.pieces)

    def chunks(self) -> Iterator[bytes]:
        for piece, times in self.pieces:
            step = _CHUNK_BYTES // (len(piece) + 1) + 1
            for done in range(0, times, step):
                yield piece * min(step, times - done)

    def listing(self) -> bytes:
        """A line for each piece: how often it comes, a space, and its bytes in hex."""
        return "".join(f"{n} {piece.hex()}\n" for piece, n in self.pieces if piece and n).encode()


def repeated(piece: bytes, times: int) -> Repeats:
    return Repeats(((piece, times),))


@contextmanager
def expanded(path: Path) -> Iterator[Path]:
    """A case's input as a reader gets it: `path` itself, or a temporary file of what it lists."""
    if path.suffix != SUFFIX:
        yield path
        return
    lines = map(str.split, path.read_text("ascii").splitlines())
    listed = Repeats(tuple((bytes.fromhex(piece), int(times)) for times, piece in lines))
    with TemporaryDirectory(prefix="packedfmt-") as scratch:
        whole = Path(scratch, path.stem)
        with whole.open("wb") as file:
            file.writelines(listed.chunks())
        yield whole

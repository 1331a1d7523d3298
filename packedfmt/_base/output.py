"""Publishing an output: it appears whole or not at all, and what was there is safe until then."""

from __future__ import annotations

import errno
import io
import os
import re
import stat
import sys
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING, BinaryIO

from .errors import PackedError
from .foreign_files import IsOwn, link_foreign, move_latecomers
from .temporary import (
    clear_leftovers,
    identity,
    output_lock,
    rename_new,
    reported_as,
    swap,
    sync_folder,
    sync_tree,
    temporary,
)
from .workers import worker_count

if TYPE_CHECKING:
    from _typeshed import ReadableBuffer, StrPath

_COMPRESSED = (".gz", ".xz", ".zst")
_BUFFER_BYTES = 2**16


def strip_compression(name: str) -> str:
    """A name without its `.gz`, `.xz` or `.zst`."""
    return name.rpartition(".")[0] if name.lower().endswith(_COMPRESSED) else name


def free_bytes(path: StrPath) -> int | None:
    """The room on the disk that an output would go to, or None if it goes to no disk."""
    import shutil  # Late, like the compressors, as it slows the start.

    name = os.fspath(path)
    try:
        return None if _is_direct(name) else shutil.disk_usage(_target(name).parent).free
    except OSError:
        return None  # Publishing will say what is wrong with the path.


@contextmanager
def publish_file(
    path: StrPath, *, force: bool, compress: bool = True, guarded: bool = False
) -> Iterator[BinaryIO]:
    """A file to write, which takes the name `path` if the block ends without an error.

    `-` is standard output. It, pipes and devices are written as the bytes come, and cannot seek.
    With `compress`, a name that ends in `.gz`, `.xz` or `.zst` is compressed so.
    If `guarded`, even `force` does not replace a file that has changed since the start.
    """
    name = os.fspath(path)
    with ExitStack() as stack:
        file = stack.enter_context(
            _direct(name) if _is_direct(name) else _atomic(name, force, guarded)
        )
        if compress and strip_compression(name) != name:
            file = stack.enter_context(_compressed(file, name.lower()))
        yield file


@contextmanager
def publish_folder(
    path: StrPath,
    *,
    force: bool,
    replaceable: Callable[[Path], bool],
    state: Callable[[Path], object] = lambda _: None,
    is_own: IsOwn = lambda _: True,
) -> Iterator[Path]:
    """An empty folder to fill, which takes the name `path` if the block ends without an error.

    Even with `force`, a folder that holds anything is replaced only if it is `replaceable`, and
    only if its `state` is still what it was at the start. Its files that fail `is_own` stay.
    """
    name = os.fspath(path)
    target = folder_target(name)

    def check() -> None:
        if target.is_dir() and any(target.iterdir()) and not replaceable(target):
            cause = "is a folder that holds other files, so not even --force replaces it"
            raise PackedError("output-exists", cause, path=name)
        if target.exists() and not force:
            raise _exists(name)

    with reported_as(name):
        check()
        before = state(target)
    with staging(target, name) as folder:
        yield folder
        with reported_as(name):
            sync_tree(folder)
            with output_lock(target):
                clear_leftovers(target)
                while not rename_new(folder, target):
                    check()
                    if state(target) != before:
                        raise _changed(name)
                    with suppress(FileNotFoundError):  # What was in the way has just gone.
                        if target.is_dir():
                            link_foreign(target, folder, is_own, name)
                        swap(folder, target)
                        move_latecomers(folder, target, is_own)
                        break
                sync_folder(target.parent)


def folder_target(name: str) -> Path:
    """Where an output that is a folder goes. What killed writers left there is cleared."""
    if _is_direct(name.rstrip("/") or name):
        raise PackedError("bad-output", "a folder cannot be written to a pipe or device", path=name)
    target = _target(name)
    clear_leftovers(target)
    return target


@contextmanager
def staging(target: Path, name: str) -> Iterator[Path]:
    """A hidden folder beside `target`. Errors of writing there bear the user's `name`."""
    with temporary(target, name, folder=True) as folder:
        try:
            yield folder
        except OSError as error:
            if _arose_in(folder, error):
                error.filename = name
            raise


@contextmanager
def _atomic(name: str, force: bool, guarded: bool) -> Iterator[BinaryIO]:
    target = _target(name)
    clear_leftovers(target)
    if target.is_dir():
        raise PackedError("output-exists", "is a folder, which a file never replaces", path=name)
    if name.endswith(("/", os.sep)):
        raise NotADirectoryError(errno.ENOTDIR, os.strerror(errno.ENOTDIR), name)
    if target.exists() and not force:
        raise _exists(name)
    before = identity(target)
    with temporary(target, name, folder=False) as path:
        with reported_as(name):
            holder = io.FileIO(path, "r+")
        # The caller may close its file, but the descriptor has to last until it is synced.
        with holder:
            with _buffered(_OutputFile(holder.fileno(), name), salvage=False) as file:
                yield file
            with reported_as(name):
                os.fsync(holder.fileno())
        with reported_as(name):
            if force and guarded:
                with output_lock(target):
                    if identity(target) not in (before, None):
                        raise _changed(name)
                    path.replace(target)
            elif force:
                path.replace(target)
            elif not rename_new(path, target):
                raise _exists(name)
            sync_folder(target.parent)


@contextmanager
def _direct(name: str) -> Iterator[BinaryIO]:
    descriptor = _inherited(name)
    if descriptor == 1:
        if sys.stdout is None:
            raise OSError(errno.EBADF, "standard output is closed", name)
        sys.stdout.flush()
        try:
            # sys.stdout.buffer itself may write only a part of its argument under `python -u`.
            descriptor = sys.stdout.fileno()
        except io.UnsupportedOperation:
            descriptor = None
        if descriptor is None:
            yield sys.stdout.buffer
            sys.stdout.buffer.flush()
            return
    with reported_as(name):
        own = os.open(name, os.O_WRONLY) if descriptor is None else os.dup(descriptor)
    try:
        with _buffered(_OutputPipe(own, name), salvage=True) as file:
            yield file
    finally:
        os.close(own)


@contextmanager
def _compressed(file: BinaryIO, name: str) -> Iterator[BinaryIO]:
    """Compress into `file`. An error leaves out the ending, so a part never passes as whole."""
    compress, finish = _compressor(name)
    with _buffered(_CompressingWriter(file, compress), salvage=False) as plain:
        yield plain
    file.write(finish())


def _compressor(name: str) -> tuple[Callable[[ReadableBuffer], bytes], Callable[[], bytes]]:
    if name.endswith(".gz"):
        # zlib's gzip header, unlike the gzip module's, holds no time and no name.
        gzip = zlib.compressobj(wbits=16 + zlib.MAX_WBITS)
        return gzip.compress, gzip.flush
    if name.endswith(".xz"):
        import lzma

        xz = lzma.LZMACompressor(check=lzma.CHECK_CRC64)
        return xz.compress, xz.flush
    import zstandard

    # The bytes are the same for any number of threads above 0.
    threads = worker_count(None)
    zstd = zstandard.ZstdCompressor(write_checksum=True, threads=threads).compressobj()
    return (lambda data: zstd.compress(memoryview(data))), zstd.flush


@contextmanager
def _buffered(raw: io.RawIOBase, *, salvage: bool) -> Iterator[BinaryIO]:
    """Buffer small writes; large ones pass by. `salvage` sends what came before an error."""
    file = io.BufferedWriter(raw, _BUFFER_BYTES)
    try:
        yield file
        file.close()
    except Exception:
        if salvage:
            with suppress(OSError):
                file.close()
        raise
    finally:
        raw.close()


class _OutputFile(io.FileIO):
    """A borrowed descriptor whose errors bear the name that the user gave."""

    def __init__(self, descriptor: int, name: str) -> None:
        super().__init__(descriptor, "w", closefd=False)
        self.name = name

    def write(self, data: ReadableBuffer, /) -> int:
        with reported_as(self.name):
            return super().write(data)


class _OutputPipe(_OutputFile):
    """Never seeks: /dev/null and a file under `>>` claim that they can, and then do not."""

    def seekable(self) -> bool:
        return False

    def tell(self) -> int:
        raise io.UnsupportedOperation("a pipe or device has no position")


class _CompressingWriter(io.RawIOBase):
    def __init__(self, file: BinaryIO, compress: Callable[[ReadableBuffer], bytes]) -> None:
        self._file = file
        self._compress = compress

    def writable(self) -> bool:
        return True

    def write(self, data: ReadableBuffer, /) -> int:
        self._file.write(self._compress(data))
        return memoryview(data).nbytes


def _inherited(name: str) -> int | None:
    """The open descriptor that a name stands for. Behind it may be a file that is not ours."""
    if numbered := re.fullmatch(r"/(?:dev|proc/self)/fd/([0-9]{1,9})", name):
        return int(numbered[1])
    return {"-": 1, "/dev/stdout": 1, "/dev/stderr": 2}.get(name)


def _is_direct(name: str) -> bool:
    if _inherited(name) is not None:
        return True
    try:
        with reported_as(name):
            mode = Path(name).stat().st_mode
    except FileNotFoundError:
        return False
    return not (stat.S_ISREG(mode) or stat.S_ISDIR(mode))


def _target(name: str) -> Path:
    if not name:  # It would resolve to the working folder.
        raise FileNotFoundError(errno.ENOENT, os.strerror(errno.ENOENT), name)
    return Path(os.path.realpath(name))


def _arose_in(folder: Path, error: OSError) -> bool:
    """Whether an error is one of writing into `folder`, and not, say, of reading the input."""
    if error.filename is None:
        return error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
    return Path(str(error.filename)).is_relative_to(folder)


def _changed(name: str) -> PackedError:
    cause = "another writer changed it meanwhile, so it was not replaced"
    return PackedError("output-changed", cause, path=name)


def _exists(name: str) -> PackedError:
    return PackedError("output-exists", "already exists; --force replaces it", path=name)

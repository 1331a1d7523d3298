"""Hidden siblings of an output, and the system calls that put one in its place.

A writer locks its temporary. The lock dies with the process, so one that can be locked is stale.
"""

from __future__ import annotations

import ctypes
import errno
import os
import re
import sys
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

if sys.platform != "win32":
    import fcntl

_UNSUPPORTED = (errno.EINVAL, errno.ENOSYS, errno.ENOTSUP, errno.EOPNOTSUPP, errno.EPERM)


@contextmanager
def reported_as(name: str) -> Iterator[None]:
    """Make an OSError speak of the user's path, and not of a temporary."""
    try:
        yield
    except OSError as error:
        raise OSError(error.errno, error.strerror, name) from None


@contextmanager
def temporary(target: Path, name: str, *, folder: bool) -> Iterator[Path]:
    """A new, empty sibling of `target`. Whatever bears its name afterwards is removed."""
    with ExitStack() as stack:
        while True:
            path = target.parent / f"{_prefix(target)}{os.urandom(8).hex()}.tmp"
            stack.callback(_remove, path)
            with reported_as(name):
                if folder:
                    path.mkdir()
                else:
                    path.touch(exist_ok=False)
            stack.enter_context(_lock(path, wait=True))
            if path.exists():  # Another run may have cleared it before the lock.
                break
        _inherit_mode(path, target)
        yield path


@contextmanager
def output_lock(target: Path, *, wait: bool = True) -> Iterator[bool]:
    """Keep other writers from changing `target`, and say whether that worked.

    The lock is a sibling, as `target` may be absent or be swapped. Its holder removes it.
    """
    if sys.platform == "win32":
        yield False
        return
    path = _lock_path(target)
    while True:
        flags = os.O_CREAT | os.O_NOFOLLOW | os.O_NONBLOCK
        try:
            descriptor = os.open(path, flags | os.O_RDWR, 0o666)  # NFS locks only for writers.
        except PermissionError:
            descriptor = os.open(path, flags | os.O_RDONLY, 0o666)  # Another user's.
        try:
            try:
                fcntl.flock(descriptor, fcntl.LOCK_EX | (0 if wait else fcntl.LOCK_NB))
            except OSError as error:
                if not isinstance(error, BlockingIOError):
                    _remove(path)
                break
            if _is_at(descriptor, path):  # Or else its last holder has removed it.
                try:
                    yield True
                finally:
                    _remove(path)
                return
        finally:
            os.close(descriptor)
    yield False


def clear_leftovers(target: Path) -> None:
    """Remove what killed writers of `target` left, and put back what one had moved aside."""
    ours = re.compile(re.escape(_prefix(target)) + r"[0-9a-f]{16}\.(tmp|old)")
    try:
        with os.scandir(target.parent) as entries:
            found = [Path(entry) for entry in entries if ours.fullmatch(entry.name)]
    except OSError:
        return
    if os.path.lexists(_lock_path(target)):
        with suppress(OSError), output_lock(target, wait=False):
            pass
    for path in found:
        with suppress(OSError), _lock(path, wait=False) as stale:
            if stale and not (path.suffix == ".old" and rename_new(path, target)):
                # Renamed first, as half of an old output must never be put back.
                _remove(path.rename(path.with_suffix(".tmp")) if path.suffix == ".old" else path)


def rename_new(source: Path, target: Path) -> bool:
    """Rename unless `target` exists, and say whether it was done."""
    try:
        if _system_rename(source, target, exchange=False):
            return True
        try:
            os.link(source, target)
        except OSError:
            # A folder, or a disk without links. Only here is there a moment after the check.
            if os.path.lexists(target):
                return False
            source.rename(target)
        else:
            source.unlink()
    except OSError as error:
        if error.errno in (errno.EEXIST, errno.ENOTEMPTY):
            return False
        raise
    return True


def swap(new: Path, target: Path) -> None:
    """Exchange a temporary and `target`, in one step where the system can."""
    if _system_rename(new, target, exchange=True):
        return
    # A kill between the first two renames leaves the old output for `clear_leftovers` to put back.
    aside = new.with_suffix(".old")
    with _lock(target, wait=False):
        try:
            target.rename(aside)
            new.rename(target)
        finally:
            if aside.exists():
                aside.rename(target if new.exists() else new)


def identity(path: str | Path) -> tuple[int, int, int] | None:
    """What changes when a file is replaced or written to. None if there is no such file."""
    try:
        status = Path(path).stat()
    except (OSError, ValueError):
        return None
    return status.st_ino, status.st_size, status.st_mtime_ns


def _inherit_mode(new: Path, target: Path) -> None:
    """Keep a private output private, and a shared one shared, when `new` takes its place."""
    with suppress(OSError):  # There is no target, or the disk has no modes.
        if target.is_dir() == new.is_dir():
            owners = 0o700 if new.is_dir() else 0o600  # Or it could not be filled and removed.
            kept = 0o2777 if new.is_dir() else 0o777
            new.chmod(target.stat().st_mode & kept | owners)


def sync_tree(folder: Path) -> None:
    for path in folder.iterdir():
        if path.is_symlink():
            continue
        if path.is_dir():
            sync_tree(path)
        else:
            sync_file(path)
    sync_folder(folder)


def sync_file(path: Path) -> None:
    _sync(path, os.O_RDWR if sys.platform == "win32" else os.O_RDONLY)


def sync_folder(folder: Path) -> None:
    try:
        _sync(folder, os.O_RDONLY)
    except OSError as error:
        # Windows and some network disks cannot sync a folder.
        if error.errno not in (*_UNSUPPORTED, errno.EACCES):
            raise


def _sync(path: Path, flags: int) -> None:
    descriptor = os.open(path, flags)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)


def _prefix(target: Path) -> str:
    """Short enough for any disk, and different for outputs whose names only begin alike."""
    return f".{target.name[:24]}.{zlib.crc32(os.fsencode(target.name)):08x}.packedfmt-"


def _lock_path(target: Path) -> Path:
    return target.parent / f"{_prefix(target)}lock"


def _is_at(descriptor: int, path: Path) -> bool:
    try:
        return os.path.samestat(os.fstat(descriptor), path.lstat())
    except FileNotFoundError:
        return False


def _remove(path: Path) -> None:
    with suppress(OSError):
        if path.is_dir() and not path.is_symlink():
            import shutil  # Late, as it slows the start.

            shutil.rmtree(path, ignore_errors=True)
            if path.exists():  # Some folders are read-only, as git-annex makes them.
                for folder, _, _ in os.walk(path):
                    with suppress(OSError):
                        Path(folder).chmod(0o700)
                shutil.rmtree(path, ignore_errors=True)
        else:
            path.unlink()


@contextmanager
def _lock(path: Path, *, wait: bool) -> Iterator[bool]:
    """Lock a file or folder and say whether that worked. Without locks, nothing is ever stale."""
    with ExitStack() as stack:
        locked = False
        if sys.platform != "win32":
            with suppress(OSError):
                descriptor = os.open(path, os.O_RDONLY | os.O_NOFOLLOW | os.O_NONBLOCK)
                stack.callback(os.close, descriptor)
                fcntl.flock(descriptor, fcntl.LOCK_EX | (0 if wait else fcntl.LOCK_NB))
                locked = True
        yield locked


def _system_rename(source: Path, target: Path, *, exchange: bool) -> bool:
    """Exchange two names, or rename without replacing. False if this system or disk cannot."""
    if sys.platform not in ("linux", "darwin"):
        return False
    libc = ctypes.CDLL(None, use_errno=True)
    old, new = os.fsencode(source), os.fsencode(target)
    if hasattr(libc, "renameat2"):
        at_cwd, no_replace, rename_exchange = -100, 1, 2
        flag = rename_exchange if exchange else no_replace
        failed = libc.renameat2(at_cwd, old, at_cwd, new, flag)
    elif hasattr(libc, "renamex_np"):
        rename_swap, rename_excl = 2, 4
        failed = libc.renamex_np(old, new, rename_swap if exchange else rename_excl)
    else:
        return False
    if failed and (code := ctypes.get_errno()) not in _UNSUPPORTED:
        raise OSError(code, os.strerror(code), str(target))
    return not failed

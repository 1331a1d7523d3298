"""Keeping an output from replacing an input or lying inside one, whatever names the two go by."""

from __future__ import annotations

import os
import re
import stat
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple, TextIO

from .errors import UsageError

if TYPE_CHECKING:
    from _typeshed import StrPath

_LOCAL_URL = re.compile(r"\A(?:.*::)?(?:file|local)://", re.IGNORECASE)
_DESCRIPTOR = re.compile(r"-|/dev/std(?:out|err)|/(?:dev|proc/self)/fd/[0-9]+")


class _Place(NamedTuple):
    """What a name leads to."""

    label: str
    #: With all links followed.
    path: Path
    #: None if nothing is there yet.
    status: os.stat_result | None

    def is_stored(self) -> bool:
        """A pipe or device has nothing to lose, and a terminal is often both input and output."""
        mode = self.status.st_mode if self.status else 0
        return stat.S_ISREG(mode) or stat.S_ISDIR(mode)

    def is_same(self, other: _Place) -> bool:
        if self.status and other.status:
            return os.path.samestat(self.status, other.status)
        return self.path == other.path

    def is_within(self, other: _Place) -> bool:
        return any(other.is_same(_place(str(folder))) for folder in self.path.parents)


#: The outputs of the running command, each with the inputs that it may replace.
_watched: ContextVar[tuple[tuple[_Place, list[_Place]], ...]] = ContextVar("watched", default=())


def check_output(
    output: StrPath, inputs: Iterable[StrPath | None], *, may_replace: bool = False
) -> None:
    """Refuse an output that is an input, lies inside one or holds one. `-` is a standard stream.

    With `may_replace`, it may take an input's place as a whole, which happens only at the end.
    """
    name = os.fspath(output)
    target = _place(name, sys.stdout, "<stdout>")
    if target.status and not target.is_stored():
        return
    # A descriptor is written in place, while the input is still being read.
    may_replace = may_replace and not _DESCRIPTOR.fullmatch(name)
    for source in _sources(inputs):
        _check(target, source, may_replace)


@contextmanager
def guarding(
    output: StrPath, inputs: Iterable[StrPath | None], *, may_replace: bool = False
) -> Iterator[None]:
    """`check_output`, also for each further file that the block opens, such as an included one."""
    inputs = list(inputs)
    check_output(output, inputs, may_replace=may_replace)
    target = _place(os.fspath(output), sys.stdout, "<stdout>")
    token = _watched.set((*_watched.get(), (target, _sources(inputs))))
    try:
        yield
    finally:
        _watched.reset(token)


def check_opened(name: str) -> None:
    """Hold a file that is about to be read to the outputs of the `guarding` blocks around."""
    for target, checked in _watched.get():
        for source in _sources([name]):
            if not any(map(source.is_same, checked)):
                _check(target, source, may_replace=False)


def check_apart(first: StrPath, second: StrPath, names: str) -> None:
    """Refuse two outputs that would be mixed, or of which one would replace the other."""
    one, other = (_place(os.fspath(path), sys.stdout, "<stdout>") for path in (first, second))
    if one.is_same(_place(os.devnull)):
        return
    if one.is_same(other) or one.is_within(other) or other.is_within(one):
        raise UsageError(f"{names} need places of their own")


def _check(target: _Place, source: _Place, may_replace: bool) -> None:
    if target.is_same(source):
        why = None if may_replace else "is an input, and would be lost"
    elif target.is_within(source) or _is_linked_from(source, target):
        harm = "and would be lost" if target.status else "which must stay as it is"
        why = f"is inside the input {source.label}, {harm}"
    elif source.is_within(target) and not may_replace:
        why = f"holds the input {source.label}, which would be lost if it were removed"
    else:
        why = None
    if why:
        raise UsageError(f"{target.label} {why}; name another output")


def _is_linked_from(source: _Place, target: _Place) -> bool:
    """Whether a folder has a hard or symbolic link to something at `target` that can be lost."""
    if not (target.status and target.status.st_size and source.path.is_dir()):
        return False
    folders = [str(source.path)]
    while folders:
        with suppress(OSError), os.scandir(folders.pop()) as entries:
            for entry in entries:
                if entry.is_dir(follow_symlinks=False):
                    folders.append(entry.path)
                elif entry.is_symlink() or entry.inode() == target.status.st_ino:
                    member = _place(entry.path)
                    leads_up = source.is_within(member)
                    if target.is_same(member) or (target.is_within(member) and not leads_up):
                        return True
    return False


def _sources(inputs: Iterable[StrPath | None]) -> list[_Place]:
    names = (_LOCAL_URL.sub("", os.fspath(name)) for name in inputs if name)
    return [place for name in names if (place := _place(name, sys.stdin, "<stdin>")).is_stored()]


def _place(name: str, stream: TextIO | None = None, stream_label: str = "-") -> _Place:
    """`-` stands for `stream`. Opening the name will say what is wrong with it."""
    label, path, status = stream_label if name == "-" else name, Path(name), None
    with suppress(OSError, ValueError, AttributeError):
        if name == "-" and stream is not None:
            status = os.fstat(stream.fileno())
            path = Path(os.path.realpath(f"/dev/fd/{stream.fileno()}"))
        elif name not in ("", "-"):
            path = Path(os.path.realpath(name))
            # An output goes to the resolved path even if the name passes a folder that is absent.
            status = (Path(name) if Path(name).exists() else path).stat()
    return _Place(label, path, status)

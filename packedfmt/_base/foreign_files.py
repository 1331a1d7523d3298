"""The files that a user keeps in an output folder, which outlast the folder's replacement."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path

from .errors import PackedError
from .temporary import sync_file, sync_folder

#: Whether a path within the folder is one that the writer makes. That of a folder ends in `/`.
IsOwn = Callable[[str], bool]


def foreign_paths(folder: Path, is_own: IsOwn) -> Iterator[str]:
    """The paths within `folder` that are not its own, each folder before what it holds."""
    pending = [""]
    while pending:
        within = pending.pop()
        with os.scandir(folder / within) as listing:
            entries = list(listing)
        for entry in entries:
            path = within + entry.name
            if entry.is_dir(follow_symlinks=False):
                pending.append(path := f"{path}/")
            if not (is_own(path) or (entry.is_symlink() and is_own(f"{path}/"))):
                yield path


def link_foreign(old: Path, new: Path, is_own: IsOwn, name: str) -> None:
    """Give `new` the foreign files of `old` too, so that a kill at any moment leaves them whole."""
    import shutil  # Late, as it slows the start.

    folders: dict[Path, None] = {}
    disk = old.stat().st_dev
    for path in foreign_paths(old, is_own):
        source, copy = old / path, new / path
        if path.endswith("/") and source.stat().st_dev != disk:
            raise not_replaced(name, f"another disk is mounted at {path}")
        try:
            copy.parent.mkdir(parents=True, exist_ok=True)
            if path.endswith("/"):
                copy.mkdir()
            else:
                _link(source, copy)
        except (FileExistsError, NotADirectoryError):
            raise not_replaced(name, f"{path} has a name that the new one needs") from None
        except FileNotFoundError:
            continue  # It has just been removed.
        except OSError as error:
            raise not_replaced(name, f"{path} cannot be kept ({error.strerror})") from None
        folders |= dict.fromkeys(reversed(Path(path).parents))
        if path.endswith("/"):
            folders[Path(path)] = None
    for folder in reversed(folders):  # The innermost first, as a mode may shut us out.
        sync_folder(new / folder)
        if folder.parts:
            with suppress(OSError):
                shutil.copystat(old / folder, new / folder)


def move_latecomers(old: Path, new: Path, is_own: IsOwn) -> None:
    """Fetch what was saved in `old` after `link_foreign`, and before `new` took its place."""
    with suppress(OSError):
        for path in list(foreign_paths(old, is_own)):
            source, copy = old / path, new / path
            with suppress(OSError):
                if not os.path.lexists(copy):
                    copy.parent.mkdir(parents=True, exist_ok=True)
                    source.rename(copy)
                elif source.lstat().st_mtime_ns > copy.lstat().st_mtime_ns and path[-1] != "/":
                    source.replace(copy)


def not_replaced(name: str, why: str) -> PackedError:
    cause = f"holds other files, and {why}, so not even --force replaces it"
    return PackedError("output-exists", cause, path=name)


def _link(source: Path, copy: Path) -> None:
    import shutil

    if source.is_symlink():
        copy.symlink_to(source.readlink())
        return
    try:
        os.link(source, copy)
    except FileExistsError:
        raise
    except OSError:  # A disk without links, or another user's file.
        shutil.copy2(source, copy)
        sync_file(copy)

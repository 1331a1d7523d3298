"""A system's folder, and its manifest, which names every file with its size and checksum."""

from __future__ import annotations

import json
import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path, PurePosixPath
from typing import Any, NamedTuple

import google_crc32c

from packedfmt._base.errors import PackedError, excerpt
from packedfmt._base.output import publish_folder
from packedfmt.core.archive.own_files import is_own as is_archives_own
from packedfmt.core.sets.addresses import is_address, label_of

MANIFEST = "system.json"
RULES = "rules.zarr"
WEIGHTS = "weights.txt"

_FORMAT = "packedfmt-system"
#: Goes up whenever a file of the folder changes its layout or its meaning.
VERSION = 1
_MAX_MANIFEST_BYTES = 2**24
_CHUNK_BYTES = 2**20
_RETRAIN = "copy the system again, or run 'train' again"


class SystemManifest(NamedTuple):
    #: How the system was trained. This is for people: nothing else reads it.
    training: Mapping[str, Any]
    #: The size and the CRC-32C of each file, by its path within the folder.
    files: Mapping[str, tuple[int, int]]


def is_system(path: str | os.PathLike[str]) -> bool:
    """Whether `path` is meant as a system. It may be damaged, or have lost its manifest."""
    if os.fspath(path) in ("-", ""):
        return False
    with suppress(OSError, ValueError):
        if Path(path, "zarr.json").exists():
            return False
        return Path(path, MANIFEST).exists() or all(
            Path(path, n).exists() for n in (RULES, WEIGHTS)
        )
    return False


def check_system(path: str | os.PathLike[str]) -> SystemManifest:
    """The manifest of a system whose every file is as `train` wrote it."""
    name = os.fspath(path)
    if is_address(name):
        cause = "is an address, but a system's own folder is needed here"
        raise PackedError("not-a-system", cause, path=label_of(name))
    if not is_system(name):
        Path(name).stat()
        cause = f"is not a translation system, as it has no {MANIFEST}; 'train' makes one"
        raise PackedError("not-a-system", cause, path=name)
    manifest = _read_manifest(name)
    for within, (size, checksum) in manifest.files.items():
        file = Path(name, within)
        if not file.is_file():
            raise _damaged(name, f"{excerpt(within, 120)} is missing")
        if (found := file.stat().st_size) != size:
            raise _damaged(name, f"{within} has {found:,} bytes, where {size:,} were written")
        if _checksum(file) != checksum:
            raise _damaged(name, f"{within} has changed since it was written")
    return manifest


@contextmanager
def publish_system(
    path: str | os.PathLike[str], training: Mapping[str, Any], *, force: bool
) -> Iterator[Path]:
    """An empty folder to fill, which gets its manifest and the name `path` at the block's end.

    `training` is read only then. `force` replaces nothing but a system, and keeps the files that
    a user has put in it.
    """
    name = os.fspath(path)
    if Path(name).is_file():
        raise PackedError("output-exists", "is a file, which a system never replaces", path=name)
    listed = _listed_paths(name)

    def is_own(within: str) -> bool:
        top, _, rest = within.partition("/")
        return within in (listed or ()) or (top == RULES and is_archives_own(rest))

    with publish_folder(
        name,
        force=force,
        replaceable=lambda _: listed is not None,
        state=lambda target: _listed_paths(str(target)),
        is_own=is_own,
    ) as folder:
        yield folder
        paths = (file for file in folder.rglob("*") if file.is_file())
        files = {
            file.relative_to(folder).as_posix(): [file.stat().st_size, _checksum(file)]
            for file in paths
        }
        content = {"format": _FORMAT, "version": VERSION, "training": training}
        text = json.dumps(content | {"files": dict(sorted(files.items()))}, indent=1)
        (folder / MANIFEST).write_bytes(f"{text}\n".encode())


def _listed_paths(name: str) -> set[str] | None:
    """The files and folders of the system that is there, of whatever version."""
    try:
        files = [PurePosixPath(within) for within in _content(name)["files"]]
    except (PackedError, OSError, KeyError, TypeError):
        return None
    return {MANIFEST, *map(str, files), *(f"{up}/" for file in files for up in file.parents)}


def _content(name: str) -> dict[str, Any]:
    if not (path := Path(name, MANIFEST)).is_file():
        raise _damaged(name, f"{MANIFEST} is missing")
    try:
        with path.open("rb") as file:
            content = json.loads(file.read(_MAX_MANIFEST_BYTES))
    except (ValueError, RecursionError) as error:
        raise _damaged(name, f"{MANIFEST} is not JSON ({error})") from None
    if not isinstance(content, dict) or content.get("format") != _FORMAT:
        cause = f"is not a translation system: its {MANIFEST} was not written by 'train'"
        raise PackedError("not-a-system", cause, path=name)
    return content


def _read_manifest(name: str) -> SystemManifest:
    content = _content(name)
    version, training, files = (content.get(key) for key in ("version", "training", "files"))
    if isinstance(version, int) and version != VERSION:
        advice = "upgrade packedfmt" if version > VERSION else "run 'train' again"
        cause = f"is a system of version {version}, but this release reads {VERSION}; {advice}"
        raise PackedError("unsupported-version", cause, path=name)
    if not (
        version == VERSION
        and isinstance(training, dict)
        and isinstance(files, dict)
        and WEIGHTS in files
        and all(map(_is_entry, files, files.values()))
    ):
        raise _damaged(name, f"{MANIFEST} is not as 'train' writes it")
    return SystemManifest(training, {within: (size, crc) for within, (size, crc) in files.items()})


def _is_entry(within: str, entry: object) -> bool:
    inside = within.isprintable() and {"", ".."}.isdisjoint(within.replace("\\", "/").split("/"))
    return inside and isinstance(entry, list) and [*map(type, entry)] == [int, int]


def _checksum(path: Path) -> int:
    checksum = 0
    with path.open("rb") as file:
        while chunk := file.read(_CHUNK_BYTES):
            checksum = google_crc32c.extend(checksum, chunk)
    return checksum


def _damaged(name: str, fault: str) -> PackedError:
    return PackedError("damaged-system", f"the system is damaged: {fault}; {_RETRAIN}", path=name)

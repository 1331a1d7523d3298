"""Adding segments to an archive in a folder: they are moved in, and then the manifest is swapped.

They are built beside the archive, so writers take turns only for those renames.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from contextlib import closing, suppress
from functools import partial
from pathlib import Path

from packedfmt._base.errors import PackedError
from packedfmt._base.foreign_files import foreign_paths
from packedfmt._base.output import folder_target, staging
from packedfmt._base.temporary import (
    clear_leftovers,
    output_lock,
    rename_new,
    reported_as,
    sync_folder,
    sync_tree,
)
from packedfmt.core.archive.building import BuiltSegment
from packedfmt.core.archive.layout import METADATA
from packedfmt.core.archive.metadata import Entry, Manifest, manifest_bytes, parse_manifest
from packedfmt.core.archive.own_files import is_own
from packedfmt.core.archive.pack_index.extending import prepare_index, publish_index
from packedfmt.core.archive.store import FolderStore
from packedfmt.core.archive.writer import write_folder
from packedfmt.core.model.header import Header
from packedfmt.core.model.merged_header import check_joinable, merged_header

_SEGMENT_NAME = re.compile("[0-9a-f]{32}")


def append(name: str, header: Header, segments: Iterable[BuiltSegment]) -> None:
    target = folder_target(name)
    # What would be refused is refused before the work.
    with reported_as(name), output_lock(target) as locked:
        if not locked:
            cause = "appending needs file locks, which this system or disk lacks; merge instead"
            raise PackedError("bad-output", cause, path=name)
        if (old := _manifest(target, name)) is not None:
            _check_fit(old, header, name)
    with staging(target, name) as stage:
        entries = write_folder(stage, header, segments, whole=False)
        with reported_as(name):
            sync_tree(stage)
            with output_lock(target) as locked:
                if not locked:
                    raise PackedError("bad-output", "the disk refused a lock", path=name)
                clear_leftovers(target)
                while (old := _manifest(target, name)) is None:
                    with suppress(FileNotFoundError):
                        target.rmdir()
                    if rename_new(stage, target):
                        sync_folder(target.parent)
                        return
                _extend(target, name, old, stage, Manifest(header, entries))


def _manifest(target: Path, name: str) -> Manifest | None:
    """None where there is nothing yet, or an empty folder."""
    if not target.exists() or (target.is_dir() and not any(target.iterdir())):
        return None
    if not target.is_dir():
        raise PackedError("bad-output", "is a file, and only a folder is appended to", path=name)
    try:
        with closing(FolderStore(str(target))) as store:
            manifest = parse_manifest(store.read_metadata(METADATA))
    except PackedError as error:
        raise error.locate(path=name) from None
    for segment in dict.fromkeys(entry.name for entry in manifest.segments):
        # The manifest may be another archive's, and the true segments would pass for leftovers.
        if not (target / segment).is_dir():
            cause = f"the segment {segment} is missing; 'verify --salvage' saves the rest"
            raise PackedError("missing-file", cause, path=name)
    return manifest


def _check_fit(old: Manifest, header: Header, name: str) -> None:
    """An archive that holds neither packs nor a rewrite header takes any packs."""
    if old.segments or "rewrite" in old.header.features:
        check_joinable(old.header, header, name)


def _extend(target: Path, name: str, old: Manifest, stage: Path, new: Manifest) -> None:
    _check_fit(old, new.header, name)
    _clear_unlisted(target, old.segments, stage)
    if not new.segments:
        return
    header = merged_header([old.header, new.header]) if old.segments else new.header
    ready = stage / "next"
    ready.mkdir()
    manifest = ready / METADATA
    joined = Manifest(header, [*old.segments, *new.segments])
    manifest.write_bytes(manifest_bytes(joined))
    manifest.chmod((target / METADATA).stat().st_mode & 0o777)
    sync_tree(ready)
    listed = {entry.name for entry in old.segments}
    try:
        for segment in dict.fromkeys(entry.name for entry in new.segments):
            if segment in listed:
                _check_same(stage, target, segment, name)
            else:
                _move_in(stage / segment, target / segment)
        sync_folder(target)
        parts = prepare_index(target, stage, joined, len(old.segments))
        manifest.replace(target / METADATA)
    finally:
        with suppress(OSError):
            if manifest.exists():  # It has not taken the old one's place.
                _clear_unlisted(target, old.segments, stage)
    sync_folder(target)
    if parts:
        with suppress(OSError):  # The packs are in, and a failure would have them added again.
            publish_index(target, stage, parts)


def _clear_unlisted(target: Path, entries: Sequence[Entry], stage: Path) -> None:
    """Move out the segments of an append that did not finish. No reader has ever seen them."""
    listed = {entry.name for entry in entries}
    for path in list(target.iterdir()):
        if _SEGMENT_NAME.fullmatch(path.name) and path.name not in listed and path.is_dir():
            if not any(foreign_paths(path, partial(_is_own_within, path.name))):
                path.rename(stage / f"{path.name}.{len(list(stage.glob(f'{path.name}.*')))}")
                continue
            for file in list(path.rglob("*")):
                if not file.is_dir() and is_own(file.relative_to(target).as_posix()):
                    file.unlink()


def _is_own_within(segment: str, path: str) -> bool:
    return is_own(f"{segment}/{path}")


def _move_in(source: Path, place: Path) -> None:
    """A folder may be there already, for the files that a user keeps in it."""
    if not (source.is_dir() and place.is_dir()):
        source.rename(place)
        return
    for path in list(source.iterdir()):
        _move_in(path, place / path.name)
    sync_folder(place)


def _check_same(stage: Path, target: Path, segment: str, name: str) -> None:
    """A segment that is there already is only listed again, so it had better be sound."""
    for path in (stage / segment).rglob("*"):
        inner = path.relative_to(stage)
        there = target / inner
        if path.is_file() and not (
            there.is_file()
            and there.stat().st_size == path.stat().st_size
            and there.read_bytes() == path.read_bytes()
        ):
            cause = f"the file {inner} is damaged or missing, and the new packs would share it"
            raise PackedError("checksum-mismatch", cause, path=name)

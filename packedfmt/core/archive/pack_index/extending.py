"""The index of an archive in a folder that is appended to.

The last parts are made into one whenever they come near the size of the part before. So there
are few parts, and a pack is indexed again only a logarithmic number of times.
"""

from __future__ import annotations

import shutil
from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path

from packedfmt._base.errors import PackedError
from packedfmt._base.temporary import sync_folder, sync_tree
from packedfmt.core.archive.layout import METADATA
from packedfmt.core.archive.metadata import DIGEST, Manifest
from packedfmt.core.archive.segment import Segment
from packedfmt.core.archive.store import FolderStore, put_file

from . import writing
from .root import FOLDER, ROOT, IndexPart, read_parts, root_bytes, spans
from .summary import summarised


def prepare_index(target: Path, stage: Path, manifest: Manifest, old: int) -> list[IndexPart]:
    """Put into `stage` the files that the index needs anew, and return all of its parts.

    `target` has all the segments, and an index of the first `old`. `stage` has that of the rest.
    """
    entries, store = manifest.segments, FolderStore(str(target))
    before: list[IndexPart] = []
    with suppress(PackedError):
        before = read_parts(store, entries[:old])
    added = read_parts(FolderStore(str(stage)), entries[old:])
    parts = before + [part._replace(first=old + part.first) for part in added]
    first = _first_to_index(parts, [entry.packs for entry in entries], old)
    # A damaged old segment is no reason to refuse new packs.
    with suppress(PackedError):
        writer = writing.IndexWriter(partial(put_file, stage), first)
        for entry in entries[first:]:
            segment = Segment(store, entry, 0, manifest.header.features)
            writer.add(entry, [summarised(segment.batch(n)) for n in range(len(segment.blocks))])
        parts = [part for part in parts if part.stop <= first] + writer.finish()
    if parts == before:
        return []
    put_file(stage, ROOT, root_bytes(parts))
    _keep_only(stage / FOLDER, parts)
    shutil.copymode(target / METADATA, stage / ROOT)
    sync_tree(stage / FOLDER)
    return parts


def publish_index(target: Path, stage: Path, parts: Sequence[IndexPart]) -> None:
    """Follows the manifest. If it is cut off, the old index stays, which is right but short."""
    folder = target / FOLDER
    if not folder.exists():
        (stage / FOLDER).rename(folder)
        sync_folder(target)
        return
    for part in parts:
        if (stage / part.path).exists():
            (stage / part.path).replace(target / part.path)
    sync_folder(folder)
    (stage / ROOT).replace(target / ROOT)
    sync_folder(folder)
    _keep_only(folder, parts)


def _first_to_index(parts: Sequence[IndexPart], packs: Sequence[int], old: int) -> int:
    """The segment from which on the index is made anew."""
    *earlier, last = spans(parts, len(packs))
    if last.part is None and old - last.first > writing.FEW_BLOCKS:
        return len(packs)  # An append does not read a large archive that has no index.
    first, total = last.first, sum(packs[last.first :])
    for span in reversed(earlier):
        own = sum(packs[span.first : span.stop])
        if own > 2 * total or own + total > writing.PART_PACKS:
            break
        first, total = span.first, total + own
    return len(packs) if last.part and first == last.first else first


def _keep_only(folder: Path, parts: Sequence[IndexPart]) -> None:
    listed = {part.file for part in parts}
    for path in list(folder.iterdir()):
        if DIGEST.fullmatch(path.name) and path.name not in listed:
            path.unlink()

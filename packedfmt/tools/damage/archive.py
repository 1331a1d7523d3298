"""Going through an archive block by block, past whatever is damaged."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import partial

from packedfmt._base.errors import PackedError
from packedfmt._base.workers import map_on_threads
from packedfmt.core.archive.layout import METADATA, digest
from packedfmt.core.archive.metadata import (
    DIGEST,
    Entry,
    Manifest,
    described_features,
    described_packs,
    has_damaged_version,
    parse_manifest,
)
from packedfmt.core.archive.pack_index.checking import IndexCheck
from packedfmt.core.archive.segment import Segment
from packedfmt.core.archive.store import Store
from packedfmt.core.kernel.batch import Batch
from packedfmt.core.model.header import Header
from packedfmt.core.model.pack import Pack

from .report import Damage, Report
from .stores import DamagedFolder, DamagedZip
from .survey import Survey

_DAMAGE_CODES = ("checksum-mismatch", "missing-file", "truncated", "trailing-data", "not-packedfmt")
# A block that is wrong under a right digest was written so, and may be made to take long.
_MAX_BAD_BLOCKS = 16
# Memory for the ids of lost packs. Beyond it they are known by position alone.
_ID_BYTES = 2**28
_RANGE = re.compile(r"^packs [\d,]+ to [\d,]+: ")


def _attempt(index: IndexCheck, segment: Segment, block: int) -> Batch | PackedError:
    try:
        batch = segment.batch(block)
        batch.check_remarks()
    except PackedError as error:
        return error
    index.see(segment, block, batch)
    return batch


class ArchiveSurvey(Survey):
    def __init__(self, label: str, format: str, store: Store) -> None:
        super().__init__(label, format, Header())
        self._store = store
        self._manifest_lost = False
        self._position = self._bad_blocks = self._id_bytes = 0
        self.header, self._entries = self._manifest()
        self._total = sum(entry.packs for entry in self._entries)
        covered = [] if self._manifest_lost else self._entries
        self._index = IndexCheck(store, covered, self.header.features)

    def packs(self) -> Iterator[Pack]:
        for entry in self._entries:
            for batch in self._batches(entry):
                yield from batch.packs()
        self._check_index()

    def check(self) -> None:
        sound = set()
        for entry in self._entries:
            if entry in sound:
                self._intact += entry.packs
                self._position += entry.packs
            elif sum(map(len, self._batches(entry))) == entry.packs:
                sound.add(entry)
        self._check_index()

    def progress(self) -> tuple[int, int | None]:
        return self._position, self._total

    def report(self) -> Report:
        faults = self._store.faults.values() if isinstance(self._store, DamagedZip) else ()
        damage = (*(Damage(error.locate(path=self.label), 0) for error in faults), *self._damage)
        return Report(self._intact, damage, self._manifest_lost)

    def _check_index(self) -> None:
        try:
            self._index.finish()
        except PackedError as error:
            self._note(error, 0)

    def _manifest(self) -> Manifest:
        data = b""
        try:
            manifest = parse_manifest(data := self._store.read_metadata(METADATA))
        except PackedError as error:
            if error.code == "unsupported-version" and has_damaged_version(data):
                cause = f"{METADATA} is damaged: its checksum fails"
                return self._without_manifest(PackedError("checksum-mismatch", cause))
            if error.code not in _DAMAGE_CODES:
                raise
            return self._without_manifest(error)
        listed = {entry.name for entry in manifest.segments}
        if listed and (found := self._segment_names()) and listed.isdisjoint(found):
            cause = f"{METADATA} lists none of the segments here, so may be another archive's"
            return self._without_manifest(PackedError("missing-file", cause))
        return manifest

    def _without_manifest(self, error: PackedError) -> Manifest:
        """The segments that there are. Each one's name vouches for it."""
        if not (names := self._segment_names()):
            faults = self.report().damage
            raise faults[0].error if faults else error
        if error.code == "not-packedfmt":
            error = PackedError(error.code, f"the manifest, {METADATA}, is missing or is not one")
        self._manifest_lost = True
        self._note(error, None)
        entries, features = [], set()
        for name in names:
            try:
                description = self._checked_description(name)
                features.update(described_features(description))
                entries.append(Entry(name, described_packs(description)))
            except PackedError as fault:
                self._note(fault, None)
        if "rewrite" in features:
            cause = f"these rewrite rules have lost their types and tables with {METADATA}"
            self._note(PackedError(error.code, cause), 0)
        return Manifest(Header(features=tuple(sorted(features))), entries)

    def _segment_names(self) -> list[str]:
        if not isinstance(self._store, DamagedFolder | DamagedZip):
            return []
        return list(filter(DIGEST.fullmatch, self._store.folders()))

    def _checked_description(self, name: str) -> bytes:
        path = f"{name}/{METADATA}"
        if digest(data := self._store.read_metadata(path)) != name:
            raise PackedError("checksum-mismatch", f"the file {path} is damaged: a digest fails")
        return data

    def _batches(self, entry: Entry) -> Iterator[Batch]:
        try:
            segment = Segment(self._store, entry, self._position, self.header.features)
        except PackedError as error:
            self._note(error, entry.packs)
            return
        before = self._intact
        threads = self.threads if segment.is_light() else 1
        attempt = partial(_attempt, self._index, segment)
        attempts = map_on_threads(attempt, range(len(segment.blocks)), threads)
        for block, batch in enumerate(attempts):
            packs = segment.blocks[block]
            if isinstance(batch, PackedError):
                self._bad_blocks += batch.code not in _DAMAGE_CODES
                if self._bad_blocks > _MAX_BAD_BLOCKS:
                    raise batch
                self._note(batch, packs, self._ids(segment, block))
            else:
                self._intact += packs
                self._position += packs
                yield batch
        # A zip that had to be searched does not say where its shards end.
        searched = isinstance(self._store, DamagedZip) and self._store.faults
        if self._intact - before == entry.packs and not searched:
            try:
                segment.check_zarr()
            except PackedError as error:
                self._note(error, 0)

    def _ids(self, segment: Segment, block: int) -> tuple[str, ...] | None:
        if self._id_bytes > _ID_BYTES:
            return None
        try:
            ids = tuple(segment.ids(block))
        except PackedError:
            return None
        self._id_bytes += sum(64 + len(pack_id) for pack_id in ids)
        return ids

    def _note(
        self, error: PackedError, lost: int | None, ids: tuple[str, ...] | None = None
    ) -> None:
        local = isinstance(self._store, DamagedFolder | DamagedZip)
        if not local and error.code not in (*_DAMAGE_CODES, "malformed"):
            raise error  # A server that fails says nothing of its files.
        start = self._position if lost and not self._manifest_lost else None
        self._position += lost or 0
        # A new error, as the old one's traceback holds on to the block's rows.
        cause, position = _RANGE.sub("", error.cause), None if start is None else error.position
        error = PackedError(
            error.code, cause, path=self.label, position=position, pack_id=error.pack_id
        )
        self._damage.append(Damage(error, lost, start, ids))

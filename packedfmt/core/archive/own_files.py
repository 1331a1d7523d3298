"""Telling an archive's own files from those that a user keeps among them (spec 7.1)."""

from __future__ import annotations

import re
from pathlib import Path
from typing import TYPE_CHECKING

from packedfmt._base.foreign_files import not_replaced
from packedfmt.core.blocks.arrays import ARRAYS, REMARKS
from packedfmt.core.kernel.extras import EXTRAS

from .layout import LOOKUP_INDEX, METADATA, SHARD
from .metadata import DIGEST
from .pack_index.root import FOLDER

if TYPE_CHECKING:
    from zipfile import ZipFile

_ARRAY = "|".join([*ARRAYS, REMARKS, *(extra.ARRAY for extra in EXTRAS.values())])
_METADATA, _SHARD, _LOOKUP = map(re.escape, (METADATA, SHARD, LOOKUP_INDEX))
#: What a killed writer of a lookup index leaves.
_LEFTOVER = r"\.lookup\.index\.[0-9a-f]{8}\.packedfmt-[0-9a-f]{16}\.tmp"
_OWN = re.compile(
    rf"""{_METADATA}
      | {DIGEST.pattern}/ (?: {_METADATA} | {_LOOKUP}
                            | (?:{_ARRAY})/ (?: {_METADATA} | {_SHARD} | {_LEFTOVER} )? )?
      | {FOLDER}/ (?: {_METADATA} | {DIGEST.pattern} | contents )?""",
    re.VERBOSE,
)


def is_own(path: str) -> bool:
    """Whether we make this path within an archive. That of a folder ends in `/`."""
    return _OWN.fullmatch(path) is not None


def copy_foreign_entries(name: str, new: ZipFile) -> bool:
    """Copy what a user has added to the zipped archive `name`. False if there is nothing."""
    import shutil  # Late, as they slow the start.
    import zipfile
    import zlib
    from copy import copy

    from .zip_opening import open_zip

    faults = (zipfile.BadZipFile, zlib.error, EOFError, ValueError, RuntimeError)
    if not Path(name).is_file():
        return False
    with Path(name).open("rb") as file:
        try:
            old = open_zip(file)
        except faults:
            return False
        names = old.namelist()
        tops = [path for path in names if path.partition("/")[2] == METADATA]
        if METADATA not in names and len(tops) != 1:
            return False
        prefix = "" if METADATA in names else tops[0].removesuffix(METADATA)
        foreign = [
            entry
            for entry in old.infolist()
            if entry.filename != prefix and not is_own(entry.filename.removeprefix(prefix))
        ]
        for entry in foreign:
            try:
                with old.open(entry) as source, new.open(copy(entry), "w") as target:
                    shutil.copyfileobj(source, target)
            except faults:
                raise not_replaced(name, f"{entry.filename!r} cannot be read") from None
    return bool(foreign)

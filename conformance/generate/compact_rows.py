"""Those cases of the level `archive` whose point is in their rows, as compact streams."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from .binary import archive_invalid, archive_limits, archive_valid, compact
from .draft import Draft
from .features import or_labels_binary, rewrite_binary

_MODULES = (
    *(archive_valid, archive_invalid, archive_limits),
    *(or_labels_binary, rewrite_binary),
)
#: A case is taken if it tests one of these. The archive's own two become the stream's.
_TAGS = {"R7.1": "R17.2", "R7.9": "R17.3"} | {
    tag: tag for tag in ("R2.1", "R4.2", "R8.1", "R8.2", "R15.6", "R16.2", "R16.4")
}
#: These words name cases about an archive's files.
_OF_FILES = {"json", "members", "metadata", "folder", "zip", "cell", "supertypes", "words"}


def cases() -> Iterator[Draft]:
    seen = set()
    for draft in (draft for module in _MODULES for draft in module.cases()):
        tags = draft.tags.split()
        if (
            draft.level != "archive"
            or not _TAGS.keys() & tags
            or _OF_FILES & {*draft.name.split("-")}
        ):
            continue
        given = compact.of_archive(draft.input)
        if given not in seen:
            seen.add(given)
            yield replace(
                draft,
                level="compact",
                about=draft.about.replace("archive", "stream"),
                tags=" ".join(_TAGS.get(tag, tag) for tag in tags),
                input=given,
            )

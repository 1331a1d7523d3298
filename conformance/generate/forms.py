"""A case of the model is declared once, and is made here in each form that can express it."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace

from .binary import compact, stream
from .binary.archive import Layout
from .binary.zips import Zip
from .draft import Draft, RawSet
from .packs import RawPack, RawSide, text

LEVELS = "core", "stream", "archive", "compact"
_SURROGATE = re.compile("[\ud800-\udfff]")


def encoded(level: str, content: RawSet) -> bytes:
    packs, header, version, options = content
    if level == "core":
        # Lone surrogates have no UTF-8, so they go in as escapes.
        return _SURROGATE.sub(
            lambda m: f"\\x{ord(m[0]):x}\\", text(packs, header, version, options)
        ).encode()
    if level == "stream":
        first = stream.stated_header(header, version=version, options=options)
        return stream.join(first, stream.batch(packs), stream.end(len(packs)))
    members = {name: items for name, items in header._asdict().items() if items}
    layout = Layout(manifest=members | {"version": version, "options": dict(options)})
    files = layout.files([packs]) if packs else layout.files()
    return Zip().encode(files) if level == "archive" else compact.of_archive(files)


def inexpressible(level: str, content: RawSet) -> str | None:
    """Why a form cannot hold this, if it cannot."""
    if level == "core":
        return None
    if content.version >= 2**32 and level != "archive":
        return "a message's version has 32 bits"
    if any(context >= 2**32 for pack in content.packs for context in _named(pack)):
        return "a context of a binary form has 32 bits"
    sides = (side for pack in content.packs for side in (pack.source, pack.target))
    if level != "stream" and not all(map(_has_links, sides)):
        return "a block has no statements, and gives a context one parent other than itself"
    return None


def _named(pack: RawPack) -> Iterator[int]:
    for side in pack.source, pack.target:
        yield from side.contexts()
        yield from (n for cf in side.cfs for n in (cf.subject, cf.value) if isinstance(n, int))


def _has_links(side: RawSide) -> bool:
    parents = side.parents()
    return (
        len({dep.parent for dep in side.deps}) == len(side.deps)
        and len(parents) == sum(len(dep.optional + dep.obligatory) for dep in side.deps)
        and all(child != parent for child, parent in parents.items())
    )


def _in_form(draft: Draft, level: str, given: bytes) -> Draft:
    if level == "core":
        return replace(draft, level=level, input=given)
    # In a binary form a surrogate is not UTF-8.
    runs = [
        replace(run, errors=(*run.errors, "malformed")) if "bad-string" in run.errors else run
        for run in draft.runs
    ]
    portable = any({"malformed", "limit-exceeded"} & {*run.errors} for run in runs)
    portable &= all(run.command != "convert" for run in runs)
    tags = " ".join(tag for tag in draft.tags.split() if not tag.startswith("R5."))
    return replace(draft, level=level, input=given, runs=runs, tags=tags, portable=portable)


def in_every_form(drafts: Iterable[Draft]) -> Iterator[Draft]:
    """Those that are about one form's bytes stay as they are."""
    every = list(drafts)
    taken = {draft.input for draft in every if isinstance(draft.input, bytes)}
    for draft in every:
        if not isinstance(content := draft.input, RawSet):
            yield draft
            continue
        for level in LEVELS:
            if inexpressible(level, content):
                continue
            given = encoded(level, content)
            if given in taken:
                # A block sorts what it holds, so two cases can meet. An option tells them apart.
                given = encoded(level, content._replace(options=(("case", draft.name),)))
            taken.add(given)
            yield _in_form(draft, level, given)

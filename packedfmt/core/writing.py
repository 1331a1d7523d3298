"""`packedfmt.write`."""

from __future__ import annotations

import os
from collections.abc import Collection, Generator, Iterable, Iterator, Mapping
from contextlib import closing
from functools import cached_property
from itertools import chain, islice
from typing import TYPE_CHECKING, BinaryIO, TypeVar

from packedfmt._base.errors import PackedError
from packedfmt._base.workers import Workers, check_workers, pool_of
from packedfmt.core import formats
from packedfmt.core.kernel.batch import Batch
from packedfmt.core.kernel.batching import BatchMaker
from packedfmt.core.model.header import (
    Header,
    check_declarations,
    check_features,
    check_version,
    declared_packs,
)
from packedfmt.core.model.pack import Pack
from packedfmt.core.sets.addresses import local_output
from packedfmt.core.sets.gathering import arriving_parts, prompt_batches, workers_of
from packedfmt.core.sets.joining import Joined, has_segments
from packedfmt.core.sets.ruleset import RuleSet, source_of
from packedfmt.core.sets.sources import ArchiveSource

if TYPE_CHECKING:
    from packedfmt.core.archive.building import BuiltSegment
    from packedfmt.core.blocks.stored import StoredPart

_Part = TypeVar("_Part", Pack, Batch)

NOT_APPENDABLE = (
    "only an archive in a folder (.zarr) is appended to; "
    "'convert OLD NEW -o OLD --force' merges into any other form"
)
ONLY_STREAMS = "is for a stream (.packed)"
ONLY_SINGLE_RULES = "is for the formats of other systems; 'filter' and 'unpack' take it for ours"


def write(
    path: str | os.PathLike[str],
    packs: Iterable[Pack],
    *,
    format: str | None = None,
    force: bool = False,
    append: bool = False,
    compact: bool = False,
    options: Mapping[str, str] | None = None,
    header: Header | None = None,
    workers: Workers = None,
    max_size: int | None = None,
) -> int:
    """Store packs as they come. The output appears whole or not at all.

    Args:
        path: The file or folder to make, or "-" for standard output.
        packs: Any iterable of packs. It is gone through once, and is not held in memory.
        format: The format's name. By default the end of `path` gives it, as `.zarr` does.
        force: Replace an output that exists. Other files that lie in an archive stay.
        append: Add the packs to an archive in a folder, all of them or none. If their options
            differ from its own, its header then records the mix.
        compact: Write a compact stream, which is as small as an archive. Release 1.0.0 cannot
            read it. Standard output then needs no `format`.
        options: Strings that record how the packs were made. By default they are those of
            `header`, or else of `packs` if that is a rule set.
        header: The format features, types and tables. By default it is a rule set's own. A list
            declares the features that its packs need, and an iterator those of its first pack.
        workers: How many cores may build an archive; by default all, up to 8. Its bytes do not
            depend on the number.
        max_size: For a format that lists single rules, such as `grew`: only those up to this size.

    Returns:
        The number of packs written.

    Raises:
        PackedError: The output exists, its name gives no format, the format cannot hold a pack,
            or a pack needs a feature that the header lacks.
        OSError: The output cannot be written, as on a full disk.
        TypeError: An item is not a `Pack`, or an option is not a string.
        ValueError: Both `append` and `force` are given, `compact` for what is not a stream, or
            `max_size` for a format that holds packs.

    Examples:
        >>> import packedfmt
        >>> with packedfmt.open("examples/paper.pl") as packs:
        ...     packedfmt.write("paper.zarr", packs)
        1
    """
    name = local_output(path)
    format = format or ("stream" if compact and name == "-" else formats.of_name(name))
    if options is None and header is not None and header.options:
        options = header.options
    if options is None:
        options = packs.options if isinstance(packs, RuleSet) else {}
    job = WriteJob(packs, options, workers, header)
    return job.write(name, format, force=force, append=append, compact=compact, max_size=max_size)


class WriteJob:
    """One call of `write`, whose progress another thread may watch."""

    def __init__(
        self,
        packs: Iterable[Pack],
        options: Mapping[str, str],
        workers: Workers,
        header: Header | None = None,
    ) -> None:
        check_workers(workers)
        self._packs = packs
        self._workers = workers
        self._options = _checked(options)
        if header is None and isinstance(packs, RuleSet | Joined):
            header = packs.header
        self._given = None if header is None else _normal(header)
        self._done = 0
        #: Which of "scores" and "notes" the packs had, but the format does not keep.
        self.dropped: set[str] = set()

    @cached_property
    def _header(self) -> Header:
        """Left until the output is accepted, as a first pack may be long in coming."""
        if self._given is not None:
            return self._given._replace(options=self._options)
        seen: Iterable[Pack] = ()
        if isinstance(self._packs, Collection):
            seen = self._packs
        elif not isinstance(self._packs, BatchMaker):
            rest = iter(self._packs)
            seen = list(islice(rest, 1))
            self._packs = chain(seen, rest)
        features = {name for pack in seen if isinstance(pack, Pack) for name in pack.features}
        return Header(features=tuple(sorted(features)), options=self._options)

    def progress(self) -> tuple[int, int | None]:
        if not isinstance(self._packs, RuleSet):
            return self._done, None
        if has_segments(self._packs):
            return self._done, len(self._packs)
        return self._packs.progress()

    def write(
        self,
        name: str,
        format: str,
        *,
        force: bool,
        append: bool,
        compact: bool = False,
        max_size: int | None = None,
    ) -> int:
        name = local_output(name)
        if max_size is not None and not formats.takes_max_size(format):
            raise ValueError(f"max_size {ONLY_SINGLE_RULES}")
        if append and force:
            raise ValueError("append and force exclude each other")
        if compact and format != "stream":
            raise ValueError(f"compact {ONLY_STREAMS}")
        if append and format != formats.ARCHIVE:
            raise PackedError("bad-output", NOT_APPENDABLE, path=name)
        if format in (formats.ARCHIVE, formats.ZIP):
            with closing(self._counted_segments()) as segments:
                self._write_archive(name, format, segments, force=force, append=append)
        else:
            from packedfmt._base.output import publish_file

            form = formats.named(format)
            with publish_file(name, force=force, guarded=True) as file:
                header = self._header
                if compact:
                    self._write_compact(file)
                elif write_batches := formats.kernel_function(form, "write_batches"):
                    with closing(self._counted_arrivals(self._packs)) as arriving:
                        write_batches(file, header, self._watched(prompt_batches(arriving), format))
                else:
                    sized = {} if max_size is None else {"max_size": max_size}
                    packs = self._watched(self._counted_packs(), format)
                    form.write(file, header, declared_packs(header, packs), **sized)
        return self._done

    def _write_archive(
        self, name: str, format: str, segments: Iterable[BuiltSegment], *, force: bool, append: bool
    ) -> None:
        from packedfmt._base.output import publish_file, publish_folder
        from packedfmt.core.archive.own_files import is_own
        from packedfmt.core.archive.writer import is_archive, revision, write_folder, write_zip

        if append:
            from packedfmt.core.sets import appending

            appending.append(name, self._header, segments)
        elif format == formats.ZIP:
            with publish_file(name, force=force, compress=False, guarded=True) as file:
                write_zip(file, self._header, segments, name if force and file.seekable() else None)
        else:
            with publish_folder(
                name, force=force, replaceable=is_archive, state=revision, is_own=is_own
            ) as new:
                write_folder(new, self._header, segments)

    def _write_compact(self, file: BinaryIO) -> None:
        from packedfmt.core.stream.compact_writer import CompactWriter

        writer, packs = CompactWriter(file, self._header), self._packs
        for stretch in packs.stretches() if isinstance(packs, Joined) else [packs]:
            if isinstance(stretch, RuleSet):
                with source_of(stretch) as source:
                    if (parts := source.stored_parts()) is not None:
                        writer.copy(self._counted_parts(parts, source.header.features))
                        continue
            with (
                pool_of(workers_of(stretch, self._workers)) as pool,
                closing(self._counted_arrivals(stretch)) as arriving,
            ):
                writer.compress(arriving, pool)
        writer.end()

    def _counted_parts(
        self, parts: Iterable[StoredPart], features: Collection[str]
    ) -> Iterator[StoredPart]:
        """Each is checked, against its own rule set's `features` and against ours."""
        from packedfmt.core.blocks.decompressing import checked_parts
        from packedfmt.core.blocks.stored import StoredBlock, features_among

        for part in checked_parts(parts, features):
            if isinstance(part, StoredBlock):
                self._count(part.packs, features_among(part.rows))
            yield part

    def _watched(self, parts: Iterable[_Part], format: str) -> Iterator[_Part]:
        """The parts, while `dropped` learns of their scores and notes."""
        kept = formats.kept_by(format)
        for part in parts:
            if not {"scores", "notes"} <= kept | self.dropped:
                for pack in _with_remarks(part):
                    self.dropped |= formats.dropped_remarks(format, kept, pack)
            yield part

    def _counted_packs(self) -> Iterator[Pack]:
        for pack in self._packs:
            if not isinstance(pack, Pack):
                raise TypeError(f"expected a Pack, not {type(pack).__name__}")
            self._done += 1
            yield pack

    def _counted_arrivals(self, packs: Iterable[Pack]) -> Generator[Pack | Batch, None, None]:
        declared = set(self._header.features)
        with closing(arriving_parts(packs, self._workers)) as parts:
            for part in parts:
                if not declared.issuperset(
                    part.extras if isinstance(part, Batch) else part.features
                ):
                    # This gives those before the first pack that needs more, and names that.
                    own = part.packs() if isinstance(part, Batch) else [part]
                    for pack in declared_packs(self._header, own, self._done):
                        self._done += 1
                        yield pack
                else:
                    self._done += len(part) if isinstance(part, Batch) else 1
                    yield part

    def _counted_segments(self) -> Generator[BuiltSegment, None, None]:
        packs = self._packs
        for stretch in packs.stretches() if isinstance(packs, Joined) else [packs]:
            with closing(_segments(stretch, self._workers)) as segments:
                for segment in segments:
                    self._count(segment.entry.packs, segment.features)
                    yield segment

    def _count(self, packs: int, features: Iterable[str]) -> None:
        """Count some more packs, if the header declares the features that they use."""
        for feature in features:
            if feature not in self._header.features:
                among = f"packs {self._done:,} to {self._done + packs - 1:,}"
                cause = (
                    f"one of {among} uses the feature {feature!r}, which the rule set does not "
                    f"declare; write with header=Header(features=({feature!r},))"
                )
                raise PackedError("unsupported-feature", cause)
        self._done += packs


def _with_remarks(part: Pack | Batch) -> Iterable[Pack]:
    if isinstance(part, Batch):
        return (part.pack(index) for index, record in enumerate(part.remarks) if record)
    return [part] if part.scores or part.notes else []


def _segments(packs: Iterable[Pack], workers: Workers) -> Generator[BuiltSegment, None, None]:
    from packedfmt.core.archive.adopting import adopted_segments
    from packedfmt.core.archive.merging import copied_segments
    from packedfmt.core.sets.segments import segments_of

    if isinstance(packs, RuleSet):
        with source_of(packs) as source:
            if isinstance(source, ArchiveSource):
                yield from copied_segments(source.archive)
                return
            if (parts := source.stored_parts()) is not None:
                yield from adopted_segments(parts, source.header.features, workers)
                return
    yield from segments_of(packs, workers)


def _normal(header: Header) -> Header:
    """A valid header, made of tuples as a reader's is, so that the two compare equal."""
    check_version(header.version)
    check_features(header.features)
    check_declarations(header)
    return header._replace(
        features=tuple(header.features),
        types=tuple((name, tuple(parents)) for name, parents in header.types),
        tables=tuple((name, tuple(map(tuple, rows))) for name, rows in header.tables),
    )


def _checked(options: Mapping[str, str]) -> dict[str, str]:
    try:
        "".join((*options, *options.values())).encode()
    except TypeError:
        raise TypeError("the names and values of options are str") from None
    except UnicodeEncodeError:
        raise PackedError("bad-string", "an option holds a surrogate") from None
    return dict(options)

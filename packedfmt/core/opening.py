"""`packedfmt.open`."""

from __future__ import annotations

import io
import os
from contextlib import ExitStack
from functools import partial
from typing import IO

from packedfmt._base.errors import PackedError
from packedfmt._base.input import InputFile, open_input
from packedfmt._base.workers import thread_count
from packedfmt.core import formats
from packedfmt.core.formats import ReaderOf
from packedfmt.core.sets.addresses import Access, is_address, label_of
from packedfmt.core.sets.ruleset import RuleSet
from packedfmt.core.sets.sources import ArchiveSource, FileSource, Source

ENGINES = ("auto", "kernel", "reference")


def open(
    path: str | os.PathLike[str],
    *,
    format: str | None = None,
    engine: str = "auto",
    find_packs: bool = False,
    workers: int | None = None,
    token: str | None = None,
    ca_file: str | os.PathLike[str] | None = None,
    timeout: float | None = None,
) -> RuleSet:
    """Open a rule set. Its packs are read only as they are needed.

    Args:
        path: A file or folder, "-" for standard input, a URL, or `grpc://HOST:PORT`.
        format: The format's name. By default it is known by the content.
        engine: "reference" counts and unpacks in plain Python, with the same results as the
            compiled kernel. "auto" and "kernel" use the kernel.
        find_packs: For a file of bare rules: look for the packs that they share. Otherwise they
            are read in their order, each as a pack of one.
        workers: The threads that check, count and unpack an archive; by default one for each
            usable core, up to 16. Results and errors are the same for any number.
        token: What a server asks its clients for; by default PACKEDFMT_TOKEN in the environment.
        ca_file: The certificates to trust for `grpcs://`; by default PACKEDFMT_CA_FILE.
        timeout: The seconds to wait for a server that has gone; by default PACKEDFMT_TIMEOUT.

    Returns:
        The rule set, to be closed or used in a `with` statement.

    Raises:
        PackedError: The input is in no known format, is damaged, or needs a later release.
        OSError: The file cannot be opened.
        ValueError: There is no such engine, or `workers` is less than 1.

    Examples:
        >>> import packedfmt
        >>> with packedfmt.open("examples/paper.pl") as packs:
        ...     len(packs), packs.count()
        (1, 19)
    """
    if engine not in ENGINES:
        raise ValueError(f"the engine is one of {', '.join(ENGINES)}, not {engine!r}")
    if format not in (None, formats.ARCHIVE, formats.ZIP):
        formats.named(format)
    threads = thread_count(workers)
    name = os.fspath(path)
    label = "<stdin>" if name == "-" else name
    reader = partial(formats.reader, find_packs=find_packs, engine=engine)
    try:
        if is_address(name):
            label = label_of(name)
            access = Access(token, ca_file, timeout)
            source, format = _remote(name, format, access, reader, engine)
        else:
            source, format = _source(name, format, reader)
    except PackedError as error:
        raise error.locate(path=label) from None
    if isinstance(source, ArchiveSource):
        source.threads = threads
    return RuleSet(source, label, format, engine)


def _remote(
    url: str, format: str | None, access: Access, reader: ReaderOf, engine: str
) -> tuple[Source, str]:
    # Late, as each needs an extra.
    if url.partition("://")[0].lower() in ("grpc", "grpcs"):
        from packedfmt.core.service.client import open_address

        return open_address(url, format, access, engine)
    from packedfmt.core.urls.opening import open_url

    return open_url(url, format, access, reader)


def _source(name: str, format: str | None, reader: ReaderOf) -> tuple[Source, str]:
    if name != "-" and format in (None, formats.ARCHIVE) and os.path.isdir(name):  # noqa: PTH112
        return _archive(name), formats.ARCHIVE
    with ExitStack() as stack:
        file = stack.enter_context(open_input(name))
        format = format or formats.of_content(file)
        if format in (formats.ARCHIVE, formats.ZIP):
            return _archive(_seekable(file)), formats.ZIP
        source = FileSource(file, reader(format))
        stack.pop_all()
        return source, format


def _archive(place: str | IO[bytes]) -> Source:
    from packedfmt.core.archive.reader import Archive
    from packedfmt.core.archive.store import FolderStore, ZipStore

    return ArchiveSource(Archive(FolderStore(place) if isinstance(place, str) else ZipStore(place)))


def _seekable(file: InputFile) -> IO[bytes]:
    from packedfmt.core.archive.store import copy_of_zip

    if file.rereadable and not file.compressed and file.head(2) == b"PK":
        return io.BufferedReader(io.FileIO(file.label))
    return copy_of_zip(file)

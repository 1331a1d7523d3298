"""Writing a rule set's rules, one a line or one a row."""

import os
import sys
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, suppress
from typing import Any, BinaryIO

from packedfmt._base.errors import PackedError, UsageError
from packedfmt._base.output import free_bytes, publish_file, strip_compression
from packedfmt._base.reporting import progress
from packedfmt._base.terminal import is_terminal
from packedfmt.core import formats
from packedfmt.core.model import Rule
from packedfmt.core.sets.ruleset import RuleSet
from packedfmt.core.text.starts import enumerated_start
from packedfmt.core.writing import WriteJob

from .inputs import Location, open_rules
from .outputs import text_output
from .room import check_room, spooled

_TEXT = "enumerated"
_TABLE_SUFFIXES = {"parquet": (".parquet",), "arrow": (".arrow", ".feather")}


def unpack(
    rules: Location,
    output: Location = "-",
    *,
    input_format: str | None = None,
    output_format: str | None = None,
    max_size: int | None = None,
    skip: int = 0,
    limit: int | None = None,
    brackets: bool = False,
    force: bool = False,
    engine: str = "auto",
    workers: int | None = None,
) -> None:
    """Write the rules of a rule set as enumerated text, one a line, or as a table.

    To have them as objects instead, use `packedfmt.open(rules).rules()`.

    Args:
        rules: A path, a URL, a `grpc://` address, or `-` for standard input.
        output: A file, compressed if it ends in `.gz`, `.xz` or `.zst`, or `-` for standard output.
        input_format: The format of `rules`. By default it is known by the content.
        output_format: `enumerated`, or for a table with a row a rule `parquet` or `arrow`. By
            default it is a table only if `output` ends in `.parquet`, `.arrow` or `.feather`.
        max_size: Keep only the rules that join at most this many smallest rules.
        skip: Leave out this many of the rules kept, without unpacking them.
        limit: Write at most this many rules.
        brackets: Write a fragment bank as bracketed trees.
        force: Replace `output` if it exists.
        engine: `kernel` is compiled, and is what `auto` takes. `reference` is plain Python.
        workers: How many threads read an archive. The default is one a core, up to 16.

    Raises:
        UsageError: If `output` is the input, is named for another format, or is a terminal
            that would get a table.
        PackedError: If the input is invalid, `output` exists, or the disk has no room for it.
        OSError: If a file cannot be read or written.

    Examples:
        >>> from packedfmt.commands import count, unpack
        >>> unpack("examples/paper.pl", "five.pl.gz", skip=2, limit=5)
        >>> count("five.pl.gz")
        5
    """
    path = os.fspath(output)
    with text_output(path, [os.fspath(rules)]), ExitStack() as stack:
        format = _output_format(path, output_format, brackets)
        packs = open_rules(rules, input_format, max_size=max_size, workers=workers, engine=engine)
        stack.enter_context(packs)
        file = stack.enter_context(publish_file(path, force=force))
        _widen_pipe(file)
        text = _LineWriter(file, b"" if brackets else enumerated_start(packs.header))
        size = None
        if free_bytes(path) is not None:
            if not packs.rereadable:
                job = WriteJob(packs, packs.options, workers)
                packs = stack.enter_context(spooled(job, packs.label, engine))
            option = "--max-size" if max_size is None else "a smaller --max-size"
            advice = f"keep fewer with {option} or --limit"
            shrinks = format == "parquet"
            size = check_room(packs, path, advice, max_size, skip, limit, compressed=shrinks)
        if format != _TEXT:
            _write_table(file, format, packs, max_size, skip, limit, engine)
            return
        show = not is_terminal(path)
        with progress("unpacking", lambda: (text.size, None if brackets else size), "B", show=show):
            if brackets:
                _write_brackets(packs.rules(max_size, skip=skip, limit=limit), packs.label, text)
            else:
                packs.unpack(text, max_size, skip=skip, limit=limit)
            text.write(b"")


def _output_format(output: str, given: str | None, brackets: bool) -> str:
    if given not in (None, _TEXT, *_TABLE_SUFFIXES):
        raise UsageError(f"--to is {_TEXT}, parquet or arrow, not {given}; 'convert' writes others")
    name = strip_compression(output).lower()
    named = next((table for table, ends in _TABLE_SUFFIXES.items() if name.endswith(ends)), None)
    if named is None and output != "-":
        with suppress(PackedError):  # A name of no format will do.
            if (format := formats.of_name(output)) != "prolog":
                raise UsageError(f"{output}: this command does not write {format}; 'convert' does")
    format = given or named or _TEXT
    if format != _TEXT:
        if brackets:
            raise UsageError(f"--brackets writes text, not {format}")
        if is_terminal(output):
            raise UsageError(f"--to {format} is binary, not for a terminal; name a file with -o")
        from packedfmt.converters.parquet import require_pyarrow  # Late, as text needs none of it.

        require_pyarrow()
    return format


def _write_table(
    file: BinaryIO,
    format: str,
    packs: RuleSet,
    max_size: int | None,
    skip: int,
    limit: int | None,
    engine: str,
) -> None:
    # Late, as they need an extra.
    from packedfmt.converters.parquet.rule_rows import rule_rows
    from packedfmt.converters.parquet.writing import write_table

    schema, rows = rule_rows(packs, max_size, skip, limit, use_kernel=engine != "reference")
    done = 0

    def counted() -> Iterator[Any]:
        nonlocal done
        for batch in rows:
            done += batch.num_rows
            yield batch

    with progress("unpacking", lambda: (done, limit), " rules"):
        write_table(file, schema, counted(), format)


def _write_brackets(rules: Iterable[Rule], label: str, text: "_LineWriter") -> None:
    # Late, as plain unpacking starts sooner without the fragment tools.
    from packedfmt.tools.fragments.brackets import fragment_text

    try:
        for rule in rules:
            text.write(f"{fragment_text(rule)}\n".encode())
    except PackedError as error:
        raise error.locate(path=label) from None


def _widen_pipe(file: BinaryIO) -> None:
    """With Linux's usual 64 KiB, the two ends of a pipe spend their time waking each other."""
    if sys.platform == "linux":
        import fcntl  # Windows has none.

        with suppress(OSError):  # It is no pipe, or may not grow.
            fcntl.fcntl(file.fileno(), fcntl.F_SETPIPE_SZ, 2**20)


class _LineWriter:
    """Counts bytes, and holds the start back so that input that fails at once prints nothing."""

    def __init__(self, file: BinaryIO, start: bytes) -> None:
        self._file = file
        self._start = start
        self.size = 0

    def write(self, lines: bytes | memoryview) -> int:
        if not self.size:
            self.size = self._file.write(self._start)
        written = self._file.write(lines)
        self.size += written
        return written

    def flush(self) -> None:
        self._file.flush()

"""`packedfmt unpack`."""

from __future__ import annotations

import argparse
import sys
from contextlib import ExitStack, suppress
from typing import TYPE_CHECKING, BinaryIO

from packedfmt._base.errors import PackedError, UsageError
from packedfmt._base.output import free_bytes, publish_file
from packedfmt._base.reporting import progress
from packedfmt._base.terminal import is_terminal
from packedfmt.commands.outputs import check_text_output
from packedfmt.core import formats as _formats
from packedfmt.core.text.header import enumerated_start
from packedfmt.core.writing import Job

from ._arguments import add_max_size, add_rules, add_text_output, whole_number
from ._reading import add_workers, open_rules

if TYPE_CHECKING:
    from packedfmt.core.sets.ruleset import RuleSet

SUMMARY = "write the rules as enumerated text, one a line"
EXAMPLE = """\
packedfmt unpack rules.zarr --max-size 3 -o rules.pl.zst
packedfmt unpack rules.zarr --skip 1000000 --limit 10"""


def configure(parser: argparse.ArgumentParser) -> None:
    add_rules(parser)
    add_workers(parser)
    add_max_size(parser)
    parser.add_argument(
        "--skip",
        metavar="N",
        type=whole_number,
        default=0,
        help="leave out the first N rules, without unpacking them",
    )
    parser.add_argument("--limit", metavar="N", type=whole_number, help="write at most N rules")
    parser.add_argument(
        "--brackets",
        action="store_true",
        help="write a fragment bank as bracketed trees, one fragment or pair a line",
    )
    add_text_output(parser)
    parser.add_argument(
        "--engine",
        choices=("auto", "kernel", "reference"),
        default="auto",
        help="the compiled kernel (auto, the default) or plain Python; the bytes are the same",
    )


def run(args: argparse.Namespace) -> None:
    check_text_output(args.output, [args.rules])
    _check_name(args.output)
    with ExitStack() as stack:
        rules = stack.enter_context(open_rules(args, args.engine))
        file = stack.enter_context(publish_file(args.output, force=args.force))
        _widen_pipe(file)
        text = _Text(file, b"" if args.brackets else enumerated_start(rules.header))
        size = None
        if free_bytes(args.output) is not None:
            from packedfmt.commands.room import check_room, spooled

            if not rules.rereadable:
                job = Job(rules, rules.options, args.workers)
                rules = stack.enter_context(spooled(job, rules.label, args.engine))
            option = "--max-size" if args.max_size is None else "a smaller --max-size"
            advice = f"keep fewer with {option} or --limit"
            size = check_room(rules, args.output, advice, args.max_size, args.skip, args.limit)
        show = not is_terminal(args.output)
        with progress(
            "unpacking", lambda: (text.size, None if args.brackets else size), "B", show=show
        ):
            if args.brackets:
                _write_brackets(rules, args, text)
            else:
                rules.unpack(text, args.max_size, skip=args.skip, limit=args.limit)
            text.write(b"")


def _check_name(output: str) -> None:
    if output != "-":
        with suppress(PackedError):  # A name of no format will do.
            if (format := _formats.of_name(output)) != "prolog":
                raise UsageError(f"{output}: this command does not write {format}; 'convert' does")


def _write_brackets(rules: RuleSet, args: argparse.Namespace, text: _Text) -> None:
    from packedfmt.tools.fragments.brackets import fragment_text

    try:
        for rule in rules.rules(args.max_size, skip=args.skip, limit=args.limit):
            text.write(f"{fragment_text(rule)}\n".encode())
    except PackedError as error:
        raise error.locate(path=rules.label) from None


def _widen_pipe(file: BinaryIO) -> None:
    """With Linux's usual 64 KiB, the two ends of a pipe spend their time waking each other."""
    if sys.platform == "linux":
        import fcntl

        with suppress(OSError):  # It is no pipe, or may not grow.
            fcntl.fcntl(file.fileno(), fcntl.F_SETPIPE_SZ, 2**20)


class _Text:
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

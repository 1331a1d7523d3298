"""`packedfmt conformance`."""

from __future__ import annotations

import argparse
import os
import shlex
import sys
from contextlib import ExitStack, closing
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .._errors import excerpt
from ._arguments import UsageError, positive_number
from ._progress import progress
from ._terminal import counted, printable, say

if TYPE_CHECKING:
    from conformance.verdicts import Check

SUMMARY = "test another reader, writer, client or server against the specification"
EXAMPLE = """\
packedfmt conformance -- ./my-reader
packedfmt conformance --level core --only R4.2 --fail-fast -- node reader.js
packedfmt conformance --writer stream -- ./my-converter
packedfmt conformance grpc://127.0.0.1:50051
packedfmt conformance --export cases"""

_FORMS = ("prolog", "stream", "archive", "zip")


def configure(parser: argparse.ArgumentParser) -> None:
    parser.usage = "%(prog)s [OPTIONS] -- COMMAND...\n       %(prog)s [OPTIONS] grpc://HOST:PORT"
    add = parser.add_argument
    add(
        "command",
        metavar="COMMAND",
        nargs="*",
        help="a program with the interface of SPEC.md section 14, or a server's address",
    )
    add(
        "--level",
        action="append",
        default=[],
        help="core, stream, archive, service or an extension; repeatable (default: the first three)",
    )
    add(
        "--writer",
        metavar="FORMAT",
        action="append",
        default=[],
        choices=_FORMS,
        help=f"test writing instead, of the cases of --level, as: {', '.join(_FORMS)}; repeatable",
    )
    add(
        "--only",
        metavar="PATTERN",
        action="append",
        default=[],
        help="keep the cases of this name (* is a wildcard), requirement or section; repeatable",
    )
    add("--skip", metavar="PATTERN", action="append", default=[], help="leave such cases out")
    add("--list", action="store_true", help="print the chosen cases, and run none")
    add("--known-failures", metavar="FILE", help="the cases that must fail, one name to a line")
    add("--fail-fast", action="store_true", help="stop at the first failure")
    add("--jobs", metavar="N", type=positive_number, help="cases at once (default: one per core)")
    add(
        "--timeout",
        metavar="SECONDS",
        type=_seconds,
        default=60,
        help="take a longer call for a hang (default: 60)",
    )
    add("--junit", metavar="FILE", help="also write the results as JUnit XML")
    add("--export", metavar="DIR", help="copy all the cases to a new folder, and run none")
    add("--cases", metavar="DIR", type=Path, help="use the cases of this folder, as from --export")


def run(args: argparse.Namespace) -> int:
    from ..conformance import checks, manifest

    folder = (args.cases or manifest.FOLDER).absolute()
    if args.export is not None:
        if args.command or args.level or args.writer or args.only or args.skip or args.list:
            raise UsageError("--export copies all the cases, and takes no command or filter")
        _export(folder, args.export)
        return 0
    if not (args.command or args.list):
        raise UsageError("give a command after --, or a server's address")
    chosen = _chosen(args, folder)
    if args.list:
        for check in chosen:
            fields = check.name, check.level, check.section, ",".join(check.requirements)
            print(*map(printable, (*fields, check.about)), sep="\t")
        return 0
    known: set[str] = set()
    if args.known_failures is not None:
        from ..conformance.runner import known_failures

        known = known_failures(args.known_failures, checks.names(folder))
    return _test(args, chosen, known)


def _seconds(text: str) -> float:
    try:
        if 0 < float(text) <= 10**6:
            return float(text)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"{excerpt(text)} is not a number above 0, up to a million")


def _is_server(args: argparse.Namespace) -> bool:
    return bool(args.command) and args.command[0].startswith(("grpc://", "grpcs://"))


def _export(folder: Path, target: str) -> None:
    from shutil import copytree

    if Path(target).exists() and not (Path(target).is_dir() and not any(Path(target).iterdir())):
        raise UsageError(f"{target} exists, and is not an empty folder")
    copytree(folder, target, dirs_exist_ok=True)


def _chosen(args: argparse.Namespace, folder: Path) -> list[Check[Any]]:
    from ..conformance import checks

    levels = checks.levels(folder)
    for level in args.level:
        if level not in levels:
            raise UsageError(f"there is no level {excerpt(level)}; choose from {', '.join(levels)}")
    offered: list[Check[Any]]
    if _is_server(args):
        if args.writer or args.command[1:]:
            raise UsageError("a server's address takes no --writer and no further words")
        offered = checks.for_server(args.level, folder)
    else:
        offered = checks.for_program(args.level or checks.FILE_LEVELS, args.writer, folder)
    for pattern in (*args.only, *args.skip):
        if not checks.matching(offered, [pattern]):
            raise UsageError(f"{excerpt(pattern)} fits no case of these levels; --list shows them")
    chosen = checks.matching(offered, args.only, args.skip)
    if not chosen:
        raise UsageError("these levels and filters leave no case")
    return chosen


def _test(args: argparse.Namespace, chosen: list[Check[Any]], known: set[str]) -> int:
    from ..conformance import report, runner

    results: list[runner.Result] = []
    with ExitStack() as stack:
        subject = stack.enter_context(closing(_subject(args)))
        # Opened first, so that a bad name does not cost a whole run.
        junit = None if args.junit is None else stack.enter_context(Path(args.junit).open("wb"))
        jobs = args.jobs or min(os.cpu_count() or 1, 16)
        coming = runner.run(chosen, subject, jobs=jobs, known=known, fail_fast=args.fail_fast)
        with closing(coming), progress("testing", lambda: (len(results), len(chosen)), " cases"):
            for result in coming:
                results.append(result)
                if result.bad:
                    _show(report.explanation(result, args.command, _rerun(args, result.check)))
        if junit:
            junit.write(report.junit(results, args.command))
    _show(report.summary(results), end="")
    if len(results) < len(chosen):
        say(f"stopped with {counted(len(chosen) - len(results), 'case')} still to run")
    return int(any(result.bad for result in results))


def _subject(args: argparse.Namespace) -> Any:
    if _is_server(args):
        from ..conformance.remote import Remote

        return Remote(args.command[0], args.timeout)
    from ..conformance.calling import Command

    return Command(args.command, args.timeout)


def _rerun(args: argparse.Namespace, check: Check[Any]) -> str:
    words = ["packedfmt", "conformance", "--only", check.name]
    for option, values in ("--level", args.level), ("--writer", args.writer):
        words += [word for value in values for word in (option, value)]
    if args.cases:
        words += ["--cases", str(args.cases)]
    return shlex.join([*words, *([] if _is_server(args) else ["--"]), *args.command])


def _show(lines: list[str], end: str = "\n") -> None:
    if sys.stdout.isatty() and sys.stderr.isatty():
        print("\r\x1b[K", end="")  # Over the progress bar.
    try:
        print(*map(printable, lines), sep="\n", end=f"\n{end}", flush=True)
    except BrokenPipeError:
        pass  # The exit code must still tell whether the cases passed.

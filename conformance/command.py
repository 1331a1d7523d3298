"""What `packedfmt conformance` does with its arguments."""

from __future__ import annotations

import argparse
import os
import shlex
import sys
from contextlib import ExitStack, closing, suppress
from pathlib import Path
from shutil import copytree
from typing import Any

from packedfmt._base.errors import UsageError, excerpt
from packedfmt._base.reporting import progress
from packedfmt._base.terminal import counted, flush, printable, say
from packedfmt.core.service.extra import require_grpc

from . import checks, manifest, report, runner
from .calling import Command
from .verdicts import Check


def run(args: argparse.Namespace) -> int:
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
        known = runner.known_failures(args.known_failures, checks.names(folder))
    return _test(args, chosen, known)


def _is_server(args: argparse.Namespace) -> bool:
    return bool(args.command) and args.command[0].startswith(("grpc://", "grpcs://"))


def _export(folder: Path, target: str) -> None:
    if Path(target).exists() and not (Path(target).is_dir() and not any(Path(target).iterdir())):
        raise UsageError(f"{target} exists, and is not an empty folder")
    copytree(folder, target, dirs_exist_ok=True)


def _offered(args: argparse.Namespace, folder: Path) -> list[Check[Any]]:
    levels = checks.levels(folder)
    for level in args.level:
        if level not in levels:
            raise UsageError(f"there is no level {excerpt(level)}; choose from {', '.join(levels)}")
    if _is_server(args):
        if args.writer or args.command[1:] or set(args.level) & set(checks.FILE_LEVELS):
            raise UsageError("a server takes no --writer, no level of files and no further words")
        return checks.for_server(args.level, folder)
    return checks.for_program(args.level or checks.FILE_LEVELS, args.writer, folder)


def _chosen(args: argparse.Namespace, folder: Path) -> list[Check[Any]]:
    offered = _offered(args, folder)
    for pattern in (*args.only, *args.skip):
        if not checks.matching(offered, [pattern]):
            raise UsageError(f"{excerpt(pattern)} fits no case of these levels; --list shows them")
    chosen = checks.matching(offered, args.only, args.skip)
    if not chosen:
        raise UsageError("these levels and filters leave no case")
    return chosen


def _test(args: argparse.Namespace, chosen: list[Check[Any]], known: set[str]) -> int:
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
        require_grpc()
        from .remote import Remote

        return Remote(args.command[0], args.timeout)
    return Command(args.command, args.timeout)


def _rerun(args: argparse.Namespace, check: Check[Any]) -> str:
    words = ["packedfmt", "conformance", "--only", check.name]
    for option, values in ("--level", args.level), ("--writer", args.writer):
        words += [word for value in values for word in (option, value)]
    if args.cases:
        words += ["--cases", str(args.cases)]
    if args.timeout != 60:
        words += ["--timeout", f"{args.timeout:g}"]
    return shlex.join([*words, *([] if _is_server(args) else ["--"]), *args.command])


def _show(lines: list[str], end: str = "\n") -> None:
    if sys.stdout.isatty() and sys.stderr.isatty():
        print("\r\x1b[K", end="")  # Over the progress bar.
    # With nobody reading, the exit code must still tell whether the cases passed.
    with suppress(BrokenPipeError):
        try:
            print(*map(printable, lines), sep="\n", end=f"\n{end}")
        finally:
            flush(sys.stdout)

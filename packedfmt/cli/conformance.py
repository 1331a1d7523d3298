"""`packedfmt conformance`."""

import argparse
import shlex
import sys
from contextlib import closing, suppress
from pathlib import Path

from packedfmt._base.errors import UsageError, excerpt
from packedfmt._base.terminal import counted, flush, printable, say
from packedfmt.commands import conformance, conformance_cases, conformance_export
from packedfmt.conformance import checks, report
from packedfmt.conformance.writers import FORMS

from ._arguments import positive_number

SUMMARY = "test another reader, writer, client or server against the specification"
EXAMPLE = """\
packedfmt conformance -- ./my-reader
packedfmt conformance --level core --only R4.2 --fail-fast -- node reader.js
packedfmt conformance --writer stream -- ./my-converter
packedfmt conformance grpc://127.0.0.1:50051
packedfmt conformance --export cases"""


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
        help="core, stream, archive, compact, service or an extension; repeatable "
        "(default: first three)",
    )
    add("--profile", metavar="NAME", help="listing: for a reader that neither counts nor skips")
    add(
        "--writer",
        metavar="FORMAT",
        action="append",
        default=[],
        choices=FORMS,
        help=f"test writing instead, of the cases of --level, as: {', '.join(FORMS)}; repeatable",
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
    names = "command", "level", "profile", "writer", "only", "skip"
    choice = {name: getattr(args, name) for name in names}
    if args.export is not None:
        if any(choice.values()) or args.list:
            raise UsageError("--export copies all the cases, and takes no command or filter")
        conformance_export(args.export, cases=args.cases)
        return 0
    if args.list:
        for check in conformance_cases(**choice, cases=args.cases):
            fields = check.name, check.level, check.section, ",".join(check.requirements)
            print(*map(printable, (*fields, check.about)), sep="\t")
        return 0
    del args.export, args.list
    results = []
    with closing(conformance(**vars(args))) as coming:
        for result in coming:
            results.append(result)
            if result.bad:
                _show(report.explanation(result, args.command, _rerun(args, result.check.name)))
    _show(report.summary(results), end="")
    failed = any(result.bad for result in results)
    if failed and (left := len(conformance_cases(**choice, cases=args.cases)) - len(results)):
        say(f"stopped with {counted(left, 'case')} still to run")
    return int(failed)


def _rerun(args: argparse.Namespace, name: str) -> str:
    words = ["packedfmt", "conformance", "--only", name]
    for option, values in ("--level", args.level), ("--writer", args.writer):
        words += [word for value in values for word in (option, value)]
    if args.profile:
        words += ["--profile", args.profile]
    if args.cases:
        words += ["--cases", str(args.cases)]
    if args.timeout != 60:
        words += ["--timeout", f"{args.timeout:g}"]
    return shlex.join([*words, *([] if checks.is_server(args.command) else ["--"]), *args.command])


def _show(lines: list[str], end: str = "\n") -> None:
    if sys.stdout.isatty() and sys.stderr.isatty():
        print("\r\x1b[K", end="")  # Over the progress bar.
    # With nobody reading, the exit code must still tell whether the cases passed.
    with suppress(BrokenPipeError):
        try:
            print(*map(printable, lines), sep="\n", end=f"\n{end}")
        finally:
            flush(sys.stdout)


def _seconds(text: str) -> float:
    try:
        if 0 < float(text) <= 10**6:
            return float(text)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"{excerpt(text)} is not a number above 0, up to a million")

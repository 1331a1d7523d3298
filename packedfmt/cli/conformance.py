"""`packedfmt conformance`."""

from __future__ import annotations

import argparse
from importlib import import_module
from pathlib import Path

from packedfmt._base.errors import excerpt

from ._arguments import positive_number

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
        help="core, stream, archive, service or an extension; repeatable (default: first three)",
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
    return int(import_module("packedfmt.conformance.command").run(args))


def _seconds(text: str) -> float:
    try:
        if 0 < float(text) <= 10**6:
            return float(text)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"{excerpt(text)} is not a number above 0, up to a million")

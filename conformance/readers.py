"""The checks of a reader: each case's runs, on its file."""

from __future__ import annotations

import io
from functools import partial
from pathlib import Path

from packedfmt._base.errors import PackedError
from packedfmt.core import opening

from .calling import Program
from .judging import Expected, expect, rule_lines
from .manifest import Call, Case
from .repeats import expanded
from .verdicts import Check


def check(case: Case, folder: Path) -> Check[Program]:
    def test(program: Program) -> None:
        with expanded(folder / case.input) as path:
            for run in case.runs:
                expect(program, arguments(run, str(path)), expected(case, run, folder))

    level = "+".join((case.level, *case.features))
    return Check(case.name, case.about, level, case.section, case.requirements, test)


def arguments(run: Call, rules: str) -> list[str]:
    words = [run.command, rules]
    for option, value in ("--max-size", run.max_size), ("--skip", run.skip), ("--limit", run.limit):
        if value is not None:
            words += [option, value]
    return [*words, "--each"] if run.each else words


def expected(case: Case, run: Call, folder: Path) -> Expected:
    text = None if run.text is None else run.text.encode()
    return Expected(
        text=text if run.output is None else (folder / run.output).read_bytes(),
        sha256=run.sha256,
        recover=partial(_own_output, folder / case.input, run),
        errors=run.errors,
        before=run.before.encode(),
        mentions=run.mentions,
        rules=run.command == "unpack",
    )


def _own_output(path: Path, run: Call) -> bytes:
    max_size, skip, limit = (
        None if n is None else int(n) for n in (run.max_size, run.skip, run.limit)
    )
    output = io.BytesIO()
    try:
        with expanded(path) as whole, opening.open(whole) as rules:
            if run.command == "unpack":
                rules.unpack(output, max_size, skip=skip or 0, limit=limit)
            elif run.each:
                output.writelines(f"{name}\t{n}\n".encode() for name, n in rules.counts(max_size))
            else:
                output.write(b"%d\n" % rules.count(max_size))
    except PackedError:
        return b""
    return rule_lines(output.getvalue()) if run.command == "unpack" else output.getvalue()

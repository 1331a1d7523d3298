"""The checks of a writer: it converts a valid case, and what it wrote is checked in full."""

from __future__ import annotations

import json
import zipfile
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial
from itertools import zip_longest
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from packedfmt._base.errors import PackedError
from packedfmt.core import opening
from packedfmt.core.model import Constraint, Pack
from packedfmt.core.model.description import PREFIX
from packedfmt.core.model.header import Header

from .calling import Program
from .difference import first_difference
from .judging import Expected, expect, noting_arguments
from .manifest import SCORES, Case
from .repeats import expanded
from .strict_stream import check_spelling
from .strict_text import check_syntax
from .verdicts import Check, Failure, FailureKind

_ZSTD_CHECKSUM_FLAG = 4


def _check_text(path: Path) -> None:
    check_syntax(path.read_bytes())


def _check_stream(path: Path) -> None:
    _check_start(path, b"\x89PKD")
    check_spelling(path)


def _check_zip(path: Path) -> None:
    _check_start(path, b"PK")
    with zipfile.ZipFile(path) as file:
        top = zipfile.Path(file)
        _check_frames(next(p for p in (top, *top.iterdir()) if (p / "zarr.json").exists()))


def _check_start(path: Path, magic: bytes) -> None:
    with path.open("rb") as file:
        if file.read(len(magic)) != magic:
            raise PackedError("not-packedfmt", "is compressed, which a reader need not accept")


def _check_frames(top: Path | zipfile.Path) -> None:
    """The one part of R7.3 that `verify` leaves out, as readers do not depend on it."""
    manifest = json.loads((top / "zarr.json").read_bytes())["attributes"]["packedfmt"]
    for segment in {segment["name"] for segment in manifest["segments"]}:
        description = json.loads((top / segment / "zarr.json").read_bytes())
        for name, array in description["attributes"]["packedfmt"]["arrays"].items():
            if name == "remarks" and not (top / segment / name / "c.0.0").exists():
                continue  # A copy may leave it out (spec/scores.md section 18.5).
            shard, start = (top / segment / name / "c.0.0").read_bytes(), 0
            for row, (size, _) in enumerate(array["chunks"]):
                if not shard[start + 4] & _ZSTD_CHECKSUM_FLAG:
                    cause = f"row {row} of {segment}/{name} is a frame without zstd's checksum"
                    raise PackedError("malformed", cause)
                start += size


class _WrittenFormat(NamedTuple):
    suffix: str
    section: str
    #: What is checked beyond R1.1, and by what.
    requirements: tuple[str, ...]
    inspect: Callable[[Path], None]


FORMS = {
    "prolog": _WrittenFormat(".pl", "5.5", ("R5.8",), _check_text),
    "stream": _WrittenFormat(".packed", "6", ("R6.11",), _check_stream),
    "archive": _WrittenFormat(".zarr", "7.3", ("R7.3",), _check_frames),
    "zip": _WrittenFormat(".zarr.zip", "7.3", ("R7.3",), _check_zip),
}


#: What the cases of the level `scores` are converted to, by their level of files.
_OWN_FORMS = {"core": "prolog", "stream": "stream", "archive": "archive", "compact": "stream"}


def applies_to(case: Case) -> bool:
    """Whether every reader of the case's level must be able to read it."""
    return case.valid and all(set(run.errors) <= {"too-tangled"} for run in case.runs)


def check(case: Case, folder: Path, format: str) -> Check[Program]:
    form, test = FORMS[format], partial(_convert, case, folder, format)
    level, about = f"write-{format}", f"Convert to {form.suffix}: {case.about}"
    requirements = (
        "R1.1",
        *form.requirements,
        *(case.requirements if SCORES in case.features else ()),
    )
    return Check(f"{level}/{case.name}", about, level, form.section, requirements, test)


def copy_check(case: Case, folder: Path) -> Check[Program]:
    """A case of the level `scores`, valid or not, is converted to its own form."""
    test = partial(_convert, case, folder, _OWN_FORMS[case.level])
    level = "+".join((case.level, *case.features))
    return Check(case.name, case.about, level, case.section, case.requirements, test)


def _convert(case: Case, folder: Path, format: str, program: Program) -> None:
    with (
        expanded(folder / case.input) as source,
        TemporaryDirectory(prefix="packedfmt-") as scratch,
    ):
        output = Path(scratch, f"out{FORMS[format].suffix}")
        arguments = ["convert", str(source), "-o", str(output)]
        with noting_arguments([*arguments[:-1], output.name]):
            if case.valid:
                expect(program, arguments, Expected(text=b"", rules=False))
                _judge(source, output, format, remarks=SCORES in case.features)
            else:
                expect(program, arguments, Expected(errors=case.runs[0].errors, rules=False))


def _judge(source: Path, output: Path, format: str, *, remarks: bool) -> None:
    """`remarks` says that scores, notes and the description have to be kept."""
    if not output.exists():
        raise Failure(FailureKind.BAD_FILE, f"it succeeded, but did not write {output.name}")
    with opening.open(source) as given:
        header, packs = given.header, list(given)
    try:
        with opening.open(output) as written:
            if written.format != format:
                raise PackedError("not-packedfmt", f"the form is {written.format}, not {format}")
            written.verify()
            FORMS[format].inspect(output)
            _compare_headers(header, written.header, described=remarks)
            for position, (wanted, found) in enumerate(zip_longest(packs, written)):
                compare_packs(position, wanted, found, remarks=remarks)
    except (PackedError, OSError, zipfile.BadZipFile) as error:
        raise Failure(FailureKind.BAD_FILE, str(error).replace(str(output), output.name)) from None


def _compare_headers(wanted: Header, found: Header, *, described: bool) -> None:
    def text(header: Header) -> bytes:
        parts = [f"features {sorted(set(header.features))}\n"]
        options = sorted(header.options.items()) if described else []
        parts += [f"option {item!r}\n" for item in options if item[0].startswith(PREFIX)]
        parts += [f"type {item!r}\n" for item in header.types]
        return "".join(parts + [f"table {item!r}\n" for item in header.tables]).encode()

    if (one := text(wanted)) != (other := text(found)):
        difference = first_difference(one, other, "part")
        raise Failure(FailureKind.WRONG_PACKS, "the header differs:", *difference)


def compare_packs(
    position: int, wanted: Pack | None, found: Pack | None, *, remarks: bool = False
) -> None:
    if wanted is None or found is None:
        fault = "is one too many" if wanted is None else "is missing"
        raise Failure(FailureKind.WRONG_PACKS, f"pack {position:,} {fault}")
    if remarks and (one := _remark_lines(wanted)) != (other := _remark_lines(found)):
        heading = f"the scores or notes of pack {position:,} differ:"
        raise Failure(FailureKind.WRONG_PACKS, heading, *first_difference(one, other, "part"))
    if wanted != found and (wanted := _with_roots(wanted)) != (found := _with_roots(found)):
        texts = ("".join(f"{part}\n" for part in _parts(pack)).encode() for pack in (wanted, found))
        one, other = texts
        heading = f"pack {position:,} differs, as its id, roots, statements and constraints show:"
        raise Failure(FailureKind.WRONG_PACKS, heading, *first_difference(one, other, "part"))


def _remark_lines(pack: Pack) -> bytes:
    lines = [f"score {item!r}\n" for item in pack.scores.items()]
    return "".join(lines + [f"note {item!r}\n" for item in pack.notes.items()]).encode()


def _with_roots(pack: Pack) -> Pack:
    """Listing every shared context means the same as listing none (SPEC.md section 2.2).

    Scores and notes are left out, as only the level `scores` has to keep them.
    """
    trees = [
        {c for dep in side.deps for c in (dep.parent, *dep.optional, *dep.obligatory)}
        for side in (pack.source, pack.target)
        if side.deps
    ]
    roots = pack.roots or tuple(sorted(set.intersection(*trees)))
    return replace(pack, roots=roots, scores={}, notes={})


def _parts(pack: Pack) -> Iterator[str]:
    yield f"id {pack.id!r}"
    yield f"roots {list(pack.roots)}"
    for name, side in ("source", pack.source), ("target", pack.target):
        for parent, optional, obligatory in side.deps:
            yield f"{name} dep({parent},{list(optional)},{list(obligatory)})"
        yield from _constraints(name, side.constraints)
    properties = pack.properties
    yield from _constraints("context", properties.context)
    for place, constraints in enumerate(properties.filters):
        yield f"filter {place}"
        yield from _constraints("filter", constraints)
    yield f"optional {properties.optional}, weight {properties.weight!r}"
    yield from (f"flag {flag!r}" for flag in properties.flags)


def _constraints(role: str, constraints: Iterable[Constraint]) -> Iterator[str]:
    for label, relation, subject, value in constraints:
        yield f"{role} cf({label},{relation!r}({subject},{value!r}))"

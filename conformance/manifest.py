"""The cases, as `cases/manifest.json` lists them."""

from __future__ import annotations

import json
from dataclasses import dataclass
from pathlib import Path

from packedfmt._base.errors import PackedError

FOLDER = Path(__file__).with_name("cases")
MANIFEST = "manifest.json"
#: A further level, as a feature is, though no rule set declares it. Its cases call `convert`.
SCORES = "scores"


@dataclass(frozen=True, slots=True, kw_only=True)
class Call:
    """One call of the interface of SPEC.md section 14, and what it must give."""

    #: "unpack", "count" or "convert".
    command: str
    #: Decimal strings, as they can pass 64 bits.
    max_size: str | None = None
    skip: str | None = None
    limit: str | None = None
    each: bool = False
    #: What a valid case prints, without the preamble: a file's name, or the text itself, or, where
    #: it is too long to keep, its SHA-256.
    output: str | None = None
    text: str | None = None
    sha256: str | None = None
    #: The names that a refusal may give. With an output as well, either ending is right.
    errors: tuple[str, ...] = ()
    #: The lines that may be printed before a refusal, or any first part of them.
    before: str = ""
    #: What a refusal must say besides the error's name, such as the name of a feature.
    mentions: str | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class Case:
    name: str
    about: str
    level: str
    #: The extensions whose levels the case needs as well.
    features: tuple[str, ...] = ()
    section: str
    #: The tags of the requirements that it tests, such as "R6.3".
    requirements: tuple[str, ...]
    valid: bool
    #: Whether a stream's fault lies in a pack, though its error could also be that of a frame.
    portable: bool = False
    #: A file or a folder, relative to the manifest. Open it through `repeats.expanded`.
    input: str
    runs: tuple[Call, ...]


def load(folder: Path = FOLDER) -> list[Case]:
    path = folder / MANIFEST
    try:
        return _cases(path.read_bytes())
    except (ValueError, TypeError, KeyError, AttributeError, RecursionError) as error:
        cause = f"is not a manifest of cases ({type(error).__name__}: {error})"
        raise PackedError("malformed", cause, path=str(path)) from None


def _cases(data: bytes) -> list[Case]:
    cases = []
    for fields in json.loads(data)["cases"]:
        runs = [Call(**run | {"errors": tuple(run.get("errors", ()))}) for run in fields["runs"]]
        lists = {key: tuple(fields.get(key, ())) for key in ("features", "requirements")}
        cases.append(Case(**fields | lists | {"runs": tuple(runs)}))
    return cases

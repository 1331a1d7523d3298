"""Collects the drafts, and turns them into the files of `cases/`."""

from __future__ import annotations

import hashlib
import importlib
import json
import pkgutil
from collections.abc import Iterable, Iterator
from dataclasses import asdict, replace
from pathlib import Path

from ..manifest import MANIFEST, Call, Case
from ..repeats import SUFFIX, Repeats
from .draft import Draft, RawSet
from .forms import in_every_form

_SUFFIXES = {"core": ".pl", "stream": ".packed", "archive": ".zarr", "compact": ".packed"}
#: Output up to the first size stands in the manifest, and up to the second in a file.
_INLINE_BYTES = 400
_FILE_BYTES = 12_000
#: The one file in the folder that is not generated.
_README = "README.md"


def drafts() -> Iterator[Draft]:
    return in_every_form(declared())


def declared() -> Iterator[Draft]:
    for found in pkgutil.walk_packages([str(Path(__file__).parent)], f"{__package__}."):
        if not found.name.endswith("__main__"):
            cases = getattr(importlib.import_module(found.name), "cases", None)
            if callable(cases):
                yield from cases()


def render(every: Iterable[Draft]) -> dict[str, bytes]:
    """Each file's bytes, by its path from the manifest."""
    files: dict[str, bytes] = {}
    cases: dict[str, Case] = {}
    for draft in every:
        name = f"{draft.level}/{'valid' if draft.valid else 'invalid'}/{draft.name}"
        if name in cases:
            raise ValueError(f"two cases are called {name}")
        path = name + _SUFFIXES[draft.level]
        if isinstance(draft.input, bytes):
            path += ".zip" * (draft.level == "archive")
            files[path] = draft.input
        elif isinstance(draft.input, Repeats):
            path += SUFFIX
            files[path] = draft.input.listing()
        else:
            assert not isinstance(draft.input, RawSet)
            files |= {f"{path}/{member}": data for member, data in draft.input.items()}
        cases[name] = Case(
            name=name,
            about=draft.about,
            level=draft.level,
            features=draft.features,
            section=draft.section,
            requirements=tuple(sorted(set(draft.tags.split()))),
            valid=draft.valid,
            portable=draft.portable and draft.level == "stream",
            input=path,
            runs=tuple(_stored(run, f"{name}.{i}.out", files) for i, run in enumerate(draft.runs)),
        )
    lines = ",\n".join(_json(cases[name]) for name in sorted(cases))
    files[MANIFEST] = f'{{"cases": [\n{lines}\n]}}\n'.encode()
    return files


def _stored(run: Call, path: str, files: dict[str, bytes]) -> Call:
    data = (run.text or "").encode()
    if len(data) <= _INLINE_BYTES:
        return run
    if len(data) > _FILE_BYTES:
        return replace(run, text=None, sha256=hashlib.sha256(data).hexdigest())
    files[path] = data
    return replace(run, text=None, output=path)


def _json(case: Case) -> str:
    usual = asdict(Call(command=""))
    fields = {key: value for key, value in asdict(case).items() if value != ()}
    if not case.portable:
        del fields["portable"]
    fields["runs"] = [{k: v for k, v in run.items() if v != usual[k]} for run in fields["runs"]]
    return json.dumps(fields, separators=(",", ":"))


def read(folder: Path) -> dict[str, bytes]:
    """The generated files that `folder` has now."""
    paths = [path for path in folder.rglob("*") if path.is_file() and path != folder / _README]
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in paths}


def write(files: dict[str, bytes], folder: Path) -> None:
    """Makes `folder` hold just these files, and touches only those that differ."""
    old = read(folder)
    for name, data in files.items():
        if old.get(name) != data:
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_bytes(data)
    for name in old.keys() - files.keys():
        (folder / name).unlink()
    for path in sorted(folder.rglob("*"), reverse=True):
        if path.is_dir() and not any(path.iterdir()):
            path.rmdir()

"""Writing the OUT of a command."""

from __future__ import annotations

import argparse
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from pathlib import Path

import packedfmt

from .. import Pack, RuleSet, _formats
from .._errors import PackedError
from ._arguments import UsageError
from ._progress import progress
from ._terminal import is_terminal

_BINARY_FORMATS = ("archive", "stream", "zip")
_BINARY_SUFFIXES = (".zarr", ".zarr.zip", ".packed")


def write_packs(
    args: argparse.Namespace,
    packs: Iterable[Pack],
    options: Mapping[str, str],
    inputs: Iterable[str],
) -> None:
    """Write to the output of `add_output`. Not even --force replaces one of `inputs`."""
    format = output_format(args)
    on_terminal = is_terminal(args.output)
    if on_terminal and format in _BINARY_FORMATS:
        raise UsageError(f"--to {format} is binary, not for a terminal; redirect it or name a file")
    _spare(inputs, args.output)
    # A rule set knows how far it has got, and out of how much.
    source = packs if isinstance(packs, RuleSet) else _Tally(packs)
    unit = " packs" if isinstance(source, _Tally) else ""
    with progress("writing", source.progress, unit, show=not on_terminal):
        packedfmt.write(args.output, source, format=format, force=args.force, options=options)


def check_text_output(args: argparse.Namespace, inputs: Iterable[str]) -> None:
    """Refuse an output of `add_text_output` that is one of `inputs` or is named as packs are."""
    if args.output.lower().rstrip("/").endswith(_BINARY_SUFFIXES):
        raise UsageError(f"{args.output}: this command writes text; 'convert' writes that form")
    _spare(inputs, args.output)


def output_format(args: argparse.Namespace) -> str:
    output = args.output
    try:
        return args.output_format or ("prolog" if output == "-" else _formats.of_name(output))
    except PackedError as error:
        raise UsageError(f"{output}: {error.cause} with --to") from None


def _spare(inputs: Iterable[str], output: str) -> None:
    for name in inputs:
        with suppress(OSError):
            if "-" not in (name, output) and Path(output).is_file() and Path(name).samefile(output):
                raise UsageError(f"{output} is an input, and would be lost; name another output")


class _Tally:
    """Packs that are counted as they pass."""

    def __init__(self, packs: Iterable[Pack]) -> None:
        self._packs = packs
        self._done = 0

    def __iter__(self) -> Iterator[Pack]:
        for pack in self._packs:
            yield pack
            self._done += 1

    def progress(self) -> tuple[int, None]:
        return self._done, None

"""Writing the OUT of a command."""

from __future__ import annotations

import argparse
from collections.abc import Iterable, Mapping
from contextlib import ExitStack, suppress
from pathlib import Path

from .. import Pack, RuleSet, _formats
from .._errors import PackedError
from .._header import Header
from .._output import free_bytes, strip_compression
from ..sets.addresses import local_output
from ..sets.joining import Joined
from ..sets.writing import NOT_APPENDABLE, Job
from ._arguments import UsageError
from ._lost_options import archived_options, warn_of_lost_options
from ._progress import progress
from ._terminal import is_terminal

_BINARY_FORMATS = ("archive", "stream", "zip")
_BINARY_SUFFIXES = (".zarr", ".zip", ".packed")


def write_packs(
    args: argparse.Namespace,
    packs: Iterable[Pack],
    options: Mapping[str, str],
    inputs: Iterable[str],
    header: Header | None = None,
) -> None:
    """Write to the output of `add_output`. Not even --force replaces one of `inputs`."""
    format = output_format(args)
    on_terminal = is_terminal(args.output)
    if on_terminal and format in _BINARY_FORMATS:
        raise UsageError(f"--to {format} is binary, not for a terminal; redirect it or name a file")
    if args.append and format != _formats.ARCHIVE:
        raise UsageError(f"{args.output}: {NOT_APPENDABLE}")
    _spare(inputs, args.output)
    parts = packs.options_of_parts() if isinstance(packs, Joined) else [options]
    if args.append:
        parts += archived_options(args.output)
    with ExitStack() as stack:
        if _may_overfill(args, format, packs):
            from ._room import check_room, spooled

            if not (isinstance(packs, RuleSet) and packs.rereadable):
                label = packs.label if isinstance(packs, RuleSet) else None
                packs = stack.enter_context(spooled(Job(packs, options, None, header), label))
            advice = "keep them packed, or take fewer with 'unpack --max-size'"
            check_room(packs, args.output, advice)
        job = Job(packs, options, args.workers, header)
        # A rule set knows out of how much it has got so far.
        unit = "" if isinstance(packs, RuleSet) else " packs"
        with progress("writing", job.progress, unit, show=not on_terminal):
            written = job.write(args.output, format, force=args.force, append=args.append)
    if written:
        warn_of_lost_options(args.output, format, parts)


def _may_overfill(args: argparse.Namespace, format: str, packs: Iterable[Pack]) -> bool:
    """Whether packs are about to be unpacked onto a disk."""
    if not _formats.holds_bare_rules(format) or free_bytes(args.output) is None:
        return False
    if isinstance(packs, RuleSet) and _formats.holds_bare_rules(packs.format):
        return False
    # An output that is in the way is refused before any work.
    return args.force or not Path(args.output).exists()


def check_text_output(args: argparse.Namespace, inputs: Iterable[str]) -> None:
    """Refuse an output of `add_text_output` that is one of `inputs` or is named as packs are."""
    if strip_compression(local_output(args.output)).lower().rstrip("/").endswith(_BINARY_SUFFIXES):
        raise UsageError(f"{args.output}: this command writes text; 'convert' writes that form")
    _spare(inputs, args.output)


def output_format(args: argparse.Namespace) -> str:
    output = local_output(args.output)
    try:
        return args.output_format or ("prolog" if output == "-" else _formats.of_name(output))
    except PackedError as error:
        raise UsageError(f"{output}: {error.cause} with --to") from None


def _spare(inputs: Iterable[str], output: str) -> None:
    for name in inputs:
        with suppress(OSError):
            if "-" not in (name, output) and (what := _overlap(Path(name), Path(output))):
                raise UsageError(f"{output} {what} would be lost; name another output")


def _overlap(source: Path, output: Path) -> str | None:
    """How replacing `output` would harm an input, if it would."""
    if not (output.is_file() or output.is_dir()):
        return None
    if source.samefile(output):
        return "is an input, and"
    if any(map(source.samefile, output.resolve().parents)):
        return f"is part of the input {source}, and"
    if any(map(output.samefile, source.resolve().parents)):
        return f"holds the input {source}, which"
    return None

"""Writing the OUT of a command."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from contextlib import AbstractContextManager, ExitStack
from pathlib import Path
from types import MappingProxyType
from typing import NamedTuple

from packedfmt import Pack, RuleSet
from packedfmt._base.errors import PackedError, UsageError
from packedfmt._base.guard import check_output, guarding
from packedfmt._base.output import free_bytes, strip_compression
from packedfmt._base.reporting import progress
from packedfmt._base.terminal import is_terminal
from packedfmt._base.workers import Workers
from packedfmt.core import formats as _formats
from packedfmt.core.model.header import Header
from packedfmt.core.sets.addresses import local_output
from packedfmt.core.sets.joining import Joined
from packedfmt.core.writing import NOT_APPENDABLE, ONLY_SINGLE_RULES, ONLY_STREAMS, WriteJob

from .describing import restated
from .inputs import Location
from .lost_options import archived_options, warn_of_losses, warn_of_mix
from .room import check_room, spooled

#: The formats to which a bank of fragment pairs is flattened.
STRING_FORMATS = ("moses", "scfg")

_BINARY_FORMATS = ("archive", "parquet", "stream", "zip")
_BINARY_SUFFIXES = (".zarr", ".zip", ".packed")


class Output(NamedTuple):
    """Where packs go, and how: the arguments of `packedfmt.write` of these names."""

    path: str
    format: str | None = None
    force: bool = False
    append: bool = False
    workers: Workers = None
    compact: bool = False
    max_size: int | None = None
    #: Options that take the place of the packs' own, from `describing.stated_options`.
    stated: Mapping[str, str] = MappingProxyType({})


def write_packs(
    output: Output,
    packs: Iterable[Pack],
    options: Mapping[str, str],
    inputs: Iterable[str],
    header: Header | None = None,
    *,
    max_rules: int | None = None,
    by_sides: bool = False,
) -> int:
    """Write packs and return their number. The output has to keep clear of `inputs`.

    `max_rules` and `by_sides` are those of `score`, for a bank that is flattened on the way.
    """
    format = output_format(output)
    on_terminal = is_terminal(output.path)
    if on_terminal and format in _BINARY_FORMATS:
        raise UsageError(f"--to {format} is binary, not for a terminal; redirect it or name a file")
    if output.append and format != _formats.ARCHIVE:
        raise UsageError(f"{output.path}: {NOT_APPENDABLE}")
    check_output(output.path, inputs)
    parts = packs.options_of_parts() if isinstance(packs, Joined) else [options]
    options, parts = restated(options, output.stated), [restated(p, output.stated) for p in parts]
    if output.append:
        parts += archived_options(output.path, packs)
    if output.append or _may_be_written(output):
        warn_of_mix(output.path, format, parts)
    with ExitStack() as stack:
        if format in STRING_FORMATS and _may_be_written(output):
            from . import bank_export  # Late, as it is slow to import.

            if bank_export.is_bank(packs, options):
                export = bank_export.flattened(
                    packs, header, options, format, output.max_size, max_rules, by_sides
                )
                (packs, options), header = stack.enter_context(export), None
                output = output._replace(max_size=None)
        if _may_overfill(output, format, packs):
            if not (isinstance(packs, RuleSet) and packs.rereadable):
                label = packs.label if isinstance(packs, RuleSet) else None
                packs = stack.enter_context(spooled(WriteJob(packs, options, None, header), label))
            advice = "keep them packed, or take fewer with 'unpack --max-size'"
            check_room(packs, output.path, advice)
        job = WriteJob(packs, options, output.workers, header)
        # A rule set knows out of how much it has got so far.
        unit = "" if isinstance(packs, RuleSet) else " packs"
        with progress("writing", job.progress, unit, show=not on_terminal):
            written = job.write(
                output.path,
                format,
                force=output.force,
                append=output.append,
                compact=output.compact,
                max_size=output.max_size,
            )
    if written:
        warn_of_losses(output.path, format, parts, job.dropped)
    return written


def _may_overfill(output: Output, format: str, packs: Iterable[Pack]) -> bool:
    """Whether packs are about to be unpacked onto a disk."""
    if not _formats.holds_bare_rules(format) or free_bytes(output.path) is None:
        return False
    if isinstance(packs, RuleSet) and _formats.holds_bare_rules(packs.format):
        return False
    return _may_be_written(output)


def _may_be_written(output: Output) -> bool:
    """An output that is in the way is refused before any work."""
    return output.force or free_bytes(output.path) is None or not Path(output.path).exists()


def text_output(path: str, inputs: Iterable[str]) -> AbstractContextManager[None]:
    """The guard of a text output, which may not be named as packs are."""
    if strip_compression(local_output(path)).lower().rstrip("/").endswith(_BINARY_SUFFIXES):
        raise UsageError(f"{path}: this command writes text; 'convert' writes that form")
    return guarding(path, inputs)


def check_new_folder(folder: Location, inputs: Iterable[Location]) -> None:
    """The guard of a folder that files are copied to."""
    target = Path(folder)
    if target.exists() and not (target.is_dir() and not any(target.iterdir())):
        raise UsageError(f"{folder} exists, and is not an empty folder")
    check_output(target.absolute(), inputs)


def output_format(output: Output) -> str:
    path = local_output(output.path)
    piped = "stream" if output.compact else "prolog"
    try:
        format = output.format or (piped if path == "-" else _formats.of_name(path))
    except PackedError as error:
        raise UsageError(f"{path}: {error.cause} with --to") from None
    if output.compact and format != "stream":
        raise UsageError(f"{path}: --compact {ONLY_STREAMS}")
    if output.max_size is not None and not _formats.takes_max_size(format):
        raise UsageError(f"{path}: --max-size {ONLY_SINGLE_RULES}")
    return format

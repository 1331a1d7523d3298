"""Writing each distinct rule's count and probabilities."""

import os
from collections.abc import Generator, Iterator
from contextlib import AbstractContextManager, ExitStack, closing, contextmanager, suppress

from packedfmt._base.errors import PackedError, UsageError
from packedfmt._base.guard import guarding
from packedfmt._base.output import publish_file, strip_compression
from packedfmt._base.reporting import note, progress
from packedfmt._base.terminal import is_terminal
from packedfmt.core import formats
from packedfmt.core.model import Pack
from packedfmt.core.model.header import Header
from packedfmt.core.sets.ruleset import RuleSet
from packedfmt.core.writing import WriteJob
from packedfmt.tools.transfer.scored_packs import scored_options, scored_packs
from packedfmt.tools.transfer.scoring import MAX_RULES, RuleCounts, counted_rules

from .bank_export import is_bank
from .describing import stated_options
from .inputs import Location, open_rules
from .outputs import STRING_FORMATS, Output, text_output, write_packs
from .room import spooled

_BINARY_SUFFIXES = (".zarr", ".zip", ".packed", ".parquet")


def score(
    rules: Location,
    output: Location = "-",
    *,
    input_format: str | None = None,
    max_size: int | None = None,
    max_rules: int = MAX_RULES,
    by_sides: bool = False,
    force: bool = False,
    output_format: str | None = None,
    compact: bool = False,
    source_language: str | None = None,
    target_language: str | None = None,
    licence: str | None = None,
    origin: str | None = None,
) -> None:
    r"""Write a line for each distinct rule: count, p(target|source), p(source|target) and rule.

    Or write a rule set, in which each distinct rule is a pack with the scores `count`, `p(t|s)`
    and `p(s|t)`. To have the rows as objects instead, use `packedfmt.transfer.score`.

    Args:
        rules: A path, a URL, a `grpc://` address, or `-` for standard input.
        output: A file, compressed if it ends in `.gz`, `.xz` or `.zst`, or `-` for standard output.
        input_format: The format of `rules`. By default it is known by the content.
        max_size: Count only the rules that join at most this many smallest rules.
        max_rules: The most rules to score, copies included. More are refused before the work.
        by_sides: Score fragments of trees as other rules are, and not by their root category.
        force: Replace `output` if it exists.
        output_format: Write a rule set in this format. By default one is written only if `output`
            ends in `.zarr`, `.zip`, `.packed` or `.parquet`.
        compact: Write a compact stream, which is as small as an archive.
        source_language: The language that `output` says its rules translate from, such as `de`.
        target_language: The language that they translate to.
        licence: Their terms of use.
        origin: Where they come from. Each of these four replaces the input's, and "" removes it.

    Raises:
        UsageError: If `output` is the input, or the arguments do not go together.
        PackedError: If the input is invalid or has too many rules, or `output` exists.
        OSError: If a file cannot be read or written.

    Examples:
        >>> from pathlib import Path
        >>> from packedfmt.commands import score
        >>> score("examples/paper.pl", "scores.tsv", max_size=1)
        >>> Path("scores.tsv").read_text().split("\t")[:3]
        ['1', '1.0', '1.0']
        >>> import packedfmt
        >>> score("examples/paper.pl", "scored.zarr", max_size=1)
        >>> with packedfmt.open("scored.zarr") as packs:
        ...     packs[0].scores
        {'count': '1', 'p(t|s)': '1.0', 'p(s|t)': '1.0'}
    """
    path, inputs = os.fspath(output), [os.fspath(rules)]
    stated = stated_options(source_language, target_language, licence, origin)
    as_packs = bool(output_format or compact) or _names_binary_form(path)
    if stated and not as_packs:
        raise UsageError("lines of scores have no languages, licence or origin; give --to FORMAT")
    with ExitStack() as stack:
        stack.enter_context(guarding(path, inputs) if as_packs else text_output(path, inputs))
        packs = stack.enter_context(open_rules(rules, input_format, max_size=max_size))
        counting = _counted(packs, max_size, max_rules, by_sides)
        if as_packs:
            target = Output(path, output_format, force, compact=compact, stated=stated)
            if output_format in STRING_FORMATS and is_bank(packs, packs.options):
                target = target._replace(max_size=max_size)
                write_packs(
                    target, packs, packs.options, inputs, max_rules=max_rules, by_sides=by_sides
                )
                return
            scored = stack.enter_context(closing(_scored(counting)))
            write_packs(target, scored, scored_options(packs.options), inputs, Header())
            return
        file = stack.enter_context(publish_file(path, force=force))
        table = stack.enter_context(counting)
        written = 0
        with progress("writing", lambda: (written, table.done), show=not is_terminal(path)):
            for row in table.scores():
                file.write(f"{row}\n".encode())
                written += row.copies
    with suppress(PackedError):
        note(f"{path} has lines of scores; '--to {formats.of_name(path)}' writes a rule set")


def _names_binary_form(path: str) -> bool:
    return strip_compression(path).lower().rstrip("/").endswith(_BINARY_SUFFIXES)


@contextmanager
def _counted(
    packs: RuleSet, max_size: int | None, max_rules: int, by_sides: bool
) -> Iterator[RuleCounts]:
    with ExitStack() as stack:
        if not packs.rereadable:
            packs = stack.enter_context(spooled(WriteJob(packs, packs.options, None), packs.label))
        yield stack.enter_context(counted_rules(packs, max_size, max_rules, by_sides))


def _scored(counting: AbstractContextManager[RuleCounts]) -> Generator[Pack, None, None]:
    """Nothing is counted until the output has been accepted."""
    with counting as table:
        yield from scored_packs(table.scores())

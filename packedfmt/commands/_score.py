"""Writing each distinct rule's count and probabilities."""

import os
from contextlib import ExitStack

from packedfmt._base.output import publish_file
from packedfmt._base.reporting import progress
from packedfmt._base.terminal import is_terminal
from packedfmt.core.writing import WriteJob
from packedfmt.tools.transfer.scoring import MAX_RULES, counted_rules

from .inputs import Location, open_rules
from .outputs import text_output
from .room import spooled


def score(
    rules: Location,
    output: Location = "-",
    *,
    input_format: str | None = None,
    max_size: int | None = None,
    max_rules: int = MAX_RULES,
    by_sides: bool = False,
    force: bool = False,
) -> None:
    r"""Write a line for each distinct rule: count, p(target|source), p(source|target) and rule.

    To have the rows as objects instead, use `packedfmt.transfer.score`.

    Args:
        rules: A path, a URL, a `grpc://` address, or `-` for standard input.
        output: A file, compressed if it ends in `.gz`, `.xz` or `.zst`, or `-` for standard output.
        input_format: The format of `rules`. By default it is known by the content.
        max_size: Count only the rules that join at most this many smallest rules.
        max_rules: The most rules to score, copies included. More are refused before the work.
        by_sides: Score fragments of trees as other rules are, and not by their root category.
        force: Replace `output` if it exists.

    Raises:
        UsageError: If `output` is the input, or is named as a rule set is.
        PackedError: If the input is invalid or has too many rules, or `output` exists.
        OSError: If a file cannot be read or written.

    Examples:
        >>> from pathlib import Path
        >>> from packedfmt.commands import score
        >>> score("examples/paper.pl", "scores.tsv", max_size=1)
        >>> Path("scores.tsv").read_text().split("\t")[:3]
        ['1', '1.0', '1.0']
    """
    path = os.fspath(output)
    with text_output(path, [os.fspath(rules)]), ExitStack() as stack:
        packs = stack.enter_context(open_rules(rules, input_format, max_size=max_size))
        file = stack.enter_context(publish_file(path, force=force))
        if not packs.rereadable:
            packs = stack.enter_context(spooled(WriteJob(packs, packs.options, None), packs.label))
        table = stack.enter_context(counted_rules(packs, max_size, max_rules, by_sides))
        written = 0
        with progress("writing", lambda: (written, table.done), show=not is_terminal(path)):
            for row in table.scores():
                file.write(f"{row}\n".encode())
                written += row.copies

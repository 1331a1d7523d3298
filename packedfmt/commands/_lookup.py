"""Listing the rules that fit some sentences, or cutting a rule set down to them."""

import os
from collections.abc import Iterable, Sequence

from packedfmt._base.errors import UsageError
from packedfmt._base.guard import guarding
from packedfmt._base.output import publish_file
from packedfmt._base.reporting import note, progress
from packedfmt._base.terminal import is_terminal, printable
from packedfmt.converters.string_tables.phrases import is_table, phrase_packs, table_form
from packedfmt.core.text import PREAMBLE
from packedfmt.tools.transfer.index import store_index
from packedfmt.tools.transfer.lookup import Lookup, fitting_lines, placed_queries
from packedfmt.tools.transfer.matching import Query

from . import outputs
from .inputs import Location, input_paths, open_rules


def lookup(
    rules: Location,
    sentences: Location | None = None,
    output: Location | None = None,
    *,
    listing: Location = "-",
    input_format: str | None = None,
    max_size: int | None = None,
    ignore_features: bool = False,
    skip_bad: bool = False,
    index: bool = False,
    output_format: str | None = None,
    force: bool = False,
    append: bool = False,
    compact: bool = False,
    workers: int | None = None,
    phrase: str | Sequence[str] | None = None,
) -> None:
    """List the rules that fit each sentence or, with `output`, write a rule set cut down to them.

    To have the rules or packs as objects instead, use `packedfmt.transfer.Lookup`.

    Args:
        rules: A path, a URL, a `grpc://` address, or `-` for standard input.
        sentences: Source trees: a file or folder in any graph format.
            Only `index` and `phrase` need none.
        output: Where to write the parts of packs that hold the fitting rules. None is then listed.
        listing: Without `output`, the file in which to list the rules, or `-` for standard output.
            A comment before each sentence's rules gives its id, or else its number.
        input_format: The format of `rules`. By default it is known by the content.
        max_size: Keep only the rules that join at most this many smallest rules.
        ignore_features: Compare only predicates and edges.
        skip_bad: Leave out, with a warning, each sentence that cannot be parsed. In a listing
            it keeps its comment, and has no rules.
        index: First make or check the index of `rules`, which is an archive in a local folder.
        output_format: The format of `output`. By default it is known by the name.
        force: Replace `output`, or the file `listing`, if it exists.
        append: Add to the archive `output`, which is made if it does not exist.
        compact: Write a compact stream, which is as small as an archive.
        workers: How many processes build an archive. The default is one a core, up to 8.
        phrase: Instead of `sentences`, one source or several to find in a table of string rules:
            words, with `[X]` for a variable. The rules are listed as lines of that table.

    Raises:
        UsageError: If the arguments do not go together, or an output would replace an input.
        PackedError: If an input is invalid, an output exists, or `rules` can keep no index.
        OSError: If a file cannot be read or written.

    Examples:
        >>> from packedfmt.commands import count, induce, lookup
        >>> trees = "examples/de.conllu", "examples/en.conllu"
        >>> _ = induce(*trees, "all.zarr", align="examples/de-en.align")
        >>> lookup("all.zarr", "examples/de.conllu", listing="fitting.pl", max_size=1)
        >>> count("fitting.pl")
        70
    """
    if phrase is not None:
        if sentences is not None or index or ignore_features:
            raise UsageError("--phrase goes with none of SENTENCES, --index and --ignore-features")
    elif sentences is None and (output is not None or not index):
        raise UsageError("name the SENTENCES to look up; only --index and --phrase need none")
    inputs = input_paths("RULES and SENTENCES", rules, sentences)
    path = os.fspath(listing if output is None else output)
    target = outputs.Output(path, output_format, force, append, workers, compact)
    if output is not None:
        outputs.output_format(target)  # A wrong name is better refused before the work.
    elif compact:
        raise UsageError("--compact needs -o")
    elif output_format or append or (force and path == "-"):
        raise UsageError("--to, --force and --append need -o")
    guard = outputs.text_output(path, inputs) if output is None else guarding(path, inputs)
    with guard, open_rules(rules, input_format, max_size=max_size, workers=workers) as stored:
        if phrase is not None:
            form = table_form(stored)
            target = target._replace(format=form) if output is None else target
            found = phrase_packs(stored, [phrase] if isinstance(phrase, str) else phrase)
            if not outputs.write_packs(target, found, stored.options, inputs, stored.header):
                note("no rule has such a source")
        if index:
            done, total = [0], len(stored) if stored.format == "archive" else None
            with progress("indexing", lambda: (done[-1], total)):
                done.extend(store_index(stored))
        if sentences is None:
            return
        if is_table(stored.options):
            cause = "these are string rules, which fit no dependency tree; find them with --phrase"
            raise UsageError(f"{stored.label}: {cause}")
        queries = placed_queries(sentences, stored.options, ignore_features, skip_bad)
        if output is None:
            _list(Lookup(stored), queries, max_size, target)
        else:
            sound = (query for _, query in queries if query is not None)
            packs = Lookup(stored).packs(sound, max_size)
            outputs.write_packs(target, packs, stored.options, inputs, stored.header)


def _list(
    finder: Lookup,
    queries: Iterable[tuple[str, Query | None]],
    max_size: int | None,
    to: outputs.Output,
) -> None:
    done = 0
    bar = progress("looking up", lambda: (done, None), " sentences", show=not is_terminal(to.path))
    with publish_file(to.path, force=to.force) as file, bar:
        for name, query in queries:
            # The preamble waits, so that input that fails at once prints nothing.
            file.write((b"" if done else PREAMBLE) + f"% sentence {printable(name)}\n".encode())
            for lines in (
                [b"% skipped\n"] if query is None else fitting_lines(finder, query, max_size)
            ):
                file.write(lines)
            file.flush()  # The next sentence may wait for this answer.
            done += 1
        if not done:
            file.write(PREAMBLE)

"""Making a fragment bank."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain

from packedfmt._base.errors import UsageError
from packedfmt.core.model import Pack
from packedfmt.core.model.header import Header
from packedfmt.structures.brackets import tree_text
from packedfmt.structures.phrase import phrase_numbers
from packedfmt.tools.fragments import files
from packedfmt.tools.fragments.dot import pair_packs

from .inputs import Location, input_paths
from .outputs import Output, write_packs


def fragments(
    trees: Location | Sequence[Location],
    output: Location,
    *,
    links: Location | None = None,
    discard: bool = False,
    output_format: str | None = None,
    force: bool = False,
    append: bool = False,
    compact: bool = False,
    workers: int | None = None,
) -> int:
    """Pack every fragment of each tree, linked pair of trees, or LFG analysis.

    The content of the first file shows whether the input is plain trees or LFG analyses.

    Args:
        trees: A file, a folder, or `-` for standard input. With `links`, give two: the source
            trees and their translations. LFG analyses may be in any number of them.
        output: Where to write, or `-` for standard output. It appears whole or not at all.
        links: A file with a line of node links, such as `0-0 1-2`, for each pair of trees.
            `fragments_numbers` shows the numbers of the nodes.
        discard: Add the LFG-DOP fragments that Discard makes.
        output_format: The format of `output`. By default it is known by the name.
        force: Replace `output` if it exists, unless it is an input.
        append: Add the packs to the archive `output`.
        compact: Write a compact stream, which is as small as an archive.
        workers: How many processes build an archive. Its bytes are the same for any number.

    Returns:
        The number of packs written.

    Raises:
        UsageError: The arguments do not go together, or do not suit the kind of input.
        PackedError: A tree, an analysis or a link is faulty. It gives the file and line.
        OSError: A file cannot be read or written, or `output` is in the way.

    Examples:
        >>> from packedfmt.commands import fragments
        >>> fragments("examples/trees/en.mrg", "dop-bank.packed")
        1
        >>> sides = ["examples/trees/en.mrg", "examples/trees/nl.mrg"]
        >>> fragments(sides, "dot-bank.packed", links="examples/trees/en-nl.links")
        1
    """
    paths = [trees] if isinstance(trees, str | os.PathLike) else trees
    inputs = input_paths("TREES, TARGET_TREES and --links", *paths, links)
    if not paths:
        raise UsageError("name the trees")
    if links is not None and len(paths) != 2:
        raise UsageError("TARGET_TREES and --links go together, after one TREES")
    names = [file for path in inputs for file in files.tree_files(path)]
    if links is None:
        kind, packs = _unlinked_bank(names, len(paths) > 1, discard)
    elif discard:
        raise UsageError("--discard is for LFG analyses, and does not go with --links")
    else:
        source, target = map(files.read_trees, paths)
        kind, packs = "dot", pair_packs(source, target, links)
    where = Output(os.fspath(output), output_format, force, append, workers, compact)
    # The first tree may be one that needs no such label.
    return write_packs(where, packs, {"fragments": kind}, names, Header(features=("or-labels",)))


def fragments_numbers(trees: Location) -> Iterator[str]:
    """Show the numbers by which links name the nodes of trees, as `fragments --numbers` does.

    Args:
        trees: A file of plain trees, a folder, or `-` for standard input.

    Returns:
        Each tree on one line, with `@` and its number after each category.

    Raises:
        PackedError: A tree is faulty, or a file holds LFG analyses.
        OSError: A file cannot be read.

    Examples:
        >>> from packedfmt.commands import fragments_numbers
        >>> list(fragments_numbers("examples/trees/en.mrg"))
        ['(S@0 (NP@1 John) (VP@2 (V@3 swims)))']
    """
    return (tree_text(tree, phrase_numbers(tree)) for tree, _, _ in files.read_trees(trees))


def _unlinked_bank(names: list[str], several: bool, discard: bool) -> tuple[str, Iterable[Pack]]:
    """The kind of bank that the first file calls for, and its packs."""
    rest = files.opened(names)
    inputs = chain([first := next(rest)], rest)
    if files.holds_analyses(first):
        return "lfg-dop", files.analysis_packs(inputs, discard=discard)
    if discard:
        raise UsageError(f"--discard is for LFG analyses, and {first.label} holds none")
    if several:
        advice = "for one bank of several files, name their folder"
        raise UsageError(f"TARGET_TREES and --links go together; {advice}")
    return "dop", files.tree_packs(inputs)

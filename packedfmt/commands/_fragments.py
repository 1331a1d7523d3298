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
from packedfmt.tools.fragments.dot import pair_packs
from packedfmt.tools.fragments.files import (
    analysis_packs,
    holds_analyses,
    opened,
    read_trees,
    tree_files,
    tree_packs,
)

from .inputs import Location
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
        workers: How many processes may write. By default it is chosen by the amount of work.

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
    paths = [*map(os.fspath, [trees] if isinstance(trees, str | os.PathLike) else trees)]
    inputs = paths if links is None else [*paths, os.fspath(links)]
    if not paths:
        raise UsageError("name the trees")
    if inputs.count("-") > 1:
        raise UsageError("only one of TREES, TARGET_TREES and --links can be standard input")
    if links is not None and len(paths) != 2:
        raise UsageError("TARGET_TREES and --links go together, after one TREES")
    files = [file for path in inputs for file in tree_files(path)]
    if links is None:
        kind, packs = _unlinked_bank(files, len(paths) > 1, discard)
    elif discard:
        raise UsageError("--discard is for LFG analyses, and does not go with --links")
    else:
        kind, packs = "dot", pair_packs(read_trees(paths[0]), read_trees(paths[1]), links)
    where = Output(os.fspath(output), output_format, force, append, workers)
    # The first tree may be one that needs no such label.
    return write_packs(where, packs, {"fragments": kind}, files, Header(features=("or-labels",)))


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
    return (tree_text(tree, phrase_numbers(tree)) for tree, _, _ in read_trees(trees))


def _unlinked_bank(files: list[str], several: bool, discard: bool) -> tuple[str, Iterable[Pack]]:
    """The kind of bank that the first file calls for, and its packs."""
    rest = opened(files)
    inputs = chain([first := next(rest)], rest)
    if holds_analyses(first):
        return "lfg-dop", analysis_packs(inputs, discard=discard)
    if discard:
        raise UsageError(f"--discard is for LFG analyses, and {first.label} holds none")
    if several:
        advice = "for one bank of several files, name their folder"
        raise UsageError(f"TARGET_TREES and --links go together; {advice}")
    return "dop", tree_packs(inputs)

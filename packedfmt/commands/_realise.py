"""Ordering and inflecting a file of trees."""

import os
from pathlib import Path

from packedfmt._base.output import publish_file
from packedfmt._base.reporting import progress
from packedfmt._base.terminal import is_terminal
from packedfmt.converters.conllu.writing import SentenceIds, format_tree, one_line
from packedfmt.structures.graph import Graph
from packedfmt.structures.treebanks import named_graphs, open_trees
from packedfmt.tools.lm.table import NgramTable
from packedfmt.tools.realisation import Realiser
from packedfmt.tools.transfer.output import format_skipped
from packedfmt.tools.transfer.system.folder import check_system
from packedfmt.tools.transfer.system.models import STRING

from .inputs import Location
from .outputs import text_output


def realise(
    system: Location,
    trees: Location,
    output: Location = "-",
    *,
    text: bool = False,
    skip_bad: bool = False,
    force: bool = False,
) -> int:
    """Order and inflect trees of a system's target language, and write them as CoNLL-U.

    Only lemmas, tags, features and relations count. The order and the forms in `trees` do not.

    Args:
        system: A folder that `train` made.
        trees: A file or folder of trees, or `-` for standard input.
        output: A file, compressed if it ends in `.gz`, `.xz` or `.zst`, or `-` for standard output.
        text: Write a sentence a line, instead of CoNLL-U.
        skip_bad: Warn of each tree that cannot be parsed. An empty tree or line keeps its place.
        force: Replace `output` if it exists.

    Returns:
        The number of sentences that were realised.

    Raises:
        UsageError: If `output` is an input.
        PackedError: If `system` is damaged or no system, a tree is invalid, or `output` exists.
        OSError: If a file cannot be read or written.

    Examples:
        >>> from packedfmt.commands import realise, train
        >>> _ = train("examples/de.conllu", "examples/en.conllu", "to-english")
        >>> realise("to-english", "examples/en.conllu", "realised.txt", text=True)
        12
    """
    name, ids, done = os.fspath(output), SentenceIds(), 0
    with text_output(name, [os.fspath(system), os.fspath(trees)]):
        check_system(system)
        realiser = Realiser(system, NgramTable.open(Path(system, STRING), verify=False))
        with (
            open_trees(trees) as opened,
            publish_file(output, force=force) as file,
            progress("realising", opened.progress, show=not is_terminal(name)),
        ):
            for wanted_id, tree in named_graphs(opened, enhanced=False, skip_bad=skip_bad):
                sentence = None if tree is None else realiser.realise(tree)
                written = _line(sentence) if text else _conllu(sentence, ids.unique(wanted_id))
                file.write(written.encode())
                if name == "-":
                    file.flush()
                done += tree is not None
    return done


def _line(sentence: Graph | None) -> str:
    return "\n" if sentence is None else f"{one_line(sentence.text or '')}\n"


def _conllu(sentence: Graph | None, name: str) -> str:
    return format_skipped(name, ranked=False) if sentence is None else format_tree(sentence, name)

"""Counting, training and evaluating deep syntax language models."""

import os
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from typing import BinaryIO

from packedfmt._base.errors import PackedError, errors_in
from packedfmt._base.output import publish_file
from packedfmt._base.reporting import progress
from packedfmt.lm import Model, count_ngrams, evaluate, train
from packedfmt.structures.graph import Graph
from packedfmt.structures.reading_options import PUNCTUATION, ReadingOptions
from packedfmt.structures.treebanks import open_trees
from packedfmt.tools.lm.arpa import MAX_ORDER as MAX_ORDER
from packedfmt.tools.lm.evaluation import Figures as Figures

from .inputs import Location, input_paths
from .outputs import text_output


def lm_counts(
    trees: Location,
    output: Location = "-",
    *,
    order: int = 3,
    punctuation: Collection[str] = PUNCTUATION,
    end_markers: bool = True,
    skip_bad: bool = False,
    force: bool = False,
) -> None:
    r"""Write the n-grams on the paths down each tree, sorted, as lines of `words<TAB>count`.

    To have them as a `Counter` instead, use `packedfmt.lm.count_ngrams`.

    Args:
        trees: A file or folder in any graph format, or `-` for standard input.
        output: A file, compressed if it ends in `.gz`, `.xz` or `.zst`, or `-` for standard output.
        order: The most words in an n-gram, from 1 to 32.
        punctuation: The relations whose leaves are dropped.
        end_markers: Whether `</s>` stands below each leaf.
        skip_bad: Leave out, with a warning, each sentence that cannot be parsed.
        force: Replace `output` if it exists.

    Raises:
        ValueError: If `order` is out of range.
        UsageError: If `output` is the input or within it, or is named as a rule set is.
        PackedError: If a tree is invalid, there is none, or `output` exists.
        OSError: If a file cannot be read or written.

    Examples:
        >>> from pathlib import Path
        >>> from packedfmt.commands import lm_counts
        >>> lm_counts("examples/en.conllu", "counts.tsv", order=2)
        >>> "<s> chase\t1" in Path("counts.tsv").read_text().splitlines()
        True
    """
    options = ReadingOptions(punctuation=punctuation)
    with _output(output, trees, force) as file:
        with _graphs(trees, "counting", skip_bad) as graphs:
            counts = count_ngrams(graphs, order, options=options, end_markers=end_markers)
            if not counts:
                raise PackedError("no-sentences", "there are no words to count")
        for ngram in sorted(counts):
            file.write(f"{' '.join(ngram)}\t{counts[ngram]}\n".encode())


def lm_train(
    trees: Location,
    output: Location = "-",
    *,
    order: int = 3,
    punctuation: Collection[str] = PUNCTUATION,
    end_markers: bool = True,
    skip_bad: bool = False,
    force: bool = False,
) -> Model:
    """Train a smoothed model on a treebank, and write it in ARPA format.

    Args:
        trees: A file or folder in any graph format, or `-` for standard input.
        output: A file, compressed if it ends in `.gz`, `.xz` or `.zst`, or `-` for standard output.
        order: The most words in an n-gram, from 1 to 32.
        punctuation: The relations whose leaves are dropped.
        end_markers: Whether `</s>` stands below each leaf.
        skip_bad: Leave out, with a warning, each sentence that cannot be parsed.
        force: Replace `output` if it exists.

    Returns:
        The model that was written.

    Raises:
        ValueError: If `order` is out of range.
        UsageError: If `output` is the input or within it, or is named as a rule set is.
        PackedError: If a tree is invalid, there are no words, or `output` exists.
        OSError: If a file cannot be read or written.

    Examples:
        >>> from packedfmt.commands import lm_train
        >>> "chase" in lm_train("examples/en.conllu", "en.arpa.gz").vocabulary
        True
    """
    options = ReadingOptions(punctuation=punctuation)
    with _output(output, trees, force) as file:
        with _graphs(trees, "training", skip_bad) as graphs:
            model = train(graphs, order, options=options, end_markers=end_markers)
        model.write(file)
    return model


def lm_eval(
    model: Location,
    trees: Location,
    *,
    punctuation: Collection[str] = PUNCTUATION,
    skip_bad: bool = False,
) -> list[Figures]:
    """Measure a model's perplexity and n-gram coverage on a treebank.

    Args:
        model: An ARPA file, compressed or not, or `-` for standard input.
        trees: A file or folder in any graph format, or `-` for standard input.
        punctuation: The relations whose leaves are dropped.
        skip_bad: Leave out, with a warning, each sentence that cannot be parsed.

    Returns:
        The rows of `packedfmt.lm.evaluate`: one for each order, with end markers and without.

    Raises:
        UsageError: If both inputs are standard input.
        PackedError: If the model or a tree is invalid, or there are no words.
        OSError: If a file cannot be read.

    Examples:
        >>> from packedfmt.commands import lm_eval, lm_train
        >>> _ = lm_train("examples/en.conllu", "own.arpa")
        >>> row = lm_eval("own.arpa", "examples/en.conllu")[2]
        >>> row.order, round(row.perplexity, 2)
        (3, 2.61)
    """
    input_paths("MODEL and TREES", model, trees)
    loaded = Model.load(model)
    with _graphs(trees, "evaluating", skip_bad) as graphs:
        return evaluate(loaded, graphs, options=ReadingOptions(punctuation=punctuation))


@contextmanager
def _graphs(path: Location, doing: str, skip_bad: bool) -> Iterator[Iterator[Graph]]:
    with open_trees(path) as trees, progress(doing, trees.progress), errors_in(trees.label):
        yield trees.graphs(skip_bad=skip_bad)


@contextmanager
def _output(output: Location, trees: Location, force: bool) -> Iterator[BinaryIO]:
    path = os.fspath(output)
    with text_output(path, [os.fspath(trees)]), publish_file(path, force=force) as file:
        yield file

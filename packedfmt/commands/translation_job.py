"""Opening and checking what `translate` and `tune` both need."""

import os
import warnings
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import BinaryIO, NamedTuple

from packedfmt._base.errors import PackedError, UsageError
from packedfmt._base.output import publish_file
from packedfmt._base.reporting import progress
from packedfmt._base.terminal import counted
from packedfmt.structures.graph import Graph
from packedfmt.structures.reading_options import recorded_options
from packedfmt.structures.treebanks import open_trees
from packedfmt.tools.lm.model import Model
from packedfmt.tools.transfer.decoding import DEFAULT_WEIGHTS, Decoder
from packedfmt.tools.transfer.stores import store_for
from packedfmt.tools.transfer.weights import read_weights

from .inputs import Location, open_rules
from .outputs import check_text_output


class TranslationJob(NamedTuple):
    decoder: Decoder
    sentences: Iterable[Graph]
    #: One for each sentence, or none at all.
    references: Sequence[Graph]
    #: The decoder drops these words, so a reference's must not count as missed.
    punctuation: Collection[str]
    output: BinaryIO


@contextmanager
def open_job(
    rules: Location,
    sentences: Location,
    reference: Location | None,
    lm: Location | None,
    weights: Location | None,
    output: Location,
    input_format: str | None,
    force: bool,
    beam: int,
    allow_silent: bool,
) -> Iterator[TranslationJob]:
    """Whatever is quick to check comes before the rules are read."""
    inputs = [os.fspath(p) for p in (rules, sentences, lm, weights, reference) if p is not None]
    if inputs.count("-") > 1:
        raise UsageError("only one input can be standard input")
    check_text_output(os.fspath(output), inputs)
    given = {} if weights is None else read_weights(weights, DEFAULT_WEIGHTS)
    if given.get("lm") and lm is None:
        warnings.warn(f"{weights} weighs a language model, but there is no --lm", stacklevel=1)
    with (
        open_trees(sentences) as trees,
        open_rules(rules, input_format) as packs,
        publish_file(output, force=force) as file,
    ):
        options = recorded_options(packs.options)
        graphs: Iterable[Graph] = trees.graphs(enhanced=options.enhanced)
        references = []
        if reference is not None:
            graphs = list(graphs)
            references = _references(reference, graphs, trees.label)
        model = None if lm is None else Model.load(lm)
        with progress("reading rules", packs.progress):
            decoder = Decoder(store_for(packs), model, given, beam, allow_silent=allow_silent)
        yield TranslationJob(decoder, graphs, references, options.punctuation, file)


def _references(path: Location, sentences: Sequence[Graph], source: str) -> list[Graph]:
    with open_trees(path) as trees:
        references = list(trees.graphs())
    if len(references) != len(sentences):
        cause = f"has {counted(len(references), 'sentence')}, but {source} has {len(sentences):,}"
        raise PackedError("unequal-lengths", cause, path=trees.label)
    if not references:
        raise PackedError("no-sentences", "there are no sentences to compare", path=trees.label)
    ids = {reference.id for reference in references} - {None}
    for sentence, reference in zip(sentences, references, strict=True):
        if sentence.id != reference.id and sentence.id in ids:
            warnings.warn(f"{sentence.id} is paired by position with {reference.id}", stacklevel=1)
            break
    return references

"""Translating a file of trees."""

import os
from itertools import tee
from typing import NamedTuple

from packedfmt._base.reporting import progress
from packedfmt._base.terminal import is_terminal
from packedfmt.converters.conllu.writing import SentenceIds
from packedfmt.tools.lm.coverage import WordCoverage
from packedfmt.tools.transfer.decoding import DEFAULT_BEAM
from packedfmt.tools.transfer.evaluation import Overlap, evaluate, total
from packedfmt.tools.transfer.output import format_skipped, format_translations

from .inputs import Location
from .translation_job import open_job


class TranslationSummary(NamedTuple):
    """What `translate` did.

    Attributes:
        sentences: How many sentences it translated.
        overlap: The `precision`, `recall` and `f1` of the best translations' dependency triples,
            in percent. It is None without a reference.
    """

    sentences: int
    overlap: Overlap | None


def translate(
    rules: Location,
    sentences: Location,
    output: Location = "-",
    *,
    reference: Location | None = None,
    pair_by: str | None = None,
    skip_bad: bool = False,
    nbest: int | None = None,
    brief: bool = False,
    lm: Location | None = None,
    weights: Location | None = None,
    beam: int = DEFAULT_BEAM,
    allow_silent: bool = False,
    input_format: str | None = None,
    force: bool = False,
) -> TranslationSummary:
    """Translate source trees, and write the target trees as CoNLL-U.

    To have the translations as objects instead, use `packedfmt.transfer.Decoder`.

    Args:
        rules: A path, a URL, a `grpc://` address, or `-` for standard input.
        sentences: A file or folder of trees in any graph format, or `-` for standard input.
        output: A file, compressed if it ends in `.gz`, `.xz` or `.zst`, or `-` for standard output.
        reference: The right translations, in order, to measure the result against.
        pair_by: `"id"` finds each sentence's reference by `parallel_id` or `sent_id`, and leaves
            out the sentences that have none. `"position"` takes them as they stand. By default
            they go by position, but ids that contradict it are an error.
        skip_bad: Warn of each sentence that cannot be parsed, or whose reference cannot, and
            neither translate nor measure it. An empty tree keeps its place in `output`.
        nbest: Write up to so many translations of each sentence, each with its rank.
        brief: Leave out the comments on features and on the rules used.
        lm: A deep syntax language model of the target language, in ARPA format.
        weights: A file with a feature and its weight on each line, as `tune` writes.
        beam: How many translations of each subtree the search keeps. More is slower.
        allow_silent: Let a word that often has no translation yield no target word.
        input_format: The format of `rules`. By default it is known by the content.
        force: Replace `output` if it exists.

    Returns:
        The number of `sentences`, and their `overlap` with `reference` if that is given.

    Raises:
        UsageError: If `output` is an input, or two inputs are standard input.
        ValueError: If `beam` or `nbest` is below 1.
        PackedError: If an input is invalid, `reference` is out of step with `sentences`, or
            `output` exists.
        OSError: If a file cannot be read or written.

    Examples:
        >>> import packedfmt
        >>> from packedfmt.commands import translate
        >>> from packedfmt.induction import induce
        >>> de, en = "examples/de.conllu", "examples/en.conllu"
        >>> _ = packedfmt.write("translate.packed", induce(de, en, "examples/de-en.align"))
        >>> summary = translate("translate.packed", de, "out.conllu", reference=en)
        >>> summary.sentences, summary.overlap.f1 > 85
        (12, True)
    """
    with open_job(
        rules,
        sentences,
        reference,
        lm,
        weights,
        output,
        input_format,
        force,
        beam,
        allow_silent,
        pair_by,
        skip_bad,
    ) as job:
        # The decoder reads ahead, and the output names each translation's source words.
        sources, ahead = tee(job.sentences)
        sound = (graph for _, graph in ahead if graph is not None)
        translations = job.decoder.translate(sound, 1 if nbest is None else nbest)
        coverage = WordCoverage(job.decoder.lm)
        ids, done, overlaps = SentenceIds(), 0, []
        count, show = len(job.references) or None, not is_terminal(os.fspath(output))
        with progress("translating", lambda: (done, count), " sentences", show=show):
            for wanted, source in sources:
                name = ids.unique(wanted)
                if source is None:
                    text = format_skipped(name, ranked=bool(nbest))
                else:
                    found = next(translations)
                    # A word that is merely copied says nothing of the target language.
                    coverage.add(p for p in found[0].tree.predicates if p not in source.predicates)
                    if job.references:
                        best, right = found[0].tree, job.references[done]
                        overlaps.append(evaluate([best], [right], job.punctuation))
                    done += 1
                    text = format_translations(source, name, found, ranked=bool(nbest), brief=brief)
                job.output.write(text.encode())
                if output == "-":
                    job.output.flush()
        coverage.warn("the translations")
    return TranslationSummary(done, total(overlaps) if overlaps else None)

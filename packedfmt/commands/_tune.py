"""Tuning the decoder's weights, which is `translate --tune`."""

from packedfmt._base.errors import UsageError
from packedfmt._base.reporting import note
from packedfmt._base.terminal import counted
from packedfmt.tools.lm.coverage import WordCoverage
from packedfmt.tools.transfer.decoding import DEFAULT_BEAM
from packedfmt.tools.transfer.system.folder import is_system
from packedfmt.tools.transfer.tuning import DEFAULT_NBEST, DEFAULT_ROUNDS, TuningRound, tune_decoder
from packedfmt.tools.transfer.weights import format_weights

from .inputs import Location
from .system_translation import served_system
from .translation_job import open_job


def tune(
    rules: Location,
    sentences: Location,
    output: Location = "-",
    *,
    reference: Location,
    pair_by: str | None = None,
    skip_bad: bool = False,
    nbest: int = DEFAULT_NBEST,
    rounds: int = DEFAULT_ROUNDS,
    lm: Location | None = None,
    weights: Location | None = None,
    beam: int = DEFAULT_BEAM,
    allow_silent: bool = False,
    input_format: str | None = None,
    force: bool = False,
) -> TuningRound:
    """Find and write the weights with which the decoder comes closest to known translations.

    Use sentences that neither `rules` nor `lm` was made from. The search starts from `weights`,
    or else from the defaults. To get the command's very numbers on any machine, set
    `OPENBLAS_NUM_THREADS=1` before NumPy is imported, as the command does.

    Args:
        rules: A path, a URL, a `grpc://` address, or `-` for standard input.
        sentences: A file or folder of trees in any graph format, or `-` for standard input.
        output: The weights file to write, or `-` for standard output.
        reference: The right translations, in order.
        pair_by: `"id"` finds each sentence's reference by `parallel_id` or `sent_id`, and leaves
            out the sentences that have none. `"position"` takes them as they stand. By default
            they go by position, but ids that contradict it are an error.
        skip_bad: Leave out, with a warning, each sentence that cannot be parsed or whose reference
            cannot.
        nbest: How many translations of each sentence a round learns from.
        rounds: Stop after so many rounds.
        lm: A deep syntax language model of the target language, in ARPA format.
        weights: A file with a feature and its weight on each line, as `tune` writes.
        beam: How many translations of each subtree the search keeps. More is slower.
        allow_silent: Let a word that often has no translation yield no target word.
        input_format: The format of `rules`. By default it is known by the content.
        force: Replace `output` if it exists.

    Returns:
        The best `weights` by feature name, and the `overlap` with `reference` that they gave.

    Raises:
        UsageError: If `rules` is a system, `nbest` is below 2, `output` is an input, or two
            inputs are standard input.
        ValueError: If `beam` is below 1.
        PackedError: If an input is invalid, `reference` is out of step with `sentences`, or
            `output` exists.
        OSError: If a file cannot be read or written.

    Examples:
        >>> import packedfmt
        >>> from packedfmt.commands import tune
        >>> from packedfmt.induction import induce
        >>> de, en = "examples/de.conllu", "examples/en.conllu"
        >>> _ = packedfmt.write("tune.packed", induce(de, en, "examples/de-en.align"))
        >>> best = tune("tune.packed", de, "weights.txt", reference=en, rounds=1)
        >>> best.overlap.f1 > 85, "forward" in best.weights
        (True, True)
    """
    with served_system(rules) as server:
        if server or is_system(rules):
            raise UsageError(
                f"{rules} is a system, which 'train' has tuned; --tune is for a rule set"
            )
    if nbest < 2:
        raise UsageError("--tune compares translations, so it needs an --nbest of 2 or more")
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
        sources = [graph for _, graph in job.sentences.graphs if graph is not None]
        references = job.sentences.references
        coverage = WordCoverage(job.decoder.lm)
        for source, reference_tree in zip(sources, references, strict=True):
            coverage.add(p for p in reference_tree.predicates if p not in source.predicates)
        coverage.warn("the references")
        best = tune_decoder(job.decoder, sources, references, nbest, rounds, job.punctuation)
        result = f"triple F1 {best.overlap.f1:.1f} on {counted(len(sources), 'sentence')}"
        job.output.write(f"# Tuned to {result}.\n{format_weights(best.weights)}".encode())
    note(f"best: {result}")
    return best

"""Making a translation system from a parallel treebank."""

from typing import Any

from packedfmt._base.errors import PackedError, UsageError
from packedfmt._base.guard import guarding
from packedfmt._base.reporting import warn
from packedfmt._base.workers import check_workers, pool_of
from packedfmt.core.sets.addresses import local_output
from packedfmt.structures.links import LinkOptions
from packedfmt.tools.alignment.dictionary import read_dictionary
from packedfmt.tools.induction.aligned_pairs import read_pairs
from packedfmt.tools.induction.options import Options
from packedfmt.tools.transfer.system.folder import publish_system
from packedfmt.tools.transfer.system.training import TrainingSummary, train_system

from .describing import stated_options
from .inputs import Location, input_paths


def train(
    source: Location,
    target: Location,
    output: Location,
    *,
    align: Location | None = None,
    links_from: int | None = None,
    swap_links: bool = False,
    possible_links: str | None = None,
    dictionary: Location | None = None,
    pair_by: str | None = None,
    skip_bad: bool = False,
    force: bool = False,
    workers: int | None = None,
    source_language: str | None = None,
    target_language: str | None = None,
    licence: str | None = None,
    origin: str | None = None,
) -> TrainingSummary:
    """Make a system: one folder with the rules, models and tuned weights that `translate` needs.

    Args:
        source: The source language's trees: a file or folder in any graph format.
        target: Their translations, in the same order.
        output: The folder to write. It appears whole or not at all.
        align: A file of word links, with a line for each pair. They are evidence for the
            system's own aligner, which works without them too.
        links_from: The number of the first word in `align`, 0 or 1. By default it is 0, but 1 in a
            NAACL file.
        swap_links: Read each link with the target first.
        possible_links: `"keep"` or `"drop"` the links marked as possible, such as `1p2`. By
            default they are kept, with a warning.
        dictionary: A file of translations for the aligner, in place of `align`.
        pair_by: `"id"` pairs the sentences by `parallel_id` or `sent_id`, and leaves out those
            without a partner. `"position"` pairs them as they stand. By default they go by
            position, but ids that contradict it are an error.
        skip_bad: Leave out, with a warning, each pair that has a faulty sentence or link.
        force: Replace `output` if it is a system. Nothing else is ever replaced.
        workers: How many processes work. The default is one a core, up to 8. The system's bytes
            are the same for any number.
        source_language: The language that the rules say they translate from, such as `de`.
        target_language: The language that they translate to.
        licence: Their terms of use.
        origin: Where they come from.

    Returns:
        A named tuple of the number of `pairs`, how many of them were `held_out` to tune the
        weights, and the `bleu` that was reached on those, which is None if there were none.

    Raises:
        UsageError: If the arguments do not go together, or `output` would replace an input.
        PackedError: If an input is invalid or holds no sentence, or `output` exists.
        OSError: If a file cannot be read or written.

    Examples:
        >>> from packedfmt.commands import train
        >>> train("examples/de.conllu", "examples/en.conllu", "de-en")
        TrainingSummary(pairs=12, held_out=0, bleu=None)
    """
    names = "SOURCE, TARGET, --align and --dictionary"
    inputs = input_paths(names, source, target, align, dictionary)
    if align is not None and dictionary is not None:
        raise UsageError("--align and --dictionary each guide the aligner; give only one")
    check_workers(workers)
    link_options = LinkOptions(links_from, swap_links, possible_links)
    stated = stated_options(source_language, target_language, licence, origin)
    description = {name: value for name, value in stated.items() if value}
    record: dict[str, Any] = dict(description)
    path = local_output(str(output))
    with guarding(path, inputs), publish_system(path, record, force=force) as folder:
        words = None if dictionary is None else read_dictionary(dictionary)
        pairs = list(
            read_pairs(
                source,
                target,
                align,
                options=Options(punctuation=()),
                link_options=link_options,
                pair_by=pair_by,
                skip_bad=skip_bad,
            )
        )
        if not pairs:
            raise PackedError("no-sentences", "holds no sentence to learn from", path=inputs[0])
        if not any(pair.target.forms for pair in pairs):
            warn(f"{target} has no word forms, so the system will write lemmas")
        with pool_of(workers) as pool:
            summary = train_system(pairs, folder, pool, words, description)
        record |= summary._asdict()
    return summary

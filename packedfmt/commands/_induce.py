"""Making packs from a parallel treebank, and writing them."""

import os
from collections.abc import Collection
from contextlib import ExitStack

from packedfmt._base.errors import UsageError
from packedfmt._base.guard import check_apart, check_output
from packedfmt._base.output import publish_file
from packedfmt._base.reporting import note, warn
from packedfmt._base.workers import Workers
from packedfmt.structures.links import Link, format_links
from packedfmt.structures.reading_options import PUNCTUATION
from packedfmt.tools.features.clusters import read_merges
from packedfmt.tools.induction import corpus
from packedfmt.tools.induction.options import OBLIGATORY, Options

from .describing import stated_options
from .inputs import Location, input_paths
from .outputs import Output, write_packs


def induce(
    source: Location,
    target: Location,
    output: Location,
    *,
    align: Location | None = None,
    links_from: int | None = None,
    swap_links: bool = False,
    possible_links: str | None = None,
    dictionary: Location | None = None,
    write_links: Location | None = None,
    pair_by: str | None = None,
    skip_bad: bool = False,
    punctuation: Collection[str] = PUNCTUATION,
    obligatory: Collection[str] = OBLIGATORY,
    optional_unaligned: bool = False,
    enhanced: bool = False,
    factor: Collection[str] = (),
    merge_values: Location | None = None,
    output_format: str | None = None,
    force: bool = False,
    append: bool = False,
    compact: bool = False,
    workers: Workers = None,
    scheduler: str | None = None,
    keep_sentences: bool = False,
    source_language: str | None = None,
    target_language: str | None = None,
    licence: str | None = None,
    origin: str | None = None,
) -> int:
    """Write a pack for each sentence pair of a parallel treebank, and record the options with them.

    To have the packs as objects instead, use `packedfmt.induction.induce`.

    Args:
        source: The source language's trees: a file or folder in any graph format.
        target: Their translations, in the same order.
        output: Where to write, or `-` for standard output. It appears whole or not at all.
        align: A file of word links, with a line for each pair. Without it, the built-in aligner
            links the words.
        links_from: The number of the first word in `align`, 0 or 1. By default it is 0, but 1 in a
            NAACL file.
        swap_links: Read each link with the target first.
        possible_links: `"keep"` or `"drop"` the links marked as possible, such as `1p2`. By
            default they are kept, with a warning.
        dictionary: A file of translations for the built-in aligner.
        write_links: Where to save the built-in aligner's links, as `align` takes them.
        pair_by: `"id"` pairs the sentences by `parallel_id` or `sent_id`, and leaves out those
            without a partner. `"position"` pairs them as they stand. By default they go by
            position, but ids that contradict it are an error.
        skip_bad: Leave out, with a warning, each pair that has a faulty sentence or link.
        punctuation: The relations whose leaves are dropped.
        obligatory: The relations whose dependents are never cut, subtypes included.
        optional_unaligned: Let rules leave out the words that have no link.
        enhanced: Keep the edges beyond the tree, such as those of CoNLL-U's DEPS.
        factor: The atomic features that rules may leave out.
        merge_values: A table as `features` writes it. The values of a row count as one.
        output_format: The format of `output`. By default it is known by the name.
        force: Replace `output` and `write_links` if they exist.
        append: Add to the archive `output`, which is made if it does not exist.
        compact: Write a compact stream, which is as small as an archive.
        workers: A number of processes, or an executor. The default is one a core, up to 8.
        scheduler: The address of a Dask cluster that does the work, as `tcp://HOST:PORT`.
        keep_sentences: Give each pack the notes `source-sentence` and `target-sentence`.
        source_language: The language that `output` says its rules translate from, such as `de`.
        target_language: The language that they translate to.
        licence: Their terms of use.
        origin: Where they come from.

    Returns:
        The number of packs written.

    Raises:
        UsageError: If the arguments do not go together, or an output would replace an input.
        PackedError: If an input is invalid, an output exists, or the cluster fails.
        OSError: If a file cannot be read or written.

    Examples:
        >>> from packedfmt.commands import induce
        >>> induce("examples/de.conllu", "examples/en.conllu", "induced.zarr",
        ...        align="examples/de-en.align", factor=["Number"])
        12
    """
    names = "SOURCE, TARGET, --align, --dictionary and --merge-values"
    inputs = input_paths(names, source, target, align, dictionary, merge_values)
    if align is not None and (dictionary, write_links) != (None, None):
        cause = "--align replaces the aligner, so --dictionary and --write-links do nothing"
        raise UsageError(cause)
    if "pred" in factor:
        raise UsageError("--factor takes atomic features, and pred holds the lemma")
    merges = [] if merge_values is None else read_merges(merge_values)
    if merges and all(len(values) == 1 for _, values in merges):
        warn(f"{merge_values}: no row has two values, so nothing is merged")
    options = Options(
        punctuation=punctuation,
        obligatory=obligatory,
        optional_unaligned=optional_unaligned,
        enhanced=enhanced,
        factor=factor,
        merge_values=merges,
        keep_sentences=keep_sentences,
    )
    with ExitStack() as stack:
        if scheduler is not None:
            if workers is not None:
                raise UsageError("--scheduler uses the cluster's workers; leave out --workers")
            from packedfmt.tools.induction.cluster import cluster_pool  # For the extra `dask`.

            workers = stack.enter_context(
                cluster_pool(scheduler, lambda m: note(f"packedfmt: {m}"))
            )
        stated = stated_options(source_language, target_language, licence, origin)
        out = Output(
            os.fspath(output), output_format, force, append, workers, compact, stated=stated
        )
        if write_links is not None:
            check_apart(write_links, output, "--write-links and -o")
            check_output(write_links, inputs)
            file = stack.enter_context(publish_file(write_links, force=force))

        def save(links: list[Link]) -> None:
            file.write(f"{format_links(links)}\n".encode())

        files, on_links = (source, target, align), None if write_links is None else save
        packs = corpus.induce(
            *files,
            options=options,
            links_from=links_from,
            swap_links=swap_links,
            possible_links=possible_links,
            dictionary=dictionary,
            on_links=on_links,
            pair_by=pair_by,
            skip_bad=skip_bad,
            workers=workers,
        )
        written = write_packs(out, packs, options.for_header(), inputs)
    if not written:
        warn(f"{source} and {target} hold no sentence, so there are no packs")
    return written

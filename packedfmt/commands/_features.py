"""Writing the table of the feature values that a language tells apart."""

import os

from packedfmt._base.output import publish_file
from packedfmt._base.terminal import printable
from packedfmt.tools.features.clusters import cells_of
from packedfmt.tools.features.detection import detect

from .inputs import Location, input_paths
from .outputs import text_output


def features(
    spec: Location,
    corpus: Location,
    output: Location = "-",
    *,
    threshold: float = 0.6,
    force: bool = False,
) -> None:
    r"""Write a row for each cluster of values: its feature, its values and the words that show it.

    `induce` takes the table as `merge_values`. To have the rows as objects instead, use
    `packedfmt.features.detect`.

    Args:
        spec: A table with the columns `feature` and `values`.
        corpus: A table of sentences, with the columns `target`, `cluster` and `features`.
        output: A file, compressed if it ends in `.gz`, `.xz` or `.zst`, or `-` for standard output.
        threshold: Two values join if less than this share of their minimal pairs differ.
        force: Replace `output` if it exists.

    Raises:
        ValueError: If `threshold` is not from 0 to 1.
        UsageError: If both inputs are standard input, or `output` is one of them.
        PackedError: If a table is invalid, or `output` exists.
        OSError: If a file cannot be read or written.

    Examples:
        >>> from pathlib import Path
        >>> from packedfmt.commands import features
        >>> features("examples/features/spec.tsv", "examples/features/corpus.tsv", "clusters.tsv")
        >>> Path("clusters.tsv").read_text().splitlines()[3]
        'Case\tAcc,Dat\thim'
    """
    inputs = input_paths("SPEC and CORPUS", spec, corpus)
    with text_output(os.fspath(output), inputs), publish_file(output, force=force) as file:
        for cluster in detect(spec, corpus, threshold=threshold):
            file.write("\t".join(map(printable, cells_of(cluster))).encode() + b"\n")

"""The realiser's quality and speed on the last sentences of a treebank, learnt from the others.

    python benchmarks/realise.py train.en.conllu --held-out 400

It prints a row of a Markdown table. BLEU is lower-cased, against the sentences' text.
"""

import argparse
import tempfile
import time
from itertools import islice

from packedfmt.structures.treebanks import open_trees
from packedfmt.tools.learning.bleu import corpus_bleu
from packedfmt.tools.lm.table import NgramTable
from packedfmt.tools.realisation import Realiser, train_realiser

COLUMNS = (
    "training trees",
    "BLEU",
    "without the string model",
    "exact",
    "training, CPU s",
    "trees a CPU second",
)


def timed(function):
    start = time.process_time()
    return function(), time.process_time() - start


def measure(training, held_out, folder):
    _, training_time = timed(lambda: train_realiser(training, folder))
    strings = NgramTable.of_strings([form.lower() for form in g.forms] for g in training)
    realiser, bare = Realiser(folder, strings), Realiser(folder)
    texts, seconds = timed(lambda: [realiser.realise(tree).text for tree in held_out])
    references = [tree.text for tree in held_out]
    exact = sum(ours == theirs for ours, theirs in zip(texts, references, strict=True))
    return (
        f"{len(training):,}",
        f"{corpus_bleu(texts, references):.1f}",
        f"{corpus_bleu([bare.realise(tree).text for tree in held_out], references):.1f}",
        f"{exact / len(held_out):.0%}",
        f"{training_time:.0f}",
        f"{round(len(held_out) / seconds, -1):,.0f}",
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("treebank")
    parser.add_argument("--held-out", type=int, default=400, metavar="N", help="test on the last N")
    parser.add_argument("--first", type=int, metavar="N", help="read only so many sentences")
    args = parser.parse_args()
    with open_trees(args.treebank) as trees:
        graphs = list(islice(trees.graphs(forms=True), args.first))
    with tempfile.TemporaryDirectory() as folder:
        figures = measure(graphs[: -args.held_out], graphs[-args.held_out :], folder)
    for row in (COLUMNS, ["---"] * len(COLUMNS), figures):
        print(f"| {' | '.join(row)} |")


if __name__ == "__main__":
    main()

"""The built-in aligner beside eflomal, against links that people made.

    pip install eflomal
    python benchmarks/align.py SOURCE TARGET LINKS [--dictionary FILE] [--skip N]

Only links that touch a word which the people aligned are counted.
"""

import argparse
import os
import tempfile
from pathlib import Path

import eflomal

from packedfmt.structures.links import parse_links
from packedfmt.structures.treebanks import open_trees
from packedfmt.tools.alignment.aligner import align
from packedfmt.tools.alignment.dictionary import read_dictionary
from packedfmt.tools.alignment.grid import AlignerTree


def read_graphs(path):
    with open_trees(path) as trees:
        return list(trees.graphs())


def read_links(path):
    return [set(parse_links(line)) for line in Path(path).read_text("utf-8").splitlines()]


def eflomal_intersection(sources, targets, letters=None):
    def lines(graphs):
        return [
            " ".join("_".join((lemma or "_").lower().split())[:letters] for lemma in g.predicates)
            for g in graphs
        ]

    with tempfile.TemporaryDirectory() as folder:
        forward, reverse = f"{folder}/forward", f"{folder}/reverse"
        eflomal.Aligner().align(
            lines(sources), lines(targets), links_filename_fwd=forward, links_filename_rev=reverse
        )
        return [a & b for a, b in zip(read_links(forward), read_links(reverse), strict=True)]


def scores(found, gold):
    right = counted = 0
    for links, wanted in zip(found, gold, strict=True):
        sources, targets = {i for i, _ in wanted}, {j for _, j in wanted}
        counted += sum(i in sources or j in targets for i, j in links)
        right += len(wanted.intersection(links))
    total = sum(map(len, gold))
    return right / max(counted, 1), right / total, 2 * right / (counted + total)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    for name in ("source", "target", "links"):
        parser.add_argument(name)
    parser.add_argument("--dictionary")
    parser.add_argument("--skip", type=int, default=0, help="align but do not score N first pairs")
    args = parser.parse_args()
    sources, targets = read_graphs(args.source), read_graphs(args.target)
    gold = read_links(args.links)
    pairs = list(zip(map(AlignerTree.of, sources), map(AlignerTree.of, targets), strict=True))
    aligners = {
        "eflomal": lambda: eflomal_intersection(sources, targets),
        "eflomal, first 5 letters": lambda: eflomal_intersection(sources, targets, 5),
        "built-in": lambda: list(align(pairs)),
    }
    if args.dictionary:
        aligners["with dictionary"] = lambda: list(align(pairs, read_dictionary(args.dictionary)))

    print(f"{'':26}precision  recall     F1  CPU s  of eflomal's")
    times = []
    for name, run in aligners.items():
        start = sum(os.times()[:4])
        found = run()
        times.append(sum(os.times()[:4]) - start)
        precision, recall, f1 = scores(found[args.skip :], gold[args.skip :])
        time = f"{times[-1]:7.1f}{times[-1] / times[0]:14.2f}"
        print(f"{name:26}{precision:9.3f}{recall:8.3f}{f1:7.3f}{time}", flush=True)


if __name__ == "__main__":
    main()

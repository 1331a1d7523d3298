"""The decoder on Turkish-English ATIS, with and without a language model, beside two baselines.

    python benchmarks/translate.py FOLDER [--write-docs]

FOLDER holds train.tr.conllu, train.en.conllu, train.tr-en.align, dev.tr.conllu and dev.en.conllu.
Weights are tuned on a slice of train, with rules and model from the rest. Dev is only scored.
"""

import argparse
import os
import platform
import sys
import time
from collections import Counter, defaultdict
from dataclasses import replace
from itertools import islice
from pathlib import Path

from packedfmt.commands import reporting
from packedfmt.induction import induce
from packedfmt.lm import train
from packedfmt.structures.links import parse_links
from packedfmt.structures.treebanks import open_trees
from packedfmt.tools.transfer.decoding import Decoder, LocalStore
from packedfmt.tools.transfer.evaluation import evaluate
from packedfmt.tools.transfer.tuning import DEFAULT_ROUNDS, tune_decoder
from packedfmt.tools.transfer.weights import format_weights

DOCS = Path(__file__).resolve().parent.parent / "docs" / "translation.md"
START, END = "<!-- benchmark -->\n", "<!-- /benchmark -->\n"
# The heaviest feature is switched off, and the other weights are not tuned to make up for it.
ABLATION = {"expected_edges": 0.0}


def read_graphs(path, limit=None):
    with open_trees(path) as trees:
        return list(islice(trees.graphs(), limit))


def word_for_word(sources, targets, links):
    """Keeps the source tree, and gives each lemma its most frequent translation."""
    counts = defaultdict(Counter)
    for source, target, line in zip(sources, targets, links, strict=True):
        for i, j in parse_links(line):
            counts[source.predicates[i]][target.predicates[j]] += 1
    best = {lemma: seen.most_common(1)[0][0] for lemma, seen in counts.items()}
    return lambda tree: replace(tree, predicates=[best.get(p, p) for p in tree.predicates])


def nearest_sentence(sources, targets):
    """Copies the translation of the first sentence with the best Jaccard overlap of lemmas."""

    def bag(tree):
        counts = Counter(lemma.lower() for lemma in tree.predicates)
        return {(lemma, n) for lemma, count in counts.items() for n in range(count)}

    bags = list(map(bag, sources))

    def translate(tree):
        own = bag(tree)
        overlaps = [(both := len(own & other)) / (len(own) + len(other) - both) for other in bags]
        return targets[overlaps.index(max(overlaps))]

    return translate


def tuned_weights(packs, sources, targets, size, rounds):
    """The weights without a language model, then those with one."""
    held = range(len(packs))[:: max(2, len(packs) // size)][:size]
    rest = sorted(set(range(len(packs))).difference(held))
    store = LocalStore([packs[i] for i in rest])
    for lm in (None, train(targets[i] for i in rest)):
        with reporting():
            pairs = [sources[i] for i in held], [targets[i] for i in held]
            best = tune_decoder(Decoder(store, lm), *pairs, rounds=rounds)
        log(format_weights(best.weights))
        yield best.weights


def row(name, trees, references, timed=True):
    """`trees` is lazy, so translating is what is timed."""
    start = time.process_time()
    trees = list(trees)
    speed = f"{len(trees) / (time.process_time() - start):,.0f}" if timed else ""
    overlap = evaluate(trees, references)
    line = (
        f"| {name} | {overlap.precision:.1f} | {overlap.recall:.1f} | {overlap.f1:.1f} | {speed} |"
    )
    log(line)
    return line


def log(message):
    print(message, file=sys.stderr, flush=True)


def measure(args):
    paths = [args.folder / f"train.{end}" for end in ("tr.conllu", "en.conllu", "tr-en.align")]
    sources, targets = (read_graphs(path, args.train) for path in paths[:2])
    links = paths[2].read_text("utf-8").splitlines()[: args.train]
    packs = list(islice(induce(*paths, workers=1), args.train))
    size = min(args.slice, len(packs) // 2)
    without_lm, with_lm = tuned_weights(packs, sources, targets, size, args.rounds)

    dev, references = (read_graphs(args.folder / f"dev.{x}.conllu", args.dev) for x in ("tr", "en"))
    lines = ["| System | Precision | Recall | Triple F1 | Sentences a second |"]
    lines.append("| --- | ---: | ---: | ---: | ---: |")
    for name, baseline in (
        ("Word for word", word_for_word(sources, targets, links)),
        ("Nearest training sentence", nearest_sentence(sources, targets)),
    ):
        lines.append(row(name, map(baseline, dev), references, timed=False))
    lm = train(targets)
    for name, model, weights, allow_silent in (
        ("Decoder, no language model, tuned", None, without_lm, False),
        ("Decoder, trigram model, default weights", lm, None, False),
        ("Decoder, trigram model, default weights, `--allow-silent`", lm, None, True),
        ("Decoder, trigram model, default weights but `expected_edges 0`", lm, ABLATION, False),
        ("Decoder, trigram model, tuned", lm, with_lm, False),
    ):
        # A new store each time, so that no row profits from another's caches.
        decoder = Decoder(LocalStore(packs), model, weights, allow_silent=allow_silent)
        trees = (best.tree for (best,) in decoder.translate(dev))
        lines.append(row(name, trees, references, timed=weights is not ABLATION))
    lines += [
        "",
        f"{len(packs):,} training pairs, of which {size:,} tune the weights; {len(dev):,} test "
        f"sentences; a beam of {decoder.beam}.",
        f"Speed is by CPU time, with rules and model loaded, on one of {os.cpu_count()} "
        f"{platform.machine()} cores under Python {platform.python_version()}.",
    ]
    return "\n".join([*lines, ""])


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--slice", type=int, default=300, help="how many pairs to tune on")
    parser.add_argument("--rounds", type=int, default=DEFAULT_ROUNDS)
    parser.add_argument("--train", type=int, help="use only so many training pairs")
    parser.add_argument("--dev", type=int, help="use only so many test sentences")
    parser.add_argument("--write-docs", action="store_true", help=f"put the table in {DOCS.name}")
    args = parser.parse_args()
    table = measure(args)
    print(table, end="")
    if args.write_docs:
        before, rest = DOCS.read_text("utf-8").split(START)
        DOCS.write_text(before + START + table + END + rest.split(END)[1], "utf-8")


if __name__ == "__main__":
    main()

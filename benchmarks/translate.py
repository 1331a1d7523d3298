"""The quality and the cost of trained systems, beside their floors.

    python benchmarks/translate.py DATA [--parts PART...] [--trial N] [--write-docs]

DATA holds multi30k-de-en/, atis-tr-en/ and pud-de-en/, as docs/contributing.md describes them.
Development sets are only ever scored. Systems and figures are kept in the work folder, so parts
can be run singly; remove the folder after a change to the code.
"""

import argparse
import json
import os
import platform
import shutil
import sys
import time
from functools import cache
from pathlib import Path

import translation_data as data
from jobs import PACKEDFMT, Cost, run, say
from sacrebleu import BLEU
from translation_data import ATIS, MULTI30K, PUD, read_graphs, write_graphs

from packedfmt._base.workers import pool_of, usable_cores
from packedfmt.tools.induction.aligned_pairs import read_pairs
from packedfmt.tools.transfer.evaluation import evaluate
from packedfmt.tools.transfer.system.training import fold_builders, prepared, run_all
from packedfmt.tools.transfer.system.translator import TranslationOptions, Translator
from packedfmt.tools.transfer.system.tuning import folds_of, tune_system

ROOT = Path(__file__).resolve().parent.parent
DOCS = ROOT / "docs/tools/translation.md"
START, END = "<!-- benchmark -->\n", "<!-- /benchmark -->\n"
ABLATIONS = {
    "the rules above size 1": {"max_size": 1},
    "the deep syntax model": {"deep": False},
    "the string model": {"string": False},
}
QUALITY, ABLATED, COST = (
    "| On the development sets | Floor | System |\n| --- | --- | ---: |",
    "| BLEU, with weights tuned again | Score | Change |\n| --- | ---: | ---: |",
    "| Multi30k German to English | Cost |\n| --- | --- |",
)


class Benchmark:
    """Each part gives rows: a table's head, and the row's cells."""

    def __init__(self, folder, work, trial):
        self.work = work
        self.corpus = cache(
            lambda name, tenth=False: data.copy_corpus(folder, name, work, trial, tenth)
        )

    def trained(self, corpus, *flags):
        """The system's folder, and what it cost to train."""
        system, record = (self.work / f"{corpus.name}.{end}" for end in ("system", "cost"))
        if not (system.exists() and record.exists()):
            say(f"training {corpus.name}")
            files = corpus.source, corpus.target, "--align", corpus.links, "-o", system
            record.write_text(json.dumps(run([*PACKEDFMT, "train", *files, "--force", *flags])))
        return system, Cost(*json.loads(record.read_text()))

    def output(self, command, system, trees, *flags):
        """The file that a command wrote, and what that cost."""
        path = self.work / f"{system.stem}.{trees.stem}.{command}d{''.join(flags)}"
        words = [*PACKEDFMT, command, system, trees, "-o", path, "--force", *flags]
        return path, run(words, shared_once=sys.platform == "linux")

    def bleu(self, command, system, trees, corpus):
        path, _ = self.output(command, system, trees, "--text")
        return sacrebleu(path.read_text("utf-8").splitlines(), corpus)

    def speed(self):
        corpus = self.corpus(MULTI30K)
        system, training = self.trained(corpus)
        sentences = read_graphs(corpus.test)
        _, first = self.output(
            "translate", system, write_graphs(sentences[:1], self.work / "one"), "--text"
        )
        _, shared = self.output("translate", system, corpus.test, "--text")
        _, alone = self.output("translate", system, corpus.test, "--text", "--workers=1")
        yield COST, "`train`", f"{training.seconds / 60:.1f} minutes, {megabytes(training)}"
        yield (
            COST,
            "`translate --text` of one sentence, from start to end",
            f"{first.seconds:.1f} s",
        )
        for name, cost in (("", shared), (" with `--workers 1`", alone)):
            rate = f"{len(sentences) / cost.cpu_seconds:.0f} sentences a CPU second"
            name = f"`translate --text` of {len(sentences):,} sentences{name}"
            yield COST, name, f"{cost.seconds:.1f} s, {rate}, {megabytes(cost)}"

    def growth(self):
        sentences, times = read_graphs(self.corpus(MULTI30K).test), []
        for corpus in (self.corpus(MULTI30K, True), self.corpus(MULTI30K)):
            with Translator(self.trained(corpus)[0]) as translator:
                start = time.process_time()
                translator.translate(sentences, TranslationOptions(with_trees=False))
                times.append(1000 * (time.process_time() - start) / len(sentences))
        tenth, whole = times
        name = "CPU time a sentence, trained on a tenth and on the whole"
        yield COST, name, f"{tenth:.1f} ms and {whole:.1f} ms: {whole / tenth:.1f} times"

    def extremes(self):
        corpus = self.corpus(MULTI30K)
        system, sentences = self.trained(corpus)[0], read_graphs(corpus.test)
        for kind, sentence in (
            ("", data.long_sentence(sentences, 300)),
            ("unknown ", data.with_unknown_words(sentences[0])),
        ):
            trees = write_graphs([sentence], self.work / f"{kind.strip() or 'long'}-words")
            path, cost = self.output("translate", system, trees)
            (translation,) = read_graphs(path)
            result = f"{len(translation.heads)} words out in {cost.seconds:.1f} s"
            yield COST, f"One sentence of {len(sentence.heads)} {kind}words", result

    def multi30k(self):
        corpus = self.corpus(MULTI30K)
        floor = sacrebleu(texts(word_for_word(corpus)), corpus)
        score = self.bleu("translate", self.trained(corpus)[0], corpus.test, corpus)
        yield QUALITY, "Multi30k German to English, BLEU", f"{floor:.1f}, word for word", score

    def reverse(self):
        corpus = self.corpus(MULTI30K).reversed()
        floor = sacrebleu(texts(word_for_word(corpus, swap=True)), corpus)
        score = self.bleu("translate", self.trained(corpus, "--swap-links")[0], corpus.test, corpus)
        yield QUALITY, "Multi30k English to German, BLEU", f"{floor:.1f}, word for word", score

    def atis(self):
        corpus = self.corpus(ATIS)
        nearest = data.nearest_sentence(read_graphs(corpus.source), read_graphs(corpus.target))
        floor = sacrebleu(texts(map(nearest, read_graphs(corpus.test))), corpus)
        score = self.bleu("translate", self.trained(corpus)[0], corpus.test, corpus)
        yield QUALITY, "Atis Turkish to English, BLEU", f"{floor:.1f}, nearest sentence", score

    def pud(self):
        corpus = self.corpus(PUD)
        references = read_graphs(corpus.reference)
        path, _ = self.output("translate", self.trained(corpus)[0], corpus.test, "--brief")
        floor, score = (
            evaluate(t, references).f1 for t in (word_for_word(corpus), read_graphs(path))
        )
        yield QUALITY, "PUD German to English, triple F1", f"{floor:.1f}, word for word", score

    def realise(self):
        for name, corpus in (("Multi30k", self.corpus(MULTI30K)), ("Atis", self.corpus(ATIS))):
            trees = write_graphs(data.shuffled(read_graphs(corpus.reference)), self.work / "trees")
            score = self.bleu("realise", self.trained(corpus)[0], trees, corpus)
            yield QUALITY, f"`realise` alone on {name}'s English, BLEU", "", score

    def ablations(self):
        for name, corpus in (("Multi30k", self.corpus(MULTI30K)), ("Atis", self.corpus(ATIS))):
            system, sentences = self.trained(corpus)[0], read_graphs(corpus.test)
            whole = self.bleu("translate", system, corpus.test, corpus)
            scratch = self.work / "held-out"
            shutil.rmtree(scratch, ignore_errors=True)
            pairs = prepared(list(read_pairs(corpus.source, corpus.target, corpus.links))).pairs
            folds = folds_of(pairs, scratch)
            with pool_of(usable_cores()) as pool:
                run_all(fold_builders(folds), pool)
                for part, switches in ABLATIONS.items():
                    say(f"tuning {name} without {part}")
                    weights = tune_system(folds, pool, **switches).weights
                    options = TranslationOptions(weights=weights, with_trees=False)
                    with Translator(system, **switches) as translator:
                        found = translator.translate(sentences, options)
                    score = sacrebleu([best.tree.text for (best,) in found], corpus)
                    change = round(score, 1) - round(whole, 1)
                    yield ABLATED, f"{name} without {part}", score, f"{change:+z.1f}"


# Speed comes first, as the peak memory of a process counts that of its parent.
PARTS = "speed extremes growth multi30k reverse atis pud realise ablations".split()  # noqa: SIM905


def word_for_word(corpus, swap=False):
    links = corpus.links.read_text("utf-8").splitlines()
    if swap:
        links = [" ".join("-".join(link.split("-")[::-1]) for link in s.split()) for s in links]
    translate = data.word_for_word(read_graphs(corpus.source), read_graphs(corpus.target), links)
    return map(translate, read_graphs(corpus.test))


def texts(graphs):
    return [graph.text for graph in graphs]


def sacrebleu(lines, corpus):
    references = texts(read_graphs(corpus.reference))
    if len(lines) != len(references):
        sys.exit(f"{len(lines)} translations of {len(references)} sentences")
    # `force` silences a warning about the floors, which end in " .".
    return BLEU(lowercase=True, force=True).corpus_score(lines, [references]).score


def megabytes(cost):
    return f"{cost.memory / 1e6:,.0f} MB"


def tables(results):
    rows = [row for part in PARTS for row in results.get(part, ())]
    lines = []
    for head in (QUALITY, ABLATED, COST):
        if own := [cells for table, *cells in rows if table == head]:
            cells = ([c if isinstance(c, str) else f"{c:.1f}" for c in row] for row in own)
            lines += [head, *(f"| {' | '.join(row)} |" for row in cells), ""]
    machine = f"{usable_cores()} {platform.machine()} cores"
    return "\n".join(
        [*lines, f"Measured on {machine}, under Python {platform.python_version()}.\n"]
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("data", type=Path)
    add("--parts", nargs="*", choices=PARTS, default=PARTS, help="run only these, or none")
    add("--work", type=Path, default=ROOT / "build/translate", help="default: build/translate")
    add("--trial", type=int, metavar="N", help="train on N pairs, and test on other training pairs")
    add("--write-docs", action="store_true", help=f"put the tables in {DOCS.name}")
    args = parser.parse_args()
    if args.trial and args.write_docs:
        parser.error("the figures of a --trial are not for the docs")
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    work = args.work / (f"trial-{args.trial}" if args.trial else "whole")
    work.mkdir(parents=True, exist_ok=True)
    benchmark, record = Benchmark(args.data, work, args.trial), work / "results.json"
    results = json.loads(record.read_text()) if record.exists() else {}
    for part in sorted(args.parts, key=PARTS.index):
        say(part)
        results[part] = list(getattr(benchmark, part)())
        record.write_text(json.dumps(results, indent=1))
    if args.trial:
        print("A trial: the last training pairs stand in for the development sets.\n")
    print(tables(results), end="")
    if args.write_docs:
        if missing := [part for part in PARTS if part not in results]:
            sys.exit(f"the docs also need --parts {' '.join(missing)}")
        before, rest = DOCS.read_text("utf-8").split(START)
        DOCS.write_text(before + START + tables(results) + END + rest.split(END)[1], "utf-8")


if __name__ == "__main__":
    main()

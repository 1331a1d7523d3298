"""Compare our forms with each other and with other ways to keep rules, and see how they grow.

    python benchmarks/compare.py TREEBANK [--only PART] [--update-docs]

TREEBANK is a folder with de.conllu, en.conllu and de-en.align. It gives the real sizes, and the
shapes of the generated corpus. Needs the `bench` extra and the commands `swipl` and `zstd`.
docs/performance.md explains each figure.
"""

from __future__ import annotations

import argparse
import importlib.util
import lzma
import shutil
import statistics
import sys
import tempfile
from pathlib import Path

import forms
import growth
from generate import FILES, PAPER_PAIRS
from jobs import PACKEDFMT, Corpus, Cost, file_sizes, run, run_job, say
from report import (
    Figure,
    Measure,
    Results,
    Row,
    growth_table,
    markdown,
    plot,
    ratio_table,
    update_docs,
)
from stores import STORES, ZSTD_READ

import packedfmt

HERE = Path(__file__).resolve().parent
PARTS = ("forms", "stores", "growth")
#: The size of the paper's own samples.
PROLOG_PAIRS = 1000
PROLOG_LOAD = """current_prolog_flag(argv, [File]), get_time(Start), load_files(File, []),
get_time(End), predicate_property(rule(_, _), number_of_clauses({rules})),
Seconds is End - Start, print(Seconds), flush_output"""
CONLLU_PARSE = """import sys, conllu
for name in sys.argv[1:]:
    for sentence in conllu.parse_incr(open(name, encoding="utf-8")): pass"""


def induced(folder: Path, archive: Path) -> Corpus:
    source, target, links = inputs = [folder / name for name in FILES]
    cost = run([*PACKEDFMT, "induce", source, target, "--align", links, "-o", archive])
    with packedfmt.open(archive) as rules:
        return Corpus(inputs, archive, len(rules), rules.count(), cost)


def generated(treebank: Path, folder: Path, pairs: int) -> Corpus:
    say(f"generating and inducing {pairs:,} pairs")
    run([sys.executable, HERE / "generate.py", treebank, folder, "--pairs", pairs])
    return induced(folder, folder / "rules.zarr")


def measure_real(real: Corpus, scratch: Path) -> tuple[dict[str, int], Measure]:
    """Each store's size, and `packedfmt unpack` beside `zstd -d` as whole processes."""
    sizes = {"archive": sum(file_sizes(real.archive))}
    for name, store in STORES.items():
        if name in sizes:
            continue
        say(f"real: {store.title}")
        with tempfile.TemporaryDirectory(dir=scratch) as folder:
            path = Path(folder, store.file)
            run_job(name, "write", path, real.archive)
            sizes[name] = sum(file_sizes(path))
            if name == "zstd":
                commands = [*PACKEDFMT, "unpack", real.archive], [*ZSTD_READ, path]
                turns = [[run(command).seconds for command in commands] for _ in range(5)]
                ours, theirs = map(statistics.median, zip(*turns, strict=True))
    what = "Time of `packedfmt unpack` ÷ time of `zstd -d`, on the real corpus"
    return sizes, Measure(what, ours / theirs)


def prolog_load(corpus: Corpus, limit: int, scratch: Path) -> Cost:
    """SWI-Prolog's cost for the whole corpus, scaled from its first rules."""

    def load(rules: int) -> Cost:
        text = scratch / f"first-{rules}.pl"
        run([*PACKEDFMT, "unpack", corpus.archive, "--limit", rules, "-o", text, "--force"])
        goal = PROLOG_LOAD.format(rules=rules)
        return run(["swipl", "-q", "-g", goal, "-t", "halt", "--", text], timed_inside=True)

    say("generated: SWI-Prolog")
    idle, loaded = load(1), load(limit)
    scale = corpus.rules / limit
    memory = idle.memory + max(loaded.memory - idle.memory, 0) * scale
    # A stall in the idle run must not leave no time at all, which a logarithmic plot cannot show.
    seconds = loaded.seconds - min(idle.seconds, loaded.seconds / 2)
    return Cost(seconds * scale, int(memory))


def measure_store(name: str, sample: Corpus, scale: float, scratch: Path) -> dict[str, Figure]:
    """A store's figures on the sample, those that grow with the corpus scaled up."""
    store = STORES[name]
    say(f"generated: {store.title}")
    with tempfile.TemporaryDirectory(dir=scratch) as folder:
        path = Path(folder, store.file)
        jobs = [job for job in ("write", "load", "unpack", "fetch") if hasattr(store.kind, job)]
        costs = {job: run_job(name, job, path, sample.archive) for job in jobs}
        figures = {job: Figure(cost.seconds * scale, scaled=True) for job, cost in costs.items()}
        figures["disk"] = Figure(sum(file_sizes(path)) * scale, scaled=True)
    if not store.scans:
        figures["fetch"] = Figure(costs["fetch"].seconds)
    figures["memory"] = Figure(max(cost.memory for cost in costs.values()))
    return figures


def measure_stores(treebank: Path, real: Corpus, pairs: int, scratch: Path) -> Results:
    real_sizes, unpacking = measure_real(real, scratch)
    tenth = generated(treebank, scratch / "tenth", round(pairs / 10))
    say("parsing the tenth with conllu")
    parse = run([sys.executable, "-c", CONLLU_PARSE, *tenth.inputs[:2]])
    full = generated(treebank, scratch / "full", pairs)

    scale = full.rules / tenth.rules
    figures = {name: measure_store(name, tenth, scale, scratch) for name in STORES}
    with packedfmt.open(tenth.archive) as rules:
        prolog_rules = sum(pack.count() for pack in rules[:PROLOG_PAIRS])
    prolog = prolog_load(full, prolog_rules, scratch)
    figures["text"]["load"] = Figure(prolog.seconds, scaled=True)
    figures["text"]["memory"] = Figure(prolog.memory, scaled=True)

    say("generated: the archive of the whole")
    whole = {
        job: run_job("archive", job, full.archive, full.archive)
        for job in ("load", "unpack", "fetch")
    }
    ours = figures["archive"]
    ours |= {job: Figure(cost.seconds) for job, cost in whole.items()}
    ours["disk"] = Figure(sum(file_sizes(full.archive)))
    ours["memory"] = Figure(max(ours["memory"].value, *(cost.memory for cost in whole.values())))

    def faster_than(name: str, peer: str) -> Measure:
        ratio = figures[name]["load"].value / ours["load"].value
        return Measure(f"Load time of {peer} (scaled) ÷ that of the archive", ratio)

    against_conllu = tenth.induce.seconds / parse.seconds
    measures = [
        unpacking,
        faster_than("text", "SWI-Prolog"),
        faster_than("parquet", "enumerated Parquet"),
        faster_than("pack-parquet", "packed Parquet"),
        Measure("Time of `induce` ÷ time of `conllu`'s parse, on the first tenth", against_conllu),
        Measure("Files in the archive", len(file_sizes(full.archive))),
    ]
    rows = [
        Row(store.title, figures[name] | {"real": Figure(real_sizes[name])})
        for name, store in STORES.items()
    ]
    caption = (
        f"Real: {real.pairs:,} pairs, {real.rules:,} rules. "
        f"Generated: {full.pairs:,} pairs, {full.rules:,} rules, "
        f"induced in {full.induce.seconds:.1f} s.\n"
        f"A figure with ≈ is scaled by the number of rules from the first {tenth.pairs:,} pairs, "
        f"or for SWI-Prolog\nfrom the first {prolog_rules:,} rules. The best of a column is bold."
    )
    return Results(caption, rows, measures)


def plain_copy(treebank: Path, folder: Path) -> Path:
    """The treebank's three files, which may be compressed by xz and be named `train.*`."""
    for name in FILES:
        found = [
            p
            for n in (name, f"train.{name}")
            for p in (treebank / n, treebank / f"{n}.xz")
            if p.exists()
        ]
        if not found:
            sys.exit(f"{treebank} has no {name}")
        data = found[0].read_bytes()
        (folder / name).write_bytes(lzma.decompress(data) if found[0].suffix == ".xz" else data)
    return folder


def measure_part(part: str, args: argparse.Namespace, scratch: Path) -> str:
    """One part's results, as Markdown."""
    treebank = plain_copy(args.treebank, scratch)
    if part == "growth":
        tenth = generated(treebank, scratch / "tenth", round(args.growth_pairs / 10))
        full = generated(treebank, scratch / "full", args.growth_pairs)
        return growth_table(full.pairs, full.rules, growth.measure(tenth, full))
    real = induced(treebank, scratch / "real.zarr")
    if part == "forms":
        say("streams, text and the service")
        return ratio_table(
            forms.measure(real.archive, args.repack or real.archive, args.baseline, scratch)
        )
    results = measure_stores(treebank, real, args.pairs, scratch)
    if args.update_docs:
        plot(results.rows, args.update_docs.with_suffix(".svg"))
    return markdown(results)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("treebank", type=Path, help="a folder with " + ", ".join(FILES))
    parser.add_argument("--pairs", type=int, default=PAPER_PAIRS, help="how many to generate")
    parser.add_argument("--growth-pairs", type=int, default=2_000_000, help="likewise, for growth")
    parser.add_argument(
        "--only", choices=PARTS, action="append", help="run this part; may be repeated"
    )
    parser.add_argument(
        "--repack", type=Path, metavar="RULES", help="another set to enumerate and pack again"
    )
    parser.add_argument(
        "--baseline", metavar="PYTHON", help="a Python that has another release of packedfmt"
    )
    parser.add_argument(
        "--update-docs",
        nargs="?",
        type=Path,
        const=HERE.parent / "docs" / "performance.md",
        metavar="PAGE",
        help="rewrite the results in docs/performance.md, or in PAGE, and the plot beside it",
    )
    args = parser.parse_args()
    if min(args.pairs, args.growth_pairs) < 100:
        parser.error("--pairs and --growth-pairs must be at least 100")
    missing = [name for name in ("swipl", "zstd") if not shutil.which(name)]
    packages = ("conllu", "matplotlib", "psutil", "pyarrow")
    missing += [name for name in packages if not importlib.util.find_spec(name)]
    if missing:
        sys.exit(f"missing: {', '.join(missing)}. The Python packages are in the extra `bench`.")
    for part in args.only or PARTS:
        with tempfile.TemporaryDirectory(prefix="packedfmt-compare-") as scratch:
            results = measure_part(part, args, Path(scratch))
        print(results, end="\n\n", flush=True)
        if args.update_docs:
            update_docs(part, results, args.update_docs)
    say("done")


if __name__ == "__main__":
    main()

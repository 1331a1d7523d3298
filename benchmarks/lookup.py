"""How lookup time depends on the rules found, beside matching every pack, and the index's size.

Usage: python benchmarks/lookup.py SENTENCES ARCHIVE [SENTENCES ARCHIVE]...

Each archive is copied and indexed. The first sentences are then looked up twice: as they are, and
with new predicates in place of those that fit over a hundred packs. That leaves few matches.
Last, sentences whose words form one chain are looked up in their own packs.
"""

import itertools
import shutil
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

import packedfmt
from packedfmt import Dep, Pack, Side
from packedfmt.core.sets.ruleset import source_of
from packedfmt.tools.transfer.index import Index, store_index
from packedfmt.tools.transfer.lookup import Lookup, fitting_lines, read_queries
from packedfmt.tools.transfer.matching import Query
from packedfmt.tools.transfer.matching.compiled import BatchSearch, CompiledQuery

SENTENCES, MAX_SIZE, COMMON = 20, 3, 100
DEPTHS = 200, 800, 3200


def timed(work, *arguments):
    start = time.process_time()
    return work(*arguments), time.process_time() - start


def table_head(*names):
    return f"| {' | '.join(names)} |\n" + "| --- " * len(names) + "|"


def without_common_words(query, index):
    def is_common(word):
        own = [c for c in query.constraints if c.subject == word]
        return len(index.candidates(Query(own, query.words))) > COMMON

    common = set(filter(is_common, range(query.words)))
    constraints = [
        c._replace(value="\0") if c.relation == "pred" and c.subject in common else c
        for c in query.constraints
    ]
    return Query(constraints, query.words)


def listed(lookup, queries, max_size=MAX_SIZE):
    chunks = (chunk for query in queries for chunk in fitting_lines(lookup, query, max_size))
    return sum(chunk.count(b"\n") for chunk in chunks)


def scanned(rules, queries):
    """The same matcher without the index: each block is decoded once, and every root is tried."""
    sentences, found = list(map(CompiledQuery, queries)), 0
    with source_of(rules) as source:
        for batch in source.batches():
            packs = np.repeat(np.arange(len(batch)), np.diff(batch.starts[::3]))
            every = np.column_stack([packs, batch.numbers])
            for sentence in sentences:
                lines = BatchSearch(batch, every, sentence, MAX_SIZE).lines()
                found += sum(chunk.count(b"\n") for chunk in lines)
    return found


def measure(path, queries):
    with packedfmt.open(path) as rules:
        lookup = Lookup(rules)
        found, seconds = timed(listed, lookup, queries)
        expected, scan_seconds = timed(scanned, rules, queries)
        assert found == expected
        candidates = sum(len(lookup.index.roots(query)) for query in queries)
        searches = (search for query in queries for search in lookup._searches(query, None))
        useful = sum(1 for search in searches for _ in search.usable()) / max(candidates, 1)
        return (
            f"{found:,} | {1e3 * seconds:,.0f} | {1e6 * seconds / max(found, 1):.1f}"
            f" | {useful:.1%} | {scan_seconds / seconds:,.1f}"
        )


def chain(depth):
    constraints = [(n, "pred", n, f"w{n}") for n in range(depth)]
    constraints += [(n, "dep", n, n + 1) for n in range(depth - 1)]
    side = Side([Dep(n, [n + 1]) for n in range(depth - 1)], constraints)
    return Pack("chain", side, side)


def main(*paths):
    figures = "Rules", "ms", "µs a rule", "Useful candidates", "Times faster than a scan"
    print(table_head("Set", "Sentences", *figures))
    sizes = [table_head("Set", "Packs", "Archive, kB", "Index, kB", "Seconds to index")]
    for sentences, archive in zip(paths[::2], paths[1::2], strict=True):
        name = Path(archive).stem
        with tempfile.TemporaryDirectory() as folder:
            ignore = shutil.ignore_patterns("*.index")
            path = shutil.copytree(archive, Path(folder, "rules.zarr"), ignore=ignore)
            with packedfmt.open(path) as rules:
                packs, seconds = timed(max, store_index(rules))
                size = sum(file.stat().st_size for file in path.rglob("*.index"))
                sizes.append(
                    f"| {name} | {packs:,} | {rules.stored_bytes / 1e3:,.0f} | {size / 1e3:,.0f}"
                    f" | {seconds:.1f} |"
                )
                read = itertools.islice(read_queries(sentences, rules.options), SENTENCES)
                whole, index = [query for _, query in read], Index.of(rules)
                rare = [without_common_words(query, index) for query in whole]
            for kind, queries in ("whole", whole), ("rare words", rare):
                print(f"| {name} | {kind} | {measure(path, queries)} |", flush=True)
    print("", *sizes, "", table_head("Depth", "Rules", "ms"), sep="\n")
    for depth in DEPTHS:
        pack = chain(depth)
        lookup, query = Lookup(Index.of_packs([pack])), Query(pack.source.constraints)
        found, seconds = timed(listed, lookup, [query])
        print(f"| {depth:,} | {found:,} | {1e3 * seconds:,.0f} |")


if __name__ == "__main__":
    if len(sys.argv) < 3 or len(sys.argv) % 2 == 0:
        sys.exit(__doc__)
    main(*sys.argv[1:])

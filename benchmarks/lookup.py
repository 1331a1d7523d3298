"""How lookup time depends on the matches and on the archive, beside matching every pack.

Usage: python benchmarks/lookup.py SENTENCES ARCHIVE...

Each archive is copied and indexed. The first sentences are then looked up twice: as they are, and
with new predicates in place of those that fit over a hundred packs. That leaves few matches.
"""

import itertools
import shutil
import sys
import tempfile
import time
from pathlib import Path

import packedfmt
from packedfmt.tools.transfer.index import Index, store_index
from packedfmt.tools.transfer.lookup import Lookup, read_queries
from packedfmt.tools.transfer.matching import PackMatcher, Query

WHOLE_SENTENCES, SENTENCES, MAX_SIZE, SAMPLED_PACKS, COMMON = 1, 10, 3, 500, 100


def timed(work):
    start = time.process_time()
    return work(), time.process_time() - start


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


def scan_seconds(rules, query):
    """For one sentence without the index, scaled up from the first packs."""
    matchers = map(PackMatcher, itertools.islice(rules, SAMPLED_PACKS))
    _, seconds = timed(
        lambda: sum(bool(m.rule(match)) for m in matchers for match in m.matches(query, MAX_SIZE))
    )
    return seconds * len(rules) / min(len(rules), SAMPLED_PACKS)


def measure(path, queries):
    with packedfmt.open(path) as rules:
        lookup = Lookup(rules)
        found, seconds = timed(
            lambda: sum(1 for query in queries for _ in lookup.rules(query, MAX_SIZE))
        )
        fitted = [
            any(lookup.matcher(position).matches(query, roots=[root]))
            for query in queries
            for position, roots in lookup.index.candidates(query)[:SAMPLED_PACKS]
            for root in roots
        ]
        each = seconds / len(queries)
        return (
            f"{found / len(queries):,.0f} | {1e3 * each:,.0f} | {1e3 * seconds / max(found, 1):.2f}"
            f" | {sum(fitted):,} of {len(fitted):,} | {scan_seconds(rules, queries[0]) / each:,.1f}"
        )


def main(sentences, *archives):
    print(
        "| Packs | Sentences | Rules a sentence | ms a sentence | ms a rule "
        "| Sampled candidates that fit | Times faster than a scan |"
    )
    print("| --- " * 7 + "|")
    notes = []
    for archive in archives:
        with tempfile.TemporaryDirectory() as folder:
            ignore = shutil.ignore_patterns("*.index")
            path = shutil.copytree(archive, Path(folder, "rules.zarr"), ignore=ignore)
            with packedfmt.open(path) as rules:
                packs, seconds = timed(lambda: max(store_index(rules)))
                size = sum(file.stat().st_size for file in path.rglob("*.index"))
                notes.append(
                    f"{packs:,} packs in {rules.stored_bytes / 1e6:.1f} MB: "
                    f"an index of {size / 1e6:.1f} MB in {seconds:.1f} s"
                )
                read = itertools.islice(read_queries(sentences, rules.options), SENTENCES)
                whole, index = [query for _, query in read], Index.of(rules)
                rare = [without_common_words(query, index) for query in whole]
            for name, queries in ("whole", whole[:WHOLE_SENTENCES]), ("rare words", rare):
                print(f"| {packs:,} | {name} | {measure(path, queries)} |", flush=True)
    print("", *notes, sep="\n")


if __name__ == "__main__":
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    main(*sys.argv[1:])

"""How rewriting time depends on rules that cannot match, beside trying every rule in turn.

Usage: python benchmarks/rewrite.py

An MRS of 12 predications goes through the 12 rules that translate them, among ever more others.
"""

import time
from unittest import mock

from packedfmt.converters.mrs import decode

from packedfmt.core.model.parts import Type
from packedfmt.structures.grammar import (
    MrsPattern,
    PredicationPattern,
    RewriteRule,
    RuleNode,
    TransferGrammar,
)
from packedfmt.tools.rewriting.engine import Rewriter
from packedfmt.tools.rewriting.index import RuleIndex

WORDS, SIZES, REPEATS = 12, (120, 1_200, 12_000, 120_000), 20


def rule(number):
    nodes = (
        RuleNode(f"source{number}"),
        RuleNode(f"target{number}"),
        RuleNode(Type("h")),
        RuleNode(Type("x")),
    )
    old, new = (
        MrsPattern(rels=[PredicationPattern({"PRED": n, "LBL": 2, "ARG0": 3})]) for n in (0, 1)
    )
    return RewriteRule(f"word{number}", nodes, input=old, output=new)


def milliseconds(rewriter, mrs, repeats):
    times = []
    for _ in range(repeats):
        start = time.process_time()
        [result] = rewriter.rewrite(mrs)
        times.append(time.process_time() - start)
        assert len(result.trace) == WORDS
    return 1000 * min(times)


def main():
    print("rules\tindexed, ms\tevery rule, ms\tratio")
    for size in SIZES:
        words = range(0, size, size // WORDS)
        rels = " ".join(f"[ source{n} LBL: h{n} ARG0: x{n} ]" for n in words)
        mrs = decode(f"[ RELS: < {rels} > ]")
        rewriter = Rewriter(TransferGrammar([rule(number) for number in range(size)]))
        indexed = milliseconds(rewriter, mrs, REPEATS)
        with mock.patch.object(RuleIndex, "next_rule", lambda self, mrs, start: start):
            plain = milliseconds(rewriter, mrs, 1)
        print(f"{size}\t{indexed:.2f}\t{plain:.0f}\t{plain / indexed:.0f}", flush=True)


if __name__ == "__main__":
    main()

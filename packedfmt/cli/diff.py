"""`packedfmt diff`."""

from __future__ import annotations

import argparse
import sys
from collections.abc import Iterator
from contextlib import suppress
from typing import TYPE_CHECKING

from packedfmt import commands
from packedfmt._base.guard import check_output
from packedfmt._base.terminal import counted, flush, printable

from ._arguments import add_input_format, add_max_size, whole_number

if TYPE_CHECKING:
    from packedfmt.commands._diff import Comparison

SUMMARY = "say whether two sets hold the same rules, and show those that differ"
EXAMPLE = """\
packedfmt diff sent.zarr received.packed
packedfmt diff old.zarr new.zarr --max-size 3 --ignore-constraint-order
packedfmt diff phrase-table.gz table.zarr --scores --limit 100"""


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "first",
        metavar="A",
        help="rules in any form, as a path, a URL or grpc://HOST:PORT; - is standard input",
    )
    parser.add_argument("second", metavar="B", help="the rules to compare them with")
    add_input_format(parser, "both")
    add_max_size(parser)
    parser.add_argument(
        "--ignore-constraint-order",
        action="store_true",
        help="take rules for the same if they differ only in the order of their constraints "
        "and the names of their nodes, as 'score' does",
    )
    parser.add_argument("--scores", action="store_true", help="compare each rule's scores too")
    parser.add_argument(
        "--rewrite-order",
        action="store_true",
        help="take rewrite rules in another order, or with other types or tables, for a "
        "difference (default: warn of it)",
    )
    parser.add_argument(
        "--limit",
        metavar="N",
        type=whole_number,
        default=10,
        help="show at most N rules of each set (default: 10)",
    )
    parser.add_argument(
        "--max-rules",
        metavar="N",
        type=whole_number,
        help="enumerate at most N rules of the packs that differ "
        "(default: 10 million, and 500,000 with --ignore-constraint-order)",
    )


def run(args: argparse.Namespace) -> int:
    check_output("-", [args.first, args.second])
    found = commands.diff(**vars(args))
    with suppress(BrokenPipeError):  # Under `| head`, the exit code must still tell.
        try:
            for side, copies, rule, pack_id, scores in found.differences:
                fields = ["<>"[side], str(copies), printable(pack_id), rule]
                if args.scores:
                    fields.append(printable(" ".join(map("=".join, scores.items()))))
                print("\t".join(fields))
            for line in _summary(found):
                print(printable(line))
        finally:
            flush(sys.stdout)
    return 0 if found.same else 1


def _summary(found: Comparison) -> Iterator[str]:
    if found.same:
        yield f"same rules: A has {counted(found.packs[0], 'pack')}, and B {found.packs[1]:,}"
        return
    if found.rewrite_differences:
        yield f"different: the rules are the same, but {'; '.join(found.rewrite_differences)}"
        return
    for name, packs, unmatched in zip("AB", found.packs, found.unmatched_packs, strict=True):
        yield f"{name}: {counted(packs, 'pack')}, {unmatched:,} without an equal in the other set"
    shown = [sum(d.copies for d in found.differences if d.side == side) for side in (0, 1)]
    if found.surplus is not None:
        first, second = found.surplus
        more = f" ({sum(shown):,} shown; raise --limit)" * (sum(shown) < first + second)
        yield f"different: {counted(first, 'rule')} only in A, {second:,} only in B{more}"
        return
    ours, theirs = found.unmatched_rules
    left = ["an unknown number" if n is None else f"{n:,}" for n in (ours, theirs)]
    yield (
        f"rules left to compare: {left[0]} in A and {left[1]} in B, too many to enumerate; "
        "give --max-size, or raise --max-rules"
    )
    if found.same is None:
        yield "undecided: no difference was found, but there may be one among those"
        return
    if ours is not None and theirs is not None:
        shown = [max(shown[0], shown[1] + ours - theirs), max(shown[1], shown[0] + theirs - ours)]
    bounds = f": at least {counted(shown[0], 'rule')} only in A, at least {shown[1]:,} only in B"
    yield "different" + bounds * any(shown)

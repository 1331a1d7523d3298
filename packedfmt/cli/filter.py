"""`packedfmt filter`."""

import argparse

from packedfmt import commands

from ._arguments import add_max_size, add_output, add_rules, add_skip_bad_rules, positive_number

SUMMARY = "keep the rules with some id, lemma, relation, size or score, or each source's best"
EXAMPLE = """\
packedfmt filter rules.zarr --source-lemma Haus --max-size 3 -o haus.packed
packedfmt filter rules.zarr --id s1 --id s7 -o -
packedfmt filter scored.zarr --where 'count>=2' --best 20 --by 'p(t|s)' -o pruned.zarr"""


def configure(parser: argparse.ArgumentParser) -> None:
    add_rules(parser)
    add_output(parser)
    add_skip_bad_rules(parser)
    packs = parser.add_argument_group("conditions on packs")
    packs.add_argument("--id", action="append", help="keep the packs with this id; repeat for more")
    packs.add_argument(
        "--where",
        metavar="CONDITION",
        action="append",
        help="keep those with such a score, as in 'p(t|s)>=0.1'; if repeated, all must hold",
    )
    rules = parser.add_argument_group(
        "conditions on rules",
        "A pack is pruned or split if only some of its rules meet them. Different\n"
        "options must all hold. Of a repeated option, any value will do.",
    )
    for flag, metavar, what in (
        ("--lemma", "WORD", "this lemma or word on either side"),
        ("--source-lemma", "WORD", "it on the source side"),
        ("--target-lemma", "WORD", "it on the target side"),
        ("--relation", "NAME", "a constraint of this relation on either side"),
    ):
        rules.add_argument(
            flag, metavar=metavar, action="append", help=f"keep the rules with {what}"
        )
    rules.add_argument(
        "--min-size",
        metavar="K",
        type=positive_number,
        help="keep only the rules that join at least K smallest rules",
    )
    add_max_size(rules)
    rules.add_argument(
        "--whole-packs",
        action="store_true",
        help="keep all of a pack if one of its rules meets these conditions",
    )
    best = parser.add_argument_group("the best of the rules that are left")
    best.add_argument(
        "--best",
        metavar="N",
        type=positive_number,
        help="keep N rules for each source side; of equal ones, the earlier",
    )
    best.add_argument("--by", metavar="SCORE", help="the score that ranks them (default: p(t|s))")
    best.add_argument("--lowest", action="store_true", help="a lower score is better")


def run(args: argparse.Namespace) -> None:
    commands.filter(**vars(args))

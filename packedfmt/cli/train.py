"""`packedfmt train`."""

import argparse
import os

from packedfmt import commands
from packedfmt._base.terminal import counted, say

from ._arguments import add_description, add_parallel_treebank, add_processes

SUMMARY = "make a system that translates into sentences, from a parallel treebank"
EXAMPLE = """\
packedfmt train de.conllu en.conllu -o de-en
packedfmt translate de-en test.de.conllu --text"""


def configure(parser: argparse.ArgumentParser) -> None:
    add_parallel_treebank(parser)
    parser.add_argument(
        "-o", "--output", metavar="SYSTEM", required=True, help="the folder to write"
    )
    parser.add_argument("--force", action="store_true", help="replace SYSTEM if it is a system")
    add_processes(parser, "train")
    add_description(parser)


def run(args: argparse.Namespace) -> None:
    # Threads would make the sums of NumPy's products depend on the machine.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    pairs, _, bleu = commands.train(**vars(args))
    tuned = "" if bleu is None else f", tuned to BLEU {bleu:.1f}"
    say(f"{args.output}: a system of {counted(pairs, 'pair')}{tuned}")

"""`packedfmt realise`."""

import argparse

from packedfmt import commands

from ._arguments import add_skip_bad, add_text_output

SUMMARY = "order and inflect trees of lemmas, as a trained system's target language does"
EXAMPLE = """\
packedfmt realise de-en unordered.en.conllu -o ordered.en.conllu
packedfmt realise de-en - --text < unordered.en.conllu"""


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("system", metavar="SYSTEM", help="a folder that 'train' made")
    parser.add_argument(
        "trees",
        metavar="TREES",
        help="trees of the target language, whose order and forms are ignored: "
        "a file or folder; - is standard input",
    )
    parser.add_argument(
        "--text", action="store_true", help="write a sentence a line, instead of CoNLL-U"
    )
    add_skip_bad(parser)
    add_text_output(parser)


def run(args: argparse.Namespace) -> None:
    commands.realise(**vars(args))

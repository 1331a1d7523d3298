"""`packedfmt spec`."""

import argparse

from packedfmt._base.terminal import counted, say
from packedfmt.commands import spec

SUMMARY = "copy the specification and the protobuf schemas to a folder"
EXAMPLE = "packedfmt spec -o format"


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "-o", "--output", metavar="FOLDER", required=True, help="a new or empty folder"
    )


def run(args: argparse.Namespace) -> None:
    written = spec(**vars(args))
    say(f"wrote {counted(len(written), 'file')}; start with {written[0]}")

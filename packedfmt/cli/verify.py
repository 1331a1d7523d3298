"""`packedfmt verify`."""

from __future__ import annotations

import argparse

from ._arguments import add_rules
from ._reading import reading
from ._terminal import counted, printable

SUMMARY = "check every checksum and every pack"
EXAMPLE = """\
packedfmt verify rules.zarr
packedfmt verify grpc://localhost:50051"""


def configure(parser: argparse.ArgumentParser) -> None:
    add_rules(parser)


def run(args: argparse.Namespace) -> None:
    with reading(args, "verifying") as rules:
        packs = rules.verify()
    agreed = ", unpacked as the server does" if rules.format == "grpc" else ""
    print(f"{printable(rules.label)}: ok, {counted(packs, 'pack')}{agreed}")

"""`packedfmt verify`."""

from __future__ import annotations

import argparse

from ._arguments import add_rules
from ._reading import reading
from ._terminal import counted, printable

SUMMARY = "check every checksum and every pack"
EXAMPLE = "packedfmt verify rules.zarr"


def configure(parser: argparse.ArgumentParser) -> None:
    add_rules(parser)


def run(args: argparse.Namespace) -> None:
    with reading(args, "verifying") as rules:
        packs = rules.verify()
    print(f"{printable(rules.label)}: ok, {counted(packs, 'pack')}")

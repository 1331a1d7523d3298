"""Fuzz the kernel's parsers, one after another."""

import argparse
import sys
from pathlib import Path

from .runner import TARGETS, FuzzFailure, build, fuzz


def main():
    parser = argparse.ArgumentParser(prog="python -m tests.fuzz", description=__doc__)
    parser.add_argument("--target", action="append", choices=TARGETS, help="by default, all")
    parser.add_argument("--seconds", type=int, default=600, help="of CPU time for each target")
    parser.add_argument("--folder", type=Path, default=Path("build/fuzz"))
    args = parser.parse_args()
    folder = args.folder.resolve()
    build(folder)
    for target in args.target or TARGETS:
        try:
            report = fuzz(folder, target, seconds=args.seconds)
        except FuzzFailure as failure:
            sys.exit(str(failure))
        print(
            f"{target}: {report.executions:,} executions reached {report.edges:,} edges. "
            f"The engines agree on {report.replayed:,} inputs; {report.accepted:,} gave packs.",
            flush=True,
        )


if __name__ == "__main__":
    main()

"""Brings `cases/` up to date."""

from __future__ import annotations

import sys
from collections import Counter

from ..manifest import FOLDER, load
from .files import drafts, render, write


def main() -> None:
    write(render(drafts()), FOLDER)
    for kind, number in Counter(case.name.rpartition("/")[0] for case in load()).items():
        print(f"{number:5} {kind}", file=sys.stderr)


if __name__ == "__main__":
    main()

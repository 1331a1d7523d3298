"""Fail if a JUnit report has a skipped test, unless it needs ../shared and that is absent."""

import sys
from pathlib import Path
from xml.etree import ElementTree

SHARED = Path(__file__).resolve().parents[2] / "shared"
# The reason that the `shared` fixture gives.
NO_SHARED = "the real corpora are not in ../shared"


def main(reports: list[str]) -> int:
    tolerated, refused = [], []
    for case in (case for report in reports for case in ElementTree.parse(report).iter("testcase")):
        for skip in case.iter("skipped"):
            reason = skip.get("message")
            excused = reason == NO_SHARED and not SHARED.is_dir()
            line = f"  {case.get('classname')}::{case.get('name')}: {reason}"
            (tolerated if excused else refused).append(line)
    if tolerated:
        heading = f"WARNING: {len(tolerated)} tests on real corpora DID NOT RUN"
        print("!" * 80, heading, *tolerated, "!" * 80, sep="\n")
    if refused:
        print(f"FAILED: {len(refused)} tests were skipped", *refused, sep="\n")
    return 1 if refused else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))

"""Fail if a JUnit report has a skipped test, unless what the test needs cannot be installed.

That is ../shared, the programs that have to be built by hand, and spaCy without micromamba.
"""

import os
import shutil
import sys
from pathlib import Path
from xml.etree import ElementTree

SHARED = Path(__file__).resolve().parents[2] / "shared"
# The reason that the `shared` fixture gives.
NO_SHARED = "the real corpora are not in ../shared"
# Each is looked for on PATH, and in the environment variable of its name in capitals.
UNPACKAGED_PROGRAMS = ("cdec", "grew", "moses2")


def excused_reasons() -> set[str]:
    """The reasons for a skip that are true of this machine."""
    reasons = set() if SHARED.is_dir() else {NO_SHARED}
    for program in UNPACKAGED_PROGRAMS:
        if not (os.environ.get(program.upper()) or shutil.which(program)):
            reasons.add(f"{program} is not installed")
    if not (os.environ.get("SPACY_ENV") or shutil.which("micromamba")):
        reasons.add("SPACY_ENV names no environment with spaCy")
    return reasons


def main(reports: list[str]) -> int:
    tolerated, refused = [], []
    excused = excused_reasons()
    for case in (case for report in reports for case in ElementTree.parse(report).iter("testcase")):
        for skip in case.iter("skipped"):
            reason = skip.get("message")
            line = f"  {case.get('classname')}::{case.get('name')}: {reason}"
            (tolerated if reason in excused else refused).append(line)
    if tolerated:
        heading = f"WARNING: {len(tolerated)} tests on real corpora or programs DID NOT RUN"
        print("!" * 80, heading, *tolerated, "!" * 80, sep="\n")
    if refused:
        print(f"FAILED: {len(refused)} tests were skipped", *refused, sep="\n")
    return 1 if refused else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))

"""Measures what share of Stryker's mutants of the Node reader one level of the suite catches.

    (cd conformance/node && npm ci) && (cd benchmarks/mutation && npm ci)
    python benchmarks/mutation/measure.py stream

docs/format/conformance.md has the method. The exit code is 1 if a mutant is missed.
"""

import argparse
import hashlib
import json
import subprocess
import sys
import tomllib
from collections import Counter
from contextlib import ExitStack, closing
from fnmatch import fnmatchcase
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from packedfmt.conformance import manifest, readers
from packedfmt.conformance.judging import Expected, judge
from packedfmt.conformance.repeats import expanded
from packedfmt.conformance.verdicts import Failure
from worker import ReaderProcess

HERE = Path(__file__).resolve().parent
READER = HERE.parents[1] / "conformance/node"
RESULTS = HERE.parents[1] / "build/mutation"
#: A call that takes longer is large, and waits until all the others have been tried.
LARGE_SECONDS = 0.1
#: A mutant hangs if a call takes this many seconds, plus this many times what it should.
HANG_SECONDS, HANG_FACTOR = 0.5, 10
NEARBY, SAVE_EVERY = 20, 20


class SuiteCall(NamedTuple):
    #: The case's name, and the run's place in it.
    name: str
    words: list[str]
    expected: Expected
    #: Changes with the input and with what is expected.
    fingerprint: str
    #: Whether it is to be tried even if it is large.
    wanted: bool
    #: Those that reach a limit of many megabytes are not even timed unless they are wanted.
    left_out: bool


def digest(*parts):
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:16]


def fits(name, patterns):
    return any(fnmatchcase(name, pattern) for pattern in patterns)


def calls_of(level, large, stack):
    for case in manifest.load():
        if case.level == level:
            path = manifest.FOLDER / case.input
            files = sorted(path.rglob("*")) if path.is_dir() else [path]
            data = digest([file.read_bytes() for file in files if file.is_file()])
            wanted = fits(case.name, large)
            left_out = not wanted and ("most-" in case.name or "too-many-" in case.name)
            path = path if left_out else stack.enter_context(expanded(path))
            for place, run in enumerate(case.runs):
                expected = readers.expected(case, run, manifest.FOLDER)
                words = readers.arguments(run, str(path))
                name = f"{case.name}#{place}"
                yield SuiteCall(name, words, expected, digest(data, run), wanted, left_out)


def mutated():
    """The reader's sources, their recording copies, and the mutants by name."""
    paths = sorted([*READER.glob("*.js"), *READER.glob("r*/*.js")])
    kept = RESULTS / f"mutants-{digest([path.read_bytes() for path in paths])}.json"
    if not kept.exists():
        names = [path.relative_to(READER) for path in paths]
        kept.write_bytes(subprocess.check_output(["node", HERE / "mutate.js", READER, *names]))
    made, mutants, seen = json.loads(kept.read_bytes()), {}, Counter()
    for mutant in made["mutants"]:
        seen[name := name_of(mutant, made["sources"][mutant["file"]])] += 1
        mutants[name if seen[name] == 1 else f"{name} #{seen[name]}"] = mutant
    return made["sources"], made["recorded"], mutants


def name_of(mutant, source):
    """The change and the code before it, so that a name outlasts edits elsewhere in the file."""

    def short(code):
        code = " ".join(code.split())
        return code if len(code) <= 64 else f"{code[:40]}…{code[-23:]}"

    before = source[: mutant["start"]].rpartition("\n")[2].lstrip()[-24:]
    old, new = short(source[mutant["start"] : mutant["end"]]), short(mutant["replacement"])
    return f"{mutant['file']}: {before}«{old} → {new}»"


def reasons_at(level):
    """The kind of reason that is stated for each mutant that this level cannot catch."""
    groups = tomllib.loads((HERE / "reasons.toml").read_text("utf-8"))["reason"]
    return {
        name: group["kind"]
        for group in groups
        if level in group.get("levels", [level])
        for name in group["mutants"].strip().splitlines()
    }


class Measurement:
    def __init__(self, calls, process, kept):
        self.calls, self.process = calls, process
        self.controls = {
            n: self._control(n, kept) for n, call in enumerate(calls) if not call.left_out
        }
        self.fingerprints = {call.fingerprint for call in calls}
        self.reached = {n: {*control["reached"]} for n, control in self.controls.items()}
        self.reaching = {}
        for n in sorted(self.controls, key=lambda n: self.controls[n]["seconds"]):
            for number in self.controls[n]["reached"]:
                self.reaching.setdefault(number, []).append(n)
        #: When each call last caught a mutant. Neighbours tend to be caught by the same one.
        self.last_catch, self.catches = Counter(), 0

    def _control(self, n, kept):
        call = self.calls[n]
        if call.fingerprint not in kept:
            outcome, kept[call.fingerprint] = self.process.control(n)
            if fault := self._fault(n, outcome):
                sys.exit(f"the reader itself fails {call.name}: {fault}")
        return kept[call.fingerprint]

    def _fault(self, n, outcome):
        try:
            judge(outcome, self.calls[n].expected)
        except Failure as failure:
            return str(failure.fault)
        return None

    def is_large(self, n):
        return self.controls[n]["seconds"] > LARGE_SECONDS

    def ordered(self, mutant, among, first):
        """The call named `first`, then small calls, taking turns among the ways through the code.

        A way is which of the mutants nearby a call reaches. Rare ways are the likeliest to tell.
        """
        nearby = {*range(mutant["number"] - NEARBY, mutant["number"] + NEARBY)}
        ways, rank = {}, {}
        for n in sorted(among, key=lambda n: -self.last_catch[n]):
            ways.setdefault(frozenset(nearby & self.reached[n]), []).append(n)
        for way in ways.values():
            for turn, n in enumerate(way):
                late = self.calls[n].name != first, self.is_large(n)
                rank[n] = *late, turn / len(way) ** 0.5, len(way)
        return sorted(rank, key=rank.get)

    def catch(self, mutant, among):
        """The first call that fails, and how."""
        while among:
            queue = [(n, self.controls[n]["digest"]) for n in among]
            allowed = [HANG_SECONDS + HANG_FACTOR * self.controls[n]["seconds"] for n in among]
            if not (found := self.process.first_difference(mutant, queue, allowed)):
                break
            place, outcome = found
            if fault := self._fault(n := among[place], outcome):
                self.last_catch[n] = self.catches = self.catches + 1
                return {"call": self.calls[n].name, "fault": fault, "by": self.calls[n].fingerprint}
            among = among[place + 1 :]
        return None

    def result(self, mutant, old, excused, options):
        """The call that catches a mutant, or those that it passes. `old` is the last run's."""
        if options.resume and old.get("by") in self.fingerprints:
            return old
        passed = {*old.get("passed", ())} if options.resume else set()
        among = [
            n
            for n in self.reaching.get(mutant["number"], ())
            if self.calls[n].fingerprint not in passed
            and fits(self.calls[n].name, options.cases)
            and (options.check_reasons or not excused)
            and (not self.is_large(n) or (self.calls[n].wanted and not excused))
        ]
        among = self.ordered(mutant, among, old.get("call"))[: options.calls]
        tried = (self.calls[n].fingerprint for n in among)
        return self.catch(mutant, among) or {"passed": [*passed, *tried]}


def report(mutants, reasons, results):
    """Print the figures, and return whether nothing is missed and every reason stands."""
    tally, faults = Counter(), Counter()
    for name, mutant in mutants.items():
        fault = results.get(name, {}).get("fault")
        verdict = reasons.get(name, "caught" if fault else "missed")
        if fault and name in reasons:
            verdict = "caught despite a reason"
        if verdict in ("missed", "caught despite a reason"):
            print(f"{verdict}, line {mutant['line']}: {name}")
        tally[verdict] += 1
        faults[fault] += 1
    print(f"{len(mutants):,} mutants in {len({m['file'] for m in mutants.values()})} files")
    for verdict, number in tally.most_common():
        print(f"{number:7,} {verdict}")
    share = tally["caught"] / (tally["caught"] + tally["missed"])
    print(f"{share:.1%} of those without a reason are caught, {faults['hang']} of them as hangs")
    return not tally["missed"] and not tally["caught despite a reason"]


def arguments():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("level", choices=("stream", "archive"))
    parser.add_argument("--resume", action="store_true", help="keep the last run's verdicts")
    patterns = {"nargs": "*", "default": ["*"], "metavar": "PATTERN"}
    parser.add_argument("--mutants", **patterns, help="run only these mutants")
    parser.add_argument("--cases", **patterns, help="try only these cases")
    parser.add_argument("--large", **patterns, help="of the large cases, try only these")
    parser.add_argument("--calls", type=int, metavar="N", help="give up on a mutant after N calls")
    parser.add_argument(
        "--check-reasons", action="store_true", help="try the small cases on excused mutants too"
    )
    return parser.parse_args()


def main(stack):
    options = arguments()
    RESULTS.mkdir(parents=True, exist_ok=True)
    sources, recorded, mutants = mutated()
    calls, reasons = list(calls_of(options.level, options.large, stack)), reasons_at(options.level)
    for name in sorted(reasons.keys() - mutants.keys()):
        print(f"a reason is given for no mutant: {name}")
    setup = {"sources": sources, "recorded": recorded, "mutantCount": len(mutants)}
    setup["calls"] = [{"words": call.words, "room": call.expected.room} for call in calls]
    scratch = Path(stack.enter_context(TemporaryDirectory()))
    process = stack.enter_context(closing(ReaderProcess(READER, setup, scratch)))
    paths = [RESULTS / f"{options.level}-{part}.json" for part in (digest(sources), "results")]
    controls, results = (json.loads(p.read_bytes()) if p.exists() else {} for p in paths)
    measurement = Measurement(calls, process, controls)
    paths[0].write_text(json.dumps(controls))
    used = {m["file"] for m in mutants.values() if m["number"] in measurement.reaching}
    mutants = {name: mutant for name, mutant in mutants.items() if mutant["file"] in used}
    for done, (name, mutant) in enumerate(mutants.items(), 1):
        if fits(name, options.mutants):
            results[name] = measurement.result(
                mutant, results.get(name, {}), name in reasons, options
            )
        if done % SAVE_EVERY == 0 or done == len(mutants):
            paths[1].write_text(json.dumps(results))
            print(f"{done:,} of {len(mutants):,}", end="\r", file=sys.stderr)
    return 0 if report(mutants, reasons, results) else 1


if __name__ == "__main__":
    with ExitStack() as stack:
        sys.exit(main(stack))

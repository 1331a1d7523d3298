"""The conformance suite catches each wrong implementation in tests/mutants, and no right one."""

import dataclasses
import sys
from contextlib import closing
from functools import cache

import pytest
from packedfmt.conformance import checks, manifest, repeats, runner
from packedfmt.conformance.calling import Command
from packedfmt.conformance.runner import Status
from packedfmt.conformance.verdicts import FailureKind

from in_process import in_process
from mutants import MUTANTS, main
from places import ROOT

pytestmark = pytest.mark.slow

PROGRAM = in_process(main)
FOLDER = ROOT / "tests/support/mutants"


@cache
def cases():
    return {case.name: case for case in manifest.load()}


@cache
def cost(case):
    """A rough rank. An input of a few bytes can hold the most that the limits allow."""
    path = manifest.FOLDER / case.input
    files = path.rglob("*") if path.is_dir() else [path]
    size = sum(file.stat().st_size for file in files if file.is_file())
    return not {"R8.1", "R8.2"}.isdisjoint(case.requirements), path.suffix == repeats.SUFFIX, size


def case_of(check):
    return cases()[check.name.partition("/")[2] if check.level.startswith("write-") else check.name]


@cache
def suite(form, feature=None):
    """The checks of a writer of `form`, or of a reader. The quick ones come first.

    With a `feature`, they are those that need it, and no others.
    """
    levels = checks.features() if feature else checks.FILE_LEVELS
    found = checks.for_program(levels, [form] if form else [])
    found = [check for check in found if not feature or feature in case_of(check).features]
    return sorted(found, key=lambda check: cost(case_of(check)))


def suspects(mutant):
    """The checks that cite a requirement which the mutant breaks."""
    return checks.matching(suite(mutant.writes, mutant.feature), only=mutant.breaks)


def catch(mutant, program, among):
    """The first check that fails with the mutant's own symptom."""
    others = {}
    for result in runner.run(among, program):
        if result.failure and result.failure.fault == mutant.symptom:
            return result.check
        if result.failure:
            others[result.check.name] = str(result.failure.fault)
    pytest.fail(f"no check of {mutant.breaks} reports {mutant.symptom}; other faults: {others}")


def passes(check, program):
    return next(runner.run([check], program)).status == Status.PASSED


def command(name, timeout=60):
    return closing(Command([sys.executable, str(FOLDER), name], timeout))


@pytest.mark.parametrize("feature", [None, *checks.features()])
def test_the_control_passes_every_case(feature):
    results = runner.run(suite(None, feature), PROGRAM)
    failures = {r.check.name: str(r.failure) for r in results if r.bad}
    assert failures == {}


@pytest.mark.parametrize(
    "name", [name for name, m in MUTANTS.items() if m.symptom != FailureKind.HANG]
)
def test_a_mutant_is_caught_by_a_case_of_the_requirement_that_it_breaks(name):
    mutant = MUTANTS[name]
    with mutant.applied():
        check = catch(mutant, PROGRAM, suspects(mutant))
    assert passes(check, PROGRAM), "the mistake is not what makes it fail"

    # A mutant that failed everywhere would show nothing of the cases.
    if mutant.symptom == FailureKind.BAD_FILE:  # It may spoil every file of its form.
        valid = [suite(form)[0] for form in ("prolog", "stream")]
    else:
        among = suite(mutant.writes, mutant.feature)
        valid = [c for c in among if case_of(c).valid and c.level == check.level]
    with mutant.applied():
        assert any(passes(c, PROGRAM) for c in valid)


@pytest.mark.parametrize(
    "name",
    ["contexts-sorted-as-text", "pack-count-unchecked", "padding-unchecked", "writer-drops-roots"],
)
def test_a_mutant_is_caught_as_a_command(name):
    mutant = MUTANTS[name]
    with mutant.applied():
        check = catch(mutant, PROGRAM, suspects(mutant))
    with command(name) as wrong, command("control") as right:
        assert catch(mutant, wrong, [check]) is check
        assert passes(check, right)


def test_a_hang_is_no_refusal():
    mutant = MUTANTS["hangs-on-a-cycle"]
    check = next(c for c in suspects(mutant) if case_of(c).runs[0].errors == ("cycle",))
    valid = next(c for c in suite(None) if case_of(c).valid)
    with command(mutant.name, timeout=3) as wrong:
        assert catch(mutant, wrong, [check]) is check
    with command(mutant.name) as wrong, command("control") as right:
        assert passes(valid, wrong)
        assert passes(check, right)


def test_a_traceback_with_exit_code_1_is_no_refusal():
    mutant = MUTANTS["crashes-on-an-empty-source"]
    with mutant.applied():
        check = catch(mutant, PROGRAM, suspects(mutant))
    with command(mutant.name) as wrong:
        assert next(runner.run([check], wrong)).failure.fault == FailureKind.NO_ERROR


def test_a_mutant_whose_piece_is_gone_fails_loudly():
    mutant = dataclasses.replace(MUTANTS["quote-doubled"], piece="mutants.program.renamed")
    with pytest.raises(AttributeError, match="renamed"):
        mutant.applied()

"""The conformance cases are current, complete and right."""

import hashlib
import re
from collections import Counter
from math import comb

import pytest
from packedfmt.conformance import manifest, writers
from packedfmt.conformance.checks import COMPACT, FILE_LEVELS, features, for_program, for_server
from packedfmt.conformance.generate import files, large, matrix, oracle, packs, worked
from packedfmt.conformance.generate.features import or_labels, rewrite
from packedfmt.conformance.judging import rule_lines

from mutants import MUTANTS
from packedfmt.cli import main
from places import ROOT
from specification import SPEC, section

TAGS = set(re.findall(r"\[(R\d+\.\d+)\]", SPEC))
CASES = manifest.load()


@pytest.mark.slow
def test_the_files_are_current(drafts):
    made, kept = files.render(drafts), files.read(manifest.FOLDER)
    stale = sorted(name for name in made | kept if made.get(name) != kept.get(name))
    assert not stale, "run python -m packedfmt.conformance.generate"


def test_there_are_enough_cases():
    kinds = Counter(case.valid for case in CASES)
    assert kinds[True] >= 300
    assert kinds[False] >= 200


def test_the_manual_gives_the_true_numbers():
    manual = (ROOT / "docs/format/conformance.md").read_text(encoding="utf-8")
    rows = [("Valid", True, None), ("Invalid", False, None)]
    rows += [
        (f"{row}, `{name}`", valid, name)
        for name in (*features(), manifest.SCORES)
        for row, valid, _ in rows
    ]
    for row, valid, feature in rows:
        own = [case for case in CASES if feature in (case.features or [None])]
        found = Counter(case.level for case in own if case.valid == valid)
        numbers = [*(found[level] for level in (*FILE_LEVELS, COMPACT)), found.total()]
        assert f"| {row} | {' | '.join(map(str, numbers))} |" in manual
    assert f" {len(MUTANTS)} wrong implementations" in manual


def test_no_two_inputs_are_equal(drafts):
    seen = {}
    for draft in drafts:
        key = frozenset(draft.input.items()) if isinstance(draft.input, dict) else draft.input
        assert seen.setdefault(key, draft) is draft, f"{draft.name} repeats {seen[key].name}"


def requirements():
    """The tags that the checks of writers and servers test, beyond those of the cases they use."""
    borrowed = {case.name: case.requirements for case in CASES}
    tags = {tag for check in for_program(forms=writers.FORMS) for tag in check.requirements}
    for check in for_server():
        tags |= {*check.requirements} - {*borrowed.get(check.name.partition("/")[2], ())}
    return tags


def test_requirements():
    assert requirements() == {"R1.1", "R5.8", "R6.11", "R7.3", *(f"R13.{n}" for n in range(1, 8))}


def test_every_requirement_has_a_case():
    assert {tag for case in CASES for tag in case.requirements} | requirements() == TAGS


def test_the_cases_and_the_spec_name_the_same_errors_and_sections():
    table = section("11")
    # No file can cause the errors of section 13, the service, or that of joining sets.
    errors = set(re.findall(r"^\| `([a-z-]+)` \| (?!13)", table, re.MULTILINE)) - {"cannot-join"}
    assert {error for case in CASES for run in case.runs for error in run.errors} == errors
    sections = set(re.findall(r"^#+ (\d+(?:\.\d+)?)", SPEC, re.MULTILINE))
    assert {case.section for case in CASES} <= sections


def test_each_run_says_how_it_ends():
    for case in CASES:
        assert re.fullmatch(r"[a-z0-9/-]+", case.name)
        assert case.requirements, case.name
        outputs = [3 - [run.text, run.output, run.sha256].count(None) for run in case.runs]
        assert all(n == 1 or run.errors for n, run in zip(outputs, case.runs, strict=True))
        if case.valid:
            assert set(outputs) == {1}, case.name
        else:
            # A fault that a reader need not notice has an output as well (spec/archive.md 7.6).
            assert any(run.errors for run in case.runs), case.name


def test_the_oracle_gives_what_was_worked_out():
    for name, _, pack, selections in worked.SELECTIONS:
        assert "".join(oracle.lines([pack])) == worked.selected_lines(pack, selections), name
    for name, _, pack, size, selections in worked.SIZES:
        assert "".join(oracle.lines([pack], size)) == worked.selected_lines(pack, selections), name
    for name, _, pack, lines in worked.LINES:
        assert "".join(oracle.lines([pack])) == lines, name


def test_the_oracle_quotes_as_the_spec_does():
    assert packs.quoted("is") == "is"
    assert packs.quoted("a\n") == r"'a\xa\'"
    assert packs.quoted("\0\u2028\x9f\xa0'\\") == "'\\x0\\\\x2028\\\\x9f\\\xa0\\'\\\\'"


@pytest.mark.parametrize("max_size", [None, 1, 3])
def test_the_diagram_agrees_with_brute_force(max_size):
    drawn = [pack for *_, pack in matrix.seeded_packs()] + [row[2] for row in worked.SELECTIONS]
    for pack in [*drawn, large.bush(10, tangled=True)]:
        for root in oracle.roots(pack):
            diagram = oracle.Diagram(pack, root, max_size)
            found = [diagram[position] for position in range(diagram.count)]
            assert found == oracle.by_brute_force(pack, root, max_size)


def test_the_diagram_agrees_with_closed_formulas():
    star = large.star(80)
    assert oracle.count(star) == 2**80 + 80
    assert oracle.count(star, 36) == sum(comb(80, taken) for taken in range(36)) + 80
    position = 3**50
    bits = {80 - place for place in range(80) if position >> place & 1}
    assert oracle.Diagram(star, 0, None)[position] == {0} | bits


def test_the_oracle_prints_properties_as_the_spec_does():
    assert list(oracle.lines([rewrite.FULL])) == [
        "rule([rel(n(0),X0),pred(X0,type(noun))],[rel(n(0),X1),pred(X1,pattern('_n_.*$'))],"
        "[context([arg(X2,X0)]),filter([pred(X2,not),arg(X3,X2)]),"
        "filter([pred(X3,pattern('_n_.*$'))]),optional,weight('0.50'),"
        "flag(equal,x),flag(block,'')]).\n"
    ]


def test_the_oracle_gives_a_constraint_once_for_any_of_its_labels():
    assert list(oracle.lines([or_labels.EITHER])) == [
        "rule([first(n(0),a),last(n(0),a)],[]).\n",
        "rule([first(n(0),a),either(n(0),X0),last(n(0),a)],[]).\n",
        "rule([first(n(0),a),either(n(0),n(1)),last(n(0),a)],[]).\n",
        "rule([first(n(0),a),either(n(0),n(1)),last(n(0),a)],[]).\n",
    ]


def test_a_header_is_dropped_only_before_the_rules():
    header = packs.text([], rewrite.HEADER).encode()
    assert rule_lines(header + b"rule([],[]).\n") == b"rule([],[]).\n"
    late = b"rule([],[]).\npackedfmt(1,[rewrite]).\n"
    assert rule_lines(late) == late


@pytest.mark.parametrize(
    "case", [c for c in CASES if c.input.endswith(".pl") and not c.features], ids=lambda c: c.name
)
def test_the_library_passes(case, capfdbinary):
    for run in case.runs:
        options = {"--max-size": run.max_size, "--skip": run.skip, "--limit": run.limit}
        arguments = [f"{option}={value}" for option, value in options.items() if value]
        path = str(manifest.FOLDER / case.input)
        code = main([run.command, path, *arguments, *["--each"] * run.each])
        output, message = capfdbinary.readouterr()
        output = output.removeprefix(packs.PREAMBLE.encode())
        if code:
            assert code == 1
            assert any(f"[{error}]".encode() in message for error in run.errors), message
            assert (run.mentions or "").encode() in message
            assert run.before.encode().startswith(output)
        elif run.sha256:
            assert hashlib.sha256(output).hexdigest() == run.sha256
        elif run.output:
            assert output == (manifest.FOLDER / run.output).read_bytes()
        else:
            assert output.decode() == run.text

"""Every implementation in this repository, held to the levels that it claims."""

import hashlib
import shutil
import subprocess
import sys
from contextlib import closing
from functools import partial

import pytest
from packedfmt.conformance import checks, manifest, repeats, report, runner, writers
from packedfmt.conformance.calling import Command
from packedfmt.conformance.remote import Remote
from packedfmt.conformance.verdicts import FailureKind

import packedfmt
from in_process import in_process
from node_process import NodeProcess
from packedfmt.cli import main
from packedfmt.core import opening
from packedfmt.core.model.pack import remarked
from packedfmt.core.service.server import RuleServer
from packedfmt.core.text import PREAMBLE
from packedfmt.induction import induce
from places import ROOT

PYTHON = [sys.executable, "-m", "packedfmt"]
SHORT_SHA256 = "2408910a11bf761d76c28d383d7199c460bcf9cc234f2b1745e26e84a2f74d97"
# Each level is cut into parts, so that xdist can share them out.
PARTS = 2
parts = pytest.mark.parametrize("part", range(PARTS))
# All are always named, as some cases of one feature need another too.
FEATURES = checks.features()
features = pytest.mark.parametrize("feature", FEATURES)
# The cases at the limits, most of which have millions of parts.
LARGE = ["*most-*", "*too-many-*"]
REPEATED = {case.name for case in manifest.load() if case.input.endswith(repeats.SUFFIX)}


def assert_passes(chosen, subject, command=()):
    results = list(runner.run(chosen, subject))
    failures = [line for r in results if r.bad for line in report.explanation(r, command)]
    assert not failures, "\n".join(failures)
    assert any(result.status == "passed" for result in results)
    return results


def assert_command_passes(words, chosen):
    with closing(Command(words, timeout=300)) as command:
        assert_passes(chosen, command, words)


@pytest.mark.parametrize("level", checks.FILE_LEVELS)
def test_python_reads(level):
    chosen = checks.matching(checks.for_program([level]), skip=LARGE)
    assert_passes(chosen, in_process(main))
    # Starting Python costs far more than a case does.
    assert_command_passes(PYTHON, chosen[::100])


@pytest.mark.slow
def test_python_reads_compact_streams():
    chosen = checks.matching(checks.for_program([checks.COMPACT, *FEATURES]), skip=LARGE)
    assert all(check.name.startswith("compact/") for check in chosen)
    assert_passes(chosen, in_process(main))
    assert_command_passes(PYTHON, chosen[::100])


@pytest.mark.parametrize("level", [*checks.FILE_LEVELS, checks.COMPACT])
@pytest.mark.slow
def test_python_reads_at_the_limits(level):
    assert_passes(checks.matching(checks.for_program([level, *FEATURES]), LARGE), in_process(main))


@pytest.mark.parametrize("level", [*checks.FILE_LEVELS, checks.COMPACT])
@pytest.mark.slow
def test_the_reference_engine_reads(level, monkeypatch):
    # Only `unpack` has an option for it, and the cases also ask for counts.
    engines = []

    def open_by_reference(path, **options):
        engines.append(options.pop("engine", None))
        return real_open(path, **options, engine="reference")

    real_open = opening.open
    monkeypatch.setattr(opening, "open", open_by_reference)
    # The cases at the limits have millions of parts, which is too many for plain Python.
    chosen = checks.matching(checks.for_program([level, *FEATURES]), skip=["*most-*"])
    chosen = [check for check in chosen if check.name not in REPEATED]
    assert_passes(chosen, in_process(main))
    assert len(engines) >= len(chosen)


@pytest.mark.parametrize("form", writers.FORMS)
@pytest.mark.slow
def test_python_writes(form):
    # The cases at the limits have millions of parts, and take minutes to copy and compare.
    chosen = checks.matching(checks.for_program(forms=[form]), skip=["*/most-*"])
    assert_passes(chosen, in_process(main))
    assert_command_passes(PYTHON, chosen[:2])


@pytest.mark.slow
def test_python_is_a_client():
    chosen = checks.for_program(["service"])
    assert_passes(chosen, in_process(main))
    assert_command_passes(PYTHON, chosen[-5:])


@pytest.mark.slow
def test_python_serves():
    with (
        packedfmt.open(ROOT / "examples/paper.pl") as rules,
        RuleServer(rules, "127.0.0.1", 0) as server,
        closing(Remote(server.address, timeout=300)) as remote,
    ):
        results = assert_passes(checks.for_server(), remote)
    assert sum(result.status == "skipped" for result in results) < len(results) / 20


def only_of(feature, offered):
    return checks.matching(offered, [f"*/{feature}-*"])


@features
def test_python_reads_a_feature(feature):
    chosen = checks.matching(only_of(feature, checks.for_program(FEATURES)), skip=LARGE)
    assert_passes(chosen, in_process(main))
    assert_command_passes(PYTHON, chosen[::100])


@features
@pytest.mark.slow
def test_python_writes_a_feature(feature):
    chosen = only_of(feature, checks.for_program(FEATURES, writers.FORMS))
    # As in `test_python_writes`, a case with millions of parts is too slow to copy and compare.
    large = ["*/*-most-constraints", *(f"*/{name}" for name in REPEATED)]
    assert_passes(checks.matching(chosen, skip=large), in_process(main))


@features
@pytest.mark.slow
def test_python_is_a_client_of_a_feature(feature):
    assert_passes(only_of(feature, checks.for_program(["service", *FEATURES])), in_process(main))


@features
@pytest.mark.slow
def test_python_serves_a_feature(feature):
    offered = checks.for_server(FEATURES)
    chosen = only_of(feature, offered) + checks.matching(offered, ["server-set"])
    with (
        packedfmt.open(manifest.FOLDER / f"stream/valid/{feature}-everything.packed") as rules,
        RuleServer(rules, "127.0.0.1", 0) as server,
        closing(Remote(server.address, timeout=300)) as remote,
    ):
        results = assert_passes(chosen, remote)
    assert sum(result.status == "skipped" for result in results) < len(results) / 20


def scores_checks(forms=()):
    levels = [*checks.FILE_LEVELS, checks.COMPACT, manifest.SCORES]
    return only_of(manifest.SCORES, checks.for_program(levels, forms))


def test_python_keeps_scores():
    chosen = checks.matching(scores_checks(), skip=[*LARGE, "*-recent-values"])
    assert_passes(chosen, in_process(main))


@pytest.mark.slow
def test_python_keeps_scores_between_forms(monkeypatch):
    assert_passes(checks.matching(scores_checks(), LARGE), in_process(main))
    assert_passes(checks.matching(scores_checks(writers.FORMS), skip=LARGE), in_process(main))
    monkeypatch.setattr(opening, "open", partial(opening.open, engine="reference"))
    assert_passes(scores_checks(), in_process(main))


@pytest.mark.parametrize(
    ("change", "case"),
    [
        (lambda scores, notes: ({}, notes), "everything"),
        (lambda scores, notes: (scores, {}), "everything"),
        (lambda scores, notes: (sorted(scores.items()), notes), "everything"),
        (lambda scores, notes: ({n: float(v) for n, v in scores.items()}, notes), "spellings"),
        (lambda scores, notes: (scores, {n: v.strip() for n, v in notes.items()}), "strings"),
        (None, "description"),
    ],
)
def test_only_the_level_scores_fails_a_writer_that_changes_them(change, case):
    def convert(arguments):
        with packedfmt.open(arguments[1]) as rules:
            packs = [remarked(pack, *change(pack.scores, pack.notes)) for pack in rules if change]
            packedfmt.write(arguments[3], packs, options=rules.options if change else {})
        return 0

    chosen = checks.matching(scores_checks(), [f"stream/valid/scores-{case}"])
    (result,) = runner.run(chosen, in_process(convert))
    assert result.failure.fault == FailureKind.WRONG_PACKS
    if change:
        plain = checks.for_program(["stream"], ["stream"])
        assert_passes(checks.matching(plain, ["*/with-scores"]), in_process(convert))


@pytest.fixture
def node():
    program = shutil.which("node") or pytest.skip("Node is not installed")
    if not (ROOT / "conformance/node/node_modules").is_dir():
        pytest.skip("run `npm ci` in conformance/node first")
    return [program, str(ROOT / "conformance/node/cli.js")]


@pytest.mark.parametrize("level", ["stream", "compact", "archive", "service"])
@pytest.mark.slow
def test_node_reads(node, level):
    chosen = checks.for_program([level, *FEATURES])
    with closing(NodeProcess(node[0])) as program:
        assert_passes(chosen, program)
    assert_command_passes(node, checks.matching(chosen, skip=LARGE)[::40])


@pytest.mark.slow
def test_node_unpacks_a_real_corpus_from_the_archive_and_over_grpc(node, shared, tmp_path):
    corpus, archive = shared / "data/pud-de-en/short", tmp_path / "short.zarr"
    inputs = [corpus / name for name in ("de.conllu", "en.conllu", "de-en.align")]
    packedfmt.write(archive, induce(*inputs))
    with packedfmt.open(archive) as rules, RuleServer(rules, "127.0.0.1", 0) as server:
        for place in archive, server.address:
            text = subprocess.check_output([*node, "unpack", place]).removeprefix(PREAMBLE)
            assert hashlib.sha256(text).hexdigest() == SHORT_SHA256
        subprocess.run([*node, "verify", server.address], check=True)


@parts
@pytest.mark.slow
def test_prolog_reads(swipl, part):
    words = [swipl, str(ROOT / "conformance/prolog/unpack.pl"), "--"]
    assert_command_passes(words, checks.for_program(["core", *FEATURES])[part::PARTS])


def test_prolog_leaves_nothing_for_its_halt_to_lose(swipl):
    # A hook lists the threads, then ends the process before SWI-Prolog can flush anything.
    threads = "forall(thread_property(T, status(_)), writeln(user_error, T))"
    hook = f"at_halt(({threads}, shell('kill -9 $PPID')))"
    program = [swipl, "-g", hook, ROOT / "conformance/prolog/unpack.pl", "--"]
    done = subprocess.run([*program, "count", ROOT / "examples/paper.pl"], capture_output=True)
    with packedfmt.open(ROOT / "examples/paper.pl") as rules:
        count = sum(pack.count() for pack in rules)
    assert (done.returncode, done.stdout, done.stderr) == (-9, b"%d\n" % count, b"main\n")

"""The runner tells right from wrong, and each kind of wrong from the others."""

import hashlib
import json
import os
import re
import select
import signal
import sys
import threading
from contextlib import closing, contextmanager
from dataclasses import replace
from pathlib import Path
from xml.etree import ElementTree

import pytest
import zstandard
from packedfmt.conformance import calling, checks, clients, manifest, runner, served
from packedfmt.conformance.calling import Command, Outcome
from packedfmt.conformance.difference import first_difference
from packedfmt.conformance.judging import ERRORS, Expected, expect, judge
from packedfmt.conformance.remote import Remote
from packedfmt.conformance.statuses import STATUSES
from packedfmt.conformance.strict_text import check_syntax
from packedfmt.conformance.verdicts import Failure, FailureKind

import packedfmt
from in_process import in_process
from packedfmt import Constraint, Dep, Pack, PackedError, Side
from packedfmt.cli import main
from packedfmt.core.service.server import RuleServer
from specification import section
from waiting import PATIENCE

A, B = b"rule([p(n(0),a)],[]).\n", b"rule([p(n(0),b)],[]).\n"
VALID, INVALID = Expected(text=A + B), Expected(errors=("cycle",), before=A)
DIGEST = Expected(sha256=hashlib.sha256(A + B).hexdigest())
EITHER = Expected(text=A + B, errors=("too-tangled",))


@pytest.mark.parametrize(
    ("expected", "outcome", "fault"),
    [
        (VALID, Outcome(0, b":- encoding(utf8).\n" + A + b"% so\n" + B), None),
        (VALID, Outcome(0, A), FailureKind.WRONG_OUTPUT),
        (VALID, Outcome(0, A + B[:-1]), FailureKind.WRONG_OUTPUT),
        (VALID, Outcome(0, A + B + b"\n"), FailureKind.WRONG_OUTPUT),
        (VALID, Outcome(1, b"", b"[cycle]"), FailureKind.REFUSED),
        (VALID, Outcome(2, A + B), FailureKind.CRASH),
        (VALID, Outcome(None, A + B), FailureKind.HANG),
        (DIGEST, Outcome(0, A + B), None),
        (DIGEST, Outcome(0, B + A), FailureKind.WRONG_OUTPUT),
        (replace(DIGEST, recover=lambda: B), Outcome(0, B), FailureKind.WRONG_OUTPUT),
        (Expected(text=b"1\n", rules=False), Outcome(0, b"% no\n1\n"), FailureKind.WRONG_OUTPUT),
        (INVALID, Outcome(1, A, b"no [cycle]"), None),
        (INVALID, Outcome(1, B, b"[cycle]"), FailureKind.WRONG_BEFORE),
        (INVALID, Outcome(1, b"", b"a cycle"), FailureKind.NO_ERROR),
        (INVALID, Outcome(1, b"", b"[bad-id]"), FailureKind.WRONG_ERROR),
        (
            INVALID,
            Outcome(1, b"", b"[bad-id] [cycle] [truncated] [malformed]"),
            FailureKind.WRONG_ERROR,
        ),
        (INVALID, Outcome(-11, b"", b"[cycle]"), FailureKind.CRASH),
        (INVALID, Outcome(0, A, b"[cycle]"), FailureKind.ACCEPTED),
        (EITHER, Outcome(0, A + B), None),
        (EITHER, Outcome(1, A, b"[too-tangled]"), None),
        (EITHER, Outcome(1, B, b"[too-tangled]"), FailureKind.WRONG_BEFORE),
    ],
)
def test_verdict(expected, outcome, fault):
    try:
        judge(outcome, expected)
    except Failure as failure:
        found = failure.fault
    else:
        found = None
    assert found == fault


@pytest.mark.parametrize("level", checks.FILE_LEVELS)
def test_a_refusal_must_name_the_feature(level):
    chosen = checks.matching(checks.for_program([level]), ["R9.2"], ["*/feature-empty"])
    results = runner.run(chosen, lambda *_: Outcome(1, b"", b"[unsupported-feature]"))
    assert {result.failure and result.failure.fault for result in results} == {
        FailureKind.WRONG_ERROR
    }


@pytest.mark.parametrize("text", ["{", "[]", "{}", '{"cases": [{"runs": [1]}]}'])
def test_a_damaged_manifest_is_refused(text, tmp_path, capsys):
    (tmp_path / manifest.MANIFEST).write_text(text)
    assert main(["conformance", "--cases", str(tmp_path), "--list"]) == 1
    assert "is not a manifest of cases" in capsys.readouterr().err


def test_the_mark_is_under_the_first_character_that_differs():
    long = "é" * 200
    heading, one, other, mark = first_difference(*(f"x\n{long}{c}z\n".encode() for c in "äö"))
    assert heading == "rule 1 differs at byte 400 of its line"
    assert (one[len(mark) - 1 :], other[len(mark) - 1 :]) == ("<U+00E4>z", "<U+00F6>z")


def fault_of(words, timeout=60):
    with closing(Command(words, timeout)) as command, pytest.raises(Failure) as caught:
        expect(command, [], VALID)
    return caught.value.fault


def test_endless_output_and_signals():
    assert fault_of(["yes"]) == FailureKind.ENDLESS
    assert fault_of(["sh", "-c", "kill -KILL $$"]) == FailureKind.CRASH
    assert in_process(lambda _: [print("y" * 99) for _ in iter(int, 1)])([], 999).overflowed


def test_a_hang_is_ended_with_its_children(tmp_path, monkeypatch):
    os.mkfifo(pipe := tmp_path / "pipe")
    held = os.open(pipe, os.O_RDONLY | os.O_NONBLOCK)

    class TimerFromUp(threading.Timer):
        def run(self):
            select.select([held], [], [], PATIENCE)
            super().run()

    monkeypatch.setattr(calling, "Timer", TimerFromUp)
    assert (
        fault_of(["sh", "-c", f"(echo up; exec sleep 999) > {pipe} & wait"], 0.1)
        == FailureKind.HANG
    )
    assert os.read(held, 9) == b"up\n"
    select.select([held], [], [], PATIENCE)
    assert os.read(held, 9) == b""  # It ends once no process has the pipe open.
    os.close(held)


@pytest.mark.parametrize("stray", [False, True])
def test_output_is_whole_however_late_it_is_read(monkeypatch, stray):
    class Starved(threading.Thread):
        """It runs only once it is waited for without a limit."""

        def start(self):
            pass

        def join(self, timeout=None):
            if timeout is None:
                super().start()
                super().join()

    script = f"""if True:
        import os, subprocess
        child = {stray} and subprocess.Popen(["sleep", "999"], start_new_session=True).pid
        os.write(1, bytes(4000)), os.write(2, b"%d" % child), os._exit(0)"""
    monkeypatch.setattr(calling, "Thread", Starved)
    with closing(Command([sys.executable, "-c", script], PATIENCE)) as command:
        outcome = command([], 9999)
    if child := int(outcome.stderr):
        os.kill(child, signal.SIGKILL)
    assert (outcome.code, outcome.stdout, bool(child)) == (0, bytes(4000), stray)


@pytest.fixture
def cases(tmp_path):
    folder = tmp_path / "cases"
    folder.mkdir()
    text = "packed_rule(a,source([dep(A0,[],[])],[cf(A0,p(A0,a))]),target([],[]),[]).\n"
    (folder / "a.pl").write_text(text)
    case = {"about": "One rule.", "level": "core", "section": "4", "valid": True, "input": "a.pl"}
    case |= {"requirements": ["R4.1"], "runs": [{"command": "unpack", "text": A.decode()}]}
    listed = [case | {"name": "core/a"}, case | {"name": "core/b", "features": ["extra"]}]
    (folder / "manifest.json").write_text(json.dumps({"cases": listed}))
    return folder


@pytest.fixture
def conformance(cases, capsys):
    def run(*words, code):
        found = main(["conformance", "--cases", str(cases), *map(str, words)])
        out, err = capsys.readouterr()
        assert found == code, out + err
        return out + err

    return run


def printing(data, file="stdout", code=0):
    return "--", sys.executable, "-c", f"import sys; sys.{file}.buffer.write({data}); exit({code})"


def test_a_failure_says_what_to_fix(conformance):
    said = conformance(*printing(B), code=1)
    for part in "FAIL core/a: wrong output", "One rule.", "section 4, R4.1", "--only core/a", " ^":
        assert part in said
    assert said.split()[-4:] == ["core", "1", "0", "1"]


def test_wrong_output_is_shown_with_what_the_program_said(conformance):
    assert "stderr: out of memory" in conformance(*printing(b"out of memory", "stderr"), code=1)


def test_choosing(conformance):
    assert "core/b" not in conformance("--list", code=0)
    assert "core/b\tcore+extra" in conformance("--list", "--level", "extra", code=0)
    for pattern in "R4.1", "4", "core", "*/a":
        assert conformance("--list", "--only", pattern, code=0).startswith("core/a\t")
    for words in ["--only", "x"], ["--skip", "core"], ["--level", "stream"], ["--level", "x"]:
        conformance(*words, "--", "true", code=2)


def test_fail_fast_and_a_command_that_cannot_start(conformance):
    both = "--level", "extra"
    assert conformance(*both, "--fail-fast", "--", "false", code=1).count("FAIL") == 1
    (line,) = conformance(*both, "--", "./absent", code=1).splitlines()
    assert "cannot start './absent'" in line


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_known_failures(conformance, tmp_path, encoding):
    known = tmp_path / "known"
    known.write_text("# For now.\r\n\r\n core/a  # quoting", encoding)
    conformance("--known-failures", known, "--", "false", code=0)
    assert "STALE core/a" in conformance("--known-failures", known, *printing(A), code=1)
    known.write_text("core/a\ncore/z\n", encoding)
    assert "known:2: there is no case" in conformance("--known-failures", known, "false", code=1)


def test_reports_are_safe_whatever_was_printed(conformance, tmp_path):
    noise = printing(b"\0\x1b[2J]]><&\xff\xef\xbf\xbf", "stderr", 3)
    assert "\x1b" not in conformance("--junit", tmp_path / "j.xml", *noise, code=1)
    failure = ElementTree.parse(tmp_path / "j.xml").find("testsuite/testcase/failure")
    assert failure.get("message") == "crash"
    assert r"stderr: \x00\x1b[2J]]><&" in failure.text


def test_export(conformance, cases, tmp_path):
    conformance("--export", tmp_path / "out", code=0)
    assert manifest.load(tmp_path / "out") == manifest.load(cases)
    assert (tmp_path / "out/a.pl").read_bytes() == (cases / "a.pl").read_bytes()
    conformance("--export", tmp_path / "out", code=2)


def test_strict_syntax_accepts():
    check_syntax(b":- a(-b) + c.\r\n/* . */ f( [ ],[A,_,-1.5e3,'''\\x41\\\\\n',=..] , g(!)).% x")


@pytest.mark.parametrize(
    "text",
    [
        *("f([a,]).", "f (a).", "f((a)).", "f([a|b]).", "f(a-b).", "f(é).", r"f('\e').", "f()."),
        *("f(a).g(b).", "f(a)", "f(0x1).", "?- a.", ':- a("b").', "f([a)].", "f(a)(b).", "a,b."),
    ],
)
def test_strict_syntax_refuses(text):
    with pytest.raises(PackedError, match="syntax-error"):
        check_syntax(text.encode())


@pytest.mark.parametrize(
    ("form", "spoil", "fault"),
    [
        ("prolog", lambda data: data, None),
        ("prolog", lambda data: data.replace(b",a)", b",b)"), FailureKind.WRONG_PACKS),
        ("prolog", lambda data: data + data, FailureKind.WRONG_PACKS),
        ("prolog", lambda data: data.replace(b",a)", b",(a))"), FailureKind.BAD_FILE),
        ("prolog", lambda data: A, FailureKind.BAD_FILE),
        ("stream", zstandard.compress, FailureKind.BAD_FILE),
        ("stream", lambda data: data[:-1], FailureKind.BAD_FILE),
        ("zip", lambda data: data[:-30], FailureKind.BAD_FILE),
    ],
)
def test_a_writer_is_judged_by_its_file(cases, form, spoil, fault):
    def writer(words):
        main(words)
        Path(words[-1]).write_bytes(spoil(Path(words[-1]).read_bytes()))

    (result,) = runner.run(checks.for_program(["core"], [form], cases), in_process(writer))
    assert (result.failure and result.failure.fault) == fault


@pytest.mark.parametrize("form", ["archive", "zip"])
def test_frames_need_their_checksum(cases, form, monkeypatch):
    real = zstandard.ZstdCompressor
    monkeypatch.setattr(zstandard, "ZstdCompressor", lambda *_, **__: real(write_checksum=False))
    (result,) = runner.run(checks.for_program(["core"], [form], cases), in_process(main))
    assert "without zstd's checksum" in str(result.failure)


def test_a_client_that_ignores_features_is_caught(monkeypatch):
    monkeypatch.setattr("packedfmt.core.stream.messages.check_features", lambda features: None)
    failed = [r.check.name for r in runner.run(clients.OWN, in_process(main)) if r.bad]
    assert failed == ["service/unknown-feature"]


def fan(name, width):
    words = [Constraint(n, "p", n, f"w{n}") for n in range(width + 1)]
    return Pack(name, Side([Dep(0, range(1, width + 1))], words))


@contextmanager
def serving(tmp_path, packs):
    packedfmt.write(path := tmp_path / "set.packed", packs)
    with (
        packedfmt.open(path) as rules,
        RuleServer(rules, "127.0.0.1", 0) as server,
        closing(Remote(server.address)) as remote,
    ):
        yield remote


@pytest.mark.parametrize("widths", [[], [70, 2, 0] + [1] * 1100], ids=["empty", "huge"])
def test_any_served_set_can_be_checked(tmp_path, widths):
    with serving(tmp_path, [fan(str(n % 500), w) for n, w in enumerate(widths)]) as remote:
        results = list(runner.run(served.CHECKS, remote))
    assert [str(result.failure) for result in results if result.bad] == []
    assert not widths or {result.status for result in results} == {"passed"}


@pytest.mark.parametrize(
    ("method", "ignored", "caught_by"),
    [
        ("StreamPacks", "start", "pack-ranges"),
        ("StreamPacks", "accept_blocks", "block-ranges"),
        ("StreamRules", "range", "skips"),
        ("CountRules", "max_size", "count-rules"),
        ("GetPack", "fingerprint", "fingerprints"),
        ("Verify", "max_size", "verify-right-claims"),
        ("Verify", "claims", "verify-wrong-claims"),
    ],
)
def test_a_server_that_ignores_a_field_is_caught(tmp_path, method, ignored, caught_by):
    with serving(tmp_path, [fan("a", 3), fan("b", 2), fan("a", 1)]) as remote:
        real = remote.answer

        def answer(name, *requests, **options):
            for request in requests if name == method else ():
                request.ClearField(ignored)
            return real(name, *requests, **options)

        chosen = checks.matching(served.CHECKS, [f"*/{caught_by}"])
        assert [result.status for result in runner.run(chosen, remote)] == ["passed"]
        remote.answer = answer
        assert [result.status for result in runner.run(chosen, remote)] == ["failed"]


def test_the_error_names_are_those_of_the_specification():
    assert {*re.findall(r"^\| `([a-z-]+)`", section("11"), re.MULTILINE), *STATUSES} == ERRORS

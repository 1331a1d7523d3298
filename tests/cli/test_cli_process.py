"""The command as a process: pipes, locales, signals and terminals."""

import os
import pty
import resource
import select
import signal
import subprocess
import sys
import termios
from contextlib import contextmanager, suppress
from pathlib import Path

import pytest

import packedfmt
from packedfmt.core.text import PREAMBLE
from strategies import star, tree_pack
from waiting import eventually, is_blocked

ASCII_LOCALE = {"LC_ALL": "C", "PYTHONCOERCECLOCALE": "0", "PYTHONUTF8": "0"}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    packedfmt.write("small.pl", [star(3)])
    packedfmt.write("huge.pl", [star(70)])


def listing():
    return sorted(path.name for path in Path().iterdir())


@contextmanager
def started(*args, **streams):
    streams = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE) | streams
    with subprocess.Popen([sys.executable, "-m", "packedfmt", *args], **streams) as process:
        try:
            yield process
        finally:
            process.kill()


@pytest.fixture
def terminal():
    """A terminal's descriptor, and a function that reads its screen up to some text."""
    ours, theirs = pty.openpty()
    termios.tcsetwinsize(theirs, (24, 80))

    def read(until=None):
        shown = b""
        while select.select([ours], [], [], 60 if until and until not in shown else 0)[0]:
            shown += os.read(ours, 2**16)
        return shown

    yield theirs, read
    os.close(ours)
    os.close(theirs)


@pytest.mark.parametrize("name", ["paper", "random"])
@pytest.mark.parametrize("format", ["prolog", "stream", "zip"])
def test_the_example_pairs_unpack_through_pipes_in_any_locale(cli, shared, name, format):
    text = (shared / f"examples/{name}.packed.pl").read_bytes()
    packs = cli("convert", "-", "--to", format, "-o", "-", stdin=text, env=ASCII_LOCALE).stdout
    rules = cli("unpack", "-", stdin=packs, env=ASCII_LOCALE).stdout
    assert rules == (shared / f"examples/{name}.rules.pl").read_bytes()


def test_ids_and_names_are_utf8_in_any_locale(cli):
    packedfmt.write("größe.packed", [tree_pack({0: None}, "文")])
    env = ASCII_LOCALE | {"PYTHONIOENCODING": "latin-1"}
    assert cli("count", "größe.packed", "--each", env=env).stdout.decode() == "文\t1\n"
    assert cli("count", "größe", env=env, code=1).stderr.decode().startswith("packedfmt: größe: ")


def test_a_pipe_is_counted_before_it_is_unpacked_to_a_file(cli):
    refused = cli("unpack", "-", "-o", "out.pl", stdin=Path("huge.pl").read_bytes(), code=1)
    assert f"{2**69 + 69:,} rules".encode() in refused.stderr
    cli("unpack", "-", "-o", "out.pl", stdin=Path("small.pl").read_bytes())
    assert Path("out.pl").read_bytes().count(b"\nrule(") == 6
    assert listing() == ["huge.pl", "out.pl", "small.pl"]


def test_convert_joins_a_pipe_and_more_files_than_can_be_open(cli):
    def few_files():
        resource.setrlimit(resource.RLIMIT_NOFILE, (32, 32))

    inputs = ["small.pl"] * 50 + ["-", "small.pl"]
    piped = Path("huge.pl").read_bytes()
    cli("convert", *inputs, "-o", "all.pl", stdin=piped, preexec_fn=few_files)
    with packedfmt.open("all.pl") as rules:
        assert [pack.id for pack in rules] == ["star3"] * 50 + ["star70", "star3"]


def test_a_reader_that_has_had_enough_ends_unpacking_silently():
    with started("unpack", "huge.pl") as process:
        assert process.stdout.read(len(PREAMBLE) + 5) == PREAMBLE + b"rule("
        process.stdout.close()
        assert (process.wait(60), process.stderr.read()) == (0, b"")


@pytest.mark.parametrize("words", ["count small.pl", "convert small.pl -o -", "count --help"])
def test_a_closed_pipe_is_no_error(words):
    reader, writer = os.pipe()
    os.close(reader)
    with started(*words.split(), stdout=writer) as process:
        os.close(writer)
        assert (process.wait(60), process.stderr.read()) == (0, b"")


@pytest.mark.parametrize("command", ["count", "unpack"])
def test_output_that_cannot_be_written_is_one_message(command):
    def no_room():
        resource.setrlimit(resource.RLIMIT_FSIZE, (0, 0))

    with (
        Path("out").open("wb") as out,
        started(command, "small.pl", stdout=out, preexec_fn=no_room) as process,
    ):
        assert process.wait(60) == 1
        assert process.stderr.read().decode().partition("File too large")[1:] == (
            "File too large",
            "\n",
        )


@pytest.mark.parametrize(
    ("number", "words", "message"),
    [
        (signal.SIGINT, "convert - -o out.packed", "interrupted"),
        (signal.SIGTERM, "convert - -o out.zarr", "stopped by SIGTERM"),
        (signal.SIGTERM, "unpack - -o out.pl", "stopped by SIGTERM"),
    ],
)
def test_a_signal_leaves_nothing_behind(number, words, message):
    def default_signal():  # Jobs in a shell's background ignore SIGINT.
        signal.signal(number, signal.SIG_DFL)

    before = listing()
    with started(*words.split(), preexec_fn=default_signal) as process:
        process.stdin.write(Path("small.pl").read_bytes() * 20)
        process.stdin.flush()
        eventually(lambda: listing() != before and is_blocked(process))
        process.send_signal(number)
        assert process.wait(60) == 128 + number
        assert process.stderr.read().decode() == f"packedfmt: {message}\n"
    assert listing() == before


@pytest.mark.parametrize("format", ["stream", "zip"])
def test_binary_output_to_a_terminal_is_refused(terminal, format):
    descriptor, read = terminal
    output = "-" if format == "stream" else os.ttyname(descriptor)
    with started("convert", "small.pl", "--to", format, "-o", output, stdout=descriptor) as process:
        assert process.wait(60) == 2
        assert b"terminal" in process.stderr.read()
    assert read() == b""


@pytest.mark.parametrize(
    ("words", "doing"),
    [("count -", b"counting"), ("unpack -", b"unpacking"), ("convert - -o o.packed", b"writing")],
)
def test_a_slow_job_shows_a_bar_and_then_clears_it(terminal, words, doing):
    descriptor, read = terminal
    with started(*words.split(), stderr=descriptor) as process:
        process.stdin.write(Path("small.pl").read_bytes() * 20)
        process.stdin.flush()
        shown = read(until=doing)
        assert doing in shown
        assert doing not in process.communicate(timeout=60)[0]
        assert process.returncode == 0
    shown += read(until=b" \r")
    assert b"\n" not in shown
    assert shown.split(b"\r")[-2].isspace()


def test_a_slow_job_shows_no_bar_without_a_terminal():
    with started("count", "-") as process:
        process.stdin.write(Path("small.pl").read_bytes() * 20)
        process.stdin.flush()
        with suppress(subprocess.TimeoutExpired):
            process.wait(1)
        assert process.communicate(timeout=60) == (b"120\n", b"")


def test_a_small_job_imports_nothing_heavy_and_no_other_command():
    script = "import sys, packedfmt.cli as c; c.main(['count', 'small.pl']); print(*sys.modules)"
    count, *modules = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert count == "6"
    assert not {"numpy", "google.protobuf", "tqdm", "zarr", "importlib.metadata"} & set(modules)
    commands = [m for m in modules if m.startswith("packedfmt.cli.") and "._" not in m]
    assert commands == ["packedfmt.cli.count"]

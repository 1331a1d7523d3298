"""Programs that link libpackedfmt: packedfmt-c, the C++ example, and those beside this file."""

import os
import random
import re
import subprocess
import sys
import zipfile
from contextlib import closing
from pathlib import Path

import pytest
from packedfmt.conformance import checks, report, runner
from packedfmt.conformance.calling import Command

import packedfmt
from packedfmt import Constraint, Dep, Header, Pack, Side
from packedfmt.induction import induce
from places import ROOT
from strategies import star, tree_pack

pytestmark = pytest.mark.slow

HERE = Path(__file__).parent
PAGE = ROOT / "docs/format/c-library.md"


@pytest.fixture(autouse=True)
def sanitizers_end_as_crashes(monkeypatch):
    # By default they exit with 1, as a refusal does.
    for name in "ASAN_OPTIONS", "UBSAN_OPTIONS":
        monkeypatch.setenv(name, "exitcode=70")


def in_every_form(folder, packs, header=None):
    paths = [folder / name for name in ("a.packed", "a.zarr", "a.zarr.zip", "compact.packed")]
    for path in paths:
        packedfmt.write(path, packs, header=header, compact=path.stem == "compact")
    return paths


@pytest.fixture
def induced():
    return list(induce(*(ROOT / "examples" / n for n in ("de.conllu", "en.conllu", "de-en.align"))))


@pytest.mark.parametrize("level", ["stream", "compact", "archive"])
@pytest.mark.parametrize(("kind", "step"), [("address", 1), ("plain", 3)])
def test_conformance(c_build, kind, step, level):
    words, chosen = [c_build(kind).program], checks.for_program([level, "or-labels"])[::step]
    with closing(Command(words, timeout=300)) as command:
        results = list(runner.run(chosen, command))
    failures = [line for r in results if r.bad for line in report.explanation(r, words)]
    assert not failures, "\n".join(failures)
    assert {result.status for result in results} == {"passed"}


def test_rewrite_rules_are_refused_by_name(c_build, tmp_path):
    for path in in_every_form(tmp_path, [star(2)], Header(features=("rewrite",))):
        done = subprocess.run([c_build("plain").program, "count", path], capture_output=True)
        assert done.returncode == 1
        assert done.stderr.endswith(b"lacks the feature rewrite [unsupported-feature]\n")


@pytest.mark.parametrize("level", [0, 1, 9])
def test_deflated_zips_whole_and_damaged(c_build, tmp_path, induced, level):
    folder, path = tmp_path / "a.zarr", tmp_path / "a.zip"
    # Options longer than deflate's window, with repeats near and far.
    numbers = " ".join(str(n * n % 5003) for n in range(30_000))
    packedfmt.write(folder, induced, header=Header(options={"numbers": numbers}))
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=level) as archive:
        for file in sorted(folder.rglob("*")):
            archive.write(file, file.relative_to(tmp_path))
    words = [c_build("address").program, "count", path]
    right = b"%d\n" % sum(pack.count() for pack in induced)
    assert subprocess.check_output(words) == right
    whole, rng, refusals = path.read_bytes(), random.Random(level), 0
    for _ in range(60):
        damaged = bytearray(whole)
        damaged[rng.choice([rng.randrange(len(whole)), -rng.randrange(3000)])] ^= rng.randint(
            1, 255
        )
        path.write_bytes(damaged)
        done = subprocess.run(words, capture_output=True)
        assert (done.returncode, done.stdout) in [(0, right), (1, b"")], done.stderr
        refusals += done.returncode
    assert refusals > 10


def test_the_pages_commands_build_and_run_the_example(c_build, tmp_path):
    assert len((ROOT / "c/examples/load_rules.cpp").read_text().splitlines()) < 80
    commands, shown = re.findall(r"(?s)```\w+\n(.*?)```", PAGE.read_text("utf-8"))[:2]
    (tmp_path / "build").mkdir()
    (tmp_path / "build/c").symlink_to(c_build("plain").folder)
    for name in "c", "examples":
        (tmp_path / name).symlink_to(ROOT / name)
    env = os.environ | {"PATH": f"{Path(sys.executable).parent}:{os.environ['PATH']}"}
    script = ["bash", "-eo", "pipefail", "-c", commands.removeprefix("make c\n")]
    assert subprocess.check_output(script, cwd=tmp_path, env=env, encoding="utf-8") == shown

    packedfmt.write(tmp_path / "a.packed", [star(3)])
    cut = (tmp_path / "a.packed").read_bytes()[:-1]
    env["LD_LIBRARY_PATH"] = str(tmp_path / "build/c/lib")
    done = subprocess.run(tmp_path / "load_rules", input=cut, env=env, capture_output=True)
    assert (done.returncode, done.stdout, done.stderr[-12:]) == (1, b"", b"[truncated]\n")


def test_what_is_installed_exports_just_the_headers_names(c_build, tmp_path):
    settings = [f"BUILD={c_build('plain').folder}", f"PREFIX={tmp_path}"]
    subprocess.run(["make", "-s", "-C", ROOT / "c", "install", *settings], check=True)
    header = (tmp_path / "include/packedfmt.h").read_text()
    declared = set(re.findall(r"(?m)^PACKEDFMT_API .*?(\w+)\(", header))
    for flag, name in ("-g", "libpackedfmt.a"), ("-D", "libpackedfmt.so"):
        listed = subprocess.check_output(["nm", flag, "--defined-only", tmp_path / "lib" / name])
        assert set(re.findall(r"(?m)^\w+ \w (\w+)$", listed.decode())) == declared
    described = tmp_path / "lib/pkgconfig/packedfmt.pc"
    version = subprocess.check_output(["pkg-config", "--modversion", described], text=True)
    assert version.strip() == packedfmt.__version__


def test_threads_share_packs_and_nothing_else(c_build, tmp_path, induced):
    program = c_build("thread").compile_static(HERE / "threads.c", tmp_path / "threads")
    for path in in_every_form(tmp_path, induced):
        assert int(subprocess.check_output([program, path])) == sum(p.count(3) for p in induced)


def test_any_allocation_may_fail(c_build, tmp_path):
    wrapping = "-Wl,--wrap=malloc,--wrap=calloc,--wrap=realloc"
    program = c_build("address").compile_static(HERE / "no_memory.c", tmp_path / "run", wrapping)
    either = Side([Dep(0, [1, 2])], [Constraint([1, 2], "pred", 0, "a")])
    tangled = Pack("tangled", star(17).source, tree_pack({0: None, 1: 0, 2: 1}).target)
    packs = [Pack("either", either, either), tangled, star(66), star(3)]
    header = Header(features=("or-labels",))
    for path, k in zip(in_every_form(tmp_path, packs, header), [2**64, 9999, 5, 1], strict=True):
        assert int(subprocess.check_output([program, path, str(k)])) > 20

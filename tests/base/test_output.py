import errno
import gzip
import io
import lzma
import os
import signal
import subprocess
import sys
import tracemalloc
import zipfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

import pytest
import zstandard

from packedfmt import PackedError
from packedfmt._base import temporary as _temporary
from packedfmt._base.output import free_bytes, publish_file, publish_folder, strip_compression
from places import ROOT

DECOMPRESS = {
    ".gz": gzip.decompress,
    ".xz": lzma.decompress,
    ".zst": lambda data: zstandard.ZstdDecompressor().decompressobj().decompress(data),
}


@contextmanager
def as_file(path, data=b"new", force=False):
    with publish_file(path, force=force) as file:
        file.write(data)
        yield


@contextmanager
def as_folder(path, data=b"new", force=False):
    with publish_folder(path, force=force, replaceable=lambda p: (p / "a").exists()) as folder:
        (folder / "deep").mkdir()
        (folder / "a").write_bytes(data)
        (folder / "deep" / "b").write_bytes(data)
        yield


def put(publish, *args, **options):
    with publish(*args, **options):
        pass


def held(path):
    """What a published file or folder holds."""
    if path.is_file():
        return path.read_bytes()
    assert (path / "a").read_bytes() == (path / "deep" / "b").read_bytes()
    return (path / "a").read_bytes()


def names(folder):
    return sorted(path.name for path in folder.iterdir())


def script(code):
    """A command that runs `code` with this module's names."""
    start = f"import sys; sys.path[:0] = {[str(ROOT), str(ROOT / 'tests/support')]!r}"
    return [sys.executable, "-c", f"{start}\nfrom {__name__} import *\n{code}"]


@pytest.fixture(params=[as_file, as_folder])
def publish(request):
    return request.param


@pytest.fixture(params=["one step", "fallback"])
def renaming(request, monkeypatch):
    if request.param == "fallback":
        monkeypatch.setattr(_temporary, "_system_rename", lambda *_, **__: False)
    return request.param


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out"


@pytest.mark.usefixtures("renaming")
def test_output_appears_at_the_end_and_is_replaced_only_by_force(publish, out):
    with publish(out, b"old"):
        assert not out.exists()
        assert names(out.parent)[0].startswith(".")
    with pytest.raises(PackedError, match=r"out: .*--force.*\[output-exists\]"), publish(out):
        pytest.fail("work began")
    with publish(out, force=True):
        assert held(out) == b"old"
    assert (held(out), names(out.parent)) == (b"new", ["out"])


@pytest.mark.usefixtures("renaming")
def test_an_output_that_appears_meanwhile_is_kept(publish, out):
    with pytest.raises(PackedError, match="output-exists"), publish(out):
        put(publish, out, b"theirs")
    assert (held(out), names(out.parent)) == (b"theirs", ["out"])


@pytest.mark.parametrize("error", [ValueError, KeyboardInterrupt])
def test_an_error_leaves_nothing_and_harms_nothing(publish, out, error):
    with pytest.raises(error), publish(out):
        raise error
    assert names(out.parent) == []
    put(publish, out, b"old")
    with pytest.raises(error), publish(out, force=True):
        raise error
    assert (held(out), names(out.parent)) == (b"old", ["out"])


@pytest.mark.parametrize("name", ["missing/out", "file/out", "loop", "x" * 300])
def test_a_bad_path_is_named_as_given(publish, tmp_path, monkeypatch, name):
    monkeypatch.chdir(tmp_path)
    Path("file").touch()
    Path("loop").symlink_to("loop")
    with pytest.raises(OSError, match=f": '{name}'$"):
        put(publish, name, force=True)
    assert names(tmp_path) == ["file", "loop"]


@pytest.mark.parametrize("size", [2000, 2**20])
def test_no_room_names_the_output_and_keeps_the_old(publish, out, size):
    put(publish, out, b"old")
    code = f"""
import resource
resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))
try:
    put({publish.__name__}, {str(out)!r}, bytes({size}), force=True)
except OSError as error:
    print(error.errno, error.filename)
"""
    assert subprocess.check_output(script(code), text=True) == f"{errno.EFBIG} {out}\n"
    assert (held(out), names(out.parent)) == (b"old", ["out"])


def test_an_error_of_the_input_is_not_blamed_on_the_output(publish, out):
    with pytest.raises(OSError, match="unreadable") as caught, publish(out):
        raise OSError(errno.EIO, "unreadable")
    assert caught.value.filename is None


def test_links_long_names_and_the_umask(publish, tmp_path):
    real, link = tmp_path / ("é" * 127), tmp_path / "link"
    link.symlink_to(real.name)
    before = os.umask(0o027)
    try:
        put(publish, link, b"old")
    finally:
        os.umask(before)
    put(publish, link, force=True)
    assert link.is_symlink()
    assert held(real) == b"new"
    assert real.stat().st_mode & 0o777 == (0o750 if real.is_dir() else 0o640)


def test_everything_is_synced_before_it_appears(publish, out, monkeypatch):
    synced = {}
    monkeypatch.setattr(os, "fsync", lambda fd: synced.update({os.fstat(fd).st_ino: out.exists()}))
    put(publish, out)
    inside = {path.stat().st_ino: False for path in [out, *out.rglob("*")]}
    assert synced == inside | {out.parent.stat().st_ino: True}


def test_a_users_folder_is_never_deleted(publish, out):
    def make():
        out.mkdir()
        (out / "thesis").write_text("mine")

    with pytest.raises((PackedError, IsADirectoryError)), publish(out, force=True):
        make()
    with pytest.raises(PackedError, match="is a folder"), publish(out, force=True):
        pytest.fail("work began")
    assert (names(out), names(out.parent)) == (["thesis"], ["out"])


@pytest.mark.usefixtures("renaming")
@pytest.mark.parametrize("make", [Path.mkdir, Path.touch])
def test_a_folder_replaces_a_file_or_an_empty_folder(out, make):
    make(out)
    put(as_folder, f"{out}/", force=True)
    assert (held(out), names(out.parent)) == (b"new", ["out"])


def test_names_that_cannot_be_published(out, monkeypatch):
    monkeypatch.chdir(out.parent)
    os.mkfifo("pipe")
    for name in ("-", "pipe"):
        with pytest.raises(PackedError, match="bad-output"):
            put(as_folder, name, force=True)
    with pytest.raises(FileNotFoundError):
        put(as_folder, "", force=True)
    with pytest.raises(NotADirectoryError):
        put(as_file, "out/")
    assert names(out.parent) == ["pipe"]


def killed_at(step, publish, out):
    """Replace `out` in a child that gets SIGKILL at its `step`th call to the system."""
    if (child := os.fork()) == 0:
        calls = iter(range(10**6))

        def count(frame, event, function):
            system = event == "c_call" and function.__module__ in ("posix", "fcntl", "io")
            if system and function is not os.fspath and next(calls) == step:
                os.kill(os.getpid(), signal.SIGKILL)

        status = 1
        try:
            sys.setprofile(count)
            put(publish, out, force=True)
            status = 0
        finally:
            os._exit(status)
    code = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    assert code in (0, -signal.SIGKILL)
    return code != 0


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
@pytest.mark.slow
def test_a_kill_at_any_moment_leaves_the_old_or_the_new(publish, out, renaming):
    put(publish, out, b"old")
    step, seen, littered = 0, set(), False
    while killed_at(step, publish, out):
        assert out.exists() or (renaming, publish) == ("fallback", as_folder)
        littered |= names(out.parent) != ["out"]
        with pytest.raises(PackedError, match="output-exists"):
            put(publish, out)
        assert names(out.parent) == ["out"]
        seen.add(held(out))
        put(publish, out, b"old", force=True)
        step += 1
    assert seen == {b"old", b"new"}
    assert littered


def test_a_live_writers_temporary_is_left_alone(publish, out):
    code = f"with {publish.__name__}({str(out)!r}, b'slow', True): print(flush=True); input()"
    with subprocess.Popen(script(code), stdin=subprocess.PIPE, stdout=subprocess.PIPE) as slow:
        slow.stdout.readline()
        put(publish, out, b"quick")
        assert len(names(out.parent)) == 2
        slow.communicate(b"\n")
    assert (slow.returncode, held(out), names(out.parent)) == (0, b"slow", ["out"])


def test_many_writers_at_once_all_succeed(publish, out):
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda n: put(publish, out, b"%d" % n, force=True), range(60)))
    assert (int(held(out)) in range(60), names(out.parent)) == (True, ["out"])


@pytest.mark.parametrize("suffix", DECOMPRESS)
def test_compression_is_repeatable_and_checked(tmp_path, suffix):
    data = b"".join(b"rule(%d).\n" % n for n in range(20_000))
    whole, pieces, plain = (tmp_path / f"{name}{suffix}" for name in "abc")
    put(as_file, whole, data)
    with publish_file(pieces, force=False) as file:
        file.writelines(data.splitlines(keepends=True))
    with publish_file(plain, force=False, compress=False) as file:
        file.write(data)
    packed = whole.read_bytes()
    assert DECOMPRESS[suffix](packed) == data == plain.read_bytes()
    assert pieces.read_bytes() == packed
    assert {
        ".gz": lambda: packed[3:8] == bytes(5),  # No name and no time.
        ".xz": lambda: packed[7] == lzma.CHECK_CRC64,
        ".zst": lambda: zstandard.get_frame_parameters(packed).has_checksum,
    }[suffix]()
    assert strip_compression(f"a.pl{suffix}") == strip_compression("a.pl") == "a.pl"


@pytest.mark.parametrize("name", ["out", "out.gz"])
def test_a_large_write_is_not_copied(tmp_path, name):
    data = memoryview(bytes(2**24))
    tracemalloc.start()
    try:
        put(as_file, tmp_path / name, data)
        assert tracemalloc.get_traced_memory()[1] < 2**21
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("suffix", ["", ".gz"])
def test_the_caller_may_close_the_file(tmp_path, suffix):
    out = tmp_path / f"out{suffix}"
    with publish_file(out, force=False) as file, io.TextIOWrapper(file, "utf-8") as text:
        text.write("new")
    assert DECOMPRESS.get(suffix, bytes)(out.read_bytes()) == b"new"


def test_a_fifo_is_written_directly_and_a_failure_shows_in_it(tmp_path):
    pipe = tmp_path / "pipe.gz"
    os.mkfifo(pipe)
    with ThreadPoolExecutor(1) as pool:
        reading = pool.submit(pipe.read_bytes)
        put(as_file, pipe)
        assert gzip.decompress(reading.result()) == b"new"
        reading = pool.submit(pipe.read_bytes)
        with pytest.raises(KeyError), as_file(pipe, os.urandom(2**18)):
            raise KeyError
        with pytest.raises(EOFError):
            gzip.decompress(reading.result())
    assert pipe.is_fifo()
    assert free_bytes(pipe) is None


@pytest.mark.parametrize("name", ["-", "/dev/stdout"])
def test_standard_output_is_appended_to_even_by_a_zip(out, name):
    out.write_bytes(b"before ")
    code = f"""
print("text ", end="")
with publish_file({name!r}, force=False) as file, zipfile.ZipFile(file, "w") as archive:
    archive.writestr("a", "new")
"""
    with out.open("ab") as file:
        subprocess.run(script(code), stdout=file, check=True)
    assert out.read_bytes().startswith(b"before text PK")
    with zipfile.ZipFile(out) as archive:
        assert archive.read("a") == b"new"


def test_standard_output_may_be_replaced_by_a_program(capsysbinary):
    put(as_file, "-")
    assert capsysbinary.readouterr().out == b"new"


def test_free_bytes(out):
    disk = os.statvfs(out.parent)
    assert free_bytes(out) == pytest.approx(disk.f_bavail * disk.f_frsize, abs=2**30)
    assert [free_bytes(name) for name in ("-", os.devnull, out / "no" / "x")] == [None] * 3

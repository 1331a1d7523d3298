"""Reading on several threads gives what one thread gives, and reads no more."""

import io
import shutil
import signal
import subprocess
import sys
import threading
import time
import zipfile
from collections import Counter
from functools import partial

import pytest

import packedfmt
from packedfmt import Constraint, Dep, Pack, PackedError, Side
from packedfmt._base.workers import map_on_threads
from packedfmt.core.archive import building
from packedfmt.core.archive.metadata import Manifest, manifest_bytes
from packedfmt.core.archive.store import FolderStore
from packedfmt.core.kernel import unpack
from packedfmt.core.kernel.batching import batches
from waiting import PATIENCE, eventually, is_blocked


def star(name, leaves, atom="word"):
    constraints = [Constraint(n, "pred", n, f"{atom}{n}") for n in range(leaves + 1)]
    constraints += [Constraint(0, "edge", 0, n) for n in range(1, leaves + 1)]
    side = Side([Dep(0, tuple(range(1, leaves + 1)), ())], constraints)
    return Pack(name, side, side)


# Long atoms make a part's text outgrow the kernel's guess, and so its buffer.
PACKS = [star(f"p{n}", n % 7, "x" * 90 if n % 5 == 0 else "a") for n in range(60)]


@pytest.fixture(scope="module")
def archive(tmp_path_factory):
    """Three segments of five blocks of four packs."""
    folder = tmp_path_factory.mktemp("parallel") / "rules.zarr"
    blocks = [next(batches(PACKS[n : n + 4])) for n in range(0, 60, 4)]
    segments = [building.build_segment(blocks[n : n + 5]) for n in range(0, 15, 5)]
    for segment in segments:
        for name, data in segment.files.items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_bytes(data)
    manifest = Manifest(packedfmt.Header(), [segment.entry for segment in segments])
    (folder / "zarr.json").write_bytes(manifest_bytes(manifest))
    return folder


@pytest.mark.parametrize("workers", [1, 2, 5])
@pytest.mark.parametrize("part_bytes", [2**11, 2**20])
def test_results_are_the_references(archive, workers, part_bytes, monkeypatch):
    monkeypatch.setattr(unpack, "_PART_BYTES", part_bytes)
    with packedfmt.open(archive, workers=workers) as rules:
        assert rules.verify() == 60
        assert rules.summary()[:2] == (60, sum(pack.count() for pack in PACKS))
        for size in (None, 2):
            assert list(rules.counts(size)) == [(pack.id, pack.count(size)) for pack in PACKS]
            lines = [f"{rule}\n".encode() for pack in PACKS for rule in pack.rules(size)]
            assert rules.count(size) == len(lines)
            block = sum(pack.count(size) for pack in PACKS[:4])
            for skip, limit in [(0, None), (0, 1), (block, 77), (block + 1, 300), (10**6, None)]:
                text, expected = io.BytesIO(), lines[skip:][:limit]
                assert rules.unpack(text, size, skip=skip, limit=limit) == len(expected)
                assert text.getvalue() == b"".join(expected)


@pytest.mark.parametrize("zipped", [False, True])
def test_the_first_error_and_the_text_before_it_stay_the_same(archive, tmp_path, zipped):

    damaged = shutil.copytree(archive, tmp_path / "rules.zarr")
    flips = []
    for shard in damaged.glob("*/constraints/c.0.0"):
        data = shard.read_bytes()
        place = (len(data) - 84) * 7 // 10  # In the fourth chunk of five.
        flips.append((data, data[:place] + bytes([data[place] ^ 1]) + data[place + 1 :]))
        if not zipped:
            shard.write_bytes(flips[-1][1])
    if zipped:
        with zipfile.ZipFile(tmp_path / "rules.zip", "w") as file:
            for path in damaged.rglob("*.*"):
                file.write(path, path.relative_to(damaged))
        damaged = tmp_path / "rules.zip"
        for flip in flips:
            damaged.write_bytes(damaged.read_bytes().replace(*flip))
    for workers in (1, 2, 8):
        text = io.BytesIO()
        with packedfmt.open(damaged, workers=workers) as rules:
            for action in (rules.verify, rules.count, rules.summary, partial(rules.unpack, text)):
                with pytest.raises(PackedError, match="packs 12 to 15: "):
                    action()
            before = sum(pack.count() for pack in PACKS[:12])
            assert text.getvalue().count(b"\n") == before
            assert rules.unpack(io.BytesIO(), limit=before) == before


@pytest.fixture
def reads(monkeypatch):
    names, up_to = [], FolderStore.up_to

    def noted(store, name, start, size):
        names.append(name)
        time.sleep(0.001)  # Lets another thread ask for the same file.
        return up_to(store, name, start, size)

    monkeypatch.setattr(FolderStore, "up_to", noted)
    return names


def test_a_pass_reads_each_file_once(archive, reads):
    with packedfmt.open(archive, workers=4) as rules:
        rules.verify()
    files = [path.relative_to(archive).as_posix() for path in archive.rglob("*") if path.is_file()]
    assert Counter(reads) == Counter([*files, "pack-index/zarr.json"])


def test_a_fetch_by_id_reads_other_segments_ids_alone(archive, reads):
    with packedfmt.open(archive) as rules:
        assert rules["p57"] == PACKS[57]
    assert len(reads) == len(set(reads)) == 2 + 2 * 2 + 12  # With a look for the pack index.


def test_tasks_overlap_but_few_run_ahead():
    started, meeting = [], threading.Barrier(3, timeout=PATIENCE)

    def task(n):
        started.append(n)
        if n in (1, 2, 3):
            meeting.wait()
        return n

    results = map_on_threads(task, range(1000), 3)
    assert (next(results), started) == (0, [0])
    assert [next(results) for _ in range(5)] == [1, 2, 3, 4, 5]
    results.close()
    assert max(started) <= 5 + 2 * 3


def test_an_error_in_listing_tasks_waits_its_turn():
    def tasks():
        yield from range(4)
        raise KeyError

    found = []
    with pytest.raises(KeyError):
        found.extend(map_on_threads(int, tasks(), 4))
    assert found == [0, 1, 2, 3]


def test_work_goes_on_when_no_thread_can_start(monkeypatch):
    def refuse(thread):
        raise RuntimeError("can't start new thread")

    monkeypatch.setattr(threading.Thread, "start", refuse)
    assert list(map_on_threads(int, range(20), 4)) == list(range(20))


@pytest.mark.parametrize("ending", ["results.close()", "pass"])
def test_an_abandoned_job_that_hangs_does_not_hang_the_exit(ending):
    script = f"""if True:
        import threading
        from packedfmt._base.workers import map_on_threads
        hanging = threading.Event()
        def job(n):
            if n == 1:
                hanging.wait()
            if n == 2:
                hanging.set()
                threading.Event().wait()
            return n
        results = map_on_threads(job, range(9), 2)
        assert (next(results), next(results)) == (0, 1)
        {ending}"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, timeout=PATIENCE)
    assert (done.returncode, done.stderr) == (0, b"")


def test_no_workers_are_refused(archive):
    with pytest.raises(ValueError, match="at least 1"):
        packedfmt.open(archive, workers=0)


@pytest.mark.parametrize(("stop", "code"), [("close", 0), ("interrupt", 130)])
def test_an_endless_pack_can_be_stopped(tmp_path, stop, code):

    packedfmt.write(tmp_path / "huge.zarr", [star("huge", 200)])
    command = [sys.executable, "-m", "packedfmt", "unpack", tmp_path / "huge.zarr", "--workers=4"]
    heeding = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)
    with subprocess.Popen(command, stdout=subprocess.PIPE, preexec_fn=heeding) as process:
        try:
            assert len(process.stdout.read(2**24)) == 2**24
            if stop == "close":
                process.stdout.close()
            else:
                eventually(lambda: is_blocked(process))
                process.send_signal(signal.SIGINT)
            assert process.wait(PATIENCE) == code
        finally:
            process.kill()

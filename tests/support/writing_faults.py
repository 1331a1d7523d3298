"""Kills writers or fills their disk, and prints what each attempt left, as JSON.

It is a program of its own as it forks, which is quick but unsafe among the threads of a test run.
"""

import errno
import json
import os
import random
import resource
import shutil
import signal
import sys
import time
from pathlib import Path

import packedfmt
from packedfmt._base import temporary as _temporary
from packedfmt.cli import main as command
from packedfmt.core.archive import building
from packedfmt.core.blocks import compressing
from strategies import chain, star

OLD, NEW, NEXT = [star(3), chain(4)], [star(5), chain(2), star(4)], [chain(3)]
#: The name of the output, whether it is there already, and how it is written.
WRITES = {
    "create": ("out.zarr", False, {}),
    "force": ("out.zarr", True, {"force": True}),
    "append": ("out.zarr", True, {"append": True}),
    "first-append": ("out.zarr", False, {"append": True}),
    "zip": ("out.zarr.zip", True, {"force": True}),
    "stream": ("out.packed", True, {"force": True}),
}
CRITICAL = {"rename", "replace", "link", "flock", "dlopen"}
CALLS = CRITICAL | {"open", "mkdir", "write", "fsync", "chmod", "unlink", "rmdir"}


class Trial:
    def __init__(self, kind, folder):
        name, exists, self.how = WRITES[kind]
        self.folder, self.out = folder, folder / name
        self.old = OLD if exists else None
        self.new = OLD + NEW if kind == "append" else NEW
        self.reset()

    def reset(self):
        shutil.rmtree(self.folder, ignore_errors=True)
        self.folder.mkdir()
        if self.old:
            packedfmt.write(self.out, self.old, workers=1)

    def write(self):
        packedfmt.write(self.out, NEW, workers=1, **self.how)

    def held(self):
        if not self.out.exists():
            return None
        with packedfmt.open(self.out) as rules:
            rules.verify()
            return list(rules)

    def outcome(self):
        held = self.held()
        assert held in (self.old, self.new), held
        return "old" if held == self.old else "new"

    def check_tidy(self):
        assert [path for path in self.folder.iterdir() if path != self.out] == []
        if self.out.is_dir():
            manifest = json.loads((self.out / "zarr.json").read_bytes())["attributes"]["packedfmt"]
            listed = {entry["name"] for entry in manifest["segments"]}
            assert {path.name for path in self.out.iterdir()} == {"zarr.json", *listed}

    def check_next_writer(self):
        before = self.held() or []
        appending = self.out.suffix == ".zarr"
        packedfmt.write(self.out, NEXT, workers=1, append=appending, force=not appending)
        assert self.held() == (before + NEXT if appending else NEXT)
        self.check_tidy()


def calls_of(work, fatal=None):
    """The file-system calls that `work` makes. The process is killed just before number `fatal`."""
    calls = []

    def watch(frame, event, function):
        if event == "c_call" and function.__name__ in CALLS:
            if len(calls) == fatal:
                os.kill(os.getpid(), signal.SIGKILL)
            calls.append(function.__name__)
        elif event == "return" and frame.f_code.co_name == "_system_rename":
            watch(frame, "c_call", os.rename)  # A call through ctypes is not reported.

    sys.setprofile(watch)
    try:
        work()
    finally:
        sys.setprofile(None)
    return calls


def killed(work, after=None):
    """Run `work` in a child, and say whether SIGKILL ended it."""
    if (child := os.fork()) == 0:
        code = 1
        try:
            work()
            code = 0
        finally:
            os._exit(code)
    if after is not None:
        time.sleep(after)
        os.kill(child, signal.SIGKILL)
    code = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    assert code in (0, -signal.SIGKILL)
    return code != 0


def kills(trial, stride, timed):
    """At each call near a rename or a lock, at every `stride`th other, and at random times."""
    trial.write()
    trial.reset()
    start = time.perf_counter()
    killed(trial.write)
    seconds = time.perf_counter() - start
    trial.reset()
    calls = calls_of(trial.write)
    chance = random.Random(5)
    plans = [
        (lambda n=n: calls_of(trial.write, n), None)
        for n in range(len(calls))
        if n % stride == 0 or CRITICAL & set(calls[max(n - 1, 0) : n + 2])
    ]
    plans += [(trial.write, chance.uniform(0, seconds)) for _ in range(timed)]
    for work, after in plans:
        trial.reset()
        if killed(work, after):
            if list(trial.folder.glob(".*.old")) and not trial.out.exists():
                yield "aside"
                _temporary.clear_leftovers(trial.out)
            yield trial.outcome()
            trial.check_next_writer()


def shortages(trial, scratch, real):
    """Write with ever more room until it is enough: on a `real` small disk, or under a limit."""
    source = scratch / "source.zarr"
    packedfmt.write(source, NEW, workers=1, force=True)
    arguments = ["convert", str(source), "-o", str(trial.out), *(f"--{f}" for f in trial.how)]
    filler, unlimited = trial.folder.parent / "filler", resource.getrlimit(resource.RLIMIT_FSIZE)
    for room in range(0, 2**20, 4096) if real else (2**n - 1 for n in range(20)):
        if real:
            filler.write_bytes(bytes(max(shutil.disk_usage(trial.folder).free - room, 0)))
        else:
            resource.setrlimit(resource.RLIMIT_FSIZE, (room, unlimited[1]))
        try:
            code = command(arguments)
        finally:
            resource.setrlimit(resource.RLIMIT_FSIZE, unlimited)
            filler.unlink(missing_ok=True)
        trial.check_tidy()
        assert (code, trial.outcome()) in ((1, "old"), (0, "new"))
        yield trial.outcome()
        if code == 0:
            return


def failures(trial):
    """A disk may also report that it is full at a rename, or only when it is synced."""
    for name in ("rename", "replace", "fsync"):
        trial.reset()
        real, total = getattr(os, name), calls_of(trial.write).count(name)
        for fatal in range(max(total - 6, 0), total):
            trial.reset()
            turns = iter(range(10**6))

            def failing(*args, real=real, turns=turns, fatal=fatal):
                if next(turns) == fatal:
                    raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
                return real(*args)

            setattr(os, name, failing)
            try:
                trial.write()
            except OSError as error:
                if (error.errno, error.filename) != (errno.ENOSPC, str(trial.out)):
                    raise
                yield trial.outcome()
            finally:
                setattr(os, name, real)
            trial.check_tidy()


def main(fault, kind, place, stride="12", timed="4"):
    building.ZSTD_LEVEL = compressing.ZSTD_LEVEL = 1
    if fault == "kill-without-exchange":
        _temporary._system_rename = lambda *_, **__: False
    trial = Trial(kind, Path(place, "disk", "folder"))
    if fault.startswith("kill"):
        outcomes = kills(trial, int(stride), int(timed))
    elif fault == "late":
        outcomes = failures(trial)
    else:
        outcomes = shortages(trial, Path(place), real=fault == "full")
    print(json.dumps(list(outcomes)))


if __name__ == "__main__":
    main(*sys.argv[1:])

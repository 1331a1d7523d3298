"""A short, seeded run of each target."""

import shutil

import pytest

from .runner import TARGETS, build, fuzz

RUNS = 5_000

pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(not shutil.which("clang"), reason="clang is not installed"),
]


@pytest.mark.filterwarnings("ignore:.*the options from here on differ")
def test_no_target_fails_and_the_reference_agrees(tmp_path):
    build(tmp_path)
    for target in TARGETS:
        report = fuzz(tmp_path, target, "-seed=1", f"-runs={RUNS}")
        assert report.executions == RUNS, target
        assert 100 < report.accepted < report.replayed, target

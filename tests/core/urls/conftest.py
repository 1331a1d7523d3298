import os
from dataclasses import replace

import pytest

import packedfmt
from places import ROOT


@pytest.fixture(scope="module")
def packs():
    with packedfmt.open(ROOT / "examples/paper.pl") as rules:
        pack = rules[0]
    return [replace(pack, id=f"{n * 7919**9 % 10**30:x}") for n in range(14_000)]


@pytest.fixture(scope="module", autouse=True)
def only_loopback():
    with pytest.MonkeyPatch.context() as patch:
        for name in list(os.environ):
            if name.startswith(("AWS_", "FSSPEC_")) or name.lower().endswith("_proxy"):
                patch.delenv(name)
        patch.setenv("AWS_EC2_METADATA_DISABLED", "true")
        for name in ("AWS_ACCESS_KEY_ID", "AWS_SECRET_ACCESS_KEY"):
            patch.setenv(name, "dummy")
        for name in ("AWS_CONFIG_FILE", "AWS_SHARED_CREDENTIALS_FILE"):
            patch.setenv(name, os.devnull)
        yield patch

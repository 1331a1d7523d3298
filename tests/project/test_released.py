"""A program written against release 1.0.0 keeps working."""

import json
import re
import sys
from pathlib import Path

import pytest

import packedfmt
import public_api
import release
from places import ROOT
from readme import run_examples

PROMISED = json.loads((ROOT / "tests/frozen/api-1.0.0.json").read_text("utf-8"))
TOOLS = ["damage", "features", "induction", "lm", "transfer", "converters.equations"]
MODULES = ["packedfmt", *(f"packedfmt.{name}" for name in TOOLS)]


def broken_promises():
    return sorted(set(PROMISED) - set(public_api.record(MODULES, ROOT / "examples")))


def test_every_name_argument_flag_and_rpc_is_still_there():
    assert broken_promises() == []


def test_a_lost_argument_is_noticed(monkeypatch):
    monkeypatch.setattr(packedfmt.Pack, "sample", lambda self, n, max_size=None: [])
    assert broken_promises() == [
        "packedfmt.Pack.sample takes seed",
        "packedfmt.Pack.sample takes seed=None",
    ]


@pytest.fixture(scope="module")
def manual(tmp_path_factory):
    return release.check_out(tmp_path_factory.mktemp("release")) / "docs"


@pytest.mark.slow
@pytest.mark.parametrize(
    "page", ["archives", "decoder", "equations", "factoring", "library", "lm", "lookup", "score"]
)
def test_the_released_manuals_examples_print_the_same(manual, page, tmp_path):
    page = manual / f"{page}.md"
    shown = re.findall(r"(?m)^ *(?:\$|>>>) ", page.read_text("utf-8"))
    assert run_examples(page, tmp_path, Path(sys.executable).parent) == len(shown) > 0

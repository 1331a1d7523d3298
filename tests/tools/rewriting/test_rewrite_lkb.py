"""The engine beside the LKB, on JaEn."""

import pytest
from delphin.codecs import simplemrs
from packedfmt.converters.mrs import decode, encode
from packedfmt.converters.tdl.loading import TdlOptions, load

from mrs_equality import same_sets
from packedfmt.tools.rewriting import search
from packedfmt.tools.rewriting.engine import Rewriter


@pytest.fixture(scope="module")
def rewrite(shared):
    path = shared / "data/jaen/jaen/ace/config-core.tdl"
    rewriter = Rewriter(load(path.read_bytes(), str(path), TdlOptions()))
    lines = (shared / "data/mrs-ja-en/ja.mrs").read_text().splitlines()
    return lambda item: rewriter.rewrite(decode(lines[item - 1], item))


@pytest.fixture(scope="module")
def expected(shared):
    blocks = (shared / "data/mrs-ja-en/lkb-results.txt").read_text().split("# ")[1:]
    return {int(block.split()[0]): block.splitlines()[1:] for block in blocks}


def read(lines):
    return [simplemrs.decode(line) for line in lines]


@pytest.mark.slow
def test_results_are_the_lkbs(rewrite, expected):
    assert len(expected) == 48
    for item, lines in expected.items():
        found = read(encode(result.mrs) for result in rewrite(item))
        assert len(found) == len(lines), item
        assert same_sets(found, read(lines)), item


def test_every_sentence_runs_within_the_default_limit(rewrite):
    translated = {item for item in range(1, 101) if rewrite(item)}
    assert len(translated) > 90


def test_a_blocked_input_has_no_result(rewrite):
    assert rewrite(36) == []


def test_skipping_orders_loses_no_result(rewrite, monkeypatch):
    items = (5, 6, 47, 82)
    quick = [[encode(result.mrs) for result in rewrite(item)] for item in items]
    monkeypatch.setattr(search, "_FEW_MATCHES", 10**6)
    assert [[encode(result.mrs) for result in rewrite(item)] for item in items] == quick

"""Scores and notes in an archive behind a URL."""

import pytest

import packedfmt
from packedfmt.core.model.pack import remarked
from strategies import chain
from web import Web


@pytest.mark.parametrize("name", ["r.zarr", "r.zarr.zip"])
def test_they_are_read_over_http(tmp_path, name):
    packs = [remarked(chain(n), {"p": f"{n}.0"}, {"line": str(n)}) for n in range(1, 5)]
    packedfmt.write(tmp_path / name, packs)
    with Web(tmp_path) as web, packedfmt.open(f"{web.url}/{name}") as rules:
        assert (rules[2], list(rules), rules.verify()) == (packs[2], packs, 4)

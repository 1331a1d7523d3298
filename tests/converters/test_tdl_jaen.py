"""The JaEn grammar with its automatic rules."""

import gc

import pytest
from delphin import tdl
from packedfmt.converters.tdl import read

import packedfmt


@pytest.fixture(scope="module")
def no_collector():
    """It would keep walking rules that are all in use."""
    gc.disable()
    yield
    gc.enable()


@pytest.fixture(scope="module")
def jaen(shared, no_collector):
    folder = shared / "data" / "jaen"
    added = sorted(map(str, (folder / "data").glob("*.mtr")))
    with (folder / "jaen" / "ace" / "config-core.tdl").open("rb") as file:
        header, packs = read(file, added=added, after="finale.mtr")
    return header, list(packs), added


@pytest.mark.slow
def test_every_rule_is_imported(jaen):
    _, packs, added = jaen
    events = (event for path in added for event in tdl.iterparse(path))
    names = [found.identifier for event, found, _ in events if event == "TypeDefinition"]
    assert [pack.id for pack in packs[9825:]] == names
    assert packs[9824].id == "meta_ditch_ef"


@pytest.mark.parametrize("suffix", ["zarr", "packed", "pl", "tdl"])
@pytest.mark.slow
def test_round_trip(jaen, tmp_path, suffix):
    header, packs, _ = jaen
    packedfmt.write(tmp_path / f"jaen.{suffix}", packs, header=header)
    with packedfmt.open(tmp_path / f"jaen.{suffix}") as rules:
        assert rules.header == header
        again = list(rules)
    assert [old.id for old, new in zip(packs, again, strict=True) if old != new] == []

"""What version 1 wrote with scores, notes and a description stays readable."""

import pytest

import packedfmt
from packedfmt import Dep, Description, Pack, Side
from places import ROOT

FOLDER = ROOT / "tests/frozen/v1-scores"
FORMS = ["packed", "compact.packed", "zarr.zip", "pl", "jsonl", "parquet"]
DESCRIPTION = Description(("count", "p(t|s)"), "de", "en", "CC0-1.0", "Written for this test")


def word(lemma):
    return Side([Dep(0)], [(0, "pred", 0, lemma)])


PACKS = [
    Pack("a", word("Hund"), word("dog"), scores={"count": "007", "p(t|s)": ".5", "rare": "-0.0"}),
    Pack("b", word("Tür"), word("door"), scores={"p(t|s)": "1e-07"}, notes={"text": "'%\n*/ ü"}),
]


@pytest.mark.parametrize("suffix", FORMS)
def test_opens_whole(suffix):
    with packedfmt.open(FOLDER / f"rules.{suffix}") as rules:
        assert rules.header.description == DESCRIPTION
        assert list(rules) == PACKS

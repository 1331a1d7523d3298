"""Generated packs go through every ordered pair of formats, each recognised by its content."""

import tempfile
from collections import Counter
from pathlib import Path

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import packedfmt
from packedfmt import Dep, Pack, Side
from strategies import AWKWARD, packs

OF_PACKS = ["archive", "zip", "stream", "prolog", "jsonl"]
OF_RULES = ["enumerated", "lemma"]
FORMATS = OF_PACKS + OF_RULES

# Each awkward string as a word, as a relation, and as an atom beside that word.
_SIDE = Side(
    [Dep(0)],
    [(0, r, n, word) for n, word in enumerate(AWKWARD) for r in ("pred", word)],
)
EVERY_AWKWARD = Pack("it's", _SIDE, _SIDE)


def lines(packs):
    return Counter(str(rule) for pack in packs for rule in pack.rules())


def check(path, original, formats):
    with packedfmt.open(path) as read:
        if set(formats) <= set(OF_PACKS):
            assert list(read) == original, formats
        elif len(formats) == 1:
            assert [str(r) for r in read.rules()] == [str(r) for p in original for r in p.rules()]
        else:
            assert lines(read) == lines(original), formats


@pytest.mark.parametrize("first", FORMATS)
@settings(max_examples=8)
@given(st.lists(packs(max_contexts=5), min_size=1, max_size=4))
@example([])
@example([EVERY_AWKWARD, EVERY_AWKWARD])
def test_every_pair_of_formats(first, original):
    with tempfile.TemporaryDirectory() as folder:
        start = Path(folder, "start")
        packedfmt.write(start, original, format=first)
        check(start, original, [first])
        for second in FORMATS:
            with packedfmt.open(start, format=first, find_packs=True) as read:
                packedfmt.write(Path(folder, second), read, format=second)
            check(Path(folder, second), original, [first, second])

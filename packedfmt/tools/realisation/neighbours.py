"""What the models that look at a word's neighbours in the tree have in common."""

from __future__ import annotations

from functools import lru_cache

from packedfmt.structures.graph import Features

#: No more of a word's dependents are looked at, which keeps the work linear.
NEIGHBOURS = 8


@lru_cache(2**14)
def spelt(features: Features) -> str:
    return "|".join(sorted(map("=".join, features)))

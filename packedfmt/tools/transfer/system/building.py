"""All that the decoder needs, made from linked sentence pairs."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path

from packedfmt.tools.induction.aligned_pairs import AlignedPair


def build_rules(pairs: Iterable[AlignedPair], folder: Path) -> int:
    """Write `rules.zarr`, its index, and the string, deep syntax, choice and order models.

    The two trees of a pair need not agree, and the target's should be left as its parser made
    it: each target word goes with one source word, and rules are cut along the source's tree.
    So the links matter, and words without a sure link are best left unlinked.

    Returns:
        The number of packs.
    """
    raise NotImplementedError

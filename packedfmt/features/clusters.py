"""The table of clusters, written and read back."""

from __future__ import annotations

import os

from .._errors import excerpt
from .detection import Cluster
from .tables import bad_table, open_table, split_values

_COLUMNS = {"feature": (), "values": ("value",)}


def cells_of(cluster: Cluster) -> tuple[str, str, str]:
    morphemes = "*unobserved*" if cluster.morphemes is None else " ".join(cluster.morphemes)
    return cluster.feature, ",".join(cluster.values), morphemes


def read_merges(path: str | os.PathLike[str]) -> list[tuple[str, list[str]]]:
    """Each row's feature and values. The morphemes may be left out."""
    merges = []
    lines: dict[tuple[str, str], int] = {}
    with open_table(path, _COLUMNS, needs_header=False) as rows:
        for line, (feature, cell) in rows:
            values = split_values(feature, cell, line)
            if feature == "pred":
                raise bad_table("pred holds the lemma, and is no feature", line)
            for value in values:
                if (first := lines.setdefault((feature, value), line)) != line:
                    cause = f"{excerpt(value)} is in another cluster already, on line {first}"
                    raise bad_table(cause, line)
            merges.append((feature, values))
        if not merges:
            raise bad_table("holds no cluster")
    return merges

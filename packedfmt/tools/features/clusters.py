"""The table of clusters, written and read back."""

from __future__ import annotations

import os
from collections import Counter

from packedfmt._base.errors import excerpt

from .detection import Cluster
from .tables import Row, bad_table, is_name, open_table, split_values

_COLUMNS = {"feature": (), "values": ("value",)}
_UNOBSERVED = "*unobserved*"


def cells_of(cluster: Cluster) -> tuple[str, str, str]:
    morphemes = _UNOBSERVED if cluster.morphemes is None else " ".join(cluster.morphemes)
    return cluster.feature, ",".join(cluster.values), morphemes


def read_merges(path: str | os.PathLike[str]) -> list[tuple[str, list[str]]]:
    """Each row's feature and values. The morphemes may be left out."""
    merges = []
    lines: dict[tuple[str, str], int] = {}
    with open_table(path, _COLUMNS, needs_header=False) as (rows, has_header):
        if not has_header:
            _check_order(rows)
        for line, (feature, cell, *_) in rows:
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


def _check_order(rows: list[Row]) -> None:
    """With no header to name them, the columns must look like those of `cells_of`."""
    clusters = Counter(feature for _, (feature, _, _) in rows)
    merges = any("," in values for _, (_, values, _) in rows)
    for line, (feature, values, morphemes) in rows:
        if feature == _UNOBSERVED or (feature and not is_name(feature)):
            fault = f"{excerpt(feature)} is not one feature's name"
        elif morphemes not in ("", _UNOBSERVED) and (
            # Morphemes are in lower case, and set a value apart from those of another row.
            (" " not in morphemes and morphemes != morphemes.lower())
            or ("," not in values and clusters[feature] == 1)
            or ("," in morphemes and not merges)
        ):
            fault = f"{excerpt(morphemes)} may be a feature or values, and not morphemes"
        else:
            continue
        advice = "the columns are feature, values and morphemes, unless a header row names them"
        raise bad_table(f"{fault}; {advice}", line)

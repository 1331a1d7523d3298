"""Warnings for the features and values that options name, but no word has."""

from __future__ import annotations

import warnings
from collections.abc import Iterable

from packedfmt._base.errors import excerpt
from packedfmt.core.kernel.batch import Batch
from packedfmt.core.model.pack import Pack

from .options import Options


class UnseenFeatures:
    """What no pack has had so far. False once there is nothing left to look for."""

    def __init__(self, options: Options) -> None:
        # A merged value holds all of its cluster, so any one member tells.
        self._clusters = {(name, min(values)): values for name, values in options.merge_values}
        self._names = {*options.factor, *(name for name, _ in self._clusters)}

    def __bool__(self) -> bool:
        return bool(self._names or self._clusters)

    def note_pack(self, pack: Pack) -> Pack:
        constraints = (*pack.source.constraints, *pack.target.constraints)
        self._note((name, value) for _, name, _, value in constraints if isinstance(value, str))
        return pack

    def note_batch(self, batch: Batch) -> None:
        if self:
            symbols = batch.symbols
            rows = set(zip(batch.constraints[1::4], batch.constraints[3::4], strict=True))
            self._note((symbols[name], symbols[~value]) for name, value in rows if value < 0)

    def _note(self, features: Iterable[tuple[str, str]]) -> None:
        for name, value in features:
            self._names.discard(name)
            if "," in value:
                for part in value.split(","):
                    self._clusters.pop((name, part), None)

    def warn(self) -> None:
        missing = [f"the feature {excerpt(name)}, so naming it" for name in sorted(self._names)]
        missing += [
            f"a value of {excerpt(name)} among {excerpt(','.join(values))}, so merging them"
            for (name, _), values in self._clusters.items()
            if name not in self._names
        ]
        for what in missing:
            warnings.warn(f"no word has {what} changed no rule", stacklevel=2)

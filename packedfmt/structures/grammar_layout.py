"""Where a grammar keeps the parts of an MRS, by its ACE settings or else by its types."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from .hierarchy import TypeHierarchy


class MrsLayout(NamedTuple):
    """Paths start at an MRS, and those of its lists stop before a difference list's LIST.

    Attributes:
        hook: The path to what has LTOP and INDEX.
        rels: The path to the EPs.
        hcons: The path to the handle constraints.
        variable: The type above those of all variables.
        deleted: The roles and properties that are the grammar's bookkeeping, and in no MRS.
    """

    hook: tuple[str, ...]
    rels: tuple[str, ...]
    hcons: tuple[str, ...]
    variable: str
    deleted: frozenset[str]

    @classmethod
    def of(cls, settings: Mapping[str, str], types: TypeHierarchy) -> MrsLayout:
        def features(name: str, default: str) -> tuple[str, ...]:
            lines = settings.get(name, default).upper().splitlines()
            return tuple(word for line in lines for word in line.partition(";")[0].split())

        def list_path(name: str, default: str) -> tuple[str, ...]:
            path = features(name, default) or (default,)
            return path[:-1] if path[1:][-1:] == ("LIST",) else path

        own = types.properties_of(types.declared("INPUT"))
        has_semarg = types.subsumes("semarg", types.declared("LBL"))
        return cls(
            features("hook-path", "HOOK" if "HOOK" in own and "LTOP" not in own else ""),
            list_path("mrs-rels-list", "RELS"),
            list_path("mrs-hcons-list", "HCONS"),
            settings.get("semarg-type", "semarg" if has_semarg else "u").lower(),
            frozenset(features("mrs-deleted-roles", "") + features("skolem-feature", "INSTLOC")),
        )

"""Names that a public module offers without importing their code before they are used."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from importlib import import_module
from typing import Any


def lazy_names(
    namespace: dict[str, Any], homes: Mapping[str, str]
) -> tuple[Callable[[str], object], Callable[[], list[str]]]:
    """A module's `__getattr__` and `__dir__`, given each name's module below `packedfmt`.

    The module also imports the names under `TYPE_CHECKING`, for mypy and import-linter.
    """

    def find(name: str) -> object:
        if name not in homes:
            raise AttributeError(f"module {namespace['__name__']!r} has no attribute {name!r}")
        return getattr(import_module(f"packedfmt.{homes[name]}"), name)

    return find, lambda: sorted({*namespace, *homes})

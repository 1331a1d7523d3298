"""The extras: optional dependencies, and what to say when one is not installed."""

from __future__ import annotations

from importlib import import_module
from types import ModuleType

from .errors import PackedError


def missing_extra(purpose: str, extra: str, also: str = "") -> PackedError:
    """The error for a `purpose` that needs `extra`, and perhaps `also` another package."""
    cause = f"{purpose} needs the extra `{extra}`{also and f' and {also}'}; "
    cause += f"to add the extra, run `pip install '.[{extra}]'` in packedfmt's checkout"
    return PackedError("missing-extra", cause)


def import_extra(module: str, purpose: str, extra: str) -> ModuleType:
    """Import a module that `extra` brings."""
    try:
        return import_module(module)
    except ImportError:
        raise missing_extra(purpose, extra) from None

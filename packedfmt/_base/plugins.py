"""Loading other packages' modules, so that a broken one spoils only itself."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from importlib import import_module
from types import ModuleType

from .errors import PackedError, excerpt


def load(name: str, module_name: str, attributes: Iterable[str]) -> ModuleType:
    """A plug-in's module, which must have these attributes."""
    try:
        module = import_module(module_name)
        for attribute in attributes:
            getattr(module, attribute)
    except (Exception, SystemExit) as error:
        raise _broken(name, error) from error
    return module


@contextmanager
def noting_failure(name: str, faults: list[str]) -> Iterator[None]:
    """Note a plug-in's failure instead of raising it, for the message if no other one fits."""
    try:
        yield
    except Exception as error:
        faults.append((error if isinstance(error, PackedError) else _broken(name, error)).cause)


def _broken(name: str, error: BaseException) -> PackedError:
    reason = excerpt(f"{type(error).__name__}: {error}", 200)
    return PackedError("broken-plugin", f"the plug-in {excerpt(name)} is broken: {reason}")

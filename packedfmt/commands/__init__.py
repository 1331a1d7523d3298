"""What each command does, as a function. The command line only parses arguments and prints."""

from typing import TYPE_CHECKING

from packedfmt._base.lazy import lazy_names

_HOMES = {
    "UsageError": "_base.errors",
    "reporting": "_base.reporting",
}

if TYPE_CHECKING:
    from packedfmt._base.errors import UsageError
    from packedfmt._base.reporting import reporting
else:
    # One command starts without the others' imports.
    __getattr__, __dir__ = lazy_names(globals(), _HOMES)

__all__ = ["UsageError", "reporting"]

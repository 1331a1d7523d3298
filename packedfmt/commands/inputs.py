"""Opening the RULES of a command."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import contextmanager

from packedfmt._base.errors import UsageError
from packedfmt._base.reporting import note, progress
from packedfmt.core import formats, opening
from packedfmt.core.sets.ruleset import RuleSet

#: A path, a URL, a server's address, or `-` for a standard stream.
Location = str | os.PathLike[str]


def input_paths(names: str, *inputs: Location | None) -> list[str]:
    """Those of `inputs` that are given. `names` is what the command's help calls them."""
    paths = [os.fspath(path) for path in inputs if path is not None]
    if paths.count("-") > 1:
        raise UsageError(f"only one of {names} can be standard input")
    return paths


def rules_within(rules: Location) -> str:
    """`rules` itself or, if that is a system's folder, the archive in it."""
    name = os.fspath(rules)
    if not os.path.isdir(name) or os.path.exists(f"{name}/zarr.json"):  # noqa: PTH110, PTH112
        return name
    from packedfmt.tools.transfer.system import folder  # Late, as it slows the start.

    return os.path.join(name, folder.RULES) if folder.is_system(name) else name  # noqa: PTH118


def open_rules(
    rules: Location,
    input_format: str | None = None,
    *,
    max_size: int | None = None,
    workers: int | None = None,
    engine: str = "auto",
) -> RuleSet:
    """The rule set, with a note if the command's `max_size` can have no effect on it."""
    opened = opening.open(rules_within(rules), format=input_format, engine=engine, workers=workers)
    if max_size is not None and formats.holds_bare_rules(opened.format):
        note(f"{opened.label}: bare rules all have size 1, so --max-size keeps them all")
    return opened


@contextmanager
def reading(rules: RuleSet, doing: str, *, show: bool = True) -> Iterator[RuleSet]:
    """Show a progress bar for a pass over `rules`, and close them after it."""
    with rules, progress(doing, rules.progress, show=show):
        yield rules

"""Finding the command that is asked for, and running it. No other command is imported."""

from __future__ import annotations

import argparse
import os
import re
import sys
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import Any, NoReturn

from packedfmt._base.errors import UsageError, excerpt
from packedfmt._base.terminal import say
from packedfmt._base.version import __version__

_OVERVIEW = """\
usage: packedfmt COMMAND [ARGUMENTS]
       packedfmt --version

Make, convert, count and unpack packed transfer rules.

commands:
{commands}

example:
  packedfmt induce de.conllu en.conllu --align de-en.align -o rules.zarr
  packedfmt unpack rules.zarr --limit 10

'packedfmt COMMAND --help' describes a command."""


class _CommandParser(argparse.ArgumentParser):
    """A command's parser. Those of its subcommands are of this class too."""

    def __init__(self, **settings: Any) -> None:
        # An abbreviation would stop working when a new option begins alike.
        settings = {"allow_abbrev": False, "formatter_class": _formatter, **settings}
        super().__init__(**settings)

    def error(self, message: str) -> NoReturn:
        raise UsageError(message)


def _formatter(prog: str) -> argparse.HelpFormatter:
    # Left to find the width, argparse imports shutil and three compressors on every run.
    try:
        columns = os.get_terminal_size().columns or 80
    except OSError:
        columns = 80
    return argparse.RawDescriptionHelpFormatter(prog, width=min(columns, 100) - 2)


def dispatch(words: list[str]) -> int:
    if words[:1] == ["help"]:
        words = [*words[1:], "--help"]
    program = "packedfmt"
    try:
        if not words:
            raise UsageError(f"give a command: {', '.join(_names())}")
        name, *arguments = words
        if name in ("-h", "--help"):
            print(_overview())
        elif name == "--version":
            print(f"packedfmt {__version__}")
        elif name in _names():
            program = f"packedfmt {name}"
            return _run(_load(name), program, arguments)
        else:
            raise _unknown(name)
    except UsageError as error:
        say(f"{program}: {error} (see '{program} --help')")
        return 2
    return 0


def _run(command: ModuleType, program: str, arguments: list[str]) -> int:
    parser = _CommandParser(
        prog=program,
        description=f"{command.SUMMARY[0].upper()}{command.SUMMARY[1:]}.",
        epilog="\n  ".join(["example:", *command.EXAMPLE.splitlines()]),
    )
    command.configure(parser)
    try:
        args = parser.parse_args(arguments)
    except SystemExit:  # Help has been printed. Errors leave as UsageError.
        return 0
    return command.run(args) or 0


def _files() -> dict[str, Path]:
    """Each command's module, by name. pkgutil takes longer to import than a small job to run."""
    folders = sys.modules[__name__.rpartition(".")[0]].__path__
    paths = {path.stem: path for folder in folders for path in Path(folder).glob("*.py")}
    return {name: paths[name] for name in sorted(paths) if name[0].isalpha()}


def _names() -> list[str]:
    return list(_files())


def _load(name: str) -> ModuleType:
    return import_module(f".{name}", __package__)


def _summary(path: Path) -> str:
    """A command's SUMMARY, read as text: importing every command would load every tool."""
    line = re.search(r'^SUMMARY = "([^"\\]*)"$', path.read_text("utf-8"), re.MULTILINE)
    return str(line[1] if line else _load(path.stem).SUMMARY)


def _overview() -> str:
    width = max(map(len, _names()))
    lines = [f"  {name:{width}}  {_summary(path)}" for name, path in _files().items()]
    return _OVERVIEW.format(commands="\n".join(lines))


def _unknown(name: str) -> UsageError:
    from difflib import get_close_matches  # Late, as only a mistyped command needs it.

    close = get_close_matches(name, _names(), n=1)
    hint = f"did you mean '{close[0]}'?" if close else f"choose from {', '.join(_names())}"
    return UsageError(f"there is no command {excerpt(name)}; {hint}")

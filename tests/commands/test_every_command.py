"""Each command is a public function, which its module in `cli/` calls."""

import ast
import inspect
from pathlib import Path

import pytest

from packedfmt import cli, commands
from public_api import command_names

FOLDER = Path(cli.__file__).parent
NAMES = command_names()


def nodes(path):
    return ast.walk(ast.parse(path.read_text("utf-8")))


def test_every_module_is_a_command():
    assert {name.split()[0] for name in NAMES} == {path.stem for path in FOLDER.glob("[a-z]*.py")}


@pytest.mark.parametrize("command", NAMES)
def test_a_command_has_a_public_function(command):
    name = command.replace(" ", "_")
    assert name in commands.__all__
    manual = inspect.getdoc(getattr(commands, name))
    assert all(heading in manual for heading in ("Args:", "Raises:", ">>> "))
    module = FOLDER / f"{command.split()[0]}.py"
    assert name in {getattr(node, "attr", getattr(node, "id", "")) for node in nodes(module)}


def test_the_command_line_uses_converters_only_to_print():
    """import-linter keeps out the tools and structures, but cannot tell a reader from a writer."""
    for path in FOLDER.glob("*.py"):
        for node in nodes(path):
            if isinstance(node, ast.Import | ast.ImportFrom) and "converters" in ast.unparse(node):
                assert [alias.name for alias in node.names] == ["encode"], path.name

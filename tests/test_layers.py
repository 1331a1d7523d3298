"""Imports run one way, and the manual uses only what is public."""

import ast
import re
from importlib import import_module
from importlib.util import resolve_name
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
TOOLS = {"alignment", "features", "fragments", "induction", "lm", "rewriting", "transfer"}
TOOLS |= {"cli", "conformance", "converters"}
FILES = {"archive", "prolog", "_stream", "_input", "_output"}
ABOVE = {
    "model": TOOLS | FILES | {"kernel", "sets", "service"},
    "kernel": TOOLS | FILES | {"sets", "service"},
    "archive": TOOLS | {"sets", "service"},
    "prolog": TOOLS | {"sets", "service"},
    "sets": TOOLS | {"service"},
    "service": TOOLS,
}


def imported(package):
    """The parts of packedfmt that a package's modules import, at any depth in their code."""
    found = set()
    for path in (ROOT / "packedfmt" / package).rglob("*.py"):
        home = ".".join(path.relative_to(ROOT).parts[:-1])
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.ImportFrom):
                module = resolve_name("." * node.level + (node.module or ""), home)
                found |= {f"{module}.{alias.name}" for alias in node.names}
            elif isinstance(node, ast.Import):
                found |= {alias.name for alias in node.names}
    return {name.split(".")[1] for name in found if name.startswith("packedfmt.")}


@pytest.mark.parametrize("package", ABOVE)
def test_a_package_imports_nothing_above_it(package):
    parts = imported(package)
    assert "model" in parts
    assert not parts & ABOVE[package]


def public_names():
    """The table in docs/library.md."""
    text = (ROOT / "docs/library.md").read_text("utf-8").partition("## What is public")[2]
    rows = re.findall(r"(?m)^\| `(packedfmt[\w.]*)` \| (.*) \|$", text)
    return {package: set(re.findall(r"`(\w+)`", names)) for package, names in rows}


def test_the_manual_lists_what_each_public_package_exports():
    listed = public_names()
    assert "packedfmt" in listed
    for package, names in listed.items():
        module = import_module(package)
        assert names == set(module.__all__)
        assert all(hasattr(module, name) for name in names)


def test_the_manual_imports_only_public_names():
    listed = public_names()
    for page in [ROOT / "README.md", *ROOT.glob("docs/*.md")]:
        lines = re.findall(r"from (packedfmt[\w.]*) import (.*)", page.read_text("utf-8"))
        for package, names in lines:
            for name in names.split(", "):
                public = name in listed.get(package, ()) or f"{package}.{name}" in listed
                assert public, f"{page.name}: {package}.{name}"

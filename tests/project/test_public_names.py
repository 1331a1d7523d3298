"""The manual uses only what is public."""

import re
from importlib import import_module

from places import ROOT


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
        assert names <= set(dir(module))


def test_the_manual_imports_only_public_names():
    listed = public_names()
    for page in [ROOT / "README.md", *ROOT.glob("docs/**/*.md")]:
        lines = re.findall(r"from (packedfmt[\w.]*) import (.*)", page.read_text("utf-8"))
        for package, names in lines:
            for name in names.split(", "):
                public = name in listed.get(package, ()) or f"{package}.{name}" in listed
                assert public, f"{page.name}: {package}.{name}"

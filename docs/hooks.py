"""What MkDocs needs beyond docs/: the API pages, and the files of the checkout that pages link to.

Links are written to work in the checkout. A file outside docs/ that one leads to is added to the
site, so MkDocs checks those links as it does the others.
"""

from __future__ import annotations

import os
import re
from collections.abc import Iterator
from importlib import import_module
from pathlib import Path
from types import ModuleType

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files
from mkdocs.structure.pages import Page

DOCS = Path(__file__).resolve().parent
ROOT = DOCS.parent
# Code is matched first, so that what looks like a link inside it is left alone.
CODE_OR_LINK = re.compile(
    r"^ *```.*?^ *```$|`[^`\n]*`|(?<=\]\()(?P<path>[^)\s#:]+)(?=[#)])", re.MULTILINE | re.DOTALL
)


def public_modules() -> list[str]:
    """Those in the table "What is public", which a test holds to the code."""
    table = (DOCS / "library.md").read_text("utf-8").partition("## What is public")[2]
    return re.findall(r"(?m)^\| `(packedfmt[\w.]*)` \|", table)


def api_entry(module: ModuleType, name: str) -> str:
    value = getattr(module, name)
    if callable(value):
        return f"::: {module.__name__}.{name}"
    return f"## `{name}`\n\nThe constant `{value!r}`."


def api_page(name: str) -> str:
    module = import_module(name)
    entries = [api_entry(module, member) for member in sorted(module.__all__, key=str.lower)]
    return "\n\n".join([f"# {name}", module.__doc__ or "", *entries])


def site_name(path: Path) -> str:
    """Where a file of the checkout goes on the site. A browser shows source code only as text."""
    if path.is_relative_to(DOCS):
        return path.relative_to(DOCS).as_posix()
    name = path.relative_to(ROOT).as_posix()
    if path.suffix == ".md":
        return name.replace("README", "about")  # As index.md, it would replace the front page.
    return name if path.suffix == ".svg" else f"{name}.txt"


def linked_files(page: Path) -> Iterator[Path]:
    for found in CODE_OR_LINK.finditer(page.read_text("utf-8")):
        if found["path"] and (path := (page.parent / found["path"]).resolve()).is_file():
            yield path


def on_config(config: MkDocsConfig) -> None:
    reference = next(item["Reference"] for item in config.nav if "Reference" in item)
    api = next(item["Python API"] for item in reference if "Python API" in item)
    api += [{name: f"api/{name}.md"} for name in public_modules()]


def on_files(files: Files, config: MkDocsConfig) -> None:
    for name in public_modules():
        files.append(File.generated(config, f"api/{name}.md", content=api_page(name)))
    pages = list(DOCS.rglob("*.md"))
    while pages:
        for path in linked_files(pages.pop()):
            if site_name(path) not in files.src_uris:
                files.append(File.generated(config, site_name(path), abs_src_path=str(path)))
                if path.suffix == ".md":
                    pages.append(path)


def on_page_markdown(markdown: str, page: Page, **_: object) -> str:
    if page.file.abs_src_path is None:
        return markdown
    folder = Path(page.file.abs_src_path).parent

    def on_site(found: re.Match[str]) -> str:
        if found["path"] and (path := (folder / found["path"]).resolve()).is_file():
            return os.path.relpath(site_name(path), Path(page.file.src_uri).parent)
        return found[0]

    markdown = CODE_OR_LINK.sub(on_site, markdown)
    if page.file.src_uri == "api/index.md":
        markdown += "".join(f"\n- [{name}]({name}.md)" for name in public_modules())
    return markdown

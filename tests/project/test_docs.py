import lzma
import os
import re
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path
from urllib.parse import unquote

import pytest

from packedfmt.cli._commands import _names
from packedfmt.induction import open_trees
from places import ROOT
from readme import run_examples

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]
TUTORIAL = ROOT / "docs/tutorial.md"
PARQUET = ROOT / "docs/converters/parquet.md"
QUICK_PAGES = [page for page in PAGES if page not in (TUTORIAL, PARQUET)]
BIN = Path(sys.executable).parent
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def without_blocks(page):
    return re.sub(r"(?ms)^ *```.*?^ *```$", "", page.read_text(encoding="utf-8"))


def anchors(page):
    headings = re.findall(r"(?m)^#+ (.*)$", without_blocks(page))
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def broken_links(page):
    broken = []
    for link in re.findall(r"\]\(([^)\s]+)\)", re.sub(r"`[^`]*`", "", without_blocks(page))):
        if not re.match(r"[a-z]+:", link):
            name, _, anchor = unquote(link).partition("#")
            target = page.parent / name if name else page
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append(link)
    return broken


def check_examples(page, folder):
    shown = re.findall(r"(?m)^ *(?:\$|>>>) ", page.read_text(encoding="utf-8"))
    assert run_examples(page, folder, BIN) == len(shown)


@pytest.mark.parametrize("page", QUICK_PAGES, ids=lambda page: page.name)
def test_examples_print_what_the_page_shows(page, tmp_path):
    check_examples(page, tmp_path)


@pytest.mark.slow
def test_the_queries_of_duckdb_and_pandas(tmp_path):
    if not all(map(find_spec, ("duckdb", "pandas"))):
        pytest.skip("needs DuckDB and pandas, from the extra test-all")
    check_examples(PARQUET, tmp_path)


@pytest.fixture
def spacy_env():
    name = os.environ.get("SPACY_ENV") or pytest.skip("SPACY_ENV names no environment with spaCy")
    return Path(name).absolute()


@pytest.mark.slow
def test_the_tutorial_on_real_text(shared, spacy_env, tmp_path):
    (tmp_path / "parser").symlink_to(spacy_env)
    for language in ("de", "en"):
        path = shared / f"data/multi30k-de-en/train.{language}.conllu.xz"
        lines = re.findall(rb"(?m)^# text = (.*\n)", lzma.decompress(path.read_bytes()))
        (tmp_path / f"all.{language}").write_bytes(b"".join(lines))
    check_examples(TUTORIAL, tmp_path)


@pytest.mark.slow
def test_the_tutorials_script_gives_one_tree_for_each_line(spacy_env, tmp_path):
    text = "\ufeffEs regnet. Wir\tgehen  heim!\r\n\n# Öl\u2028fließt"
    script = [spacy_env / "bin/python", ROOT / "examples/parse.py", "de_core_news_sm"]
    parsed = tmp_path / "de.conllu"
    parsed.write_bytes(subprocess.check_output(script, input=text.encode()))
    with open_trees(parsed) as trees, pytest.warns(UserWarning, match="skipped"):
        first, last = trees.graphs(skip_bad=True, forms=True)
    assert first.forms == ["Es", "regnet", ".", "Wir", "gehen", "heim", "!"]
    assert first.predicates[1:3] == ["regnen", "."]
    assert (last.id, last.text) == ("3", "# Öl fließt")


@each_page
def test_relative_links_lead_somewhere(page):
    assert broken_links(page) == []


def test_the_readme_lists_every_page():
    assert [
        page.name
        for page in PAGES[1:]
        if f"({page.relative_to(ROOT)})" not in PAGES[0].read_text("utf-8")
    ] == []


def test_the_files_that_contributors_are_sent_to_exist():
    text = without_blocks(ROOT / "docs/contributing.md")
    folders = ["packedfmt", "converters", "conformance", "tests", "docs", "benchmarks"]
    files = [path.as_posix() for folder in folders for path in (ROOT / folder).rglob("*.*")]
    named = set(re.findall(r"`([\w/]+\.(?:py|c|md))`", text)) - {"setup.py"}
    assert len(named) > 20
    missing = [name for name in named if not any(path.endswith(f"/{name}") for path in files)]
    assert [name for name in missing if "NAME" not in name] == []


def test_every_command_is_documented():
    text = (ROOT / "docs/cli.md").read_text(encoding="utf-8")
    assert [name for name in _names() if f"| `{name} " not in text] == []


@pytest.mark.parametrize(
    ("block", "complaint"),
    [
        ("```console\n$ echo one\ntwo\n```\n", r"page.md:2: \$ echo one(?s:.*)-two\n *\+one"),
        ("```console\n$ false | true\n```\n", "exit 1"),
        ("```pycon\n>>> 1 + 1\n3\n```\n", r"line 2(?s:.*)Got:\s+2"),
    ],
)
def test_a_wrong_example_is_caught(block, complaint, tmp_path):
    (tmp_path / "page.md").write_text(block)
    with pytest.raises(AssertionError, match=complaint):
        run_examples(tmp_path / "page.md", tmp_path, BIN)


def test_a_broken_link_is_caught(tmp_path):
    page = tmp_path / "page.md"
    page.write_text("# A `b` c\n[x](page.md#a-b-c) [x](#d) [x](gone.md) `[x](y)` [x](https://a.b)")
    assert broken_links(page) == ["#d", "gone.md"]

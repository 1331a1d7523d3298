"""The package of docs/plugins.md, built and installed by pip, and used from the command line."""

import gzip
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from places import ROOT

PAGE = (ROOT / "docs/plugins.md").read_text(encoding="utf-8")


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    """An environment in which the package is installed."""
    source, target = tmp_path_factory.mktemp("source"), tmp_path_factory.mktemp("site")
    for name, text in re.findall(r"(?ms)^```(?:toml|python)\n# (\S+)\n(.*?)^```", PAGE):
        (source / name).write_text(text, encoding="utf-8")
    command = [sys.executable, "-m", "pip", "install", "--no-deps", "--target", target, source]
    done = subprocess.run(command, capture_output=True, text=True, timeout=300)
    assert done.returncode == 0, done.stderr
    return {"PYTHONPATH": str(target)}


def test_the_commands_on_the_page(installed, cli, tmp_path):
    script = "".join(re.findall(r"(?ms)^```sh\n(.*?)^```", PAGE))
    path = {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    env = os.environ | installed | path
    subprocess.run(["bash", "-eo", "pipefail", "-c", script], cwd=tmp_path, env=env, check=True)
    glossary = tmp_path / "words.glossary.gz"
    assert gzip.decompress(glossary.read_bytes()) == b"#glossary\nHund=dog\n"
    rule = b"rule([pred(n(0),'Hund')],[pred(n(0),dog)])."
    assert cli("unpack", glossary, env=installed).stdout.splitlines()[2:] == [rule]
    induced = cli("unpack", tmp_path / "chains.zarr").stdout.splitlines()[2:]
    assert (len(induced), induced[-1]) == (3, rule)
    assert b"no known format" in cli("count", glossary, code=1).stderr


def test_a_plugins_errors_name_the_file(installed, cli, tmp_path):
    (tmp_path / "bad").write_bytes(b"#glossary\nHund\n")
    message = cli("count", "bad", cwd=tmp_path, env=installed, code=1).stderr
    assert b"bad:2: expected word=translation" in message


def test_a_plugins_refusal_leaves_no_output(installed, cli, tmp_path):
    rule = b"f( a, b) -> []"
    done = cli("convert", "-", "-o", tmp_path / "a.glossary", stdin=rule, env=installed, code=1)
    assert b"no pair of words" in done.stderr
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(
    "source",
    [
        "import absent_library",
        "",
        "SUFFIXES = read = write = cut = parse = None\nsniff = recognizes = lambda head: 1 / 0",
    ],
)
def test_a_broken_plugin_spoils_only_itself(source, cli, tmp_path):
    (tmp_path / "bad.py").write_text(source)
    info = tmp_path / "bad-1.dist-info"
    info.mkdir()
    (info / "METADATA").write_text("Name: bad\nVersion: 1\n")
    groups = ("formats", "graph_readers")
    (info / "entry_points.txt").write_text("".join(f"[packedfmt.{g}]\nbad = bad\n" for g in groups))
    env = {"PYTHONPATH": str(tmp_path)}
    examples = ROOT / "examples"
    trees = (examples / "de.conllu", examples / "en.conllu", "--align", examples / "de-en.align")
    cli("induce", *trees, "-o", tmp_path / "r.jsonl", env=env)
    assert cli("count", tmp_path / "r.jsonl", env=env).stdout == b"210\n"
    assert b"'bad' is broken" in cli("count", "-", stdin=b"???", env=env, code=1).stderr


def test_a_plugins_own_helpers_may_have_any_name(cli, tmp_path):
    (tmp_path / "ids.py").write_text(
        "import packedfmt\n"
        "SUFFIXES = ('.ids',)\n"
        "read_batches = write_batches = lambda: None\n"
        "sniff = lambda head: head.startswith(b'#ids')\n"
        "read = lambda file: (packedfmt.Header(), iter(()))\n"
        "def write(file, header, packs):\n"
        "    file.write(' '.join(['#ids', *(pack.id for pack in packs)]).encode())\n"
    )
    info = tmp_path / "ids-1.dist-info"
    info.mkdir()
    (info / "METADATA").write_text("Name: ids\nVersion: 1\n")
    (info / "entry_points.txt").write_text("[packedfmt.formats]\nids = ids\n")
    env, output = {"PYTHONPATH": str(tmp_path)}, tmp_path / "paper.ids"
    cli("convert", ROOT / "examples/paper.pl", "-o", output, env=env)
    assert output.read_bytes() == b"#ids paper"
    assert cli("count", output, env=env).stdout == b"0\n"

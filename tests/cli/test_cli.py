"""The commands, run in this process. Pipes, signals and terminals are in test_cli_process.py."""

import gzip
import json
import lzma
import random
import shutil
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest
import zstandard

import packedfmt
import packedfmt.cli
from packedfmt import Pack, Side
from packedfmt.cli._commands import _names
from packedfmt.commands import convert
from packedfmt.core.text import PREAMBLE
from strategies import chain, star, statements

FORMS = ["rules.pl", "rules.pl.gz", "rules.packed", "rules.zarr", "rules.zarr.zip"]
SMALL = [star(3), chain(3)]


@pytest.fixture
def run(capfdbinary, tmp_path, monkeypatch):
    """Run a command in an empty folder. Return its output, or its one message if it fails."""
    monkeypatch.chdir(tmp_path)

    def run(*args, code=0):
        returned = packedfmt.cli.main(list(map(str, args)))
        out, err = capfdbinary.readouterr()
        assert returned == code, err
        if code:
            assert (out, err.count(b"\n")) == (b"", 1)
            return err.decode()
        assert err == b""
        return out

    return run


@pytest.fixture
def small(run):
    packedfmt.write("small.packed", SMALL, options={"made": "here"})
    return "small.packed"


def text_of(packs, max_size=None, part=slice(None)):
    lines = [f"{rule}\n" for pack in packs for rule in pack.rules(max_size)]
    return PREAMBLE + "".join(lines[part]).encode()


def files():
    return {path: path.is_file() and path.read_bytes() for path in Path().rglob("*")}


def set_free_bytes(monkeypatch, free):
    monkeypatch.setattr(shutil, "disk_usage", lambda path: SimpleNamespace(free=free))


@pytest.mark.parametrize("name", ["paper", "random"])
@pytest.mark.parametrize("form", FORMS)
def test_the_example_pairs_unpack_to_their_rules(run, shared, name, form):
    expected = (shared / f"examples/{name}.rules.pl").read_bytes()
    run("convert", shared / f"examples/{name}.packed.pl", "-o", form)
    for engine in ("kernel", "reference"):
        assert run("unpack", form, "--engine", engine) == expected
    assert int(run("count", form)) == expected.count(b"\nrule(")
    assert run("verify", form).startswith(f"{form}: ok, ".encode())


def test_a_treebank_of_10_to_the_14_rules(run, shared):
    data = shared / "data/cdt-da-en"
    trees = (data / "da.conllu", data / "en.conllu", "--align", data / "da-en.align")
    run("induce", *trees, "-o", "cdt.zarr")
    assert run("count", "cdt.zarr") == b"162381689581001\n"
    counts = run("count", "cdt.zarr", "--each")
    assert counts == (data / "counts.tsv").read_bytes()
    k, position = 10**14, 0
    for line in counts.splitlines():
        if k < (count := int(line.split(b"\t")[1])):
            break
        k, position = k - count, position + 1
    with packedfmt.open("cdt.zarr") as rules:
        expected = PREAMBLE + f"{rules[position].rule(k)}\n".encode()
    assert run("unpack", "cdt.zarr", "--skip", 10**14, "--limit", 1) == expected
    assert "162,381,689,581,001 rules" in run("unpack", "cdt.zarr", "-o", "all.pl.zst", code=1)


def test_skip_and_limit_count_the_rules_that_max_size_keeps(run, small):
    part = run("unpack", small, "--max-size", 2, "--skip", 3, "--limit", 4)
    assert part == text_of(SMALL, 2, slice(3, 7))
    assert run("unpack", small, "--limit", 0) == run("unpack", small, "--skip", 12) == PREAMBLE
    assert run("unpack", small, "--max-size", 10**30, "--limit", 10**30) == text_of(SMALL)
    assert run("count", small, "--max-size", 1) == b"6\n"
    assert run("count", small, "--max-size", 2, "--each") == b"star3\t5\nchain3\t5\n"


@pytest.mark.parametrize(
    ("suffix", "decompress"),
    [
        ("", bytes),
        (".gz", gzip.decompress),
        (".xz", lzma.decompress),
        (".zst", lambda data: zstandard.decompress(data, 2**20)),
    ],
)
def test_unpack_to_a_file(run, small, suffix, decompress):
    assert run("unpack", small, "-o", f"out.pl{suffix}") == b""
    assert decompress(Path(f"out.pl{suffix}").read_bytes()) == text_of(SMALL)


def test_unpack_refuses_to_overfill_the_disk(run, monkeypatch):
    packedfmt.write("star.packed", [star(9)])
    size, before = len(text_of([star(9)])), files()
    set_free_bytes(monkeypatch, size // 4)
    message = run("unpack", "star.packed", "-o", "out.pl", code=1)
    assert "out.pl: 264 rules" in message
    assert "--max-size" in message
    assert files() == before
    run("unpack", "star.packed", "-o", "out.pl.gz")
    run("unpack", "star.packed", "-o", "smallest.pl", "--max-size", 1)
    run("unpack", "star.packed", "-o", "first.pl", "--limit", 5)
    run("unpack", "star.packed", "-o", "last.pl", "--skip", 260)
    set_free_bytes(monkeypatch, size * 2)
    run("unpack", "star.packed", "-o", "out.pl")


def test_counts_longer_than_python_prints(run):
    packedfmt.write("wide.packed", [star(2200)])
    count = str(2**2199 + 2199)
    last = PREAMBLE + b"rule([pred(n(0),w2199)],[pred(n(0),w2199)]).\n"
    limit, skip = sys.get_int_max_str_digits(), str(int(count) - 1)
    sys.set_int_max_str_digits(640)
    try:
        assert run("count", "wide.packed").decode() == f"{count}\n"
        assert json.loads(run("info", "wide.packed", "--json"))["rules"] == count
        assert run("unpack", "wide.packed", "--skip", skip) == last
        assert run("unpack", "wide.packed", "--skip", "9" * 5000) == PREAMBLE
        assert count in run("unpack", "wide.packed", "-o", "out.pl", code=1).replace(",", "")
        assert sys.get_int_max_str_digits() == 640
    finally:
        sys.set_int_max_str_digits(limit)


def test_info(run, small):
    size = Path(small).stat().st_size
    assert json.loads(run("info", small, "--json")) == {
        "format": "stream",
        "version": 1,
        "features": [],
        "kind": "transfer",
        "types": 0,
        "tables": [],
        "packs": 2,
        "rules": "12",
        "contexts": 6,
        "constraints": 20,
        "widest": 3,
        "stored_bytes": size,
        "options": {"made": "here"},
        "score_columns": [],
        **dict.fromkeys(["source_language", "target_language", "licence", "origin"]),
    }
    lines = [" ".join(line.split()) for line in run("info", small).decode().splitlines()]
    assert {"packs 2", "rules 12", f"stored {size} bytes", "option made=here"} < set(lines)


def test_a_pack_too_tangled_to_count_is_described_and_unpacked(run, monkeypatch):
    generator = random.Random(0)
    heads = {0: None} | dict.fromkeys(range(1, 81), 0)
    trees = [heads | {c: generator.randint(1, 80) for c in range(81, 681)} for _ in range(2)]
    pack = Pack("tangle", *(Side(statements(tree, set())) for tree in trees))
    packedfmt.write("tangle.packed", [pack])
    monkeypatch.setattr("packedfmt.core.model.tangled.MAX_COUNTING_STEPS", 10_000)
    assert "[too-tangled]" in run("count", "tangle.packed", code=1)
    assert json.loads(run("info", "tangle.packed", "--json"))["rules"] is None
    assert b"unknown" in run("info", "tangle.packed")
    run("unpack", "tangle.packed", "--limit", 1, "-o", "out.pl")
    assert Path("out.pl").read_bytes() == PREAMBLE + b"rule([],[]).\n"


def test_no_control_character_reaches_the_terminal(run):
    text = "ä\x1b[2J\x9b\n\u202e"
    shown = r"ä\x1b[2J\x9b\n\u202e"
    packedfmt.write(f"{text}.packed", SMALL, options={text: text})
    assert f"{shown}={shown}\n" in run("info", f"{text}.packed").decode()
    assert run("verify", f"{text}.packed").decode() == f"{shown}.packed: ok, 2 packs\n"
    as_json = run("info", f"{text}.packed", "--json")
    assert as_json.isascii()
    assert json.loads(as_json)["options"] == {text: text}
    assert run("count", text, code=1) == f"packedfmt: {shown}: No such file or directory\n"
    assert shown in run("count", "a", text, code=2)


def test_convert_joins_in_order_and_records_the_options(run):
    packedfmt.write("a.zarr", SMALL[:1], options={"same": "1", "differs": "a", "alone": "a"})
    packedfmt.write("b.packed", SMALL[1:], options={"same": "1", "differs": "b"})
    with pytest.warns(UserWarning, match="alone is 'a' or unset; differs is 'a' or 'b'"):
        convert(["b.packed", "a.zarr", "b.packed"], "all.zarr.zip")
    run("convert", "b.packed", "-o", "one.zarr")
    with packedfmt.open("all.zarr.zip") as joined, packedfmt.open("one.zarr") as one:
        assert list(joined) == [SMALL[1], SMALL[0], SMALL[1]]
        mixed = {"mixed:alone": '["a",null]', "mixed:differs": '["a","b"]'}
        assert dict(joined.options) == {"same": "1", **mixed}
        assert dict(one.options) == {"same": "1", "differs": "b"}


@pytest.mark.parametrize("form", FORMS)
def test_convert_in_place_needs_force(run, small, form):
    run("convert", small, "-o", form)
    before = files()
    assert "--force" in run("convert", form, small, "-o", form, code=1)
    assert files() == before
    run("convert", form, small, "-o", form, "--force")
    run("convert", form, "-o", form, "--force")
    assert run("unpack", form) == text_of(SMALL * 2)


def test_formats_can_be_named(run, small):
    run("convert", small, "--to", "stream", "-o", "odd.pl")
    assert json.loads(run("info", "odd.pl", "--json"))["format"] == "stream"
    assert run("count", "odd.pl", "--from", "stream") == b"12\n"
    assert "odd.pl" in run("count", "odd.pl", "--from", "prolog", code=1)
    start = PREAMBLE + b"%@packedfmt option(made,here).\npacked_rule(star3,"
    assert run("convert", small, "-o", "-").startswith(start)


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("command", ["convert", "unpack"])
def test_bad_input_leaves_no_output_and_harms_none(run, small, command, form):
    run("convert", small, "-o", "good.pl")
    Path("bad.pl").write_bytes(Path("good.pl").read_bytes() + b"packed_rule(x,\n")
    Path("cut.packed").write_bytes(Path(small).read_bytes()[:-3])
    Path("other").write_bytes(b"\x89PNG\r\n")
    output = form if command == "convert" else f"{form}.txt"
    for exists in (False, True):
        if exists:
            run(command, small, "-o", output)
        before = files()
        for bad in ("bad.pl", "cut.packed", "other", "missing"):
            message = run(command, bad, "-o", output, "--force", code=1)
            assert message.startswith(f"packedfmt: {bad}:")
            assert files() == before


@pytest.mark.parametrize("command", ["unpack", "count", "info", "verify"])
def test_input_that_cannot_be_read_prints_nothing(run, command):
    Path("bad.pl").write_text("packed_rule(x, y).\n")
    Path("newer.pl").write_text("packedfmt(2, []).\n")
    Path("folder").mkdir()
    assert "bad.pl:1:" in run(command, "bad.pl", code=1)
    assert "[unsupported-version]" in run(command, "newer.pl", code=1)
    assert "missing: No such file" in run(command, "missing", code=1)
    assert "folder: " in run(command, "folder", code=1)


@pytest.mark.parametrize(
    ("words", "complaint"),
    [
        ("", "give a command"),
        ("unpak", "did you mean 'unpack'?"),
        ("_commands", "there is no command"),
        ("count", "RULES"),
        ("count small.packed --max-size 0", "from 1 up"),
        ("count small.packed --max 1", "unrecognized"),
        ("count small.packed --from xml", "stream"),
        ("unpack small.packed --skip -1", "from 0 up"),
        ("unpack small.packed --limit 1e3", "from 0 up"),
        ("unpack small.packed -o out.zarr", "'convert'"),
        ("unpack small.pl -o ./small.pl --force", "is an input"),
        ("induce a small.pl --align b -o small.pl --force", "is an input"),
        ("convert small.packed", "-o"),
        ("convert small.packed -o out.txt", "out.txt"),
        ("convert small.packed -o out --to xml", "stream"),
        ("convert - - -o out.pl", "only once"),
    ],
)
def test_bad_usage(run, small, words, complaint):
    run("convert", small, "-o", "small.pl")
    before = files()
    assert complaint in run(*words.split(), code=2)
    assert files() == before


def test_version(run):
    assert run("--version").decode() == f"packedfmt {packedfmt.__version__}\n"


@pytest.mark.parametrize("name", _names())
def test_help_shows_an_example(run, name):
    assert f"\n  {name} " in run("--help").decode()
    assert f"packedfmt {name} " in run(name, "--help").decode().partition("\nexample:\n")[2]
    assert run("help", name) == run(name, "-h")


def test_a_new_command_is_one_module(run, tmp_path, monkeypatch):
    Path("greedy.py").write_text(
        "SUMMARY = EXAMPLE = 'ask for memory'\n"
        "def configure(parser): parser.add_argument('size', type=int)\n"
        "def run(args): print(len(bytes(args.size)))\n"
    )
    monkeypatch.setattr(packedfmt.cli, "__path__", [*packedfmt.cli.__path__, str(tmp_path)])
    assert b"ask for memory" in run("--help")
    assert run("greedy", 7) == b"7\n"
    assert run("greedy", 2**62, code=1) == "packedfmt: out of memory\n"


@pytest.mark.parametrize("command", ["count", "unpack"])
def test_a_maximum_size_says_that_it_cannot_filter_bare_rules(cli, command):
    rule = b"rule([a(n(0),b)],[]).\n"
    assert b"keeps them all" in cli(command, "-", "--max-size", 1, stdin=rule).stderr
    assert cli(command, "-", stdin=rule).stderr == b""

"""The compact stream holds the same packs as any form, arrives early, and is never misread."""

import io
import os
import random
import subprocess
import sys
import threading
from itertools import chain, count

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import packedfmt
import release
import strategies
from packedfmt import Dep, Header, Pack, PackedError, Side, commands
from packedfmt.cli import main
from packedfmt.core.blocks import compressing
from packedfmt.core.kernel import batching
from packedfmt.core.stream import frames, framing, pacing
from packedfmt.damage import salvage
from places import ROOT
from waiting import PATIENCE
from web import Web

EXAMPLES = ROOT / "examples"
TREES = EXAMPLES / "de.conllu", EXAMPLES / "en.conllu"


def word_pack(n):
    words = random.Random(n).choices(range(5000), k=6)
    constraints = [(c, "pred", c, f"w{word}") for c, word in enumerate(words)]
    return Pack(f"p{n}", Side([Dep(0, [1], [2, 3, 4, 5])], constraints))


PACKS = list(map(word_pack, range(60)))


@pytest.fixture
def small_blocks(monkeypatch):
    monkeypatch.setattr(batching, "BATCH_PACKS", 4)
    monkeypatch.setattr(compressing, "SEGMENT_BLOCKS", 3)


@pytest.fixture
def stream(tmp_path, small_blocks):
    packedfmt.write(path := tmp_path / "r.packed", PACKS, compact=True, options={"a": "b"})
    return path


def read(path, **options):
    with packedfmt.open(path, **options) as rules:
        return list(rules)


def files(folder):
    return {p.relative_to(folder): p.read_bytes() for p in folder.rglob("*") if p.is_file()}


def is_compact(data):
    reader = framing.FrameReader(io.BytesIO(data))
    reader.magic()
    return b"compact" in reader.frame(framing.HEADER)[1]


def until_fault(data):
    """The packs that some bytes give, and the error's name."""
    found = []
    try:
        for batch in frames.read_batches(io.BytesIO(data))[1]:
            found += batch.packs()
    except PackedError as error:
        return found, error.code
    return found, None


@settings(max_examples=30)
@given(
    st.lists(strategies.packs() | strategies.or_label_packs() | strategies.rewrite_packs()),
    strategies.rewrite_headers(),
)
def test_both_engines_read_back_packs_and_header(tmp_path_factory, packs, header):
    path = tmp_path_factory.mktemp("compact") / "r.packed"
    header = header._replace(features=("or-labels", "rewrite"))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(batching, "BATCH_PACKS", 2)
        packedfmt.write(path, packs, header=header, compact=True, workers=1)
    for engine in "kernel", "reference":
        with packedfmt.open(path, engine=engine) as rules:
            assert (rules.header, list(rules), rules.verify()) == (header, packs, len(packs))


@pytest.mark.parametrize("name", ["o.packed", "o.zarr", "o.zarr.zip", "o.pl", "o.jsonl"])
def test_it_does_not_follow_the_packs_into_other_forms(stream, tmp_path, name):
    commands.convert(stream, out := tmp_path / name)
    (tmp_path / "direct").mkdir()
    packedfmt.write(direct := tmp_path / "direct" / name, PACKS, options={"a": "b"})
    assert files(out) == files(direct) if out.is_dir() else out.read_bytes() == direct.read_bytes()
    assert commands.info(stream)["features"] == []


def test_no_header_of_a_rule_set_can_declare_it(tmp_path):
    with pytest.raises(PackedError, match="unsupported-feature"):
        packedfmt.write(tmp_path / "r.packed", PACKS, header=Header(features=("compact",)))


def test_archives_and_compact_streams_copy_into_each_other(stream, tmp_path, monkeypatch):
    monkeypatch.setattr(compressing, "_compressed", None)
    commands.convert(stream, tmp_path / "a.zarr")
    commands.convert(tmp_path / "a.zarr", tmp_path / "b.packed", compact=True)
    commands.convert(tmp_path / "b.packed", tmp_path / "c.packed", compact=True)
    assert (tmp_path / "c.packed").read_bytes() == stream.read_bytes()
    commands.convert([tmp_path / "a.zarr", stream], tmp_path / "d.packed", compact=True)
    assert read(tmp_path / "d.packed") == PACKS * 2


@pytest.mark.parametrize("name", ["o.packed", "o.zarr"])
def test_a_copy_checks_each_block(tmp_path, name):
    broken = ROOT / "conformance/cases/compact/invalid/cycle-source.packed"
    with pytest.raises(PackedError, match=r"\[cycle\]"):
        commands.convert(broken, tmp_path / name, compact=name == "o.packed")
    assert not any(tmp_path.iterdir())


@pytest.mark.parametrize("copied", [False, True])
def test_an_undeclared_feature_is_not_written(tmp_path, copied):
    either = Pack("p", Side([Dep(0, [1, 2])], [((1, 2), "p", 0, "a")]))
    packedfmt.write(tmp_path / "a.zarr", [either])
    with packedfmt.open(tmp_path / "a.zarr") as rules:
        packs = rules if copied else [either]
        with pytest.raises(PackedError, match="unsupported-feature"):
            packedfmt.write(tmp_path / "r.packed", packs, header=Header(), compact=True)


def test_a_small_set_starts_early_and_still_makes_the_same_archive(tmp_path):
    packs = list(map(word_pack, range(1000)))
    packedfmt.write(archive := tmp_path / "a.zarr", packs)
    packedfmt.write(tmp_path / "written.packed", packs, compact=True)
    commands.convert(archive, tmp_path / "copied.packed", compact=True)
    data = (tmp_path / "written.packed").read_bytes()
    assert data == (tmp_path / "copied.packed").read_bytes()
    assert until_fault(data) == (packs, None)
    assert until_fault(data[: len(data) // 5]) == (packs[:62], "truncated")
    assert len(data) < 1.1 * sum(map(len, files(archive).values()))
    commands.convert(tmp_path / "copied.packed", tmp_path / "b.zarr")
    assert files(tmp_path / "b.zarr") == files(archive)


@pytest.fixture
def pipe(tmp_path):
    if not hasattr(os, "mkfifo"):
        pytest.skip("this system has no named pipes")
    os.mkfifo(path := tmp_path / "pipe.packed")
    return path


@pytest.mark.parametrize("early", [1, 1000])
def test_packs_pass_a_pipe_while_their_producer_stalls(pipe, early, monkeypatch):
    monkeypatch.setattr(pacing, "WAIT_SECONDS", (0.01,))
    packs, arrived = list(map(word_pack, range(1500))), threading.Event()

    def produce():
        yield from packs[:early]
        assert arrived.wait(PATIENCE)
        yield from packs[early:]

    writer = threading.Thread(target=lambda: packedfmt.write(pipe, produce(), compact=True))
    writer.start()
    with packedfmt.open(pipe) as rules:
        first = next(rest := iter(rules))
        arrived.set()
        assert [first, *rest] == packs
    writer.join()


def test_a_writer_stops_when_its_reader_has_gone(pipe, small_blocks):
    def take_one():
        with packedfmt.open(pipe) as rules:
            next(iter(rules))

    reader = threading.Thread(target=take_one)
    reader.start()
    with pytest.raises(BrokenPipeError):
        packedfmt.write(pipe, map(word_pack, count()), compact=True)
    reader.join()


def test_a_producers_fault_leaves_its_packs_in_the_pipe_and_no_end(pipe):
    received = []
    reader = threading.Thread(target=lambda: received.append(pipe.read_bytes()))
    reader.start()
    with pytest.raises(TypeError):
        packedfmt.write(pipe, chain(PACKS, [None]), compact=True)
    reader.join()
    assert until_fault(received[0]) == (PACKS, "truncated")


@pytest.mark.slow
def test_no_flip_or_cut_gives_a_wrong_pack_in_ten_thousand_tries(stream):
    data, draw, lengths = stream.read_bytes(), random.Random(12), set()
    whole = [batch.ids for batch in frames.read_batches(io.BytesIO(data))[1]]
    assert len(whole) == 15
    for attempt in range(10_000):
        damaged = bytearray(data[: draw.randrange(len(data))] if attempt % 4 == 0 else data)
        if attempt % 4:
            damaged[draw.randrange(len(data))] ^= 1 << draw.randrange(8)
        found, code = until_fault(damaged)
        assert code in ("not-packedfmt", "checksum-mismatch", "truncated")
        assert found == PACKS[: len(found)]
        lengths.add(len(found))
    assert lengths == set(range(0, 61, 4))


def test_a_block_of_countless_rows_is_refused_unparsed(stream):
    writer = framing.FrameWriter(file := io.BytesIO())
    writer.frame(framing.HEADER, frames.header_bytes(Header(features=("compact",))))
    writer.frame(framing.BLOCK, b"\x12\x00" * 2**21)
    assert until_fault(file.getvalue()) == ([], "limit-exceeded")


def test_salvage_saves_the_blocks_before_the_damage(stream, tmp_path):
    data = stream.read_bytes()
    stream.write_bytes(data[: len(data) // 2])
    report = salvage(stream, saved := tmp_path / "saved.packed", compact=True)
    assert 20 <= report.intact == report.damage[0].start < 40
    assert commands.verify(stream).report.intact == report.intact
    assert read(saved) == PACKS[: report.intact]
    assert is_compact(saved.read_bytes())


WRITERS = {
    "convert": ["convert", EXAMPLES / "paper.pl", "-o"],
    "induce": ["induce", *TREES, "--align", EXAMPLES / "de-en.align", "-o"],
    "fragments": ["fragments", EXAMPLES / "trees/en.mrg", "-o"],
    "lookup": ["lookup", EXAMPLES / "paper.pl", TREES[0], "-o"],
    "verify": ["verify", ROOT / "conformance/cases/compact/valid/rows-unequal.packed", "--salvage"],
}


@pytest.mark.parametrize("command", WRITERS)
def test_each_command_writes_it_and_nothing_else_compactly(command, tmp_path, capsys):
    def run(name, *flags):
        return main([*map(str, WRITERS[command]), str(tmp_path / name), *flags])

    assert (run("plain.packed"), run("small.packed", "--compact")) == (0, 0)
    assert read(tmp_path / "small.packed") == read(tmp_path / "plain.packed")
    assert is_compact((tmp_path / "small.packed").read_bytes())
    assert not is_compact((tmp_path / "plain.packed").read_bytes())
    assert run("r.zarr", "--compact") == 2
    assert "--compact is for a stream" in capsys.readouterr().err
    assert not (tmp_path / "r.zarr").exists()


def test_write_refuses_it_for_other_forms(tmp_path):
    with pytest.raises(ValueError, match="for a stream"):
        packedfmt.write(tmp_path / "r.pl", PACKS, compact=True)


def test_standard_output_gets_a_stream(cli):
    data = cli(*WRITERS["convert"], "-", "--compact").stdout
    assert is_compact(data)
    assert cli("count", "-", stdin=data).stdout == b"19\n"


def test_release_1_refuses_it_by_name(stream, tmp_path):
    folder = release.check_out(tmp_path / "release")
    words = [sys.executable, "-m", "packedfmt", "unpack", stream]
    done = subprocess.run(words, cwd=folder, capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (1, "")
    assert "'compact'" in done.stderr
    assert "[unsupported-feature]" in done.stderr


def test_it_is_copied_from_a_url_on_any_pass(stream, tmp_path):
    with Web(tmp_path) as web, packedfmt.open(f"{web.url}/{stream.name}") as rules:
        assert list(rules) == PACKS
        packedfmt.write(tmp_path / "copy.packed", rules, compact=True)
    assert (tmp_path / "copy.packed").read_bytes() == stream.read_bytes()


@pytest.mark.slow
def test_a_server_does_not_declare_it(stream):
    from packedfmt.core.service.server import RuleServer

    with (
        packedfmt.open(stream) as stored,
        RuleServer(stored, "127.0.0.1", 0) as server,
        packedfmt.open(server.address) as rules,
    ):
        assert (rules.features, list(rules)) == ((), PACKS)

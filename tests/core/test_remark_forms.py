"""Scores and notes in streams, archives and the service."""

import io
import pickle
import random
import shutil
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import packedfmt
import release
from packedfmt import Constraint, Dep, Header, Pack, PackedError, Side
from packedfmt._base.limits import MAX_REMARK_BYTES, MAX_REMARKS
from packedfmt.commands import convert
from packedfmt.core.blocks import compressing
from packedfmt.core.blocks import remarks as remark_rows
from packedfmt.core.blocks.compressing import compressed_parts
from packedfmt.core.blocks.decompressing import decoded_batches
from packedfmt.core.kernel import batching
from packedfmt.core.kernel.batching import batch_of, batches
from packedfmt.core.model.pack import remarked
from packedfmt.core.model.remarks import SCORE
from packedfmt.core.stream import frames
from packedfmt.core.stream.messages import pack_from_message, parse
from packedfmt.core.stream.parsing import parsed_batches
from packedfmt.core.stream.serializing import serialized_pack, serialized_packs
from packedfmt.damage import find_damage, salvage
from packedfmt.v1.rules_pb2 import PackBatch
from serving import serve  # noqa: F401
from strategies import chain, star
from waiting import PATIENCE

FORMS = {
    "stream": ("r.packed", {}),
    "compact": ("r.packed", {"compact": True}),
    "archive": ("r.zarr", {}),
    "zip": ("r.zarr.zip", {}),
}
forms = pytest.mark.parametrize("form", FORMS)
ONE_RULE = Side([Dep(0)], [Constraint(0, "pred", 0, "a")])


def rule(number):
    scores = {"p": f"{number % 7}.50", f"sparse{number % 3}": "-inf"} if number % 4 else {}
    notes = {"p": "é\0\n" * (number % 3), "": ""} if number % 5 else {}
    return remarked(star(number % 4 + 1) if number % 2 else chain(2), scores, notes)


PACKS = [*map(rule, range(40)), *[chain(3)] * 20, rule(1)]


def exact(packs):
    """Equality does not look at the order of scores or notes."""
    return [(pack, list(pack.scores), list(pack.notes)) for pack in packs]


def written(folder, form, packs=PACKS, **more):
    name, options = FORMS[form]
    packedfmt.write(folder / name, packs, **options, **more)
    return folder / name


def stored(path, **options):
    with packedfmt.open(path, **options) as rules:
        packs = exact(rules)
        assert rules.verify() == len(packs)
    return packs


def contents(path):
    files = sorted(path.rglob("*")) if path.is_dir() else [path]
    return [file.read_bytes() for file in files if file.is_file()]


@pytest.fixture
def small_blocks(monkeypatch):
    monkeypatch.setattr(batching, "BATCH_PACKS", 5)
    monkeypatch.setattr(compressing, "SEGMENT_BLOCKS", 2)


names = st.text(max_size=2)
numbers = st.from_regex(SCORE, fullmatch=True)
remarks = st.tuples(st.dictionaries(names, numbers), st.dictionaries(names, st.text(max_size=3)))


@settings(max_examples=40)
@given(st.lists(remarks, min_size=1, max_size=6))
def test_the_kernel_and_the_reference_agree(drawn):
    packs = [remarked(chain(2), *own) for own in drawn]
    (batch,) = batches(packs)
    fields = list(serialized_packs(batch, as_fields=True))
    assert fields == [serialized_pack(pack, as_field=True) for pack in packs]
    for (read,) in (
        parsed_batches(b"".join(fields), ()),
        decoded_batches(compressed_parts([batch]), ()),
    ):
        assert exact(read.packs()) == exact(packs)


def test_they_agree_on_changed_messages():
    def outcome(read):
        try:
            return exact(read())
        except PackedError as error:
            return error.code

    pack = remarked(chain(1), {"ab": "-1.5e+3", "ac": "2"}, {"ab": "é", "": ""})
    data, bare = (serialized_pack(p, as_field=True) for p in (pack, chain(1)))
    generator, seen = random.Random(1), set()
    for _ in range(2000):
        changed = bytearray(data)
        changed[generator.randrange(len(bare), len(data))] = generator.choice(
            b"\0\1\2\n\x12RZb.e+9\xfd"
        )
        changed = bytes(changed)
        due = outcome(lambda d=changed: map(pack_from_message, parse(PackBatch, d).packs))
        assert (
            outcome(lambda d=changed: [p for b in parsed_batches(d, ()) for p in b.packs()]) == due
        )
        seen.add(due if isinstance(due, str) else "valid")
    assert seen >= {"valid", "malformed", "bad-score"}


def test_values_come_again_at_every_distance():
    generator = random.Random(2)
    values = [str(generator.randrange(300)) for _ in range(5000)]
    packs = [Pack("", ONE_RULE, scores={"p": value}) for value in values]
    (batch,) = decoded_batches(compressed_parts(batches(packs)), ())
    assert [pack.scores["p"] for pack in batch.packs()] == values
    assert set(remark_rows.encode_remarks(batch.remarks)[2]) == set(range(256))


@forms
@pytest.mark.usefixtures("small_blocks")
def test_every_way_of_reading_keeps_them(tmp_path, form):
    path = written(tmp_path, form)
    assert stored(path) == stored(path, engine="reference") == exact(PACKS)
    with packedfmt.open(path) as rules:
        assert exact([rules[33], rules[-1], *rules[3:30:7]]) == exact(
            [PACKS[33], PACKS[-1], *PACKS[3:30:7]]
        )
        assert exact(pickle.loads(pickle.dumps(list(rules)))) == exact(PACKS)


@pytest.mark.slow
@forms
@pytest.mark.usefixtures("small_blocks")
def test_the_bytes_do_not_depend_on_where_the_packs_come_from(tmp_path, form, monkeypatch):
    monkeypatch.setattr(batching, "BATCH_PACKS", 50)
    monkeypatch.setattr(batching, "BATCH_BYTES", 60)  # So that scores and notes fill a block.
    due = contents(written(tmp_path, form))
    for source in FORMS:
        (folder := tmp_path / source / "copy").mkdir(parents=True)
        with packedfmt.open(written(folder.parent, source)) as rules:
            assert contents(written(folder, form, rules)) == due


@forms
def test_packs_with_features_keep_them(tmp_path, form):
    side = Side([Dep(0, [1, 2])], [Constraint((1, 2), "p", 0, "a")])
    packs = [rule(1), Pack("either", side, scores={"p": "1"}, notes={"n": "x"}), chain(1)]
    with packedfmt.open(written(tmp_path, form, packs)) as rules:
        packedfmt.write(tmp_path / "copy.packed", rules)
    with packedfmt.open(tmp_path / "copy.packed") as rules:
        packedfmt.write(tmp_path / "copy.zarr", rules)
    assert stored(tmp_path / "copy.zarr") == exact(packs)


@pytest.mark.usefixtures("small_blocks")
def test_appending_and_joining_keep_them(tmp_path):
    archive, stream = written(tmp_path, "archive", [chain(1)]), written(tmp_path, "compact")
    convert(stream, archive, append=True)
    packedfmt.write(archive, [chain(2)], append=True)
    assert stored(archive) == exact(whole := [chain(1), *PACKS, chain(2)])
    for name in ("joined.zarr.zip", "joined.packed"):
        convert([archive, stream], tmp_path / name)
        assert stored(tmp_path / name) == exact(whole + PACKS)


@pytest.mark.slow
@pytest.mark.usefixtures("small_blocks")
def test_other_processes_build_the_same_archive(tmp_path):
    with ProcessPoolExecutor(1) as executor:
        packedfmt.write(tmp_path / "other.zarr", PACKS, workers=executor)
    assert contents(tmp_path / "other.zarr") == contents(written(tmp_path, "archive"))


@pytest.mark.parametrize("engine", ["auto", "reference"])
@pytest.mark.usefixtures("small_blocks")
def test_a_server_sends_them(tmp_path, serve, engine):  # noqa: F811
    address = serve(written(tmp_path, "archive")).address
    assert stored(address, engine=engine) == exact(PACKS)
    with packedfmt.open(address, engine=engine) as rules:
        assert exact([rules[7], *rules[3:13]]) == exact([PACKS[7], *PACKS[3:13]])
        packedfmt.write(tmp_path / "copy.zarr", rules)
    assert stored(tmp_path / "copy.zarr") == exact(PACKS)


@pytest.mark.parametrize("form", ["compact", "archive"])
def test_counting_and_unpacking_do_not_decode_them(tmp_path, form, monkeypatch):
    path = written(tmp_path, form)
    monkeypatch.delattr(remark_rows, "_decoded")
    with packedfmt.open(path) as rules:
        assert (len(rules), rules.count()) == (len(PACKS), sum(pack.count() for pack in PACKS))
        rules.unpack(lines := io.BytesIO(), skip=3)
        due = [str(rule) for pack in PACKS for rule in pack.rules()][3:]
        assert lines.getvalue().decode().splitlines()[-len(due) :] == due
        assert list(map(str, rules.rules(skip=3))) == due


@pytest.mark.usefixtures("small_blocks")
def test_damage_costs_one_block_and_salvage_keeps_the_rest(tmp_path):
    archive = written(tmp_path, "archive", PACKS[:10])
    (shard,) = archive.glob("*/remarks/c.0.0")
    data = bytearray(shard.read_bytes())
    data[12] ^= 1
    shard.write_bytes(data)
    with pytest.raises(PackedError, match=r"packs 0 to 4: .*remarks.*checksum-mismatch"):
        stored(archive)
    assert salvage(archive, tmp_path / "saved.zarr").intact == 5
    assert stored(tmp_path / "saved.zarr") == exact(PACKS[5:10])
    (tmp_path / "saved.zarr/zarr.json").unlink()
    salvage(tmp_path / "saved.zarr", tmp_path / "again.packed")
    assert stored(tmp_path / "again.packed") == exact(PACKS[5:10])
    shutil.rmtree(shard.parent)
    assert [damage.error.code for damage in find_damage(archive).damage] == ["missing-file"] * 2


@pytest.mark.parametrize("packs", [PACKS, [Pack("", ONE_RULE, scores={"p": "1"})]])
def test_a_zip_without_its_directory_is_salvaged(tmp_path, packs):
    data = (path := written(tmp_path, "zip", packs)).read_bytes()
    path.write_bytes(data[: data.index(b"PK\1\2")])
    salvage(path, tmp_path / "saved.packed")
    assert stored(tmp_path / "saved.packed") == exact(packs)


@pytest.mark.parametrize("form", ["compact", "archive"])
def test_a_full_check_finds_a_fault_under_a_right_checksum(tmp_path, form, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(compressing, "encode_remarks", lambda _: [b"\0\xfdp\xff\0one\xff"])
        path = written(tmp_path, form, [rule(1)])
    with packedfmt.open(path) as rules:
        assert rules.count() == rule(1).count()
        for check in (rules.verify, lambda: packedfmt.write(tmp_path / "copy.zarr", rules)):
            with pytest.raises(PackedError, match=r"pack 0: .*'one'.*\[bad-score\]"):
                check()
    assert find_damage(path).intact == 0


@pytest.mark.slow
@forms
def test_packs_at_the_limits_are_stored(tmp_path, form):
    many = Pack("many", ONE_RULE, scores={str(n): "1" for n in range(MAX_REMARKS)})
    long = Pack("long", ONE_RULE, notes={"": "a" * MAX_REMARK_BYTES})
    assert stored(written(tmp_path, form, packs := [many, *[long] * 20])) == exact(packs)


def test_too_many_in_a_block_or_a_stream_are_refused():
    batch = batch_of(chain(1))
    batch.remarks = [b"\xfe" * (MAX_REMARKS + 1) + b"\xff" * (MAX_REMARKS + 1)]
    frames.write_batches(file := io.BytesIO(), Header(), [batch])
    streamed = frames.read_batches(io.BytesIO(file.getvalue()))[1]
    for read in streamed, decoded_batches(compressed_parts([batch]), ()):
        with pytest.raises(PackedError, match=r"scores and notes.*limit-exceeded"):
            next(read).pack(0)


def test_only_a_lone_small_table_goes_without_consolidated_metadata(tmp_path):
    def described(path):
        return sorted(b"consolidated" in file.read_bytes() for file in path.glob("*/zarr.json"))

    table = [Pack("", ONE_RULE, scores={"p": "1"})]
    archive = written(tmp_path, "archive", table)
    assert (described(archive), stored(archive)) == ([False], exact(table))
    assert sum(map(len, contents(archive))) < 10_000
    packedfmt.write(archive, table * 2, append=True)
    assert described(archive) == [False, True]
    packedfmt.write(archive, PACKS, force=True)
    assert described(archive) == [True]


@pytest.mark.slow
@pytest.mark.usefixtures("small_blocks")
def test_the_release_takes_them_for_plain_sets(tmp_path):
    folder = release.built(tmp_path / "release")

    def old(*words):
        command = [sys.executable, "-m", "packedfmt", *map(str, words)]
        done = subprocess.run(command, cwd=folder, capture_output=True, timeout=PATIENCE)
        assert done.returncode == 0, done.stderr
        return done.stdout

    bare = [remarked(pack, {}, {}) for pack in PACKS]
    packedfmt.write(plain := tmp_path / "plain.packed", bare)
    due = old("unpack", plain)
    for form in ("stream", "zip", "archive"):
        old("verify", path := written(tmp_path, form))
        assert old("unpack", path) == due
    old("convert", path, "-o", tmp_path / "copy.zarr")
    assert stored(tmp_path / "copy.zarr") == exact(bare)
    convert(tmp_path / "copy.zarr", tmp_path / "again.zarr.zip")
    assert stored(tmp_path / "again.zarr.zip") == exact(bare)
    old("convert", plain, "-o", path, "--append")
    assert stored(path) == exact(PACKS + bare)

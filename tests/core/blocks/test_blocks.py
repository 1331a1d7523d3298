"""Tables and blocks carry packs between forms, and into an archive without being recompressed."""

import pytest
import zstandard

import packedfmt
from packedfmt import Dep, Pack, PackedError, Side
from packedfmt.core.archive.adopting import adopted_segments
from packedfmt.core.archive.building import built_segments
from packedfmt.core.blocks import compressing, messages
from packedfmt.core.blocks.decompressing import decoded_batches
from packedfmt.core.blocks.stored import StoredBlock
from packedfmt.core.kernel import batching
from packedfmt.core.sets.ruleset import source_of

PACKS = [
    Pack(f"p{n}", Side([Dep(0, [1])], [(0, "pred", 0, f"w{n}"), (1, "obj", 0, 1)]))
    for n in range(23)
]


@pytest.fixture
def parts(monkeypatch):
    monkeypatch.setattr(batching, "BATCH_PACKS", 4)
    monkeypatch.setattr(compressing, "SEGMENT_BLOCKS", 3)
    return list(compressing.compressed_parts(batching.batches(PACKS)))


def with_row(block, name, **changes):
    return block._replace(rows={**block.rows, name: block.rows[name]._replace(**changes)})


def test_parts_decode_to_their_packs_through_their_messages(parts):
    sent = [
        messages.block_from_message(messages.block_to_message(part))
        if isinstance(part, StoredBlock)
        else messages.tables_from_message(messages.tables_to_message(part))
        for part in parts
    ]
    assert sent == parts
    assert [b.pack(n) for b in decoded_batches(sent, ()) for n in range(len(b))] == PACKS


def test_an_archive_hands_over_the_parts_that_it_was_built_from(parts, tmp_path):
    packedfmt.write(tmp_path / "r.zarr", PACKS)
    with packedfmt.open(tmp_path / "r.zarr") as rules, source_of(rules) as source:
        assert list(source.stored_parts()) == parts


def test_parts_become_the_same_segments_without_compressing(parts, monkeypatch):
    expected = list(built_segments(batching.batches(PACKS)))
    monkeypatch.setattr(compressing, "_compressed", None)
    assert list(adopted_segments(parts, ())) == expected


@pytest.mark.parametrize(("padding", "checksum"), [(3, True), (0, False)])
def test_rows_that_zarr_could_not_read_are_compressed_anew(parts, padding, checksum):
    row = parts[2].rows["ids"]
    data = zstandard.decompress(row.frame) + bytes(padding)
    frame = zstandard.ZstdCompressor(write_checksum=checksum).compress(data)
    parts[2] = with_row(parts[2], "ids", width=len(data), frame=frame)
    assert list(adopted_segments(parts, (), 1)) == list(built_segments(batching.batches(PACKS)))


@pytest.mark.parametrize(
    ("change", "code"),
    [
        (lambda block: block._replace(packs=5), "malformed"),
        (lambda block: block._replace(packs=0), "malformed"),
        (lambda block: block._replace(packs=2**16 + 1), "limit-exceeded"),
        (lambda block: with_row(block, "links", width=2**60), "limit-exceeded"),
        (lambda block: with_row(block, "links", data_type="float32"), "malformed"),
        (lambda block: with_row(block, "links", frame=b""), "malformed"),
    ],
)
def test_a_faulty_block_is_not_adopted(parts, change, code):
    parts[2] = change(parts[2])
    with pytest.raises(PackedError) as caught:
        list(adopted_segments(parts, ()))
    assert (caught.value.code, caught.value.position) == (code, 4)

"""Mistakes in writing (spec sections 1.1, 5.5 and 7.3)."""

import gzip
import io
import re
import unicodedata
from unittest import mock
from zipfile import ZIP_BZIP2, ZipFile

import zstandard
from packedfmt.conformance.generate.binary import stream, wire

from packedfmt import Dep, Side

from . import program
from .mutant import BAD_FILE, WRONG_PACKS, mutant
from .packs import changed, ordered_by, shared, sides, with_constraints, with_strings


def _then(right, path, packs, suffix, change):
    """Write rightly, and then change the bytes of a file with that suffix."""
    right(path, packs)
    if path.suffix == suffix:
        path.write_bytes(change(path.read_bytes()))


@mutant(program.write, "R1.1", WRONG_PACKS, "stream")
def writer_drops_roots(right, path, packs):
    right(path, (changed(pack, roots=()) for pack in packs))


@mutant(program.write, "R1.1", WRONG_PACKS, "stream")
def writer_drops_ids(right, path, packs):
    right(path, (changed(pack, id="") for pack in packs))


@mutant(program.write, "R1.1", WRONG_PACKS, "stream")
def writer_sorts_packs(right, path, packs):
    right(path, sorted(packs, key=lambda pack: pack.id))


@mutant(program.write, "R1.1", WRONG_PACKS, "stream")
def writer_merges_equal_packs(right, path, packs):
    right(path, dict.fromkeys(packs))


@mutant(program.write, "R1.1", WRONG_PACKS, "stream")
def writer_sorts_constraints_by_label(right, path, packs):
    right(path, (with_constraints(p, lambda cs: sorted(cs, key=lambda c: c.label)) for p in packs))


@mutant(program.write, "R1.1", WRONG_PACKS, "stream")
def writer_normalises_strings(right, path, packs):
    right(path, (with_strings(p, lambda s: unicodedata.normalize("NFC", s)) for p in packs))


@mutant(program.write, "R1.1", WRONG_PACKS, "stream")
def writer_closes_gaps_between_contexts(right, path, packs):
    right(path, (ordered_by(pack, int) for pack in packs))


@mutant(program.write, "R1.1", WRONG_PACKS, "stream")
def writer_makes_the_target_optional(right, path, packs):
    def optional(deps, constraints):
        return Side([Dep(parent, (*free, *must)) for parent, free, must in deps], constraints)

    right(path, (changed(pack, target=optional(*pack.target)) for pack in packs))


@mutant(program.write, "R1.1", BAD_FILE, "stream")
def writer_leaves_out_the_end_frame(right, path, packs):
    _then(right, path, packs, ".packed", lambda data: data[: data.rfind(b"\x03\x02\0\0\0")])


@mutant(program.write, "R1.1", BAD_FILE, "stream")
def writer_gives_text_whatever_the_name(right, path, packs):
    right(text := path.with_name("text.pl"), packs)
    text.rename(path)


@mutant(program.write, "R5.8", BAD_FILE, "prolog")
def writer_relies_on_unicode_escapes(right, path, packs):
    def escaped(data):
        return re.sub("[\xa0-\ud7ff]", lambda c: f"\\u{ord(c[0]):04x}", data.decode()).encode()

    _then(right, path, packs, ".pl", escaped)


@mutant(program.write, "R5.8", BAD_FILE, "prolog")
def writer_relies_on_trailing_commas(right, path, packs):
    _then(right, path, packs, ".pl", lambda data: data.replace(b"))]),\n", b")),]),\n"))


@mutant(program.write, "R7.3", BAD_FILE, "archive")
def writer_spoils_the_index_of_a_shard(right, path, packs):
    right(path, packs)
    for shard in path.glob("*/*/c.0.0"):
        shard.write_bytes(shard.read_bytes()[:-4] + bytes(4))


@mutant(program.write, "R7.3", BAD_FILE, "archive")
def writer_leaves_out_the_arrays_metadata(right, path, packs):
    right(path, packs)
    for metadata in path.glob("*/*/zarr.json"):
        metadata.unlink()


@mutant(program.write, "R7.3", BAD_FILE, "archive")
def writer_leaves_out_the_checksum_of_zstd(right, path, packs):
    plain = zstandard.ZstdCompressor(write_checksum=False)
    with mock.patch("zstandard.ZstdCompressor", return_value=plain):
        right(path, packs)


def _reframed(right, path, packs, change):
    """Write rightly, and then change a stream's list of frames and make its checks anew."""

    def changed_stream(data):
        found, at = [], len(stream.MAGIC)
        while at < len(data):
            length = int.from_bytes(data[at + 1 : at + 5], "little")
            found.append((data[at], data[at + 9 : at + 9 + length]))
            at += 13 + length
        return stream.join(*change(*found))

    _then(right, path, packs, ".packed", changed_stream)


@mutant(program.write, "R1.1", WRONG_PACKS, "stream")
def writer_drops_packs_without_rules(right, path, packs):
    right(path, (pack for pack in packs if shared(*sides(pack))))


@mutant(program.write, "R1.1", WRONG_PACKS, "stream")
def writer_merges_equal_constraints(right, path, packs):
    right(path, (with_constraints(pack, dict.fromkeys) for pack in packs))


@mutant(program.write, "R1.1", WRONG_PACKS, "stream")
def writer_ends_strings_at_a_nul(right, path, packs):
    right(path, (with_strings(pack, lambda s: s.partition("\0")[0]) for pack in packs))


@mutant(program.write, "R1.1", BAD_FILE, "stream")
def writer_counts_batches_for_packs(right, path, packs):
    _reframed(right, path, packs, lambda *found: [*found[:-1], stream.end(len(found) - 2)])


@mutant(program.write, "R1.1", BAD_FILE, "stream")
def writer_leaves_out_the_version(right, path, packs):
    _reframed(right, path, packs, lambda _, *rest: [(stream.HEADER, b""), *rest])


@mutant(program.write, "R1.1", BAD_FILE, "stream")
def writer_ends_a_stream_with_a_line_end(right, path, packs):
    _then(right, path, packs, ".packed", lambda data: data + b"\n")


@mutant(program.write, "R5.8", BAD_FILE, "prolog")
def writer_compresses_text(right, path, packs):
    _then(right, path, packs, ".pl", gzip.compress)


@mutant(program.write, "R5.8", BAD_FILE, "prolog")
def writer_gives_utf_16(right, path, packs):
    _then(right, path, packs, ".pl", lambda data: data.decode().encode("utf-16"))


@mutant(program.write, "R1.1", BAD_FILE, "zip")
def writer_zips_with_bzip2(right, path, packs):
    def rezipped(data):
        with ZipFile(io.BytesIO(data)) as old, ZipFile(out := io.BytesIO(), "w", ZIP_BZIP2) as new:
            for name in old.namelist():
                new.writestr(name, old.read(name))
        return out.getvalue()

    _then(right, path, packs, ".zip", rezipped)


@mutant(program.write, "R6.11", BAD_FILE, "stream")
def writer_reserves_six_bytes_for_a_length(right, path, packs):
    option = wire.tag(3, wire.BYTES) + wire.varint(0, 6)
    _reframed(right, path, packs, lambda first, *rest: [(first[0], first[1] + option), *rest])


@mutant(program.write, "R6.11", BAD_FILE, "stream")
def writer_signs_in_a_group(right, path, packs):
    group = wire.group(100, wire.delimited(1, b"my-writer"))
    _reframed(right, path, packs, lambda first, *rest: [(first[0], first[1] + group), *rest])

"""Mistakes in writing (spec sections 1.1, 5.5 and 7.3)."""

import re
import unicodedata
from unittest import mock

import zstandard

from packedfmt import Dep, Side

from . import program
from .mutant import BAD_FILE, WRONG_PACKS, mutant
from .packs import changed, ordered_by, with_constraints, with_strings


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

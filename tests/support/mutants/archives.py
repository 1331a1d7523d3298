"""Mistakes in reading an archive (spec/archive.md section 7). These swap pieces of the library."""

import hashlib
import json
import zipfile

import zstandard

from packedfmt import PackedError
from packedfmt.core.blocks.stored import StoredRow

from . import program
from .mutant import ACCEPTS, REFUSES, WRONG, mutant

#: Holds the bytes of a description or a chunk to their digest.
MATCHING = "packedfmt.core.archive.segment._matching"
#: Gives a row's data type, width and compressed bytes.
ROW = "packedfmt.core.archive.segment.Segment._stored_row"
MANIFEST = "packedfmt.core.archive.reader.parse_manifest"


def _resealed(data):
    body = data[:-49]
    return b'%b,"checksum":"%b"}}}' % (body, hashlib.sha256(body).hexdigest()[:32].encode())


def _refuse_zips(right, path, unwanted):
    if path.is_file() and zipfile.is_zipfile(path):
        with zipfile.ZipFile(path) as archive:
            if unwanted(archive):
                raise PackedError("malformed", "the zip is of a kind that is not read")
    return right(path)


@mutant(MATCHING, "R7.5", ACCEPTS)
def digests_of_chunks_unchecked(right, data, digest, path):
    return right(data, digest, path) if path.endswith(".json") else data


@mutant(MATCHING, "R7.5", ACCEPTS)
def digests_of_descriptions_unchecked(right, data, digest, path):
    return data if path.endswith(".json") else right(data, digest, path)


@mutant(MANIFEST, "R7.5", ACCEPTS)
def checksum_of_the_manifest_unchecked(right, data):
    return right(_resealed(data))


@mutant(MANIFEST, "R9.2", ACCEPTS)
def features_of_an_archive_ignored(right, data):
    return right(_resealed(data.replace(b'"features"', b'"features":[],"ignored"')))


@mutant(MANIFEST, "R7.1", REFUSES)
def unknown_member_refused(right, data):
    manifest = right(data)
    if len(json.loads(data)["attributes"]["packedfmt"]) > 6:
        raise PackedError("malformed", "a member is unknown")
    return manifest


@mutant(MANIFEST, "R7.1", WRONG)
def repeated_segment_read_once(right, data):
    header, segments = right(data)
    return header, list(dict.fromkeys(segments))


@mutant(MANIFEST, "R7.1", WRONG)
def segments_read_in_order_of_name(right, data):
    header, segments = right(data)
    return header, sorted(segments)


@mutant(ROW, "R7.6", ACCEPTS)
def missing_shard_taken_for_zeros(right, segment, name, row, whole=False):
    try:
        return right(segment, name, row, whole)
    except PackedError as error:
        if error.code != "missing-file":
            raise
        return StoredRow("uint8", 4096, zstandard.compress(bytes(4096)))


@mutant(ROW, "R7.1", REFUSES)
def signed_items_read_as_unsigned(right, segment, name, row, whole=False):
    found = right(segment, name, row, whole)
    return found._replace(data_type="u" + found.data_type.removeprefix("u"))


@mutant(ROW, "R7.1", REFUSES)
def uint8_read_as_int8(right, segment, name, row, whole=False):
    found = right(segment, name, row, whole)
    return found._replace(data_type=found.data_type.replace("uint8", "int8"))


@mutant(ROW, "R7.1", REFUSES)
def uint32_read_as_int32(right, segment, name, row, whole=False):
    found = right(segment, name, row, whole)
    return found._replace(data_type=found.data_type.replace("uint32", "int32"))


@mutant(ROW, "R7.1", WRONG)
def every_block_read_from_the_first_row(right, segment, name, row, whole=False):
    return right(segment, name, 0, whole)


@mutant("packedfmt.core.blocks.decode.ArrayRow.check_padding", "R7.9", ACCEPTS)
def padding_unchecked(right, row, name, used):
    pass


@mutant(MATCHING, "R7.1", REFUSES)
def frame_must_state_its_size(right, data, digest, path):
    right(data, digest, path)
    if data.startswith(zstandard.FRAME_HEADER) and zstandard.frame_content_size(data) < 0:
        raise PackedError("malformed", "the frame has no content size")
    return data


@mutant(MATCHING, "R7.8", ACCEPTS)
def bytes_after_the_frame_ignored(right, data, digest, path):
    right(data, digest, path)
    if not data.startswith(zstandard.FRAME_HEADER):
        return data
    decompressor = zstandard.ZstdDecompressor().decompressobj()
    decompressor.decompress(data)
    return data.removesuffix(decompressor.unused_data)


@mutant(program.read, "R7.2", REFUSES)
def deflated_entries_refused(right, path):
    return _refuse_zips(right, path, lambda zip: any(e.compress_type for e in zip.infolist()))


@mutant(program.read, "R7.2", REFUSES)
def zipped_folder_refused(right, path):
    return _refuse_zips(right, path, lambda zip: "zarr.json" not in zip.namelist())


@mutant(program.read, "R7.2", REFUSES)
def zip64_refused(right, path):
    return _refuse_zips(right, path, lambda _: b"PK\x06\x06" in path.read_bytes()[-200:])

"""Mistakes in reading a stream (SPEC.md sections 6 and 9)."""

from packedfmt import PackedError

from . import frames
from .mutant import ACCEPTS, CRASHES, REFUSES, mutant


@mutant(frames.check_start, "R6.5", ACCEPTS)
def first_check_ignored(right, crc, stored):
    pass


@mutant(frames.check_payload, "R6.5", ACCEPTS)
def second_check_ignored(right, crc, stored):
    pass


@mutant(frames.more, "R6.4", ACCEPTS)
def end_frame_optional(right, file):
    return not file.tell() or file.tell() < len(file.getvalue())


@mutant(frames.take, "R6.4", CRASHES)
def short_read_unnoticed(right, file, size):
    if len(data := file.read(size)) < size:
        raise EOFError
    return data


@mutant(frames.check_count, "R6.7", ACCEPTS)
def pack_count_unchecked(right, stated, found):
    pass


@mutant(frames.check_count, "R6.7", ACCEPTS)
def pack_count_0_means_unknown(right, stated, found):
    right(stated or found, found)


@mutant(frames.check_nothing_follows, "R6.9", ACCEPTS)
def trailing_data_ignored(right, file):
    pass


@mutant(frames.check_length, "R8.2", CRASHES)
def frame_length_read_as_signed(right, length):
    if length >= 2**31:
        raise ValueError("cannot allocate a negative number of bytes")
    right(length)


@mutant(frames.frames, "R6.6", ACCEPTS)
def unknown_frames_skipped(right, file):
    known = (frames.HEADER, frames.BATCH, frames.END)
    return ((kind, payload) for kind, payload in right(file) if kind in known)


@mutant(frames.expect, "R6.6", ACCEPTS)
def second_header_skipped(right, wanted, kind, payload):
    return b"" if (wanted, kind) == (frames.BATCH, frames.HEADER) else right(wanted, kind, payload)


@mutant(frames.batch, "R6.1", REFUSES)
def empty_batch_refused(right, payload):
    if not payload:
        raise PackedError("malformed", "a batch is empty")
    return right(payload)


@mutant(frames.parse, "R6.2", REFUSES)
def unknown_field_refused(right, kind, payload):
    size = (message := right(kind, payload)).ByteSize()
    message.DiscardUnknownFields()
    if message.ByteSize() != size:
        raise PackedError("malformed", "a field is unknown")
    return message


@mutant(frames.value, "R6.8", ACCEPTS)
def missing_value_is_node_0(right, constraint):
    return constraint.atom if constraint.HasField("atom") else constraint.node


@mutant(frames.value, "R6.2")
def empty_atom_is_node_0(right, constraint):
    return right(constraint) or 0


@mutant(frames.check_header, "R9.1", ACCEPTS)
def absent_version_is_1(right, header):
    header.version = header.version or 1
    right(header)


@mutant(frames.check_header, "R9.1", ACCEPTS)
def later_version_read_anyway(right, header):
    header.version = min(header.version, 1)
    right(header)


@mutant(frames.check_header, "R9.2", ACCEPTS)
def unknown_feature_ignored(right, header):
    header.ClearField("features")
    right(header)


@mutant(frames.check_header, "R9.3", REFUSES)
def unknown_option_refused(right, header):
    if header.options:
        raise PackedError("unsupported-feature", "an option is unknown")
    right(header)

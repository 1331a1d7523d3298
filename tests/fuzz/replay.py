"""A target's input through both engines, which must give the same packs and the same error."""

import io
from itertools import islice

from packedfmt.converters import enumerated

from packedfmt import PackedError
from packedfmt.core.blocks.decode import decode_block, decode_tables
from packedfmt.core.kernel import unpack
from packedfmt.core.kernel.batch import Batch
from packedfmt.core.model.header import Header
from packedfmt.core.stream import frames
from packedfmt.core.stream.framing import BATCH, END, HEADER, FrameWriter
from packedfmt.core.text import packed
from packedfmt.v1 import stream_pb2

from . import block_rows

# Python reads up to the first fact, to find where the header ends.
FIRST_PACK = b"packed_rule(first,source([dep(A0,[],[])],[]),target([],[]),[]).\n"
FIRST_RULE = b"rule([first(n(0),a)],[]).\n"
PRINTED_RULES = 3


def replay(target, data):
    """Raise AssertionError if the engines differ. Otherwise, whether the input gave packs."""
    if target == "block":
        return _replay_block(data)
    if target == "wire":
        return _replay_file(frames, _stream(data)) > 0
    if target == "prolog":
        return _replay_file(packed, FIRST_PACK + data) > 1
    _replay_packing(FIRST_RULE + data)
    return _replay_file(enumerated, FIRST_RULE + data) > 1


def _stream(message):
    """Its End is wrong unless the message has one pack, which both engines then say last."""
    file = io.BytesIO()
    writer = FrameWriter(file)
    writer.frame(HEADER, frames.header_bytes(Header()))
    writer.frame(BATCH, message)
    writer.frame(END, stream_pb2.End(pack_count=1).SerializeToString())
    return file.getvalue()


def _replay_file(module, data):
    expected, error = _outcome(lambda: module.read(io.BytesIO(data))[1])
    found, found_error = _outcome(lambda: module.read_batches(io.BytesIO(data))[1])
    assert found_error == error, f"the kernel gives {found_error}, and the reference {error}"
    _compare(found, expected)
    return len(expected)


def _replay_packing(data):
    """Packs that are found again have the rules that the reference reads, in any order."""
    expected, error = _outcome(lambda: enumerated.read(io.BytesIO(data))[1])
    found, found_error = _outcome(lambda: enumerated.read_packed(io.BytesIO(data))[1])
    assert found_error == error, f"packing gives {found_error}, and the reference {error}"
    if not error:
        assert _lines(pack for batch in found for pack in batch.packs()) == _lines(expected)


def _lines(packs):
    return sorted(str(rule) for pack in packs for rule in pack.rules())


def _replay_block(data):
    rows = block_rows.split(data)
    packs = rows["ids"].data.count(b"\xff")
    if not packs:
        return False

    def decoded():
        yield decode_block(rows, decode_tables(rows["symbols"], rows["terms"]), packs, 0)

    expected, error = _outcome(lambda: block_rows.reference_packs(rows))
    found, found_error = _outcome(decoded)
    # A block with several faults may be refused for any, and these three are looked for first.
    if not (error and found_error in ("malformed", "limit-exceeded", "bad-id")):
        assert found_error == error or (error == "malformed" and found_error), (found_error, error)
    _compare(found, expected)
    return bool(expected)


def _outcome(read):
    """What was read before any error, and that error's name."""
    parts = []
    try:
        for part in read():
            parts.append(part)
    except PackedError as error:
        return parts, error.code
    return parts, None


def _compare(parts, expected):
    found = []
    for part in parts:
        if isinstance(part, Batch):
            _compare_rules(part, expected[len(found) : len(found) + len(part)])
        found += part.packs() if isinstance(part, Batch) else [part]
    assert found == expected, f"the kernel gives {found}, and the reference {expected}"


def _compare_rules(batch, packs):
    lines = unpack.lines(batch, None, 0, None, PRINTED_RULES, unpack.LineBuffer(2**12))
    text = b"".join(bytes(text) for _, text in lines).decode()
    rules = islice((rule for pack in packs for rule in pack.rules()), PRINTED_RULES)
    assert text == "".join(f"{rule}\n" for rule in rules), f"the kernel unpacks {text}"

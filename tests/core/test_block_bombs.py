"""Small blocks that claim much or cost much, in a process with little memory and time."""

import io
import os
import subprocess
import sys
from array import array
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import grpc
import numpy as np
import pytest
import zstandard

import packedfmt
from packedfmt import Dep, Pack, Side
from packedfmt._base import limits
from packedfmt.core.blocks.arrays import BLOCK_ARRAYS
from packedfmt.core.blocks.messages import block_to_message, tables_to_message
from packedfmt.core.blocks.stored import StoredBlock, StoredRow, StoredTables
from packedfmt.core.model.header import Header
from packedfmt.core.service.methods import SERVICE_NAME
from packedfmt.core.stream.frames import header_bytes
from packedfmt.core.stream.framing import BLOCK, COMPACT, END, HEADER, TABLES, FrameWriter
from packedfmt.v1 import service_pb2 as pb
from packedfmt.v1.stream_pb2 import End

pytest.importorskip("resource")

# A frame with no stated size, of blocks that each repeat one byte 128 Ki times: 4 GiB in all.
INFLATING = b"\x28\xb5\x2f\xfd\x00\x38" + b"\x02\x00\x10\x00" * 2**15 + b"\x01\x00\x00"
# The process caps itself, as Python code between fork and exec is not safe beside gRPC's threads.
CAPPED = """
import resource, runpy
resource.setrlimit(resource.RLIMIT_DATA, (2**30, 2**30))
resource.setrlimit(resource.RLIMIT_CPU, (15, 15))
runpy.run_module("packedfmt", run_name="__main__")
"""


def capped(*args, code=0):
    command = [sys.executable, "-c", CAPPED, *map(str, args)]
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    done = subprocess.run(command, capture_output=True, env=environment, timeout=300)
    assert done.returncode == code, done.stderr.decode()
    return done


def row(items):
    """Of bytes, or of a list of numbers."""
    if isinstance(items, StoredRow):
        return items
    data, data_type = (items, "uint8") if isinstance(items, bytes) else (array("i", items), "int32")
    return StoredRow(data_type, len(data), zstandard.compress(bytes(data), 1))


def parts(packs=1, symbols=b"r\xff", terms=b"\0\0\0", **rows):
    """By default, of one pack with one context."""
    usual = {"ids": b"p\xff", "sizes": [1, 0, 0, 0], "links": b"\1\0"}
    rows = dict.fromkeys(BLOCK_ARRAYS, b"\0") | usual | rows
    tables = StoredTables({"symbols": row(symbols), "terms": row(terms)})
    return tables, StoredBlock(packs, {name: row(items) for name, items in rows.items()})


def compact(path, packs, tables, block):
    file = io.BytesIO()
    frames = FrameWriter(file)
    frames.frame(HEADER, header_bytes(Header(features=(COMPACT,))))
    frames.frame(TABLES, tables)
    frames.frame(BLOCK, block)
    frames.frame(END, End(pack_count=packs).SerializeToString())
    path.write_bytes(file.getvalue())
    return path


def pieces(data):
    for start in range(0, len(data), 2**20):
        yield data[start : start + 2**20], start + 2**20 < len(data)


@pytest.fixture
def fake():
    """The address of a server on loopback that answers `StreamPacks` with some responses."""

    def handler(responses):
        return grpc.unary_stream_rpc_method_handler(
            lambda *_: (response.SerializeToString() for response in responses)
        )

    def start(packs, responses, *, offers_blocks):
        described = pb.DescribeResponse(
            header={"version": 1}, pack_count=packs, fingerprint="f", offers_blocks=offers_blocks
        )
        handlers = {"Describe": handler([described]), "StreamPacks": handler(responses)}
        service = grpc.method_handlers_generic_handler(SERVICE_NAME, handlers)
        server = grpc.server(ThreadPoolExecutor(2), [service])
        port = server.add_insecure_port("127.0.0.1:0")
        server.start()
        stack.callback(server.stop, 0)
        return f"grpc://127.0.0.1:{port}"

    with ExitStack() as stack:
        yield start


@pytest.fixture(params=["compact", "served"])
def rules_of(request, tmp_path, fake):
    """Where tables and a block can be read from. `more` is added to the block's message."""

    def place(tables, block, more=b""):
        messages = {
            "tables": tables_to_message(tables).SerializeToString(),
            "block": block_to_message(block).SerializeToString() + more,
        }
        if request.param == "compact":
            return compact(tmp_path / "r.packed", block.packs, **messages)
        responses = [
            pb.StreamPacksResponse(compressed={kind: piece, "continued": continued})
            for kind, data in messages.items()
            for piece, continued in pieces(data)
        ]
        return fake(block.packs, responses, offers_blocks=True)

    return place


def with_contexts(count):
    return parts(
        sizes=[count, 0, 0, 0], contexts=bytes(count), links=b"\1\0" + b"\2\0" * (count - 1)
    )


def with_constraints(count):
    return parts(sizes=[1, 0, count, 0], constraints=bytes(count))


def with_string_bytes(count):
    uses, rest = divmod(count, 2**11)
    strings = {"symbols": b"r" * 2**10 + b"\xff", "ids": b"p" * rest + b"\xff"}
    return parts(sizes=[1, 0, uses, 0], constraints=bytes(uses), **strings)


def with_symbols(count):
    return parts(symbols=b"\xff" * count)


def with_table_bytes(count):
    return parts(symbols=b"r\xff".ljust(count - 3, b"\0"))


def with_block_bytes(count):
    others = sum(own.row_bytes for name, own in parts()[1].rows.items() if name != "atoms")
    return parts(atoms=bytes(count - others))


def with_packs(count, ids=b"\xff"):
    columns = {"sizes": b"\1\0\0\0", "contexts": b"\0", "links": b"\1\0", "ids": ids}
    return parts(count, **{name: one * count for name, one in columns.items()})


def with_block_contexts(count):
    return parts(sizes=[count, 0, 0, 0], contexts=bytes(count), links=b"\1".ljust(2 * count, b"\0"))


def with_block_constraints(count):
    sizes = [
        item for own in (count // 3, count // 3, count - count // 3 * 2) for item in (1, 0, own, 0)
    ]
    rows = {"ids": b"\xff" * 3, "contexts": bytes(3), "links": b"\1\0" * 3}
    return parts(3, sizes=sizes, constraints=bytes(count), **rows)


LIMITS = {
    "MAX_CONTEXTS": with_contexts,
    "MAX_CONSTRAINTS": with_constraints,
    "MAX_STRING_BYTES": with_string_bytes,
    "MAX_SYMBOLS": with_symbols,
    "MAX_TABLE_BYTES": with_table_bytes,
    "MAX_BLOCK_BYTES": with_block_bytes,
    "MAX_BLOCK_PACKS": with_packs,
    "MAX_BLOCK_CONTEXTS": with_block_contexts,
    "MAX_BLOCK_CONSTRAINTS": with_block_constraints,
}
BOMBS = {
    "a stated size": (
        lambda: parts(
            links=StoredRow(
                "uint8", 2, b"\x28\xb5\x2f\xfd\xe0" + (2**40).to_bytes(8, "little") + b"\1\0\0"
            )
        ),
        "malformed",
    ),
    "a block's row": (lambda: parts(links=StoredRow("uint8", 2**20, INFLATING)), "malformed"),
    "a table's row": (lambda: parts(terms=StoredRow("uint8", 2**20, INFLATING)), "malformed"),
    "a row's width": (lambda: parts(links=StoredRow("uint8", 2**32, INFLATING)), "limit-exceeded"),
    "a pack's sizes": (lambda: parts(sizes=[2**31 - 1] * 4), "limit-exceeded"),
}


@pytest.mark.slow
@pytest.mark.parametrize("limit", LIMITS)
def test_a_limit_is_reached_and_not_passed(rules_of, limit):
    make, most = LIMITS[limit], getattr(limits, limit)
    capped("convert", rules_of(*make(most)), "-o", "-", "--compact")
    assert b"[limit-exceeded]" in capped("unpack", rules_of(*make(most + 1)), code=1).stderr


@pytest.mark.parametrize("bomb", BOMBS)
def test_a_claim_is_checked_before_memory_is_taken(rules_of, bomb):
    make, code = BOMBS[bomb]
    assert f"[{code}]" in capped("unpack", rules_of(*make()), code=1).stderr.decode()


def test_a_block_of_countless_rows(rules_of):
    place = rules_of(*parts(), more=b"\x12\0" * 2**25)
    assert b"[limit-exceeded]" in capped("unpack", place, code=1).stderr


@pytest.mark.slow
@pytest.mark.parametrize("engine", ["kernel", "reference"])
def test_a_served_pack_of_countless_statements(fake, engine):
    pack = b"\x12\x80\x80\x80\x20" + b"\x0a\0" * 2**25
    responses = [
        pb.StreamPacksResponse(parcel={"piece": piece, "continued": continued})
        for piece, continued in pieces(pack)
    ]
    done = capped("unpack", fake(1, responses, offers_blocks=False), "--engine", engine, code=1)
    assert b"[limit-exceeded]" in done.stderr


@pytest.mark.slow
def test_keys_chosen_to_collide_do_not_slow_the_encoder(tmp_path):
    """They would fall together in a table that multiplied by the golden ratio alone."""
    symbols = np.arange(2048, dtype=np.uint64)
    hashes = (symbols[:, None] << np.uint64(28) | symbols) * np.uint64(0x9E3779B97F4A7C15)
    chosen = np.argpartition(hashes.ravel(), 250_000)[:250_000].tolist()
    pairs = [(n, n) for n in range(2048)] + [divmod(key, 2048) for key in chosen]
    pack = Pack("p", Side([Dep(0)], [(0, f"s{a}", 0, f"s{b}") for a, b in pairs]))
    packedfmt.write(tmp_path / "r.packed", [pack])
    capped("convert", tmp_path / "r.packed", "-o", tmp_path / "r.zarr", "--workers", 1)
    with packedfmt.open(tmp_path / "r.zarr") as rules:
        assert list(rules) == [pack]

"""Small blocks that claim much or cost much, in a process with little memory and time."""

import io
from array import array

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
from packedfmt.core.stream.frames import header_bytes
from packedfmt.core.stream.framing import BLOCK, COMPACT, END, HEADER, TABLES, FrameWriter
from packedfmt.v1.stream_pb2 import End

resource = pytest.importorskip("resource")

# A frame with no stated size, of blocks that each repeat one byte 128 Ki times: 4 GiB in all.
INFLATING = b"\x28\xb5\x2f\xfd\x00\x38" + b"\x02\x00\x10\x00" * 2**15 + b"\x01\x00\x00"


@pytest.fixture
def capped(cli):
    def cap():
        resource.setrlimit(resource.RLIMIT_AS, (2**30, 2**30))
        resource.setrlimit(resource.RLIMIT_CPU, (10, 10))

    environment = {"OPENBLAS_NUM_THREADS": "1", "MALLOC_ARENA_MAX": "1"}
    return lambda *args, code=0: cli(*args, code=code, preexec_fn=cap, env=environment)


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


def compact(path, tables, block):
    file = io.BytesIO()
    frames = FrameWriter(file)
    frames.frame(HEADER, header_bytes(Header(features=(COMPACT,))))
    frames.frame(TABLES, tables_to_message(tables).SerializeToString())
    frames.frame(BLOCK, block_to_message(block).SerializeToString())
    frames.frame(END, End(pack_count=block.packs).SerializeToString())
    path.write_bytes(file.getvalue())
    return path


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


@pytest.fixture(params=["compact"])
def rules_of(request, tmp_path):
    """Where some parts can be read from."""
    return lambda tables, block: compact(tmp_path / "r.packed", tables, block)


@pytest.mark.slow
@pytest.mark.parametrize("limit", LIMITS)
def test_a_limit_is_reached_and_not_passed(capped, rules_of, limit):
    make, most = LIMITS[limit], getattr(limits, limit)
    capped("convert", rules_of(*make(most)), "-o", "-", "--compact")
    assert b"[limit-exceeded]" in capped("count", rules_of(*make(most + 1)), code=1).stderr


@pytest.mark.parametrize("bomb", BOMBS)
def test_a_claim_is_checked_before_memory_is_taken(capped, rules_of, bomb):
    make, code = BOMBS[bomb]
    assert f"[{code}]" in capped("verify", rules_of(*make()), code=1).stderr.decode()


def test_keys_chosen_to_collide_do_not_slow_the_encoder(capped, tmp_path):
    """They would fall together in a table that multiplied by the golden ratio alone."""
    symbols = np.arange(2048, dtype=np.uint64)
    hashes = (symbols[:, None] << np.uint64(28) | symbols) * np.uint64(0x9E3779B97F4A7C15)
    chosen = np.argpartition(hashes.ravel(), 250_000)[:250_000].tolist()
    pairs = [(n, n) for n in range(2048)] + [divmod(key, 2048) for key in chosen]
    pack = Pack("p", Side([Dep(0)], [(0, f"s{a}", 0, f"s{b}") for a, b in pairs]))
    packedfmt.write(tmp_path / "r.packed", [pack])
    capped("convert", tmp_path / "r.packed", "-o", tmp_path / "r.zarr")
    with packedfmt.open(tmp_path / "r.zarr") as rules:
        assert list(rules) == [pack]

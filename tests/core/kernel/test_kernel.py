"""The kernel equals the reference."""

import hashlib
import io
import random
import subprocess
import sys

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import packedfmt
from packedfmt import Dep, Pack, Side
from packedfmt.core.kernel import unpack
from packedfmt.core.kernel.batching import batch_of, batches
from packedfmt.core.model.pack import unpacking
from packedfmt.induction import induce
from strategies import AWKWARD, chain, packs, star, statements, tree_pack

sizes = st.none() | st.integers(1, 5)


def text(rules):
    return "".join(f"{rule}\n" for rule in rules).encode()


def kernel_text(batch, max_size=None, index=0, place=None, limit=None, room=2**12):
    pieces = unpack.lines(batch, max_size, index, place, limit, unpack.LineBuffer(room))
    return b"".join(bytes(lines) for _, lines in pieces)


@settings(max_examples=250)
@given(st.lists(packs(max_contexts=9), min_size=1, max_size=3), sizes, st.data())
def test_it_equals_the_reference(some, max_size, data):
    (batch,) = batches(some)
    assert [batch.pack(index) for index in range(len(some))] == some
    assert batch.measure()[0] is None
    rules = [list(pack.rules(max_size)) for pack in some]
    assert unpack.counts(batch, max_size) == list(map(len, rules))
    assert kernel_text(batch, max_size, room=0) == b"".join(map(text, rules))

    found = [
        (masks.position, root, set(masks.contexts[row].tolist()))
        for masks in unpack.masks(batch, max_size, 7)
        for root, row in zip(masks.roots, masks.selected, strict=True)
    ]
    assert found == [(n, r.root, r.selection) for n, own in enumerate(rules, 7) for r in own]

    if rules[0]:
        k, limit = data.draw(st.integers(0, len(rules[0]) - 1)), data.draw(st.integers(0, 9))
        place = rules[0][k].root, rules[0][k].selection
        expected = [rule for own in rules for rule in own][k : k + limit]
        assert kernel_text(batch, max_size, 0, place, limit) == text(expected)


@pytest.mark.parametrize("contexts", [63, 64, 65, 129, 300])
@pytest.mark.parametrize("tangled", [False, True])
def test_wide_packs_from_any_rule(contexts, tangled):
    generator = random.Random(contexts)
    order = generator.sample(range(contexts), contexts)
    parents = {
        c: generator.choice(order[max(i - 6, 0) : i]) if i else None for i, c in enumerate(order)
    }
    pack = tree_pack(parents)
    if tangled:
        moved = parents | {order[-1]: order[-9], order[-2]: order[-12]}
        pack = Pack("t", pack.source, Side(statements(moved, {order[5]}), pack.target.constraints))
    batch = batch_of(pack)
    for max_size in (None, 3):
        rules = unpacking(pack, max_size)
        assert unpack.counts(batch, max_size)[0] in (rules.count(), None)
        k = generator.randrange(rules.count() - 3)
        expected = [pack.rule(k + n, max_size) for n in range(3)]
        assert kernel_text(batch, max_size, 0, rules.place(k), 3) == text(expected)


@pytest.mark.parametrize(("pack", "count"), [(star(64), 2**63 + 63), (star(65), None)])
def test_a_count_past_64_bits_is_left_to_the_reference(pack, count):
    assert unpack.counts(batch_of(pack), None) == [count]


def test_the_deepest_pack():
    pack = chain(8192)
    batch = batch_of(pack)
    assert unpack.counts(batch, None) == [8192 * 8193 // 2]
    assert kernel_text(batch, None, 0, (0, frozenset(range(8192))), 1).count(b"pred(") == 2 * 8192


def test_every_character_is_quoted_as_the_reference_does():
    characters = [chr(c) for c in (*range(0x2100), 0xD7FF, 0xE000, 0xFFFF, 0x10FFFF)]
    atoms = [*AWKWARD, *characters, *(f"a{c}" for c in characters[:256]), "\n" * 300_000]
    pack = Pack("", Side([Dep(0)], [(0, atom, 0, atom) for atom in atoms]))
    assert kernel_text(batch_of(pack)) == text(pack.rules())


def test_masks_of_a_large_pack_come_in_parts():
    parts = list(unpack.masks(batch_of(star(17)), None, 0))
    assert len(parts) > 1
    assert len({row.tobytes() for part in parts for row in part.selected}) == 2**16 + 16


class Digest(io.RawIOBase):
    def __init__(self):
        self.hash = hashlib.sha256()

    def write(self, data):
        self.hash.update(data)
        return len(data)


@pytest.mark.parametrize(
    ("folder", "most_bytes", "sha256"),
    [
        ("short", 65_000, "2408910a11bf761d76c28d383d7199c460bcf9cc234f2b1745e26e84a2f74d97"),
        (".", 260_000, "7a10c07168f8eebb76272fa76f665e959c53a0ac81cd79e55d7d90181170fe0e"),
    ],
)
def test_a_real_corpus_is_small_and_exact(shared, tmp_path, folder, most_bytes, sha256):
    data = shared / "data/pud-de-en" / folder
    path = tmp_path / "rules.zarr"
    packedfmt.write(path, induce(data / "de.conllu", data / "en.conllu", data / "de-en.align"))
    assert sum(file.stat().st_size for file in path.rglob("*") if file.is_file()) <= most_bytes
    with packedfmt.open(path) as rules, Digest() as digest:
        rules.unpack(digest)
    assert digest.hash.hexdigest() == sha256


@pytest.mark.parametrize("name", ["rules.zarr", "rules.pl"])
def test_unpacking_imports_nothing_heavy(tmp_path, name):
    packedfmt.write(tmp_path / name, [star(3)])
    script = (
        "import io, sys, packedfmt\n"
        "assert packedfmt.open(sys.argv[1]).unpack(io.BytesIO()) == 6\n"
        "print(*sys.modules)"
    )
    done = subprocess.run([sys.executable, "-c", script, tmp_path / name], capture_output=True)
    assert done.returncode == 0, done.stderr
    assert not {b"numpy", b"zarr", b"google.protobuf", b"grpc"} & set(done.stdout.split())

"""Stored packs stay columns, and every way into a batch gives the same one."""

import copy
import dataclasses
import pickle
import tracemalloc
from array import array

import pytest
from hypothesis import given
from hypothesis import strategies as st

import packedfmt
from packedfmt import Dep, Pack, Side
from packedfmt.core.blocks.encode import encode_segment
from packedfmt.core.kernel import batching
from packedfmt.core.kernel.batch import PackColumns
from packedfmt.core.kernel.batching import batch_of, batches
from strategies import packs


def word(number, uses=1):
    return Pack(f"p{number}", Side([Dep(0)], [(0, "pred", 0, f"w{number}")] * uses))


def stored(pack):
    return batch_of(pack).pack(0)


def content(batch):
    arrays = batch.starts, batch.numbers, batch.links, batch.listed, batch.constraints
    return list(batch.ids), batch.symbols.data, arrays


@given(st.lists(packs(), max_size=12), st.randoms())
def test_objects_columns_and_batches_give_the_same_batches(some, random):
    mixed = [random.choice([pack, stored(pack), batch_of(pack)]) for pack in some]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(batching, "BATCH_ITEMS", 40)
        assert list(map(content, batches(mixed))) == list(map(content, batches(some)))


@given(packs())
def test_a_stored_pack_behaves_as_any_other(pack):
    assert stored(pack) == pack
    assert hash(stored(pack)) == hash(pack)
    assert repr(stored(pack)) == repr(pack)
    assert pickle.loads(pickle.dumps(stored(pack))) == pack
    assert copy.deepcopy(stored(pack)) == copy.copy(stored(pack)) == pack
    assert dataclasses.replace(stored(pack), id="other") == dataclasses.replace(pack, id="other")
    assert batch_of(pickle.loads(pickle.dumps(stored(pack)))).pack(0) == pack


def test_a_stored_pack_is_immutable_and_has_no_other_attributes():
    pack = stored(word(1))
    with pytest.raises(dataclasses.FrozenInstanceError):
        pack.source = Side()
    assert not hasattr(pack, "sources")


@pytest.mark.parametrize("name", ["r.zarr", "r.packed"])
def test_copying_packs_makes_no_objects_of_their_parts(tmp_path, monkeypatch, name):
    some = [word(number) for number in range(50)]
    packedfmt.write(tmp_path / name, some)
    with monkeypatch.context() as patch:
        patch.delattr(PackColumns, "parts")
        with packedfmt.open(tmp_path / name) as rules:
            packedfmt.write(tmp_path / f"copy-{name}", list(rules)[::-1])
    with packedfmt.open(tmp_path / f"copy-{name}") as rules:
        assert list(rules) == some[::-1]


def test_a_kept_pack_does_not_keep_its_batch():
    some = [word(number, uses=1000) for number in range(100)]
    tracemalloc.start()
    kept = next(batches(some)).pack(7)
    held, _ = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert kept == some[7]
    assert held < 10 * 16 * 1000


def test_unused_contexts_are_not_copied():
    padded = dataclasses.replace(
        batch_of(word(1)),
        starts=array("i", [0, 0, 1, 2, 1, 1]),
        numbers=array("I", [0, 9]),
        links=array("i", [1, 0, 0, 0]),
        listed=array("B", [0, 0]),
    )
    assert content(next(batches([padded]))) == content(batch_of(word(1)))


def test_common_words_get_terms_and_the_next_commonest_low_numbers():
    some = [word(n, uses=1 + 30 * (n < 400) - n // 100 % 4 * (n < 400)) for n in range(500)]
    rows = encode_segment([next(batches(some))])
    symbols = rows["symbols"][0].tobytes().decode("latin-1").split("\xff")
    assert len(rows["terms"][0]) == 3 * 256
    assert {symbols[atom] for atom in rows["atoms"][0]}.isdisjoint(f"w{n}" for n in range(200))
    assert symbols.index("w399") < symbols.index("pred") < symbols.index("w400")


def test_a_batch_that_is_cut_into_many_has_its_ids_read_once(monkeypatch):
    class CountedIds(list):
        reads = 0

        def __iter__(self):
            self.reads += 1
            return super().__iter__()

        def __getitem__(self, index):
            self.reads += 1
            return super().__getitem__(index)

    some = [Pack(f"é{n}", word(n).source) for n in range(50)]
    whole = next(batches(some))
    whole.ids = CountedIds(whole.ids)
    monkeypatch.setattr(batching, "BATCH_PACKS", 2)
    assert [pack for batch in batches([whole]) for pack in batch.packs()] == some
    assert whole.ids.reads == 1

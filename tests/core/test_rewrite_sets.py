"""Rewrite rules in batches, archives and rule sets."""

import io
import random

import pytest

import packedfmt
from packedfmt import Dep, Pack, PackedError, Pattern, Properties, Side, Type
from packedfmt.core.kernel import batching
from packedfmt.core.model.header import Header

HEADER = Header(
    features=("rewrite",),
    types=(("top", ()), ("é\n", ("top",))),
    tables=(("vpm", (("a", ""), ())), ("", ())),
)
TREE = [Dep(0, [1], [7])]
PLAIN = Pack("plain", Side(TREE, [(1, "pred", 1, "a")]))
WORDS = ["a", "", "1.5", "x y", "語\n"]


def random_packs(count, seed=0):
    draw = random.Random(seed)

    def constraints():
        values = [0, 1, 40, *WORDS, *map(Type, WORDS), *map(Pattern, WORDS)]
        return [
            (draw.choice([0, 1, 7]), draw.choice(WORDS), draw.choice([0, 1, 9]), value)
            for value in draw.choices(values, k=draw.randrange(4))
        ]

    def pack(name):
        properties = Properties(
            constraints(),
            [constraints() for _ in range(draw.randrange(3))],
            draw.random() < 0.5,
            draw.choice([None, "1.5", "-0", "2e3"]),
            [(draw.choice(WORDS), f"only{draw.randrange(5)}") for _ in range(draw.randrange(3))],
        )
        sides = Side(TREE, constraints()), draw.choice([Side(), Side(TREE, constraints())])
        return Pack(name, *sides, properties=draw.choice([properties, properties, Properties()]))

    return [pack(f"r{n}") if n % 11 < 7 else PLAIN for n in range(count)]


def lines_of(packs, max_size=None):
    return [f"{rule}\n".encode() for pack in packs for rule in pack.rules(max_size)]


def unpacked(rules, *args, **range_):
    rules.unpack(file := io.BytesIO(), *args, **range_)
    return file.getvalue()


def code_of(action, *args, **named):
    with pytest.raises(PackedError) as caught:
        action(*args, **named)
    return caught.value.code


@pytest.mark.parametrize("name", ["r.zarr", "r.zarr.zip", "r.packed"])
@pytest.mark.parametrize("block", [3, 1000])
def test_packs_and_header_survive(tmp_path, monkeypatch, name, block):
    monkeypatch.setattr(batching, "BATCH_PACKS", block)
    packs = random_packs(150)
    packedfmt.write(tmp_path / name, packs, header=HEADER)
    with packedfmt.open(tmp_path / name) as rules:
        assert rules.header == HEADER
        assert list(rules) == packs
        assert (rules[-9], rules["r3"], rules.verify()) == (packs[-9], packs[3], 150)
        lines = lines_of(packs)
        assert rules.count() == len(lines)
        assert unpacked(rules) == b"".join(lines)
        assert unpacked(rules, 2) == b"".join(lines_of(packs, 2))
        assert unpacked(rules, skip=41, limit=60) == b"".join(lines[41:101])
        assert rules.estimate(skip=5, limit=1) == (1, len(lines[5]))
        packedfmt.write(tmp_path / "copy.zarr", rules)
    with packedfmt.open(tmp_path / "copy.zarr") as copy:
        assert (copy.header, list(copy)) == (HEADER, packs)


def test_batches_are_recut_with_their_side_columns():
    packs = random_packs(30)
    (batch,) = batching.batches(map(batching.batch_of, packs))
    assert list(map(batch.pack, range(30))) == packs


def test_bytes_do_not_depend_on_workers(tmp_path):
    for workers in (1, 2):
        packedfmt.write(tmp_path / f"{workers}.zip", random_packs(40), workers=workers)
    assert (tmp_path / "1.zip").read_bytes() == (tmp_path / "2.zip").read_bytes()


@pytest.mark.parametrize("suffix", [".zarr", ".packed"])
def test_features_are_declared_or_refused(tmp_path, suffix):
    typed = Pack("typed", Side(TREE, [(0, "pred", 0, Type("t"))]))
    for number, packs in enumerate(([PLAIN, typed], iter([typed, PLAIN]))):
        assert packedfmt.write(tmp_path / f"{number}{suffix}", packs) == 2
        with packedfmt.open(tmp_path / f"{number}{suffix}") as rules:
            assert rules.features == ("rewrite",)
    path = tmp_path / f"refused{suffix}"
    assert code_of(packedfmt.write, path, iter([PLAIN, typed])) == "unsupported-feature"
    with packedfmt.open(tmp_path / f"0{suffix}") as rules:
        assert code_of(packedfmt.write, path, rules, header=Header()) == "unsupported-feature"
    undeclared = HEADER._replace(features=())
    assert code_of(packedfmt.write, path, [], header=undeclared) == "unsupported-feature"
    assert not path.exists()


@pytest.mark.parametrize(
    "other", [Header(), HEADER._replace(types=()), HEADER._replace(tables=HEADER.tables[::-1])]
)
def test_only_like_sets_are_appended(tmp_path, other):
    path, packs = tmp_path / "r.zarr", random_packs(20)
    packedfmt.write(path, packs, header=HEADER)
    packedfmt.write(path, [PLAIN], header=HEADER, append=True)
    assert code_of(packedfmt.write, path, [PLAIN], header=other, append=True) == "cannot-join"
    with packedfmt.open(path) as rules:
        assert (rules.header, list(rules)) == (HEADER, [*packs, PLAIN])

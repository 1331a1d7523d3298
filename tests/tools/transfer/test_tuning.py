"""Triple F1, tuning and the weights file."""

import random
from collections import Counter

import numpy as np
import pytest

from packedfmt import PackedError
from packedfmt.commands import reporting
from packedfmt.structures.graph import Graph
from packedfmt.tools.learning.nbest import NbestLists
from packedfmt.tools.transfer.evaluation import Overlap, evaluate, triple_f1, triples
from packedfmt.tools.transfer.tuning import tune
from packedfmt.tools.transfer.weights import format_weights, read_weights

NAMES = ["lm", "rules"]


def star(*lemmas, relations=None):
    """The first word, with the others as its dependents."""
    return Graph(
        id=None,
        lines=[1] * len(lemmas),
        heads=[-1] + [0] * (len(lemmas) - 1),
        relations=relations or ["dep"] * len(lemmas),
        predicates=lemmas,
        features=[()] * len(lemmas),
    )


def test_triples_hold_the_root_and_repeats_but_no_case_or_punctuation():
    tree = star("Go", "A", "a", "!", relations=["top", "obj", "obj", "punct"])
    assert triples(tree) == Counter({(None, "root", "go"): 1, ("go", "obj", "a"): 2})


def test_a_triple_is_right_only_as_often_as_the_reference_has_it():
    trees, references = [star("a", "b", "b", "b"), star("x")], [star("a", "b"), star("y")]
    assert evaluate(trees, references) == Overlap(right=2, produced=5, expected=3)
    assert evaluate([], []).f1 == 0


@pytest.mark.parametrize("seed", range(20))
def test_no_step_on_a_line_beats_the_one_found(seed):
    draw = np.random.default_rng(seed)
    # Small whole numbers give parallel lines, and many that meet in one point.
    lists = NbestLists(
        [
            {
                tuple(draw.integers(-3, 4, 3)): Overlap(draw.integers(5), draw.integers(5, 9), 6)
                for _ in range(draw.integers(1, 12))
            }
            for _ in range(8)
        ],
        triple_f1,
    )
    weights, direction = draw.normal(size=3), np.eye(3)[seed % 3]
    step, f1 = lists.line_search(weights, direction, 2.0)
    assert lists.score(weights + step * direction) == pytest.approx(f1)
    assert max(lists.score(weights + s * direction) for s in np.linspace(-2, 2, 200)) <= f1 + 1e-9


def test_tuning_finds_hidden_weights_through_short_lists_and_repeats_itself(capsys):
    draw = random.Random(1)
    sentences = [
        [
            (star(str(n)), {"a": draw.random(), "b": draw.random(), "c": draw.random(), "same": 1})
            for n in range(12)
        ]
        for _ in range(50)
    ]

    def decode(weights):
        def cost(candidate):
            return -sum(weights[name] * value for name, value in candidate[1].items())

        return [sorted(candidates, key=cost)[:4] for candidates in sentences]

    references = [best[0][0] for best in decode({"a": 1, "b": -2, "c": 0.5, "same": 0})]
    start = {"a": 1.0, "b": 1.0, "c": 1.0, "same": 7.0}
    with reporting():
        best = tune(decode, references, start, rounds=8)
    scores = [float(line.split()[-1]) for line in capsys.readouterr().err.splitlines()]
    first = tune(decode, references, start, rounds=0)
    assert first.weights == start
    assert scores[0] == round(first.overlap.f1, 1) < 30
    assert round(best.overlap.f1, 1) == max(scores) > 90
    assert evaluate([c[0][0] for c in decode(best.weights)], references) == best.overlap
    assert best.weights["same"] == 7
    assert tune(decode, references, start, rounds=8) == best


def test_tuning_without_a_choice_keeps_the_weights():
    best = tune(lambda _: [[(star("a"), {"lm": 1})]], [star("b")], {"lm": 0.5}, rounds=3)
    assert best.weights == {"lm": 0.5}


@pytest.mark.parametrize(
    "content",
    [
        format_weights({"lm": 0.5, "rules": -1e-7}).encode(),
        b"# mine\r\n\r\n  LM = .5  # more?\r\nrules: -1E-7",
        b'"lm","0.5",\n,,\nrules;-0.0000001\n',
        "lm\N{NO-BREAK SPACE}+0.5\nrules \N{MINUS SIGN}1e-7\n".encode("utf-16"),
    ],
)
def test_weights_are_read_as_people_save_them(tmp_path, content):
    (tmp_path / "w").write_bytes(content)
    assert read_weights(tmp_path / "w", NAMES) == {"lm": 0.5, "rules": -1e-7}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("# nothing\n", "w: this file holds no weights"),
        ("lm 1\nrule 2", "w:2: there is no feature 'rule'; choose from lm, rules"),
        ("lm 1\n\nlm 1", "w:3: a second weight for lm"),
        ("lm", "w:1: 'lm' is not a feature's name and a number"),
        ("lm 0,5", "'0,5', not a number"),
        ("lm,0,5", "'0,5', not a number"),
        ("lm ,5", "',5', not a number"),
        ("lm 1 2", "'1 2', not a number"),
        ("lm nan", "'nan', not a number"),
        ("lm 1e999", "but the limit is"),
    ],
)
def test_bad_weights_are_refused_with_their_line(tmp_path, text, message):
    (tmp_path / "w").write_text(text)
    with pytest.raises(PackedError, match=message):
        read_weights(tmp_path / "w", NAMES)

"""The log-linear chooser and its hashes."""

import random

import numpy as np
import pytest

from packedfmt.tools.learning.hashing import hash_pair, hash_pairs, hash_text
from packedfmt.tools.learning.linear import ChoiceExamples, Chooser, train_chooser

LABELS = [["x"], ["y"], ["z"]]


def test_hashes_agree_between_c_python_and_numpy():
    # The published FNV-1a values of these texts.
    assert hash_text("") == hash_pair(0xCBF29CE484222325, 0)
    assert hash_text("foobar") == hash_pair(0x85944171F73967E8, 0)
    numbers = [0, 1, 2, 2**63, 2**64 - 1, hash_text("ä")]
    expected = [[hash_pair(a, b) for b in numbers] for a in numbers]
    assert hash_pairs([[n] for n in numbers], numbers).tolist() == expected
    assert len(set(hash_pairs(np.arange(500)[:, None], np.arange(500)).flat)) == 500**2


def test_a_score_is_the_sum_of_crossed_and_own_weights():
    weights = np.random.default_rng(0).normal(size=256).astype(np.float32)
    examples = ChoiceExamples()
    examples.add([], [])
    examples.add(["a", 7], [[1, 2], []], own=[[], ["b", 300]])
    crossed = sum(weights[hash_pair(b, a) % 256] for a in (hash_text("a"), 7) for b in (1, 2))
    sums = np.array([crossed, weights[hash_text("b") % 256] + weights[300 % 256]])
    assert Chooser(weights).scores(examples, normalise=False) == pytest.approx(sums, abs=1e-5)
    assert Chooser(weights).scores(examples) == pytest.approx(sums - np.logaddexp(*sums), abs=1e-5)


def test_training_finds_the_probabilities_and_repeats_itself(tmp_path):
    draw, examples = random.Random(0), ChoiceExamples()
    truth = {"p": [0.7, 0.2, 0.1], "q": [0.1, 0.3, 0.6]}
    for cue in draw.choices("pq", k=6000):
        examples.add(["always", cue], LABELS, draw.choices(range(3), truth[cue])[0])
    train_chooser(examples, bits=12).save(tmp_path / "w")
    chooser = Chooser.open(tmp_path / "w")
    for cue, shares in truth.items():
        assert np.exp(chooser.choose(["always", cue], LABELS)) == pytest.approx(shares, abs=0.04)
    assert (train_chooser(examples.flat(), bits=12).weights == chooser.weights).all()
    assert (train_chooser(examples, bits=12, seed=1).weights != chooser.weights).any()
    assert (
        abs(train_chooser(examples, bits=12, l2=1).weights).sum() < abs(chooser.weights).sum() / 2
    )


def test_own_features_rank_candidates_that_have_no_labels():
    examples = ChoiceExamples()
    for n in range(200):
        own = [[f"noise {n} {k}", "good" if k == n % 4 else "bad"] for k in range(4)]
        examples.add([], [[]] * 4, n % 4, own)
    assert train_chooser(examples).choose([], [[]] * 2, [["bad"], ["good"]])[1] > np.log(0.9)


def test_examples_that_make_no_sense_are_refused():
    examples = ChoiceExamples()
    examples.add(["a"], LABELS, 3)
    with pytest.raises(ValueError, match="not among its candidates"):
        train_chooser(examples)
    with pytest.raises(ValueError, match="label_starts must be"):
        train_chooser(examples.flat()._replace(label_starts=np.array([0, 9, 2, 3])))
    assert not train_chooser(ChoiceExamples(), bits=3).weights.any()

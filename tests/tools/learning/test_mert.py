"""BLEU, held to sacreBLEU, and tuning for it."""

import random
import string

import numpy as np
import pytest

from packedfmt.tools.learning.bleu import BleuReference, bleu, bleu_tokens, corpus_bleu
from packedfmt.tools.learning.mert import tune_weights
from packedfmt.tools.learning.nbest import NbestLists

PIECES = [*string.punctuation, *"..,,--12 \n\xa0İß„", "&amp;", "&QUOT;", "lt;", "<skipped>", "Dog"]


def test_bleu_by_hand():
    assert bleu_tokens("It's 3.5-4 km, (well-known).") == (
        ["it's", "3.5", "-", "4", "km", ",", "(", "well-known", ")", "."]
    )
    assert BleuReference("a b a c d").statistics("A a a b") == (3, 1, 0, 0, 4, 3, 2, 1, 5)
    expected = 100 * np.exp(1 - 5 / 4) * (3 / 4 * 1 / 3 * 0.5 / 2 * 0.25 / 1) ** 0.25
    assert corpus_bleu(["A a a b"], ["a b a c d"]) == pytest.approx(expected)
    assert corpus_bleu([], []) == corpus_bleu([""], ["a"]) == 0


@pytest.mark.slow
def test_sacrebleu_gives_the_same_score():
    from sacrebleu.metrics import BLEU

    draw, peer = random.Random(0), BLEU(lowercase=True)
    for _ in range(1500):
        pieces = [draw.choices(PIECES, k=draw.randint(0, 20)) for _ in range(draw.randint(1, 3))]
        references = ["".join(row) for row in pieces]
        texts = ["".join(draw.choice([p, p, p, p, "", f"{p} x"]) for p in row) for row in pieces]
        expected = peer.corpus_score(texts, [references]).score
        assert corpus_bleu(texts, references) == pytest.approx(expected), (texts, references)


def noisy_lists(draw, count, truth):
    """Candidates whose quality is a weighted sum of their features, and much noise."""
    values = draw.normal(size=(count, 20, len(truth)))
    quality = values @ truth + draw.normal(scale=3, size=(count, 20))
    lists = [
        {tuple(row): (good, 1) for row, good in zip(*pair, strict=True)}
        for pair in zip(values.tolist(), quality.tolist(), strict=True)
    ]
    return NbestLists(lists, lambda sums: sums[..., 0] / sums[..., 1])


def test_weights_from_a_few_noisy_sentences_hold_for_others():
    draw = np.random.default_rng(0)
    truth, start = np.array([1, -1, 0.5, 0, 0, 0, 0, 0]), np.eye(8)[0]
    unseen = noisy_lists(draw, 1000, truth)
    scores = [unseen.score(noisy_lists(draw, 60, truth).optimum(start, draw)) for _ in range(4)]
    assert np.mean(scores) > (unseen.score(start) + unseen.score(truth)) / 2


def test_nothing_to_tune_on_keeps_the_weights():
    best = tune_weights(lambda _: [], None, bleu, {"lm": 2.0}, rounds=2, name="BLEU")
    assert (best.weights, best.score) == ({"lm": 2.0}, 0)


def test_a_weight_is_not_tuned_below_its_floor():
    reference = BleuReference("a dog barks at night")
    found = [("dog a barks at night", {"lm": -5.0}), ("a dog barks at night", {"lm": -9.0})]

    def tuned(**options):
        def decode(weights):
            return [sorted(found, key=lambda one: -weights["lm"] * one[1]["lm"])]

        def statistics(_, text):
            return reference.statistics(text)

        best = tune_weights(decode, statistics, bleu, {"lm": 0.0}, rounds=3, name="BLEU", **options)
        return best.weights["lm"]

    assert tuned() < 0 <= tuned(least={"lm": 0.0})

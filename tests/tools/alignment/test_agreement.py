"""The aligner that holds the whole corpus, on languages whose true links are known."""

import random
from itertools import product

import numpy as np
import pytest

from packedfmt.tools.alignment.agreement import align_corpus
from packedfmt.tools.alignment.grid import AlignerTree
from packedfmt.tools.alignment.markov import JumpModel, jump_kinds


def tree(words):
    count = len(words)
    return AlignerTree(words, [""] * count, ["dep"] * count, range(-1, count - 1), range(count))


def reversed_language(count, seed=0):
    """The target runs backwards, has two words for `s0`, and a particle that translates nothing."""
    chance, pairs, links = random.Random(seed), [], []
    for _ in range(count):
        numbers = chance.sample(range(30), chance.randint(3, 8))
        target = []
        for i, number in reversed(list(enumerate(numbers))):
            target += [(i, chr(0x4E00 + number))] + [(i, "two")] * (number == 0)
        target.insert(chance.randint(0, len(target)), (None, "ne"))
        pairs.append((tree([f"s{n}" for n in numbers]), tree([word for _, word in target])))
        links.append(sorted((i, j) for j, (i, _) in enumerate(target) if i is not None))
    return pairs, links


def unaided(pairs):
    return align_corpus(pairs, [()] * len(pairs))


def test_another_word_order_and_words_with_two_translations_are_learnt():
    pairs, links = reversed_language(300)
    found = unaided(pairs)
    assert sum(a == b for a, b in zip(found, links, strict=True)) > 0.9 * len(pairs)
    assert unaided(pairs) == found


def test_given_links_decide_where_the_corpus_cannot():
    pair = tree(["aa", "bb"]), tree(["xx", "yy"])
    for given in ([(0, 0), (1, 1)], [(0, 1), (1, 0)]):
        assert align_corpus([pair] * 3, [given] * 3) == [given] * 3


def test_the_corpus_overrules_a_stray_given_link():
    pairs, links = reversed_language(200)
    wrong = [(i, j) for (i, _), (_, j) in zip(links[0], links[0][1:] + links[0][:1], strict=True)]
    assert align_corpus(pairs, [wrong, *links[1:]])[0] == links[0]


def test_a_long_pair_is_linked_in_stretches():
    words = [str(7919 * n) for n in range(450)]
    lopsided = tree(words), tree(words[-1:])
    long, _ = unaided([(tree(words), tree(words)), lopsided])
    assert long == [(n, n) for n in range(450)]


def test_no_pairs_and_one_word():
    assert unaided([]) == []
    assert unaided([(tree(["Oslo"]), tree(["Oslo"]))]) == [[(0, 0)]]


def test_chances_are_those_of_all_paths_summed():
    chance = np.random.default_rng(1)
    heads, present = np.array([[1, -1, 1, -1]]), np.array([[True, True, True, False]])
    linked, alone = chance.random((1, 4, 4)) * present, chance.random((1, 4))
    model, kinds = JumpModel(), jump_kinds(heads, present)
    model.chances(kinds, linked, alone)
    model.update()
    jumps = model._weights[kinds[0]]
    jumps /= jumps.sum(axis=1, keepdims=True)

    expected, total = np.zeros((4, 4)), 0
    for path in product([None, 0, 1, 2], repeat=4):
        weight, last = 1, -1
        for word, state in enumerate(path):
            if state is None:
                weight *= alone[0, word]
            else:
                weight *= jumps[last + 1, state] * linked[0, word, state]
                last = state
        total += weight
        for word, state in enumerate(path):
            if state is not None:
                expected[word, state] += weight
    assert model.chances(kinds, linked, alone)[0] == pytest.approx(expected / total)

"""The translation benchmark's corpora, the inputs that it makes of them, and its two floors."""

import random
from collections import Counter, defaultdict
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from packedfmt.converters.conllu.writing import format_tree

from packedfmt._base.input import open_input
from packedfmt.structures.graph import NO_HEAD, Graph
from packedfmt.structures.links import format_links, parse_links
from packedfmt.structures.treebanks import open_trees

MULTI30K, ATIS, PUD = "multi30k-de-en", "atis-tr-en", "pud-de-en"
PUD_TRAINING = 800
#: A trial tests on the last so many training pairs.
TRIAL_PAIRS = 100


class Corpus(NamedTuple):
    """Its name in the work folder, the files to train on, and the files to test on."""

    name: str
    source: Path
    target: Path
    links: Path
    test: Path
    reference: Path

    def reversed(self):
        """The other direction, but for the links, which have to be swapped."""
        trees = self.target, self.source, self.links, self.reference, self.test
        return Corpus(f"{self.name}-reversed", *trees)


def copy_corpus(data, name, work, trial=None, tenth=False):
    """Plain files in `work`. A `trial` has at most so many pairs, and no development set."""
    left, right = name.split("-")[1:]
    stems = [f"{left}.conllu", f"{right}.conllu", f"{left}-{right}.align"]
    folder = work / (name + "-tenth" * tenth)
    folder.mkdir(parents=True, exist_ok=True)
    corpus = Corpus(folder.name, *(folder / part for part in Corpus._fields[1:]))
    training = [_found(data / name, stem if name == PUD else f"train.{stem}") for stem in stems]
    size = PUD_TRAINING if name == PUD else sum(1 for _ in _items(training[2]))
    if trial:
        tests, tested = training, (size - TRIAL_PAIRS, size)
        size = min(trial, size - TRIAL_PAIRS)
    elif name == PUD:
        tests, tested = training, (size, None)
    else:
        tests, tested = [_found(data / name, f"dev.{stem}") for stem in stems[:2]], (0, None)
    spans = [(0, size // 10 if tenth else size)] * 3 + [tested] * 2
    for path, copy, span in zip([*training, *tests[:2]], corpus[1:], spans, strict=True):
        with copy.open("w", encoding="utf-8") as file:
            file.writelines(islice(_items(path), *span))
    return corpus


def _found(folder, name):
    return folder / name if (folder / name).exists() else folder / f"{name}.xz"


def _items(path):
    """The text of each sentence, or each line of links."""
    if ".align" in path.suffixes:
        with open_input(path) as file:
            yield from (f"{format_links(parse_links(line.decode()))}\n" for line in file)
    else:
        with open_trees(path) as trees:
            yield from (f"{passage.text}\n\n" for passage in trees.passages())


def read_graphs(path):
    with open_trees(path) as trees:
        return list(trees.graphs(forms=True))


def write_graphs(graphs, path):
    path.write_text("".join(format_tree(g, str(n)) for n, g in enumerate(graphs, 1)), "utf-8")
    return path


def word_for_word(sources, targets, links):
    """Keeps the source's tree and order, and gives each word its commonest translation."""
    lemmas, forms = defaultdict(Counter), defaultdict(Counter)
    for source, target, line in zip(sources, targets, links, strict=True):
        for i, j in parse_links(line):
            lemmas[source.predicates[i]][target.predicates[j]] += 1
            forms[source.forms[i].lower()][target.forms[j].lower()] += 1

    def commonest(counts, words):
        return [counts[word].most_common(1)[0][0] if word in counts else word for word in words]

    def translate(tree):
        words = commonest(forms, [form.lower() for form in tree.forms])
        predicates = commonest(lemmas, tree.predicates)
        return replace(tree, predicates=predicates, forms=words, text=" ".join(words))

    return translate


def nearest_sentence(sources, targets):
    """Copies the translation of the first sentence with the best Jaccard overlap of lemmas."""

    def bag(tree):
        counts = Counter(lemma.lower() for lemma in tree.predicates)
        return {(lemma, n) for lemma, count in counts.items() for n in range(count)}

    bags = list(map(bag, sources))

    def translate(tree):
        own = bag(tree)
        overlaps = [(both := len(own & other)) / (len(own) + len(other) - both) for other in bags]
        return targets[overlaps.index(max(overlaps))]

    return translate


def shuffled(graphs):
    """The trees without their forms, and with their words in a random order."""
    draw = random.Random(0)
    for graph in graphs:
        order = draw.sample(range(len(graph.heads)), len(graph.heads))
        places = {node: place for place, node in enumerate(order)} | {NO_HEAD: NO_HEAD}
        yield Graph.of(
            [graph.predicates[node] for node in order],
            [places[graph.heads[node]] for node in order],
            [graph.relations[node] for node in order],
            [graph.features[node] for node in order],
        )


def long_sentence(graphs, words):
    """Sentences joined below the first one's top, until there are so many words."""
    lemmas, heads, relations, features, forms = [], [], [], [], []
    for graph in graphs:
        if (start := len(heads)) >= words:
            break
        above = heads.index(NO_HEAD) if start else NO_HEAD
        heads += [above if head == NO_HEAD else start + head for head in graph.heads]
        lemmas += graph.predicates
        relations += graph.relations
        features += graph.features
        forms += graph.forms
    return replace(Graph.of(lemmas, heads, relations, features), forms=forms)


def with_unknown_words(graph):
    draw = random.Random(0)
    words = ["".join(draw.choices("qxzjv", k=7)) for _ in graph.heads]
    return replace(graph, predicates=words, forms=words, text=None)

"""The words of a graph, and the n-grams along its paths from the top."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Iterator

from packedfmt.structures.graph import NO_HEAD, Graph
from packedfmt.structures.reading_options import PUNCTUATION, ReadingOptions

from .arpa import END, MAX_ORDER, START, Ngram

# Other tools end a word at white space or NUL, and terminals obey the other controls.
_SEPARATOR = re.compile(r"[\s\x00-\x1f\x7f-\x9f]")
_MARKER = re.compile(r"\\*<(?:/?s|unk)>")
_CONJUNCTION_FEATURES = ("coord-form", "coord")


def model_word(predicate: str) -> str:
    r"""Spell a predicate as models do.

    Args:
        predicate: A lemma, as a graph has it.

    Returns:
        It in lower case, with `_` for white space. A backslash keeps a word from being taken for
        a marker.

    Examples:
        >>> print(model_word("New York"), model_word("<s>"))
        new_york \<s>
    """
    word = _SEPARATOR.sub("_", predicate.lower()) or "_"
    return f"\\{word}" if _MARKER.fullmatch(word) else word


def node_word(predicate: str | None, features: Iterable[tuple[str, str]] = ()) -> str | None:
    """A node's word: its predicate or else its conjunction. Paths pass over a node with neither.

    >>> node_word(None, [("coord", "+_"), ("coord-form", "and")]), node_word(None)
    ('and', None)
    """
    if predicate is not None:
        return model_word(predicate)
    values = dict(features)
    for name in _CONJUNCTION_FEATURES:
        # COORD is the conjunction in some grammars, and only a flag in others.
        if values.get(name, "").strip("+-_"):
            return model_word(values[name])
    return None


def count_ngrams(
    graphs: Iterable[Graph],
    order: int = 3,
    *,
    options: ReadingOptions | None = None,
    end_markers: bool = True,
) -> Counter[Ngram]:
    """Count the n-grams on the paths down from each graph's top. One that paths share counts once.

    Args:
        graphs: The sentences, as `open_trees(path).graphs()` gives them.
        order: The most words in an n-gram, from 1 to 32.
        options: The `Options` of induction, of which only `punctuation` matters here.
        end_markers: Whether `END` stands below each leaf.

    Returns:
        How often each n-gram of up to `order` words occurs. The highest word is first.

    Raises:
        ValueError: `order` is out of range.

    Examples:
        >>> from packedfmt.induction import Graph
        >>> graph = Graph.of(["dog", "bark"], [1, -1], ["nsubj", "root"])
        >>> count_ngrams([graph])["<s>", "bark", "dog"]
        1
    """
    check_order(order)
    counts: Counter[Ngram] = Counter()
    for graph in graphs:
        counts[START,] += 1
        counts.update(
            ngram[start:]
            for ngram in predictions(graph, order, options)
            if end_markers or ngram[-1] != END
            for start in range(len(ngram))
        )
    return counts


def predictions(graph: Graph, order: int, options: ReadingOptions | None = None) -> Iterator[Ngram]:
    """Each word and end marker, after as many of the words above it as `order` has room for."""
    paths: list[Ngram] = []
    for word, above in zip(*word_tree(graph, options), strict=True):
        paths.append((*(paths[above] if above >= 0 else (START,)), word or END)[-order:])
        yield paths[-1]


def word_tree(
    graph: Graph, options: ReadingOptions | None = None, end_markers: bool = True
) -> tuple[list[str | None], list[int]]:
    """The words, top first, and the position of the one above each, or -1. None is an end."""
    words: list[str | None] = []
    above: list[int] = []
    # A path is known by its last node that has a word.
    path_at = {NO_HEAD: -1}
    nodes = graph.words(options.punctuation if options else PUNCTUATION)
    for node, head in _depth_first(graph, nodes):
        word = node_word(graph.predicates[node], graph.features[node])
        path_at[node] = path_at[head] if word is None else len(words)
        if word is not None:
            words.append(word)
            above.append(path_at[head])
    if end_markers:
        leaves = sorted(set(range(-1, len(words))).difference(above))
        words += [None] * len(leaves)
        above += leaves
    return words, above


def check_order(order: int) -> None:
    if not 1 <= order <= MAX_ORDER:
        raise ValueError(f"the order is {order}, but must be from 1 to {MAX_ORDER}")


def _depth_first(graph: Graph, nodes: list[int]) -> Iterator[tuple[int, int]]:
    """Each of `nodes`, top first, with the head from which a depth-first walk first reaches it."""
    if not graph.extra_edges:
        yield from ((node, graph.heads[node]) for node in nodes)
        return
    further: dict[int, list[int]] = {}
    shared = set()
    for head, _, dependent in graph.extra_edges:
        if head != graph.heads[dependent]:
            further.setdefault(head, []).append(dependent)
            shared.add(dependent)
    unseen = set(nodes)
    waiting = [(nodes[0], NO_HEAD)]
    while waiting:
        node, head = waiting.pop()
        if node in unseen:
            unseen.remove(node)
            yield node, head
            # Shared dependents go first, so a subject stays with the higher verb in any word order.
            below = sorted(graph.dependents[node], key=lambda dependent: dependent not in shared)
            below += sorted(further.get(node, ()))
            waiting += [(dependent, node) for dependent in reversed(below)]

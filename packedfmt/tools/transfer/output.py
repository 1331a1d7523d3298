"""Translations as lines of text, or as CoNLL-U with comments on how each came about."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from packedfmt.converters.conllu.writing import format_tree, one_line
from packedfmt.structures.graph import NO_HEAD, Graph

from .decoding import Translation


class ServedRule(NamedTuple):
    """A `UsedRule` as a server sends it, with the rule's canonical line."""

    position: int
    pack_id: str
    rule: str
    node: int
    exact: bool


class ServedTranslation(NamedTuple):
    """A `Translation` as a server sends it."""

    tree: Graph
    score: float
    features: Mapping[str, float]
    rules: tuple[ServedRule, ...]
    backed_off: tuple[tuple[int, str], ...]


AnyTranslation = Translation | ServedTranslation


def format_translations(
    source: Graph, name: str, translations: Sequence[AnyTranslation], *, ranked: bool, brief: bool
) -> str:
    """One sentence's translations. If `ranked`, their ids are `name` with `.1`, `.2` and so on."""
    texts = []
    for rank, translation in enumerate(translations, 1):
        comments = [("source_sent_id", name), ("rank", str(rank))] if ranked else []
        comments.append(("score", _number(translation.score)))
        if not brief:
            comments += _derivation(source, translation)
        texts.append(format_tree(translation.tree, f"{name}.{rank}" if ranked else name, comments))
    return "".join(texts)


def format_lines(name: str, translations: Sequence[AnyTranslation], *, ranked: bool) -> str:
    """A line for each translation or, for none, one without text.

    If `ranked`, a line has three columns: `name`, the score and the text.
    """
    rows = [(_number(found.score), one_line(found.tree.text or "")) for found in translations]
    return "".join(
        f"{name}\t{score}\t{text}\n" if ranked else f"{text}\n"
        for score, text in rows or [("", "")]
    )


def format_skipped(name: str, *, ranked: bool) -> str:
    """What keeps the place of a sentence that was skipped: one word without a lemma."""
    comments = [("source_sent_id", name), ("rank", "1")] if ranked else []
    tree = Graph.of([None], [NO_HEAD], ["root"])
    return format_tree(tree, f"{name}.1" if ranked else name, [*comments, ("skipped", "yes")])


def _derivation(source: Graph, translation: AnyTranslation) -> Iterator[tuple[str, str]]:
    """Comments are numbered, as readers keep only one of each name."""
    names = source.link_names()

    def word(node: int) -> str:
        # CoNLL-U counts from 1. Other formats have their own numbers.
        number = names[node] + (source.names is None)
        return f"word {number} ({source.predicates[node] or '_'})"

    values = sorted(translation.features.items())
    if shown := " ".join(f"{name}={_number(value)}" for name, value in values if value):
        yield "features", shown
    for number, (position, pack_id, rule, node, exact) in enumerate(translation.rules, 1):
        how = "from" if exact else "adapted from"
        origin = f"{word(node)}, {how} pack {position} ({pack_id})"
        yield f"rule_{number}", f"{rule} % {origin}"
    for number, (node, kind) in enumerate(translation.backed_off, 1):
        yield f"backoff_{number}", f"{kind}: {word(node)}"


def _number(value: float) -> str:
    return f"{value:z.4f}".rstrip("0").rstrip(".")

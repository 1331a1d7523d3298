"""Trees as CoNLL-U. Rules may hold any string, so each column keeps only what it can carry."""

from __future__ import annotations

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable

from packedfmt.structures.graph import NO_HEAD, Features, Graph

from .tokens import WrittenToken, written_tokens

# Controls, changes of writing direction, surrogates and the byte-order mark.
_CONTROLS = r"\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufeff"
_GAP = re.compile(rf"[\s{_CONTROLS}]+")
_CONTROL = re.compile(rf"[{_CONTROLS}]")
_NOT_IN_FEATURE = re.compile(r"[|=]")


class SentenceIds:
    """Hands out ids that differ from all earlier ones.

    >>> ids = SentenceIds()
    >>> ids.unique("a b"), ids.unique("a b")
    ('a_b', 'a_b-2')
    """

    def __init__(self) -> None:
        self._uses: dict[str, int] = {}

    def unique(self, wanted: str) -> str:
        name = stem = _token(wanted) or "_"
        while name in self._uses:
            self._uses[stem] += 1
            name = f"{stem}-{self._uses[stem]}"
        self._uses[name] = 1
        return name


def format_tree(tree: Graph, sentence_id: str, comments: Iterable[tuple[str, str]] = ()) -> str:
    """A sentence with its closing blank line. Words keep their order.

    FORM is the lemma if the tree has no `forms`. If it has `text`, each FORM is spelt as there,
    with the multiword tokens and the `SpaceAfter=No` that give back that text.
    """
    lemmas = [one_line(predicate or "") or "_" for predicate in tree.predicates]
    given = zip(tree.forms or lemmas, lemmas, strict=True)
    forms = [one_line(form) or lemma for form, lemma in given]
    tokens = written_tokens(forms, one_line(tree.text or "") or " ".join(forms))
    relations = [
        "root" if head == NO_HEAD else _relation(relation)
        for head, relation in zip(tree.heads, tree.relations, strict=True)
    ]
    # UD wants DEPS in all of a file's sentences or in none, and later ones are not yet known.
    edges = [{edge} for edge in zip(tree.heads, relations, strict=True)]
    for head, relation, dependent in tree.extra_edges:
        if head != dependent:  # DEPS allows cycles, but no loops.
            edges[dependent].add((head, _relation(relation)))

    lines = [f"# sent_id = {sentence_id}", f"# text = {_text(tokens)}"]
    lines += (f"# {name} = {_comment(value)}" for name, value in comments)
    for written, words, space_after in tokens:
        misc = "_" if space_after else "SpaceAfter=No"
        if len(words) > 1:
            lines.append("\t".join([f"{words.start + 1}-{words.stop}", written, *"_" * 7, misc]))
        for node in words:
            form, own = (written, misc) if len(words) == 1 else (forms[node], "_")
            tag, features = _tag_and_features(tree.features[node])
            deps = "|".join(f"{head + 1}:{relation}" for head, relation in sorted(edges[node]))
            word = f"{node + 1}\t{form}\t{lemmas[node]}\t{tag}\t_\t{features}"
            lines.append(f"{word}\t{tree.heads[node] + 1}\t{relations[node]}\t{deps}\t{own}")
    return "\n".join([*lines, "", ""])


def _text(tokens: Iterable[WrittenToken]) -> str:
    return "".join(token.text + " " * token.space_after for token in tokens).rstrip(" ")


def one_line(text: str) -> str:
    """The text in NFC, with one space for each run of spaces and controls."""
    return unicodedata.normalize("NFC", _GAP.sub(" ", text).strip())


def _token(text: str) -> str:
    return one_line(text).replace(" ", "_")


def _comment(text: str) -> str:
    """Spaces stay, and controls are spelled as in a quoted atom, so a rule stays that rule."""
    return unicodedata.normalize("NFC", _CONTROL.sub(lambda c: f"\\x{ord(c[0]):x}\\", text).strip())


def _relation(text: str) -> str:
    """The relation of a word that has a head."""
    name = _token(text).replace("|", "_")
    return "dep" if name.partition(":")[0] in ("", "_", "root") else name


def _tag_and_features(features: Features) -> tuple[str, str]:
    tags = (_token(value) for name, value in features if name == "upos")
    tag = next((tag for tag in tags if tag not in ("", "_")), "X")
    values: defaultdict[str, set[str]] = defaultdict(set)
    for name, value in features:
        if name != "upos":
            own = values[_feature_part(name)]
            own.update(map(_feature_part, value.split(",")))
    columns = (f"{name}={','.join(_sorted(own))}" for name, own in values.items())
    return tag, "|".join(_sorted(columns)) or "_"


def _feature_part(text: str) -> str:
    # A leading combining mark could fuse with the `=` before it.
    part = _NOT_IN_FEATURE.sub("_", _token(text))
    return f"_{part}" if not part or unicodedata.combining(part[0]) else part


def _sorted(items: Iterable[str]) -> list[str]:
    return sorted(items, key=lambda item: (item.lower(), item))

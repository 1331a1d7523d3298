"""A feature specification, and an elicitation corpus that keeps to it."""

from __future__ import annotations

import os
import re
import unicodedata
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from packedfmt._base.errors import PackedError, excerpt, over_limit

from .tables import bad_table, open_table, split_values

#: The values of a feature whose name ends so are the roles of participants or clauses.
ROLES = "-function"
_MAX_BRACKETS = 1000
_TOKEN = re.compile(r"[()]|[^\s()]+")
_SPEC_COLUMNS = {
    "feature": ("feature name", "name"),
    "values": ("value", "feature value", "feature values"),
}
_CORPUS_COLUMNS = {
    "target": ("target language",),
    "cluster": ("lexical cluster",),
    "features": ("feature structure",),
}

Spec = Mapping[str, Sequence[str]]
#: Roles from the outside in, each with its number among the like roles beside it.
Place = tuple[tuple[str, int], ...]
Structure = frozenset[tuple[Place, str, str]]


class ElicitedSentence(NamedTuple):
    target: str
    lexical_cluster: str
    structure: Structure


def read_spec(path: str | os.PathLike[str]) -> Spec:
    spec: dict[str, list[str]] = {}
    with open_table(path, _SPEC_COLUMNS, needs_header=True) as (rows, _):
        for line, cells in rows:
            feature, cell = map(_composed, cells)
            values = split_values(feature, cell, line)
            if feature in spec:
                raise bad_table(f"the feature {excerpt(feature)} has a row already", line)
            if len(set(values)) < len(values):
                raise bad_table(f"{excerpt(feature)} lists a value twice", line)
            spec[feature] = values
        if not spec:
            raise bad_table("holds no feature")
    return spec


def read_corpus(path: str | os.PathLike[str], spec: Spec) -> list[ElicitedSentence]:
    """The sentences that have a translation."""
    roles = {role for feature in spec if feature.endswith(ROLES) for role in spec[feature]}
    sentences = []
    spellings: dict[str, str] = {}
    with open_table(path, _CORPUS_COLUMNS, needs_header=True) as (rows, _):
        for line, cells in rows:
            target, cluster, features = map(_composed, cells)
            if not (cluster and features):
                raise bad_table("a sentence needs a lexical cluster and a feature structure", line)
            # A slip in a label would silently keep the sentence out of all its pairs.
            plain = unicodedata.normalize("NFKC", cluster).casefold().rstrip(".")
            if (first := spellings.setdefault(plain, cluster)) != cluster:
                cause = f"the lexical cluster {excerpt(cluster)} is nearly {excerpt(first)}"
                raise bad_table(f"{cause}; spell them alike, or further apart", line)
            try:
                structure = _structure(features, spec, roles)
            except PackedError as error:
                raise error.locate(line=line) from None
            if target:
                sentences.append(ElicitedSentence(target, cluster, structure))
        if not sentences:
            raise bad_table("holds no translated sentence")
    return sentences


def _composed(text: str) -> str:
    return unicodedata.normalize("NFC", text)


def _structure(text: str, spec: Spec, roles: set[str]) -> Structure:
    """`((act (np-num sg)) (c-ten past))` as a set of places, features and values."""
    if text.count("(") > _MAX_BRACKETS:
        raise over_limit("brackets in a feature structure", text.count("("), _MAX_BRACKETS)
    tokens = _TOKEN.findall(text)
    if tokens[0] != "(" or tokens.count("(") != tokens.count(")"):
        raise _bad(f"{excerpt(text)} is not a feature structure in matching brackets")
    values: dict[tuple[Place, str], str] = {}
    used: Counter[tuple[Place, str]] = Counter()
    place: Place = ()
    at = 1
    while tokens[at] != ")" or place:
        if tokens[at] == ")":
            place, at = place[:-1], at + 1
            continue
        opening, name, value, closing = [*tokens[at : at + 4], ")", ")"][:4]
        if opening != "(" or name in "()" or (value not in "()" and closing != ")"):
            rest = excerpt(" ".join(tokens[at:]))
            raise _bad(f"expected (feature value) or (role (feature value) ...) at {rest}")
        if value in "()":
            if name not in roles and (roles or name in spec):
                raise _bad(f"{excerpt(name)} has no value, and is no role of the specification")
            used[place, name] += 1
            place, at = (*place, (name, used[place, name])), at + 2
            # That there is such a participant is a difference, even if it has no features.
            values[place, ""] = ""
        else:
            _check_value(name, value, spec)
            if (place, name) in values:
                raise _bad(f"{excerpt(name)} is given twice in one place")
            values[place, name] = value
            at += 4
    if rest := " ".join(tokens[at + 1 :]):
        raise _bad(f"{excerpt(rest)} follows the end of the feature structure")
    return frozenset((place, name, value) for (place, name), value in values.items())


def _check_value(feature: str, value: str, spec: Spec) -> None:
    if feature not in spec:
        raise _bad(f"the specification has no feature {excerpt(feature)}")
    if value not in spec[feature]:
        known = excerpt(", ".join(spec[feature]))
        raise _bad(f"{excerpt(value)} is not among the values of {excerpt(feature)}: {known}")


def _bad(cause: str) -> PackedError:
    return PackedError("bad-feature-structure", cause)

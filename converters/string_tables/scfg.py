"""The lines of the synchronous grammars of cdec, Joshua and Thrax.

[label] ||| source ||| target ||| features ||| alignment
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from functools import lru_cache

from packedfmt._base.errors import PackedError, excerpt
from packedfmt.core.model.remarks import SCORE
from packedfmt.structures.string_rules import ALIGNMENT

from . import layout
from .lines import (
    TableLine,
    are_scores,
    bad_line,
    joined,
    kept_field,
    points_of,
    points_within,
    split_end,
)
from .reading import commonest
from .scfg_sides import USUAL_VARIABLES, ScfgSides, is_bracketed, variable_style
from .scores import COUNTS, UNNAMED, as_cost, finite, is_reserved, probabilities_among, required
from .words import BOUNDARIES, GLUE, JOSHUA_ESCAPES, MOSES_ESCAPES, escapes_in_use, tokens_of

# Notes, each as it is spelt. The indent is a level of cdec's coarse-to-fine parsing.
_INDENT, _FURTHER = "scfg:indent", "scfg:further-fields"
#: An option, set if the grammar spells out the names that cdec gives to bare features.
_ALL_NAMED = "scfg:all-named"
#: Before the name of a feature that would else be taken for a probability or a count.
_FOREIGN = "scfg:"

# Bars that touch a word are part of it.
_SEPARATOR = re.compile(r"\|\|\|(?<![^ ]\|\|\|)(?![^ ])")
_CDEC_NUMBER = re.compile(r"[-+]?[0-9]+(\.[0-9]*)?([eE][-+]?[0-9]+)?")
_FEATURE_NAME = re.compile(r"[^ \t\r\n\0=;]+")
# cdec's limit.
_MAX_UNNAMED = 100


class ScfgReader:
    def __init__(self, sample: list[str]) -> None:
        parts = [split_end(line.replace("\t", " ")) for line in sample]
        rows = [list(map(tokens_of, _SEPARATOR.split(line))) for line, _ in parts]
        rows = [row for row in rows if len(row) > 2]
        styles = filter(None, (variable_style(row[1], row[2]) for row in rows))
        words = (t for row in rows for side in row[1:3] for t in side if not is_bracketed(t))
        escapes, _ = escapes_in_use(words, [MOSES_ESCAPES, JOSHUA_ESCAPES])
        self._end = commonest(end for _, end in parts)
        self._all_named = 2 * sum(f" {UNNAMED}0=" in line for line in sample) > len(sample)
        options = {
            layout.SCFG_VARIABLES: commonest(styles, USUAL_VARIABLES),
            layout.SCFG_ESCAPES_USED: " ".join(escapes),
            layout.SCFG_END: self._end,
            _ALL_NAMED: "yes" * self._all_named,
        }
        self.options = {name: value for name, value in options.items() if value}
        self._sides = ScfgSides(self.options)

    def columns(self, sample: Sequence[TableLine]) -> Iterable[str]:
        """A named feature that some lines lack is sparse, and no column."""
        names = dict.fromkeys(name for line in sample for name in line.scores)
        return [n for n in names if n.startswith(UNNAMED) or all(n in r.scores for r in sample)]

    def parse(self, line: str) -> TableLine | None:
        if line[0] == "#":
            return None
        body, end = split_end(line.replace("\t", " "))
        fields = _SEPARATOR.split(body, 5)
        if len(fields) + end.count("|||") < 3:
            raise bad_line("a line needs three fields: [label] ||| source ||| target")
        fields += [""] * (6 - len(fields))
        label, left, right, features, alignment, further = fields
        notes = {}
        if alignment := alignment.strip(" "):
            points_of(alignment)
            notes[ALIGNMENT] = alignment
        label, source, target = label.strip(" "), tokens_of(left), tokens_of(right)
        self._sides.meanings.saw_unusual = False
        rule = self._sides.rule(label, source, target)
        if self._sides.meanings.saw_unusual:
            if not BOUNDARIES.isdisjoint(source + target):
                notes[GLUE] = "yes"
            spelt = [label, " ".join(source), " ".join(target)]
            if self._sides.fields(rule, GLUE in notes) != spelt:
                notes[layout.SCFG_SIDES] = " ||| ".join(spelt)
        if not self._all_named and are_scores(features):
            values = features.split()
            scores = dict(zip(_unnamed(len(values)), values, strict=True))
        else:
            scores = _features(features)
            if _feature_tokens(scores.items(), self._all_named) != tokens_of(features):
                notes[layout.SCFG_FEATURES] = features.strip(" ")
        if further:
            notes[_FURTHER] = further.strip(" ")
        if body[:1] == " ":
            notes[_INDENT] = line[: len(body) - len(body.lstrip(" "))]
        if end != self._end:
            notes[layout.SCFG_END] = end
        return TableLine(rule, scores, notes)


class ScfgWriter:
    NOTES = frozenset({_INDENT, _FURTHER})

    def __init__(self, options: Mapping[str, str], columns: Sequence[str]) -> None:
        self._sides = ScfgSides(options)
        self._end, self._all_named = options.get(layout.SCFG_END, ""), _ALL_NAMED in options
        #: Whether the set was read from such a grammar, and so goes back as it was.
        self._is_own = layout.SCFG_VARIABLES in options
        self._probabilities = probabilities_among(columns)
        self._not_named = {*self._probabilities, *COUNTS}
        self._drops_counts = False
        self._has_unfit_numbers = False

    def text(self, line: TableLine) -> str:
        rule, scores, notes = line
        if not self._is_own:
            self._sides.check_limits(rule)
            points_within(line)
        points_of(alignment := notes.get(ALIGNMENT, ""))
        fields = [
            *(self._as_spelt(line) or self._sides.fields(rule, GLUE in notes)),
            self._features(scores, kept_field(notes, layout.SCFG_FEATURES)),
            alignment,
            kept_field(notes, _FURTHER, is_last=True),
        ]
        if (indent := notes.get(_INDENT, "")).strip(" \t"):
            raise bad_line(f"a line cannot start with {excerpt(indent)}")
        self._drops_counts |= COUNTS[0] in scores
        return indent + joined(
            fields, 1 if self._is_own else 3, notes.get(layout.SCFG_END, self._end)
        )

    def warnings(self) -> Iterable[str]:
        if self._drops_counts:
            yield "a grammar has no place for the counts of a Moses table"
        if self._has_unfit_numbers:
            yield "the grammar keeps its numbers such as inf or .5, on which cdec aborts"

    def _features(self, scores: Mapping[str, str], spelt: str) -> str:
        costs = [as_cost(name, required(scores, name)) for name in self._probabilities]
        features = [*zip(_unnamed(len(costs)), costs, strict=True)]
        features += [
            (name, value if _CDEC_NUMBER.fullmatch(value) else self._respelt(name, value))
            for name, value in scores.items()
            if name not in self._not_named
        ]
        if spelt:
            with suppress(PackedError):
                if list(_features(spelt).items()) == features:
                    return spelt
        all_named = self._all_named or (len(features) > _MAX_UNNAMED and not self._is_own)
        return " ".join(_feature_tokens(features, all_named))

    def _respelt(self, name: str, value: str) -> str:
        self._has_unfit_numbers |= self._is_own
        return value if self._is_own else repr(finite(name, value))

    def _as_spelt(self, line: TableLine) -> list[str] | None:
        """The sides as they were read, unless the rule is no longer what they say."""
        if layout.SCFG_SIDES in line.notes:
            with suppress(PackedError, ValueError):
                spelt = _SEPARATOR.split(kept_field(line.notes, layout.SCFG_SIDES, is_last=True))
                (label,), source, target = map(tokens_of, spelt)
                if self._sides.rule(label, source, target) == line.rule:
                    return [label, " ".join(source), " ".join(target)]
        return None


@lru_cache(maxsize=64)
def _unnamed(count: int) -> tuple[str, ...]:
    return tuple(f"{UNNAMED}{place}" for place in range(count))


def _features(field: str) -> dict[str, str]:
    scores: dict[str, str] = {}
    for place, token in enumerate(tokens_of(field.replace(";", " "))):
        name, sign, value = token.rpartition("=")
        if not SCORE.fullmatch(value) or (sign and not name):
            raise bad_line(f"the feature {excerpt(token)} is neither a number nor Name=number")
        name = _score_name(name) if name else f"{UNNAMED}{place}"
        if name in scores:
            raise bad_line(f"the feature {excerpt(name)} is given twice")
        scores[name] = value
    return scores


@lru_cache(maxsize=2**12)
def _score_name(feature: str) -> str:
    return _FOREIGN + feature if is_reserved(feature) or feature.startswith(_FOREIGN) else feature


@lru_cache(maxsize=2**12)
def _feature_name(score: str) -> str:
    if not _FEATURE_NAME.fullmatch(name := score.removeprefix(_FOREIGN)):
        cause = f"a feature's name holds no space, '=' or ';', so {excerpt(name)} cannot be one"
        raise PackedError("bad-score", cause)
    return name


def _feature_tokens(scores: Iterable[tuple[str, str]], all_named: bool) -> list[str]:
    return [
        value if not all_named and name == f"{UNNAMED}{place}" else f"{_feature_name(name)}={value}"
        for place, (name, value) in enumerate(scores)
    ]

"""The lines of Moses's phrase tables and rule tables.

source ||| target ||| scores ||| alignment ||| counts ||| sparse features ||| properties
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from functools import lru_cache

from packedfmt._base.errors import PackedError, excerpt
from packedfmt.core.model.remarks import SCORE
from packedfmt.structures.string_rules import (
    ALIGNMENT,
    PLAIN_LABEL,
    Nonterminal,
    StringRule,
    StringToken,
)

from . import layout
from .lines import (
    Point,
    TableLine,
    TokenCache,
    are_scores,
    bad_line,
    joined,
    kept_field,
    points_of,
    points_within,
    split_end,
    variable_places,
)
from .reading import commonest
from .scores import (
    COUNTS,
    as_probability,
    finite,
    is_reserved,
    probabilities_among,
    probability,
    probability_names,
    required,
)
from .words import (
    BOUNDARIES,
    GLUE,
    MOSES_ESCAPES,
    TABLE_ESCAPES,
    WordSpelling,
    check_token,
    escapes_in_use,
    tokens_of,
)

# Notes, for the fields that are no scores.
_COUNTS, _SPARSE, _PROPERTIES = "moses:counts", "moses:sparse", "moses:properties"

_LABEL = re.compile(r"\[([^\[\]]+)\]")
_VARIABLE = re.compile(_LABEL.pattern * 2)

#: A word, or a variable's two labels.
_Meaning = str | tuple[str, str]


class MosesSides:
    """The first two fields of a line, both ways."""

    def __init__(self, options: Mapping[str, str]) -> None:
        self.has_labels = options.get(layout.MOSES_TABLE) != layout.PHRASES
        self._words = WordSpelling(MOSES_ESCAPES, layout.moses_escapes(options), self._is_plain)
        self._token = lru_cache(2**16)(self._words.token)
        self._labels = WordSpelling(TABLE_ESCAPES, TABLE_ESCAPES, bool)
        self._label_token = lru_cache(2**12)(self._spelt_label)
        self.meanings = TokenCache(self._meaning)
        self._left_hand_labels = TokenCache(self._left_hand_label)

    def rule(self, source: list[str], target: list[str], points: Sequence[Point]) -> StringRule:
        meaning = self.meanings.__getitem__
        if not self.has_labels:
            phrases = tuple(map(meaning, source)), tuple(map(meaning, target))
            return StringRule(PLAIN_LABEL, PLAIN_LABEL, *phrases)  # type: ignore[arg-type]
        if not (source and target):
            raise bad_line("a side is empty, but in this table each ends in a label such as [X]")
        labels = self._left_hand_labels[source[-1]], self._left_hand_labels[target[-1]]
        sides = list(map(meaning, source[:-1])), list(map(meaning, target[:-1]))
        return StringRule(*labels, *self._linked(*sides, points))

    def fields(self, rule: StringRule, is_glue: bool) -> list[str]:
        sides = rule.source, rule.target
        sources, targets = ({t.link: t.label for t in s if not isinstance(t, str)} for s in sides)
        label = self._label_token
        variables = {link: label(sources[link]) + label(targets[link]) for link in sources}
        if not self.has_labels and (variables or {*rule[:2]} != {PLAIN_LABEL}):
            cause = "the set is a phrase table, which has no place for variables or labels"
            raise PackedError("not-string-rule", cause)
        fields = []
        for side, own in zip(sides, rule[:2], strict=True):
            tokens = [
                variables[token.link]
                if not isinstance(token, str)
                else token
                if is_glue and token in BOUNDARIES
                else self._token(token)
                for token in side
            ]
            fields.append(" ".join([*tokens, label(own)] if self.has_labels else tokens))
        return fields

    def _linked(
        self, source: list[_Meaning], target: list[_Meaning], points: Sequence[Point]
    ) -> tuple[tuple[StringToken, ...], tuple[StringToken, ...]]:
        """Variables have no numbers: only the alignment links them."""
        left = {i: token for i, token in enumerate(source) if not isinstance(token, str)}
        right = {j: token for j, token in enumerate(target) if not isinstance(token, str)}
        new_source: list[StringToken] = source  # type: ignore[assignment]
        new_target: list[StringToken] = target  # type: ignore[assignment]
        if left or right:
            links = sorted({(i, j) for i, j in points if i in left and j in right})
            if [i for i, _ in links] != [*left] or sorted(j for _, j in links) != [*right]:
                raise bad_line("the alignment does not link the variables one to one")
            for link, (i, j) in enumerate(links, 1):
                new_source[i] = Nonterminal(left[i][0], link)
                new_target[j] = Nonterminal(right[j][1], link)
                self.meanings.saw_unusual |= left[i] != right[j]
        return tuple(new_source), tuple(new_target)

    def _is_plain(self, token: str) -> bool:
        is_bracketed = token.startswith("[") and token.endswith("]")
        return "|||" not in token and not (self.has_labels and is_bracketed)

    def _meaning(self, token: str) -> tuple[_Meaning, bool]:
        if self.has_labels and (variable := _VARIABLE.fullmatch(token)):
            source, target = map(self._labels.word, variable.groups())
            return (source, target), self._label_token(source) + self._label_token(target) == token
        word = self._words.word(token)
        return word, self._words.token(word) == token

    def _left_hand_label(self, token: str) -> tuple[str, bool]:
        if not (found := _LABEL.fullmatch(token)):
            cause = f"a side ends in {excerpt(token)}, but in this table each ends in a label"
            raise bad_line(f"{cause} such as [X]")
        label = self._labels.word(found[1])
        is_usual = self._label_token(label) == token
        self.meanings.saw_unusual |= not is_usual
        return label, is_usual

    def _spelt_label(self, label: str) -> str:
        check_token(label, "label")
        return f"[{label.translate({ord(c): escape for escape, c in TABLE_ESCAPES.items()})}]"


class MosesReader:
    def __init__(self, sample: list[str]) -> None:
        parts = [split_end(line.replace("\t", " ")) for line in sample]
        rows = [list(map(tokens_of, line.split("|||"))) for line, _ in parts]
        rows = [row for row in rows if len(row) > 1]
        labelled = [len(s) > 1 and all(map(_ends_in_label, (s, t))) for s, t, *_ in rows]
        has_labels = 2 * sum(labelled) >= max(len(labelled), 1)
        tokens = [token for row in rows for side in row[:2] for token in side]
        words = (t for t in tokens if not (has_labels and t[0] == "[" and t[-1] == "]"))
        self._end = commonest(end for _, end in parts)
        self.options = {layout.MOSES_TABLE: layout.RULES if has_labels else layout.PHRASES}
        self.options |= layout.moses_escapes_option(*escapes_in_use(words, [MOSES_ESCAPES]))
        self.options |= {layout.MOSES_END: self._end} if self._end else {}
        self._sides = MosesSides(self.options)
        width = commonest((str(len(row[2])) for row in rows if len(row) > 2), "0")
        self._names = probability_names(int(width))

    def columns(self, sample: Sequence[TableLine]) -> Iterable[str]:
        return [*self._names, *(n for n in COUNTS if any(n in line.scores for line in sample))]

    def parse(self, line: str) -> TableLine:
        body, end = split_end(line.replace("\t", " "))
        fields = body.split("|||", 6)
        if len(fields) + end.count("|||") < 3:
            raise bad_line("a line needs three fields: source ||| target ||| scores")
        fields += [""] * (7 - len(fields))
        left, right, numbers, alignment, counts, sparse, properties = fields
        scores = self._probabilities(numbers)
        notes = {ALIGNMENT: alignment} if (alignment := alignment.strip(" ")) else {}
        source, target, sides = tokens_of(left), tokens_of(right), self._sides
        sides.meanings.saw_unusual = False
        rule = sides.rule(source, target, points_of(alignment))
        if sides.meanings.saw_unusual:
            if not BOUNDARIES.isdisjoint(source + target):
                notes[GLUE] = "yes"
            if sides.fields(rule, GLUE in notes) != (spelt := [" ".join(source), " ".join(target)]):
                notes[layout.MOSES_SIDES] = " ||| ".join(spelt)
        if counts := counts.strip(" "):
            if are_scores(counts) and len(values := counts.split()) <= len(COUNTS):
                scores.update(zip(COUNTS, values, strict=False))
            else:
                notes[_COUNTS] = counts
        if sparse := sparse.strip(" "):
            if features := _sparse_features(tokens_of(sparse)):
                scores |= features
            else:
                notes[_SPARSE] = sparse
        if properties:
            notes[_PROPERTIES] = properties.strip(" ")
        if end != self._end:
            notes[layout.MOSES_END] = end
        return TableLine(rule, scores, notes)

    def _probabilities(self, field: str) -> dict[str, str]:
        if not are_scores(field):
            stray = next(text for text in tokens_of(field) if not SCORE.fullmatch(text))
            cause = f"the third field has the scores, but {excerpt(stray)} is no number"
            if re.fullmatch(r"[0-9]+-[0-9]+|\([0-9,]*\)", stray):
                cause += (
                    "; an alignment before the scores is a layout that Moses itself has dropped"
                )
            raise bad_line(cause)
        if len(values := field.split()) != len(self._names):
            cause = f"the number of scores is {len(values)}, but {len(self._names)} in other lines"
            raise bad_line(cause)
        return dict(zip(self._names, values, strict=True))


class MosesWriter:
    NOTES = frozenset({_COUNTS, _SPARSE, _PROPERTIES})

    def __init__(self, options: Mapping[str, str], columns: Sequence[str]) -> None:
        self._sides = MosesSides(options)
        self._end = options.get(layout.MOSES_END, "")
        #: Whether the set was read from such a table, and so goes back as it was.
        self._is_own = layout.MOSES_TABLE in options
        self._probabilities = probabilities_among(columns)
        has_costs = not (self._probabilities or self._is_own)
        self._costs = [name for name in columns if has_costs and name not in COUNTS]
        self._not_sparse = {*self._probabilities, *self._costs, *COUNTS}
        self._has_negative_scores = False
        self._is_bar_ambiguous = layout.is_bar_ambiguous(options)

    def text(self, line: TableLine) -> str:
        rule, scores, notes = line
        if not (rule.source or self._is_own):
            raise PackedError("not-string-rule", "its source is empty, which no decoder takes")
        if self._is_bar_ambiguous:
            _check_no_bar(rule)
        alignment = self._alignment(line)
        counts = [scores[name] for name in COUNTS if name in scores]
        if not all(name in scores for name in COUNTS[: len(counts)]):
            counts = []  # They are known by their places.
        sparse = [
            self._sparse(n, value) for n, value in scores.items() if n not in self._not_sparse
        ]
        fields = [
            *(self._as_spelt(line, alignment) or self._sides.fields(rule, GLUE in notes)),
            " ".join(self._dense(scores)),
            alignment,
            " ".join(counts) or kept_field(notes, _COUNTS),
            " ".join(sparse) or kept_field(notes, _SPARSE),
            kept_field(notes, _PROPERTIES, is_last=True),
        ]
        # In a rule table, moses2 reads the alignment's field without a look whether it is there.
        least = 4 if self._sides.has_labels and not self._is_own else 1
        return joined(fields, least, notes.get(layout.MOSES_END, self._end))

    def warnings(self) -> Iterable[str]:
        if self._has_negative_scores:
            yield "the table has negative scores, as when it was read; Moses may crash on them"

    def _dense(self, scores: Mapping[str, str]) -> list[str]:
        if self._costs:
            return [as_probability(name, scores.get(name, "0")) for name in self._costs]
        values = [required(scores, name) for name in self._probabilities]
        if self._is_own:
            self._has_negative_scores |= any(v[0] == "-" and float(v) < 0 for v in values)
            return values
        for name, value in zip(self._probabilities, values, strict=True):
            probability(name, value)
        return values or ["1"]

    def _sparse(self, name: str, value: str) -> str:
        check_token(name, "score's name")
        if "|||" in name:
            raise bad_line(f"the score's name {excerpt(name)} holds a separator")
        if not self._is_own:
            finite(name, value)
        return f"{name} {value}"

    def _alignment(self, line: TableLine) -> str:
        """The rule's own, mended if it does not link just the variables that the rule links."""
        spelt = line.notes.get(ALIGNMENT, "")
        points = points_of(spelt) if self._is_own else points_within(line)
        if not self._sides.has_labels:
            return spelt
        left, right = variable_places(line.rule.source), variable_places(line.rule.target)
        links = {(left[link], right[link]) for link in left}
        sources, targets = {*left.values()}, {*right.values()}
        stray = {(i, j) for i, j in points if i in sources or j in targets} - links
        if self._is_own:
            stray = {(i, j) for i, j in stray if i in sources and j in targets}
        if not stray and links.issubset(points):
            return spelt
        return " ".join(f"{i}-{j}" for i, j in sorted({*points, *links} - stray))

    def _as_spelt(self, line: TableLine, alignment: str) -> list[str] | None:
        """The sides as they were read, unless the rule is no longer what they say."""
        if layout.MOSES_SIDES in line.notes:
            with suppress(PackedError, ValueError):
                source, target = kept_field(line.notes, layout.MOSES_SIDES, is_last=True).split(
                    "|||"
                )
                sides = tokens_of(source), tokens_of(target)
                if self._sides.rule(*sides, points_of(alignment)) == line.rule:
                    return list(map(" ".join, sides))
        return None


def _check_no_bar(rule: StringRule) -> None:
    for word in (*rule.source, *rule.target):
        if isinstance(word, str) and "|" in word:
            cause = (
                "the set joins tables with and without factors, "
                f"so the '|' in {excerpt(word)} may divide factors or be part of the word"
            )
            raise PackedError("not-string-rule", cause)


def _ends_in_label(tokens: list[str]) -> bool:
    return bool(tokens and _LABEL.fullmatch(tokens[-1]))


def _sparse_features(tokens: list[str]) -> dict[str, str] | None:
    """Names and values in turn, if the field is that."""
    features = dict(zip(tokens[::2], tokens[1::2], strict=False))
    are_pairs = 2 * len(features) == len(tokens) and all(map(SCORE.fullmatch, features.values()))
    return features if are_pairs and not any(map(is_reserved, features)) else None

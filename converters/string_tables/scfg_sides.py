"""The label, source and target of a line of a synchronous grammar, both ways."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from functools import lru_cache

from packedfmt._base.errors import PackedError, excerpt
from packedfmt.structures.string_rules import PLAIN_LABEL, Nonterminal, StringRule, StringToken

from . import layout
from .lines import TokenCache, bad_line
from .words import (
    BOUNDARIES,
    HYPHEN_ESCAPE,
    JOSHUA_ESCAPES,
    MOSES_ESCAPES,
    WordSpelling,
    check_token,
)

USUAL_VARIABLES = "[X,1] [X,1]"
# cdec's limits.
MAX_VARIABLES, MAX_TOKENS = 99, 200

_LEFT_HAND = re.compile(r"\[([^ \[\]]+)\]")
_NUMBERED = re.compile(r"\[([^\[\]]+),([1-9][0-9]{0,3})\]")
_NUMBER_ALONE = re.compile(r"\[([1-9][0-9]{0,3})\]")
_LABEL_ALONE = re.compile(r"\[([^\[\],]+)\]")
_LABEL_ESCAPES = str.maketrans({",": "COMMA", "[": "-LSB-", "]": "-RSB-"})


def is_bracketed(token: str) -> bool:
    """Whether one of the decoders would take the token for a variable."""
    return len(token) > 2 and token[0] == "[" and token[-1] == "]"


def variable_style(source: Sequence[str], target: Sequence[str]) -> str | None:
    """How a line spells its variables, if it has any."""
    if not any(map(is_bracketed, source)):
        return None
    left = "[X,1]" if any(map(_NUMBERED.fullmatch, source)) else "[X]"
    return f"{left} {'[X,1]' if any(map(_NUMBERED.fullmatch, target)) else '[1]'}"


class ScfgSides:
    def __init__(self, options: Mapping[str, str]) -> None:
        style = options.get(layout.SCFG_VARIABLES, USUAL_VARIABLES)
        self._numbers_source = not style.startswith("[X] ")
        self._labels_target = not style.endswith(" [1]")
        self._is_own = layout.SCFG_VARIABLES in options
        known = JOSHUA_ESCAPES | MOSES_ESCAPES | HYPHEN_ESCAPE
        self._words = WordSpelling(known, layout.scfg_escapes(options), _is_plain)
        self._token = lru_cache(2**16)(self._words.token)
        self.meanings = TokenCache(self._meaning)
        self._names: dict[tuple[str, str], str] = {}
        self._taken: set[str] = set()

    def rule(self, label: str, source: list[str], target: list[str]) -> StringRule:
        if not (found := _LEFT_HAND.fullmatch(label)):
            raise bad_line(f"the first field is {excerpt(label)}, and no label such as [X]")
        meaning = self.meanings.__getitem__
        left, right = list(map(meaning, source)), list(map(meaning, target))
        # Each variable of the source by its number as spelt, until the target has had it.
        waiting: dict[int, Nonterminal] = {}
        for i, token in enumerate(left):
            if not isinstance(token, str):
                link = len(waiting) + 1
                if token.link != link * self._numbers_source or not token.label:
                    self.meanings.saw_unusual = True
                if not token.label:
                    token = Nonterminal(str(token.link), 0)
                if (number := token.link or link) in waiting:
                    raise bad_line(f"the source has the variable {number} twice")
                if token.link != link:
                    token = Nonterminal(token.label, link)
                left[i] = waiting[number] = token
        for j, token in enumerate(right):
            if isinstance(token, str):
                continue
            if not token.link:  # In the target, cdec takes a label alone for a word.
                right[j], self.meanings.saw_unusual = self._words.word(target[j]), True
                continue
            if (partner := waiting.pop(token.link, None)) is None:
                raise bad_line(f"the target has {excerpt(target[j])} twice, or the source lacks it")
            right[j] = partner
            if token.label != partner.label * self._labels_target:
                self.meanings.saw_unusual = True
                right[j] = Nonterminal(token.label or partner.label, partner.link)
        if waiting:
            lone = excerpt(source[left.index(next(iter(waiting.values())))])
            cause = (
                f"the variable {lone} is not in the target; a word has -lsb- and -rsb- for [ and ]"
            )
            raise bad_line(cause)
        return StringRule(found[1], found[1], tuple(left), tuple(right))

    def fields(self, rule: StringRule, is_glue: bool) -> list[str]:
        targets = {t.link: t.label for t in rule.target if not isinstance(t, str)}
        sources = [t for t in rule.source if not isinstance(t, str)]
        names = {link: self._name(label, targets[link]) for label, link in sources}
        left = {n: f"[{x},{n}]" if self._numbers_source else f"[{x}]" for n, x in names.items()}
        right = {n: f"[{x},{n}]" if self._labels_target else f"[{n}]" for n, x in names.items()}
        return [
            f"[{self._name(rule.source_label, rule.target_label)}]",
            self._side(rule.source, left, is_glue),
            self._side(rule.target, right, is_glue),
        ]

    def check_limits(self, rule: StringRule) -> None:
        if not rule.source:
            cause = "its source is empty, which no decoder takes"
        elif (length := max(len(rule.source), len(rule.target))) > MAX_TOKENS:
            cause = f"a side has {length:,} tokens, but cdec takes at most {MAX_TOKENS}"
        elif (count := sum(not isinstance(t, str) for t in rule.source)) > MAX_VARIABLES:
            cause = f"it has {count:,} variables, but cdec takes at most {MAX_VARIABLES}"
        else:
            return
        raise PackedError("not-string-rule", cause)

    def _side(self, side: Sequence[StringToken], variables: dict[int, str], is_glue: bool) -> str:
        return " ".join(
            [
                variables[token.link]
                if not isinstance(token, str)
                else token
                if is_glue and token in BOUNDARIES
                else self._token(token)
                for token in side
            ]
        )

    def _name(self, source: str, target: str) -> str:
        """The one label that stands for a pair, and for no other pair in this grammar."""
        if (name := self._names.get((source, target))) is not None:
            return name
        check_token(source, "label")
        check_token(target, "label")
        telling = dict.fromkeys(label for label in (source, target) if label != PLAIN_LABEL)
        name = "_".join(telling) or PLAIN_LABEL
        if not (self._is_own and source == target and _LEFT_HAND.fullmatch(f"[{name}]")):
            name = name.translate(_LABEL_ESCAPES).replace("|||", "-PIPE-" * 3)
            while name in self._taken:
                name += "'"
        self._names[source, target] = name
        self._taken.add(name)
        return name

    def _meaning(self, token: str) -> tuple[StringToken, bool]:
        """A variable has an empty label, or the link 0, where its token leaves that out."""
        if found := _NUMBERED.fullmatch(token):
            return Nonterminal(found[1], int(found[2])), True
        if found := _NUMBER_ALONE.fullmatch(token):
            return Nonterminal("", int(found[1])), True
        if found := _LABEL_ALONE.fullmatch(token):
            return Nonterminal(found[1], 0), True
        word = self._words.word(token)
        return word, self._words.token(word) == token


def _is_plain(token: str) -> bool:
    return "|||" not in token and not is_bracketed(token)

"""How a table spells a word that would else be a separator, a variable or markup."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence

from packedfmt._base.errors import PackedError, excerpt

#: Of Moses's tokenizer: those that only its input needs, and those that its tables need.
MARKUP_ESCAPES = {"&amp;": "&", "&lt;": "<", "&gt;": ">", "&apos;": "'", "&quot;": '"'}
TABLE_ESCAPES = {"&#124;": "|", "&#91;": "[", "&#93;": "]"}
MOSES_ESCAPES = MARKUP_ESCAPES | TABLE_ESCAPES
JOSHUA_ESCAPES = {"-pipe-": "|", "-lsb-": "[", "-rsb-": "]"}
#: Ours, for the word that looks like one of Joshua's escapes.
HYPHEN_ESCAPE = {"&#45;": "-"}

BOUNDARIES = frozenset({"<s>", "</s>"})
#: The note of a rule in which those stand for the ends of the sentence, and are no words.
GLUE = "glue"

_UNWRITABLE = re.compile("[ \t\r\n\0]")


class WordSpelling:
    """Turns a table's tokens into words, and back.

    Args:
        known: Every escape of the format. A character's first is used where one is needed.
        usual: The escapes that this table uses even where they are not needed.
        is_plain: Whether the format takes a token for a word.
    """

    def __init__(
        self, known: Mapping[str, str], usual: Iterable[str], is_plain: Callable[[str], object]
    ) -> None:
        self._known, self._is_plain = known, is_plain
        self._escape = re.compile("|".join(known))
        chosen = {ord(known[escape]): escape for escape in usual if escape in known}
        spare = {ord(character): escape for escape, character in reversed([*known.items()])}
        self._attempts = [
            {code: spare[code] for code in map(ord, more) if code in spare} | chosen
            for more in ("", "[]", "|", "&", "-", "[]|&-")
        ]

    def word(self, token: str) -> str:
        return self._escape.sub(lambda found: self._known[found[0]], token)

    def token(self, word: str) -> str:
        """The least change to the table's usual spelling that reads back as the word."""
        if word.isalnum():
            return word
        check_token(word, "word")
        if word in BOUNDARIES:
            return word.replace("<", "&lt;").replace(">", "&gt;")
        tokens = map(word.translate, self._attempts)
        return next(t for t in tokens if self._is_plain(t) and self.word(t) == word)


def check_token(text: str, kind: str) -> None:
    if not text or _UNWRITABLE.search(text):
        fault = "holds a space, a line end or a NUL" if text else "is empty"
        cause = f"the {kind} {excerpt(text)} {fault}, and a table has no way to spell that"
        raise PackedError("not-string-rule", cause)


def tokens_of(field: str) -> list[str]:
    """Only the ASCII space divides tokens: a no-break space is part of its word."""
    tokens = field.strip(" ").split(" ")
    return tokens if "" not in tokens else list(filter(None, tokens))


def escapes_in_use(
    tokens: Iterable[str], families: Sequence[Mapping[str, str]]
) -> tuple[list[str], set[str]]:
    """The escapes that these tokens show to be usual, and the characters that are mostly bare.

    One escape of a family speaks for the others, whose characters may not have occurred yet.
    """
    known = {escape: character for family in families for escape, character in family.items()}
    text = " ".join(token for token in tokens if token not in BOUNDARIES)
    found = Counter(re.findall("|".join(map(re.escape, [*known, *known.values()])), text))
    escaped = Counter({c: sum(found[e] for e in known if known[e] == c) for c in known.values()})
    bare = {character for character in escaped if found[character] > escaped[character]}
    usual: dict[str, str] = {}
    for family in families:
        for escape, character in family.items() if any(map(found.get, family)) else ():
            if character not in bare and found[escape] >= found[usual.get(character, escape)]:
                usual[character] = escape
    return list(usual.values()), bare

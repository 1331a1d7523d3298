"""Words, features and relations as Grew spells them, and those that it or CoNLL-U cannot hold."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Sequence

from packedfmt._base.errors import PackedError, excerpt

_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029]")
_FEATURE = re.compile(r"([A-Za-z](?:[A-Za-z0-9-]|_(?!_))*(?<!-))(?:\[([a-z0-9]+)\])?")
_KEYWORD = re.compile(
    r"include|import|from|pattern|with(out)?|commands|global|(add|del)_(edge|node)|del_feat"
    r"|shift(_in|_out)?|(ap|pre)pend_feats|unorder|insert|package|rule|strat"
    r"|Pick|Alt|Seq|Iter|If|Try|Empty|Onf"
)
_COLUMN = re.compile(r"form|textform|wordform|(?i:lemma|upos|xpos)")
_NUMERIC = re.compile(
    r"level|freq(_old|_new)?|length|delta|weight|Align(Begin|End)|SemitonesFromUtteranceMean"
    r"|(Duration|MeanF0|(Avg|Max)Amplitude)(Normalized|Global|Local|Zscore)*"
)
_NOT_A_VALUE = re.compile(r"[\s|=]")
# To Grew, `E:` marks an enhanced edge, and `=` a label that is a feature structure.
_NOT_A_RELATION = re.compile(r"[\s|=]|^E:|^_$")
_ANCHOR = "__0__"


def unfit(cause: str) -> PackedError:
    return PackedError("cannot-hold", f"Grew cannot hold a rule in which {cause}")


def quoted(text: str) -> str:
    """A string in NFC, to which Grew brings both its rules and its input."""
    escaped = unicodedata.normalize("NFC", text).replace("\\", "\\\\").replace('"', '\\"')
    return f'"{escaped}"'


def one_of(values: Sequence[str]) -> str:
    """A pattern for just these values. A lone star stands for any value, even in quotes."""
    return 're"[*]"' if list(values) == ["*"] else "|".join(map(quoted, values))


def feature_name(name: str) -> str:
    """Grew's name for the relation of a constraint whose value is an atom.

    >>> feature_name("pred"), feature_name("Number[psor]")
    ('lemma', 'Number__psor')
    """
    if name in ("pred", "upos"):
        return "lemma" if name == "pred" else name
    if not (match := _FEATURE.fullmatch(name)):
        raise unfit(f"a feature is named {excerpt(name)}, which is not like Case or Number[psor]")
    if _KEYWORD.fullmatch(name) or _COLUMN.fullmatch(name) or _NUMERIC.fullmatch(name):
        raise unfit(f"a feature is named {excerpt(name)}, which Grew reserves")
    return f"{match[1]}__{match[2]}" if match[2] else name


def check_value(name: str, value: str) -> None:
    what = f"the word {excerpt(value)}" if name == "pred" else f"{name} is {excerpt(value)}, which"
    if not value or value != value.strip() or _CONTROL.search(value):
        raise unfit(f"{what} is empty, has a control character, or has a space at an end")
    if name != "pred" and _NOT_A_VALUE.search(value):
        raise unfit(f"{what} has a space, '|' or '='")
    if name == "pred" and value == _ANCHOR:
        raise unfit(f"{what} is Grew's own name for the head of a sentence's top")


def check_relation(relation: str) -> None:
    if not relation or _NOT_A_RELATION.search(relation) or _CONTROL.search(relation):
        raise unfit(f"a relation is {excerpt(relation)}, which Grew would not take as a DEPREL")

"""The choices that induction leaves to its user."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass

_FUNCTION_WORDS = ("aux", "case", "cc", "clf", "cop", "det", "fixed", "goeswith", "mark")


@dataclass(frozen=True, kw_only=True)
class Options:
    """How sentence pairs become packs.

    `punctuation`: the relations, matched exactly, whose leaves are dropped.
    `obligatory`: the relations whose dependents are never cut. `aux` covers `aux:pass` too.
    `optional_unaligned`: let rules leave out a word that has no link and no counterpart.
    `enhanced`: keep the edges beyond the tree, such as those of CoNLL-U's DEPS.

    >>> Options(punctuation=["punct", "pnct"]).for_header()["punctuation"]
    'pnct,punct'
    """

    punctuation: Collection[str] = ("punct",)
    obligatory: Collection[str] = (*_FUNCTION_WORDS, "compound:prt")
    optional_unaligned: bool = False
    enhanced: bool = False

    def __post_init__(self) -> None:
        for name in ("punctuation", "obligatory"):
            relations = getattr(self, name)
            if isinstance(relations, str):
                raise TypeError(f"{name} is a collection of relations, not one str")
            object.__setattr__(self, name, frozenset(relations))

    def is_obligatory(self, relation: str) -> bool:
        return relation in self.obligatory or relation.partition(":")[0] in self.obligatory

    def for_header(self) -> dict[str, str]:
        """The options as a rule set records them. Equal options give equal text."""
        return {
            "enhanced": str(bool(self.enhanced)).lower(),
            "obligatory": ",".join(sorted(self.obligatory)),
            "optional-unaligned": str(bool(self.optional_unaligned)).lower(),
            "punctuation": ",".join(sorted(self.punctuation)),
        }

"""The choices that induction leaves to its user."""

from __future__ import annotations

import json
from collections.abc import Collection, Mapping
from dataclasses import dataclass

from packedfmt._base.errors import PackedError

from .merging import Merge, normal_merges

_FUNCTION_WORDS = ("aux", "case", "cc", "clf", "cop", "det", "fixed", "goeswith", "mark")


@dataclass(frozen=True, kw_only=True)
class Options:
    """How sentence pairs become packs.

    `punctuation`: the relations, matched exactly, whose leaves are dropped.
    `obligatory`: the relations whose dependents are never cut. `aux` covers `aux:pass` too.
    `optional_unaligned`: let rules leave out a word that has no link and no counterpart.
    `enhanced`: keep the edges beyond the tree, such as those of CoNLL-U's DEPS.
    `factor`: the atomic features that rules may leave out.
    `merge_values`: pairs of a feature and some of its values, which then count as one.

    >>> Options(punctuation=["punct", "pnct"]).for_header()["punctuation"]
    'pnct,punct'
    """

    punctuation: Collection[str] = ("punct",)
    obligatory: Collection[str] = (*_FUNCTION_WORDS, "compound:prt")
    optional_unaligned: bool = False
    enhanced: bool = False
    factor: Collection[str] = ()
    merge_values: Collection[Merge] = ()

    def __post_init__(self) -> None:
        for name in ("punctuation", "obligatory", "factor"):
            relations = getattr(self, name)
            if isinstance(relations, str):
                raise TypeError(f"{name} is a collection of relations, not one str")
            object.__setattr__(self, name, frozenset(relations))
        if "pred" in self.factor:
            raise ValueError("pred holds the lemma, and is no feature that can be factored")
        object.__setattr__(self, "merge_values", normal_merges(self.merge_values))

    def is_obligatory(self, relation: str) -> bool:
        return relation in self.obligatory or relation.partition(":")[0] in self.obligatory

    def for_header(self) -> dict[str, str]:
        """The options as a rule set records them. Equal options give equal text."""
        header = {
            "enhanced": str(bool(self.enhanced)).lower(),
            "obligatory": ",".join(sorted(self.obligatory)),
            "optional-unaligned": str(bool(self.optional_unaligned)).lower(),
            "punctuation": ",".join(sorted(self.punctuation)),
        }
        if self.factor:
            header["factor"] = ",".join(sorted(self.factor))
        if self.merge_values:
            header["merge-values"] = json.dumps(self.merge_values, separators=(",", ":"))
        return dict(sorted(header.items()))


def recorded_options(header: Mapping[str, str]) -> Options:
    """The options of induction that a rule set records, and the defaults for the rest.

    >>> recorded_options({"punctuation": "pnct"}) == Options(punctuation=["pnct"])
    True
    """
    options = {"factor": "", "merge-values": "[]", **Options().for_header(), **header}

    def names(option: str) -> list[str]:
        return [name for name in options[option].split(",") if name]

    try:
        return Options(
            punctuation=names("punctuation"),
            obligatory=names("obligatory"),
            optional_unaligned=options["optional-unaligned"] == "true",
            enhanced=options["enhanced"] == "true",
            factor=names("factor"),
            merge_values=json.loads(options["merge-values"]),
        )
    except (ValueError, TypeError, AttributeError, RecursionError) as error:
        cause = f"the rule set's option factor or merge-values cannot be read: {error}"
        raise PackedError("bad-option", cause) from None

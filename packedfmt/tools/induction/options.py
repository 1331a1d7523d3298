"""The choices that induction leaves to its user."""

from __future__ import annotations

import json
from collections.abc import Collection
from dataclasses import dataclass

from packedfmt.structures.reading_options import ReadingOptions

OBLIGATORY = ("aux", "case", "cc", "clf", "compound:prt", "cop", "det", "fixed", "goeswith", "mark")


@dataclass(frozen=True, kw_only=True)
class Options(ReadingOptions):
    """How sentence pairs become packs. All arguments are keywords.

    Args:
        punctuation: The relations, matched exactly, whose leaves are dropped. By default `punct`.
        obligatory: The relations whose dependents are never cut. `aux` covers `aux:pass` too.
            By default, those of the function words of Universal Dependencies.
        optional_unaligned: Let rules leave out a word that has no link and no counterpart.
        enhanced: Keep the edges beyond the tree, such as those of CoNLL-U's DEPS.
        factor: The atomic features that rules may leave out.
        merge_values: Pairs of a feature and some of its values, which then count as one.
        keep_sentences: Give each pack the notes `source-sentence` and `target-sentence`, with the
            text of its sentences. It changes no rule, so a rule set does not record it.

    Raises:
        TypeError: A collection is given as one string.
        ValueError: `pred` is factored or merged, or a merged value has a comma or stands in two
            clusters.

    Examples:
        >>> Options(punctuation=["punct", "pnct"]).for_header()["punctuation"]
        'pnct,punct'
    """

    obligatory: Collection[str] = OBLIGATORY
    optional_unaligned: bool = False
    factor: Collection[str] = ()
    keep_sentences: bool = False

    def __post_init__(self) -> None:
        super().__post_init__()
        self._freeze("obligatory")
        self._freeze("factor")
        if "pred" in self.factor:
            raise ValueError("pred holds the lemma, and is no feature that can be factored")

    def is_obligatory(self, relation: str) -> bool:
        """Whether a dependent with this relation is never cut."""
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

"""What a rule store tells the decoder. All of it is plain data, so it can cross a wire."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple, Protocol

from packedfmt.core.model.pack import Pack
from packedfmt.structures.graph import Features, Graph

#: The `slot` of a word that the piece itself supplies.
NO_SLOT = -1
#: In the kind of a piece whose rule also has the optional contexts that stand on one side only.
FULL = "-full"
#: Ends the kind of a piece that is no rule by itself, and must join the one above it.
INNER = "-inner"
#: The table of how often to expect each target (head, relation, dependent), lemmas `folded`.
EDGES = "edges"
#: The head and relation of a tree's top in that table.
TOP = ("", "")
#: The table of how likely each target relation is, by (source node in decimal, relation).
RELATIONS = "relations"


def folded(lemma: str | None) -> str:
    return (lemma or "_").lower()


class Word(NamedTuple):
    """A target word of a piece, or a slot for the translation of the source node `slot`."""

    #: An earlier word of the piece, or -1 for the first.
    head: int
    relation: str
    lemma: str | None
    features: Features = ()
    slot: int = NO_SLOT


class RulePlace(NamedTuple):
    """Where a smallest rule is stored."""

    pack: int
    root: int
    #: The context that stands at each slot of the piece, in order, or -1 if none does.
    slots: tuple[int, ...] = ()


class ChartPiece(NamedTuple):
    """One way to translate the source node `node`, and perhaps some words below it.

    Pieces with places in one pack, one at the other's slot, join into a larger rule of it.
    """

    node: int
    #: "rule" if it fits, else the kind of back-off: "partial", "word", "copy", "silent".
    kind: str
    words: tuple[Word, ...]
    #: Source nodes that hang from those it covers and have no slot; the search attaches them.
    loose: tuple[int, ...]
    #: Feature values by name.
    scores: Mapping[str, float]
    places: tuple[RulePlace, ...] = ()


class Chart(NamedTuple):
    """All that the search needs for one sentence. Nodes are those of its graph."""

    pieces: tuple[ChartPiece, ...]
    #: Statistics about the pieces' words, by the name of the table.
    tables: Mapping[str, Mapping[tuple[str, ...], float]]


class RuleStore(Protocol):
    """Rules as the decoder sees them: two calls for a batch of sentences.

    A remote store passes both to a `LocalStore`. Numbers must travel as doubles and sequences in
    their order; the order of a mapping means nothing.
    """

    def charts(self, sentences: Sequence[Graph]) -> Sequence[Chart]:
        """A chart for each sentence, which does not depend on the rest of the batch.

        Only `heads`, `relations`, `predicates`, `features` and `extra_edges` are read.
        """

    def packs(self, positions: Sequence[int]) -> Sequence[Pack]:
        """The packs at these positions, from which the rules that were used are written out."""

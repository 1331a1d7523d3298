"""LFG's f-structures, and an analysis: a phrase tree whose nodes are linked to them.

An f-structure may be shared or lie on a cycle, so one refers to another by a key, and does not
hold it. `unification` builds them from equations, and `fstructure_graph` makes a graph of them.

>>> units = {0: FStructure({"pred": SemanticForm("swim", (1,)), "subj": 1}), 1: FStructure({})}
>>> fstructure_text({key: unit.facts() for key, unit in units.items()})
"@0[pred=swim 'pred:arg1'=@1 subj=@1] @1[]"
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from packedfmt.core.model import quote

from .phrase import PhraseTree

#: The key of the sentence's own f-structure.
TOP = 0
#: The relation between a set and each of its members.
MEMBER = "member"

#: A relation, and its value: the key of an f-structure, or an atom.
Fact = tuple[str, int | str]


class SemanticForm(NamedTuple):
    """A predicate. An argument is the key of an f-structure, an atom such as `NULL`, or a form."""

    lemma: str
    arguments: tuple[Value, ...] = ()
    nonthematic: tuple[Value, ...] = ()
    #: The place in `Analysis.nodes` of the word that brings it, or of a node above that word.
    origin: int | None = None

    def slots(self) -> list[Fact]:
        """The arguments as `arg1`, `arg2` and so on, then the non-thematic as `nonarg1`.

        An embedded form gives its lemma, and then its own arguments, such as `arg2:arg1`.
        """
        kinds = ("arg", self.arguments), ("nonarg", self.nonthematic)
        named = [(f"{kind}{n}", slot) for kind, slots in kinds for n, slot in enumerate(slots, 1)]
        return [fact for name, slot in named for fact in facts_of(name, slot)]


#: The key of an f-structure, an atom, or a semantic form.
Value = int | str | SemanticForm


class FStructure(NamedTuple):
    """One unit of a sentence's f-structure. A set has members, and may have attributes too."""

    attributes: Mapping[str, Value]
    members: Sequence[Value] = ()

    def values(self) -> list[Value]:
        """The values of the attributes, then the members."""
        return [*self.attributes.values(), *self.members]

    def facts(self) -> list[Fact]:
        """All that it holds, as fragments state it."""
        pairs = [*self.attributes.items(), *((MEMBER, member) for member in self.members)]
        return [fact for pair in pairs for fact in facts_of(*pair)]


class Analysis(NamedTuple):
    """A c-structure, and the f-structures that the `unit` of its nodes names."""

    nodes: PhraseTree
    units: Mapping[int, FStructure]
    #: The sentence's own id, if it has one.
    id: str | None = None


def facts_of(relation: str, value: Value) -> list[Fact]:
    """A semantic form gives its lemma and a fact for each argument. Other values give one fact."""
    if not isinstance(value, SemanticForm):
        return [(relation, value)]
    return [(relation, value.lemma), *((f"{relation}:{n}", slot) for n, slot in value.slots())]


def fstructure_text(units: Mapping[int, Iterable[Fact]]) -> str:
    """The facts of each unit, on one line. `@1` is the unit with the key 1."""

    def spelt(relation: str, value: int | str) -> str:
        return f"{quote(relation)}={quote(value) if isinstance(value, str) else f'@{value}'}"

    return " ".join(f"@{key}[{' '.join(spelt(*f) for f in own)}]" for key, own in units.items())

"""What a grammar's types mean to its rules: which are predicates, variables and properties."""

from __future__ import annotations

from functools import cache

from packedfmt.structures.grammar import INPUT_VPM, OUTPUT_VPM, TransferGrammar
from packedfmt.structures.grammar_layout import MrsLayout
from packedfmt.structures.hierarchy import TypeHierarchy

from .vpm import Vpm


class RuleTypes(TypeHierarchy):
    """The hierarchy, with the questions that only matching and applying ask of it."""

    def __init__(self, grammar: TransferGrammar) -> None:
        super().__init__(grammar.types, grammar.constraints)
        layout = MrsLayout.of(grammar.settings, self)
        self.variable, self.deleted = layout.variable, layout.deleted
        self.input_vpm = Vpm(INPUT_VPM, grammar.vpms.get(INPUT_VPM, ""), self)
        self.output_vpm = Vpm(OUTPUT_VPM, grammar.vpms.get(OUTPUT_VPM, ""), self)
        self.handle = self.input_vpm.type_of("h")
        self._declared = cache(self.declared)
        self._letters = [n for n in grammar.types if len(n) == 1 and n.isalpha()]
        said = (e for own in self.constraints.values() for e in own)
        declared = (e.value for e in said if (e.path, e.kind) == (("PRED",), "type"))
        self._predicate = next(declared, "") or self.top
        self.features = cache(self._features)
        self._widest: dict[str, str] = {}
        for name in grammar.types:
            if self.subsumes(self.variable, name):
                self._widest = self.features(name) | self._widest

    def is_predicate(self, name: str) -> bool:
        """Whether this is a type that PRED can have, and not, say, a type of variable."""
        return name in self.bits and self.subsumes(self._predicate, name)

    def _features(self, name: str) -> dict[str, str]:
        """The properties that a variable has by its type. Identity needs no SKOLEM here."""
        said = self.properties_of(name).items()
        return {f: value for f, value in said if f != "SKOLEM" and f not in self.deleted}

    def says_nothing(self, feature: str, value: str) -> bool:
        """Whether a property has the most general value that it can have."""
        if "." in feature:
            return self.subsumes(value, self._declared(feature.rpartition(".")[2]))
        return self.subsumes(value, self._widest.get(feature, self.top))

    def in_rule(self, name: str) -> str:
        """A rule's type of variable. One such as `x_3sg` is only short for an `x`'s values."""
        if not self.subsumes(self.variable, name):
            return name
        letter = self.letter(name)
        if self.for_lkb:
            return self.variable if letter == "p" else letter
        if name != self.variable and not any(self.subsumes(n, name) for n in self._letters):
            # As in ACE, a type counts only as far as the VPMs can tell it from others.
            mapped = self.input_vpm.type_of(self.output_vpm.type_of(name))
            return mapped if self.subsumes(self.variable, mapped) else name
        own, general = self.features(name), self.features(letter)
        return letter if own.keys() == general.keys() and own != general else name

    def letter(self, name: str) -> str:
        """The type that names a variable in an MRS: `x` for `x_3sg`."""
        letters = [letter for letter in self._letters if self.subsumes(letter, name)]
        if letters:
            return letters[-1]
        return name if name.isalpha() and name != self.top else self.variable

"""Ordered, resource-sensitive rewriting of MRSs, as the LKB does it."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from functools import cached_property

from packedfmt.core.model.parts import Pattern
from packedfmt.structures.grammar import INPUT_VPM, OUTPUT_VPM, Grammar
from packedfmt.structures.hierarchy import QUOTE, Hierarchy, Sort, constant, folded, text_of

from .applying import with_fresh_hooks, without_ditched
from .index import needed_predicates
from .search import Branches, Search
from .simplemrs import Mrs, to_line, to_mrs, to_state
from .state import State
from .vpm import Vpm

DEFAULT_LIMIT = 5000

_HELPERS = ("SCRATCH", "MARK", "DITCH", "SKOLEM")
_SUFFIX = "_rel"


@dataclass(frozen=True, eq=False)
class Result:
    """An MRS that the rules lead to. `trace` names those that fired, in their order.

    It is `untranslated` if a predicate still has the grammar's input prefix or, in a grammar
    without one, if an EP of the input was never consumed.
    """

    trace: tuple[str, ...]
    untranslated: bool
    _state: State = field(repr=False)

    @cached_property
    def mrs(self) -> Mrs:
        """A pydelphin MRS, with predicates as the rules spell them."""
        return to_mrs(self._state)


def encode(result: Result) -> str:
    """One line of SimpleMRS, without its end. Predicates keep their `_rel`; strings are quoted."""
    return to_line(result._state)


class Rewriter:
    """Runs a grammar: its prefix, its input VPM, its rules and its output VPM.

    A PackedError names the rule that makes, or leaves waiting, more than `limit` distinct MRSs,
    that takes more work than so many would, or that goes on firing on its own output. With
    `fan_out`, only that many branches are followed at a time: those on which most rules have
    fired, and then the earliest.
    """

    def __init__(
        self, grammar: Grammar, *, limit: int = DEFAULT_LIMIT, fan_out: int | None = None
    ) -> None:
        if limit < 1 or (fan_out is not None and fan_out < 1):
            raise ValueError("the limit and the fan-out must be at least 1")
        self._rules = grammar.rules
        self._prefix = folded(grammar.input_prefix)
        self._hierarchy = hierarchy = Hierarchy(grammar)
        self._input_vpm = Vpm(INPUT_VPM, grammar.vpms.get(INPUT_VPM, ""), hierarchy)
        self._output_vpm = Vpm(OUTPUT_VPM, grammar.vpms.get(OUTPUT_VPM, ""), hierarchy)
        rules = with_fresh_hooks(grammar.rules) if hierarchy.for_lkb else grammar.rules
        self._search = Search(rules, hierarchy, limit, fan_out)
        self._known = {
            folded(constant(value))
            for rule in grammar.rules
            for value in needed_predicates(rule)
            if not isinstance(value, Pattern)
        }
        self._suffixed = 2 * sum(name.endswith(_SUFFIX) for name in self._known) > len(self._known)
        self._final_sorts: dict[Sort, Sort] = {}

    def rewrite(self, mrs: Mrs) -> list[Result]:
        """The distinct results for a pydelphin MRS, those of most rules first.

        pydelphin's readers drop `_rel` and quotes, so a predicate without either is taken as the
        grammar spells it. Set `ep.predicate` to the text's own spelling to be exact.
        """
        state = to_state(mrs, self._predicate)
        state = replace(state, sorts=tuple(map(self._input_vpm.apply, state.sorts)))
        results = Branches()
        for result, steps in self._search.run(state):
            rels = tuple(without_ditched(result.rels, result.sorts))
            results.add(replace(result, rels=rels, sorts=self._final(result)), steps)
        return [
            Result(tuple(self._rules[place].name for place, _ in steps), self._left(found), found)
            for found, steps in results.ordered()
        ]

    def _predicate(self, spelling: str) -> str:
        quoted = len(spelling) > 1 and spelling[0] == spelling[-1] == QUOTE
        name = self._prefix + folded(spelling[1:-1] if quoted else spelling)
        names = [name]
        if not quoted and not name.endswith(_SUFFIX):
            names.insert(0 if self._suffixed else 1, name + _SUFFIX)
        forms = []
        for name in names:
            typed = [name] if self._hierarchy.is_predicate(name) and not self._prefix else []
            forms += [QUOTE + name, *typed] if quoted else [*typed, QUOTE + name]
        known = [form for form in forms if form in self._known]
        declared = [form for form in forms if not quoted and not form.startswith(QUOTE)]
        return (known or declared or forms)[0]

    def _final(self, state: State) -> tuple[Sort, ...]:
        """The sorts after the output VPM, without helpers or values that say nothing."""
        for sort in set(state.sorts) - self._final_sorts.keys():
            type_, properties = self._output_vpm.apply(sort)
            kept = tuple(
                (feature, value)
                for feature, value in properties
                if feature not in _HELPERS and not self._hierarchy.says_nothing(feature, value)
            )
            self._final_sorts[sort] = Sort(self._hierarchy.letter(type_), kept)
        return tuple(self._final_sorts[sort] for sort in state.sorts)

    def _left(self, state: State) -> bool:
        if self._prefix:
            return any(text_of(name).startswith(self._prefix) for name in state.predicates)
        return any(relation.given for relation in state.rels)

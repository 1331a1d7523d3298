"""Ordered, resource-sensitive rewriting of MRSs, as the LKB does it."""

from __future__ import annotations

from dataclasses import replace
from functools import cache
from typing import NamedTuple

from packedfmt._base.errors import excerpt
from packedfmt._base.reporting import warn
from packedfmt.core.model.parts import Pattern, Type
from packedfmt.structures.grammar import BIDIRECTIONAL_VPM, TransferGrammar
from packedfmt.structures.hierarchy import QUOTE, constant, folded, text_of
from packedfmt.structures.mrs import Mrs, Predication, VariableSort

from .applying import with_fresh_hooks, without_ditched
from .rule_types import RuleTypes
from .search import Branches, RewriteSearch, Steps

DEFAULT_LIMIT = 5000

_HELPERS = ("SCRATCH", "MARK", "DITCH", "SKOLEM")
_SUFFIX = "_rel"


class RewriteResult(NamedTuple):
    """An MRS that the rules lead to.

    Attributes:
        mrs: The MRS, with predicates as the rules spell them.
        trace: The names of the rules that fired, in their order.
        untranslated: Whether a predicate still has the grammar's input prefix or, in a grammar
            without one, an EP of the input was never consumed.
        perplexity: What a language model gave it, if it was ranked.
    """

    mrs: Mrs
    trace: tuple[str, ...]
    untranslated: bool
    perplexity: float | None = None


class Rewriter:
    """Runs a grammar: its prefix, its input VPM, its rules and its output VPM.

    A PackedError names the rule that makes, or leaves waiting, more than `limit` distinct MRSs,
    that takes more work than so many would, or that goes on firing on its own output. With
    `fan_out`, only that many branches are followed at a time: those on which most rules have
    fired, and then the earliest.
    """

    def __init__(
        self, grammar: TransferGrammar, *, limit: int = DEFAULT_LIMIT, fan_out: int | None = None
    ) -> None:
        self._rules = grammar.rules
        self._prefix = folded(grammar.input_prefix)
        self._types = hierarchy = RuleTypes(grammar)
        _warn_of_missing_vpm(grammar, hierarchy)
        rules = with_fresh_hooks(grammar.rules) if hierarchy.for_lkb else grammar.rules
        self._search = RewriteSearch(rules, hierarchy, limit, fan_out)
        needed = (value for rule in rules for value in rule.predicates(rule.matched))
        constants = (constant(value) for value in needed if not isinstance(value, Pattern))
        self._known = set(map(folded, constants))
        self._suffixed = 2 * sum(name.endswith(_SUFFIX) for name in self._known) > len(self._known)
        self._final = cache(self._output_sort)

    def rewrite(self, mrs: Mrs) -> list[RewriteResult]:
        """The distinct results for an MRS, those of most rules first.

        A predicate without quotes or `_rel` is taken as the grammar spells it.
        """
        # Having a line tells an EP of the input from one that a rule made.
        rels = tuple(
            Predication({**ep.roles, "PRED": self._predicate(ep.spelling)}, ep.span, ep.line or 0)
            for ep in mrs.rels
        )
        mrs = replace(mrs, rels=rels, sorts=tuple(map(self._types.input_vpm.apply, mrs.sorts)))
        results = Branches()
        for result, steps in self._search.run(mrs):
            rels = tuple(map(self._without_deleted, without_ditched(result.rels, result.sorts)))
            results.add(
                replace(result, rels=rels, sorts=tuple(map(self._final, result.sorts))), steps
            )
        return [self._result(*branch) for branch in results.ordered()]

    def _without_deleted(self, ep: Predication) -> Predication:
        deleted = self._types.deleted
        if deleted.isdisjoint(ep.roles):
            return ep
        return replace(ep, roles={r: term for r, term in ep.roles.items() if r not in deleted})

    def _predicate(self, spelling: str) -> str:
        quoted = spelling.startswith(QUOTE)
        name = self._prefix + folded(text_of(spelling))
        names = [name]
        if not quoted and not name.endswith(_SUFFIX):
            names.insert(0 if self._suffixed else 1, name + _SUFFIX)
        forms = []
        for name in names:
            typed = [name] if self._types.is_predicate(name) and not self._prefix else []
            forms += [QUOTE + name, *typed] if quoted else [*typed, QUOTE + name]
        known = [form for form in forms if form in self._known]
        declared = [form for form in forms if not quoted and not form.startswith(QUOTE)]
        return (known or declared or forms)[0]

    def _output_sort(self, sort: VariableSort) -> VariableSort:
        """After the output VPM, without helpers or values that say nothing."""
        type_, properties = self._types.output_vpm.apply(sort)
        said = (p for p in properties if p[0] not in _HELPERS and not self._types.says_nothing(*p))
        return VariableSort(self._types.letter(type_), tuple(said))

    def _result(self, mrs: Mrs, steps: Steps) -> RewriteResult:
        if self._prefix:
            untranslated = any(text_of(name).startswith(self._prefix) for name in mrs.by_spelling)
        else:
            untranslated = any(ep.line is not None for ep in mrs.rels)
        return RewriteResult(mrs, tuple(self._rules[at].name for at, _ in steps), untranslated)


def _warn_of_missing_vpm(grammar: TransferGrammar, types: RuleTypes) -> None:
    if BIDIRECTIONAL_VPM in grammar.settings and not grammar.vpms:
        warn(f"the grammar was stored without its {BIDIRECTIONAL_VPM}; convert its TDL again")
    for rule in grammar.rules:
        for ep in rule.matched:
            label = rule.nodes[ep.roles["LBL"]].value if "LBL" in ep.roles else None
            if not isinstance(label, Type) or label.name in ("h", types.variable):
                continue
            if not types.meet(types.in_rule(label.name), types.handle):
                warn(
                    f"no input can match the rule {excerpt(rule.name)} or others like it: its "
                    f"labels have the type {excerpt(label.name)}, and those of an MRS have "
                    f"{excerpt(types.handle)}; give the grammar a VPM that maps the types of "
                    f"variables, such as a {BIDIRECTIONAL_VPM} with '{label.name} <> h'"
                )
                return

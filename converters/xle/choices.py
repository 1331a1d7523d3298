"""The choice space of an ambiguous parse, narrowed to one reading without listing the others."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple, TypeAlias

from packedfmt._base.errors import excerpt, over_limit
from packedfmt.core.text.terms import Compound, Number, Term, Var, fault, unexpected

# Work on finding the alternatives above the selected ones. XLE's own selections need none.
MAX_SEARCH_STEPS = 200_000

# For some choices, each known by its position, the alternative taken.
_Picks: TypeAlias = dict[int, str]
# Contexts and the truth wanted of each. A linked list, so that branches share their tails.
_Goals: TypeAlias = "tuple[Term, bool, _Goals] | None"


class _DeclaredContext(NamedTuple):
    """An alternative of the choice at `choice`, or, without one, a defined context."""

    term: Var
    context: Term
    choice: int | None = None
    first: bool = False


class ChoiceSpace:
    """The contexts of the selected reading. Each choice left open takes its first alternative."""

    def __init__(self, choices: Sequence[Term], equivalences: Sequence[Term]) -> None:
        self._names: dict[str, _DeclaredContext] = {}
        self._alternatives: dict[int, list[str]] = {}
        self._selected: list[Term] = []
        self._truth: dict[str, bool] = {}
        self._steps = 0
        for position, term in enumerate([*choices, *equivalences]):
            self._declare(term, position)
        self._order = self._parents_first()
        for picks in self._candidates():
            self._settle(picks)
            if all(map(self.holds, self._selected)):
                return
            self._spend(len(self._order))
        cause = "no reading has all the alternatives that are selected"
        raise fault(self._selected[-1], "bad-choice", cause)

    def holds(self, context: Term) -> bool:
        match context:
            case Number("1" | "0" as digit):
                return digit == "1"
            case Var(name):
                if name not in self._truth:
                    raise _undeclared(context)
                return self._truth[name]
            # Lists, as a fault must show even where the answer is already known.
            case Compound("or", parts):
                return True in [self.holds(part) for part in parts]
            case Compound("and", parts):
                return False not in [self.holds(part) for part in parts]
            case Compound("not", [part]):
                return not self.holds(part)
        raise unexpected(context, "a context such as 1, A1 or or(A1,B2)")

    def _declare(self, term: Term, position: int) -> None:
        match term:
            case Compound("choice", [[_, *_] as alternatives, context]):
                for rank, alternative in enumerate(alternatives):
                    self._name(alternative, context, position, rank == 0)
            case Compound("define", [name, context]):
                self._name(name, context, None, False)
            case Compound("select", [context, Number("1")]):
                self._selected.append(context)
            case Compound("probability" | "weight", [_, _]):
                pass
            case _:
                raise unexpected(term, "choice([A1,A2],1), define(CV_001,A1) or select(A1,1)")

    def _name(self, term: Term, context: Term, choice: int | None, first: bool) -> None:
        if not isinstance(term, Var):
            raise unexpected(term, "the name of a context, such as A1")
        if term.name in self._names:
            raise fault(term, "bad-choice", f"the context {excerpt(term.name)} is declared twice")
        # A Prolog system writes `_` for each alternative that nothing mentions.
        name = f"_ {len(self._names)}" if term.name == "_" else term.name
        self._names[name] = _DeclaredContext(term, context, choice, first)
        if choice is not None:
            self._alternatives.setdefault(choice, []).append(name)

    def _parents_first(self) -> list[str]:
        sorter: TopologicalSorter[str] = TopologicalSorter()
        for name, declared in self._names.items():
            parents = list(_mentioned(declared.context))
            self._spend(len(parents) // 64)
            for parent in parents:
                if parent.name not in self._names:
                    raise _undeclared(parent)
            sorter.add(name, *(parent.name for parent in parents))
        try:
            return list(sorter.static_order())
        except CycleError as error:
            term = self._names[error.args[1][0]].term
            cause = f"the context {excerpt(term.name)} depends on itself"
            raise fault(term, "bad-choice", cause) from None

    def _settle(self, picks: _Picks) -> None:
        for name in self._order:
            _, context, choice, first = self._names[name]
            taken = choice is None or (picks[choice] == name if choice in picks else first)
            self._truth[name] = self.holds(context) and taken

    def _candidates(self) -> Iterator[_Picks]:
        """Ways to make the selected alternatives hold, those that force least first."""
        named = [self._names.get(term.name) for term in self._selected if isinstance(term, Var)]
        direct = {n.choice: n.term.name for n in named if n and n.choice is not None}
        yield direct
        branches = [(direct, _pushed(self._selected, True, None))]
        while branches:
            picks, goals = branches.pop()
            picks = dict(picks)
            self._spend(1 + len(picks))
            while goals:
                self._spend(1)
                goal, wanted, goals = goals
                match goal:
                    case Var(name):
                        if name not in self._names:
                            raise _undeclared(goal)
                        _, context, choice, _ = self._names[name]
                        if choice is not None and not wanted:
                            # Another alternative is taken, or the choice does not arise.
                            branches.append((picks, (context, False, goals)))
                            self._spend(len(self._alternatives[choice]) * (1 + len(picks)))
                            branches += [
                                (picks | {choice: other}, goals)
                                for other in reversed(self._alternatives[choice])
                                if other != name and picks.get(choice, other) == other
                            ]
                            break
                        if choice is not None and picks.setdefault(choice, name) != name:
                            break
                        goals = context, wanted, goals
                    case Compound("not", [part]):
                        goals = part, not wanted, goals
                    case Compound("and" | "or" as kind, parts):
                        if (kind == "or") == wanted:
                            branches += [(picks, (part, wanted, goals)) for part in reversed(parts)]
                            break
                        goals = _pushed(parts, wanted, goals)
            else:
                yield picks

    def _spend(self, steps: int) -> None:
        self._steps += steps
        if self._steps > MAX_SEARCH_STEPS:
            raise over_limit("steps to find the selected reading", None, MAX_SEARCH_STEPS)


def _pushed(terms: Sequence[Term], wanted: bool, goals: _Goals) -> _Goals:
    for term in reversed(terms):
        goals = term, wanted, goals
    return goals


def _mentioned(context: Term) -> Iterator[Var]:
    if isinstance(context, Var):
        yield context
    elif isinstance(context, Compound):
        for part in context.args:
            yield from _mentioned(part)


def _undeclared(term: Var) -> Exception:
    cause = f"no choice or define declares the context {excerpt(term.name)}"
    return fault(term, "bad-choice", cause)

"""Finding some rules that differ, where there are too many to list them all.

A few short rules of each set are picked, and their copies are counted exactly in both. Comparing
the rules up to a size would prove nothing, as one rule may have different sizes in two packs.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

from packedfmt.core.model import Constraint, Pack, Pattern, Rule, Triple, Type
from packedfmt.core.model.parts import label_contexts
from packedfmt.tools.filtering.splitting import Splitter

from .remainder import Allowance, Remainder
from .sameness import RuleDifference, Sameness

_PICKED = 2_000
_PICKED_CONSTRAINTS = 200_000
_COUNTED = 50
_CONSTANTS = (str, Type, Pattern)

#: A constraint without its nodes: its side, its relation and its atom, if it has one.
_Fact = tuple[int, str, object]


@dataclass
class _RuleProbe:
    rule: Rule
    pack_id: str
    scores: dict[str, str]
    side: int
    key: bytes
    facts: Counter[_Fact]
    work: Allowance
    #: How many more copies the first set has, of the packs searched so far.
    surplus: int = 0


def probed_differences(
    remainders: Sequence[Remainder], sameness: Sameness, steps: int
) -> list[RuleDifference]:
    """Rules that certainly differ, shortest first. There may be others."""
    probes = _probes(remainders, sameness, steps // _COUNTED)
    for remainder, sign in zip(remainders, (1, -1), strict=True):
        for pack, copies, _ in remainder:
            facts = set(_facts(pack.source.constraints, pack.target.constraints))
            possible = [p for p in probes if p.work.left >= 0 and p.facts.keys() <= facts]
            if possible:
                splitter = Splitter(pack)
                for probe in possible:
                    probe.surplus += sign * copies * _copies(splitter, probe, sameness)
    return [
        RuleDifference(int(p.surplus < 0), abs(p.surplus), str(p.rule), _id(p), p.scores)
        for p in probes
        if p.surplus and p.work.left >= 0
    ]


def _id(probe: _RuleProbe) -> str:
    """Empty if the rule was picked from the set that has fewer of it."""
    return probe.pack_id if (probe.surplus < 0) == bool(probe.side) else ""


def _probes(remainders: Sequence[Remainder], sameness: Sameness, steps: int) -> list[_RuleProbe]:
    """The shortest of the rules that were picked more often from one set than from the other."""
    picked: list[dict[bytes, _RuleProbe]] = [{}, {}]
    surplus: Counter[bytes] = Counter()
    for side, remainder in enumerate(remainders):
        picking = Allowance(_PICKED_CONSTRAINTS)
        for pack, copies, rule in islice(_short_rules(remainder), _PICKED):
            facts = Counter(_facts(rule.source, rule.target))
            if rule.size <= (sameness.max_size or rule.size):
                key = sameness.key(str(rule).encode(), sameness.scores_of(pack))
                probe = _RuleProbe(
                    rule, pack.id, dict(pack.scores), side, key, facts, Allowance(steps)
                )
                picked[side].setdefault(key, probe)
                surplus[key] += -copies if side else copies
            if not picking.spend(facts.total()):
                break
    probes = [picked[copies < 0][key] for key, copies in surplus.items() if copies]
    return sorted(probes, key=lambda probe: probe.facts.total())[:_COUNTED]


def _short_rules(remainder: Remainder) -> Iterator[tuple[Pack, int, Rule]]:
    """The smallest rule of each root, and then the smallest with each context, and the largest."""
    for further in (False, True):
        for pack, copies, _ in remainder:
            splitter = Splitter(pack)
            for branch in splitter.roots():
                if not further:
                    yield pack, copies, splitter.rule(branch.root, branch.taken)
                elif branch.free:
                    for context in sorted(branch.free):
                        selection = splitter.taking(branch, context).taken
                        yield pack, copies, splitter.rule(branch.root, selection)
                    yield pack, copies, splitter.rule(branch.root, branch.taken | branch.free)


def _facts(*sides: Sequence[Constraint] | Sequence[Triple]) -> Iterator[_Fact]:
    for side, constraints in enumerate(sides):
        for constraint in constraints:
            value = constraint.value
            yield side, constraint.relation, value if isinstance(value, _CONSTANTS) else None


def _copies(splitter: Splitter, probe: _RuleProbe, sameness: Sameness) -> int:
    """How often a pack has the rule. It means nothing once the probe's work is spent."""
    source, target, *_ = splitter.groups
    # These bring a constraint that the rule lacks.
    unwanted = {
        context
        for constraint, fact in zip((*source, *target), _facts(source, target), strict=True)
        if fact not in probe.facts
        for context in label_contexts(constraint.label)
    }
    scores, found = sameness.scores_of(splitter.pack), 0
    for root in splitter.conditions.roots:
        if root in unwanted or (whole := splitter.branch(root)) is None:
            continue
        waiting = [splitter.leaving(whole, unwanted & whole.free)]
        while waiting:
            branch = waiting.pop()
            least = Counter(_facts(*splitter.constraints(branch.taken)[:2]))
            most = Counter(_facts(*splitter.constraints(branch.taken | branch.free)[:2]))
            if not probe.work.spend(most.total() + len(whole.free) + 1):
                return 0
            size = splitter.conditions.size(root, branch.taken)
            if size > (sameness.max_size or size) or not least <= probe.facts <= most:
                continue
            if branch.free:
                context = min(branch.free)
                waiting += splitter.taking(branch, context), splitter.leaving(branch, [context])
            else:
                line = str(splitter.rule(root, branch.taken)).encode()
                found += sameness.key(line, scores) == probe.key
    return found

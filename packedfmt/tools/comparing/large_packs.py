"""Cancelling parts of packs that have too many rules to list.

A part is the rules of one root, or those of them that take or leave some contexts.
"""

from __future__ import annotations

import pickle
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from packedfmt.core.model import Pack
from packedfmt.core.model.parts import label_contexts
from packedfmt.core.model.selections import reach
from packedfmt.tools.filtering.splitting import RootBranch, Splitter
from packedfmt.tools.transfer.identity import SpeltRule, SpeltSide, rule_key

from .remainder import Allowance, Remainder, RuleCounter
from .sameness import Sameness


class _Part(NamedTuple):
    #: How many more copies the first set has.
    surplus: int
    rules: int | None
    #: The numbers of constraints in its smallest rule and in its largest.
    lengths: tuple[int, int]
    #: As a pack of the set that has more. Pickled, it takes a fraction of the memory.
    pickled: bytes

    def may_halve(self, whole: _Part) -> bool:
        """One half has the smallest rule of the whole, and the other half its largest."""
        (least, most), lengths = self.lengths, whole.lengths
        fewer = self.rules < whole.rules if self.rules and whole.rules else self.lengths != lengths
        opposed = self.surplus * whole.surplus < 0
        return opposed and fewer and (least == lengths[0] or most == lengths[1])


class LargeParts:
    """The parts with more than `small` rules that one set has more often than the other."""

    def __init__(self, sameness: Sameness, counter: RuleCounter, small: int, steps: int) -> None:
        self._sameness, self._counter, self._small = sameness, counter, small
        self._work = Allowance(steps)
        self._parts: dict[bytes, _Part] = {}

    def take_from(self, remainder: Remainder, side: int) -> Iterator[tuple[Pack, int]]:
        """Keep the large parts, and give back the rest of the packs with their copies."""
        for pack, copies, count in remainder:
            if self._work.left < 0 or (count is not None and count <= self._small):
                yield pack, copies
                continue
            splitter = Splitter(pack)
            for done, root in enumerate(roots := splitter.conditions.roots):
                if self._work.left < 0:
                    rest = pack.source, pack.target, roots[done:], pack.properties
                    yield Pack(pack.id, *rest, scores=pack.scores), copies
                    break
                if (branch := splitter.branch(root)) is None:
                    continue
                part = splitter.pack_of(branch)
                self._work.spend(len(part.source.constraints) + len(branch.taken | branch.free))
                rules = self._counter.count(part)
                if rules is not None and rules <= self._small:
                    yield part, copies
                else:
                    self._add(splitter, branch, part, -copies if side else copies, rules)

    def halve(self) -> None:
        """Divide parts at a context, largest first, where the other set has one of the halves."""
        tried: set[bytes] = set()
        while self._work.spend(len(self._parts)) and (untried := self._parts.keys() - tried):
            key = max(untried, key=lambda key: (self._parts[key].rules or 0, key))
            tried.add(key)
            whole = self._parts[key]
            if lengths := {part.lengths for part in self._parts.values() if part.may_halve(whole)}:
                splitter = Splitter(pickle.loads(whole.pickled))
                for half in self._cancelling_halves(splitter, whole.surplus, lengths):
                    self._parts.pop(key, None)
                    pack = splitter.pack_of(half)
                    self._add(splitter, half, pack, whole.surplus, self._counter.count(pack))

    def left(self, side: int) -> Iterator[tuple[Pack, int]]:
        for part in self._parts.values():
            if (part.surplus < 0) == bool(side):
                yield pickle.loads(part.pickled), abs(part.surplus)

    def _cancelling_halves(
        self, splitter: Splitter, surplus: int, lengths: set[tuple[int, int]]
    ) -> Sequence[RootBranch]:
        (whole,) = splitter.roots()
        for context in sorted(set(_classes(splitter, whole).values())):
            if not self._work.spend(sum(map(len, splitter.groups)) + len(whole.free)):
                break
            halves = splitter.leaving(whole, [context]), splitter.taking(whole, context)
            for half in halves:
                if _lengths(splitter, half) in lengths:
                    other = self._parts.get(self._key(splitter, half))
                    if other and other.surplus * surplus < 0:
                        return halves
        return ()

    def _add(
        self, splitter: Splitter, branch: RootBranch, pack: Pack, surplus: int, rules: int | None
    ) -> None:
        key = self._key(splitter, branch)
        old = self._parts.pop(key, None)
        if total := surplus + (old.surplus if old else 0):
            pickled = old.pickled if old and old.surplus * total > 0 else pickle.dumps(pack)
            self._parts[key] = _Part(total, rules, _lengths(splitter, branch), pickled)

    def _key(self, splitter: Splitter, branch: RootBranch) -> bytes:
        """Parts with one key have the same rules. It is the canonical form of a graph of them."""
        conditions, max_size = splitter.conditions, self._sameness.max_size
        room = None if max_size is None else max_size - conditions.size(branch.root, branch.taken)
        if room is not None and room >= len(conditions.sized & branch.free):
            room = None
        graph = _graph(splitter, branch, self._sameness.ignore_order, sizes=room is not None)
        self._work.spend(len(graph))
        rest = room, splitter.pack.properties[2:], self._sameness.scores_of(splitter.pack)
        return rule_key(SpeltRule(graph, [], ascii(rest)))


def _lengths(splitter: Splitter, branch: RootBranch) -> tuple[int, int]:
    least, most = map(splitter.constraints, (branch.taken, branch.taken | branch.free))
    return sum(map(len, least)), sum(map(len, most))


def _classes(splitter: Splitter, branch: RootBranch) -> dict[int, int]:
    """For each free context, the lowest of those that obligatory edges tie it to."""
    tied: dict[int, list[int]] = {context: [] for context in branch.free}
    for tree in splitter.conditions.trees:
        for context in branch.free & tree.obligatory:
            tied[context].append(parent := tree.parent[context])
            tied[parent].append(context)
    classes: dict[int, int] = {}
    for context in sorted(branch.free):
        if context not in classes:
            classes |= dict.fromkeys(reach([context], tied, branch.free), context)
    return classes


def _graph(splitter: Splitter, branch: RootBranch, ignore_order: bool, sizes: bool) -> SpeltSide:
    """A vertex for each class of free contexts (`f`), constraint (`c`) and node (`X`).

    It tells nothing of the trees but what each class needs, so it is the same for many packings.
    """
    conditions, classes = splitter.conditions, _classes(splitter, branch)
    graph: SpeltSide = []
    needs = {(classes[c], classes[n]) for c in classes for n in conditions.needs[c] if n in classes}
    graph += [("needs", f"f{one}", f"f{other}", "") for one, other in needs if one != other]
    graph += [("class", f"f{lowest}", "", "") for lowest in set(classes.values())]
    if sizes:
        graph += [("size", f"f{classes[c]}", "", "") for c in conditions.sized & branch.free]
    nodes = {branch.root}
    for group, constraints in enumerate(splitter.constraints(branch.taken | branch.free)):
        for place, (label, relation, subject, value) in enumerate(constraints):
            vertex, role = f"c{group}.{place}", f"{group}.{'' if ignore_order else place}"
            constant = None if isinstance(value, int) else value
            graph.append((role, vertex, "", ascii((relation, constant))))
            graph.append((f"{role} subject", vertex, f"X{subject}", ""))
            nodes.add(subject)
            if isinstance(value, int):
                graph.append((f"{role} value", vertex, f"X{value}", ""))
                nodes.add(value)
            if branch.taken.isdisjoint(contexts := label_contexts(label)):
                lowest = {classes[context] for context in contexts}
                graph += [(f"{role} label", vertex, f"f{each}", "") for each in lowest]
    graph.append(("root", f"X{branch.root}", "", ""))
    graph += [("taken", f"X{node}", "", "") for node in nodes & branch.taken]
    graph += [("with", f"X{node}", f"f{classes[node]}", "") for node in nodes & branch.free]
    return graph


def small_count(remainders: Sequence[Remainder], max_rules: int) -> int:
    """The count up to which parts are left to be listed, so that they take about `max_rules`."""
    magnitudes = (remainders[0].magnitudes + remainders[1].magnitudes).items()
    for bits in range(max_rules.bit_length(), 0, -1):
        # A large pack has several small roots.
        if sum(packs << min(own, bits + 2) for own, packs in magnitudes) <= max_rules:
            return 1 << bits
    return 1

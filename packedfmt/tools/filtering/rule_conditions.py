"""Conditions on a rule's lemmas, relations and size, and the packs of the rules that meet them."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from packedfmt._base.errors import PackedError, TooTangledError
from packedfmt.core.kernel import unpack
from packedfmt.core.kernel.batch import END, Batch, Symbols
from packedfmt.core.model import Constraint, Pack, Type
from packedfmt.core.model.parts import label_contexts
from packedfmt.structures.phrase import WORD

from .splitting import RootBranch, Splitter

#: The most rules of one pack that are sorted out by size, or made a pack each.
MAX_SPLIT_RULES = 1_000_000
SOURCE, TARGET, EITHER = (0,), (1,), (0, 1)

_LEMMA_RELATION = re.compile(rf"pred|PRED|{WORD}[0-9]*")


class Mention(NamedTuple):
    """A rule must have one of these lemmas, or one of these relations, on one of these sides."""

    names: frozenset[str]
    sides: tuple[int, ...] = EITHER
    of_relation: bool = False

    def contexts(self, pack: Pack) -> frozenset[int]:
        """Those of which the rule must select one."""
        sides = pack.source, pack.target
        found = (c for side in self.sides for c in self._among(sides[side].constraints))
        return frozenset(context for c in found for context in label_contexts(c.label))

    def _among(self, constraints: Sequence[Constraint]) -> Iterator[Constraint]:
        if self.of_relation:
            yield from (c for c in constraints if c.relation in self.names)
            return
        for constraint in constraints:
            _, relation, subject, value = constraint
            if (value.name if isinstance(value, Type) else value) not in self.names:
                continue
            # An MRS rule gives a node of its own to a predicate that it uses twice.
            if _LEMMA_RELATION.fullmatch(relation) or (
                relation == "value"
                and any(c.relation == "PRED" and c.value == subject for c in constraints)
            ):
                yield constraint


@dataclass
class RuleConditions:
    mentions: Sequence[Mention] = ()
    min_size: int = 1
    max_size: int | None = None
    #: Keep all of a pack if one of its rules meets the conditions.
    whole_packs: bool = False
    #: Make a pack of each rule.
    singly: bool = False

    def __post_init__(self) -> None:
        self._symbols: Symbols | None = None
        self._named: list[list[int]] = []

    def select(self, batch: Batch, indices: Sequence[int]) -> Iterator[Pack]:
        """The rules of those packs of a batch that meet the conditions."""
        if self.mentions:
            possible = self._with_names(batch)
            indices = [index for index in indices if possible[index]]
        by_size = self.min_size > 1 or self.max_size is not None
        if not (indices and (self.mentions or by_size or self.singly)):
            yield from map(batch.pack, indices)
            return
        counts = unpack.counts(batch, None)
        fitting = counts if self.max_size is None else unpack.counts(batch, self.max_size)
        below = unpack.counts(batch, self.min_size - 1) if self.min_size > 1 else [0] * len(batch)
        whole = set()
        for index in indices:
            count = counts[index]
            all_fit = count and count == fitting[index] and below[index] == 0
            if all_fit and (count == 1 or not self.singly):
                whole.add(index)
            elif not self.whole_packs:
                self._check_split(batch.pack(index), fitting[index])
        for index in indices:
            if index in whole and not self.mentions:
                yield batch.pack(index)
            else:
                yield from self._packs(batch.pack(index))

    def _with_names(self, batch: Batch) -> list[bool]:
        """Which packs use a name of each mention at all. The others never become objects."""
        if batch.symbols is not self._symbols:
            self._symbols, strings = batch.symbols, batch.symbols.data.split(END)[:-1]
            wanted = [{n.encode(errors="surrogatepass") for n in m.names} for m in self.mentions]
            self._named = [[n for n, s in enumerate(strings) if s in names] for names in wanted]
        rows = np.frombuffer(batch.constraints, np.int32).reshape(-1, 4)
        starts = np.frombuffer(batch.starts, np.int32)[1::3]
        possible = np.ones(len(batch), np.bool_)
        for mention, symbols in zip(self.mentions, self._named, strict=True):
            found = np.isin(rows[:, 1] if mention.of_relation else ~rows[:, 3], symbols)
            possible &= np.diff(np.searchsorted(np.flatnonzero(found), starts)) > 0
        return list(possible.tolist())

    def _check_split(self, pack: Pack, fitting: int | None) -> None:
        """Refuse before the work. A pack too tangled to count is stopped in `_branches`."""
        if fitting is not None and fitting <= MAX_SPLIT_RULES:
            return
        with suppress(TooTangledError):
            count = pack.count(self.max_size)
            if not self.singly and count == pack.count():
                count = pack.count(self.min_size - 1) if self.min_size > 1 else 0
            if count > MAX_SPLIT_RULES:
                raise _too_many(pack, f"{count:,}")

    def _packs(self, pack: Pack) -> Iterator[Pack]:
        wanted = [mention.contexts(pack) for mention in self.mentions]
        if not all(wanted):
            return
        splitter = Splitter(pack)
        # Roots that keep all their rules, and wait in case every root does.
        intact: list[RootBranch] = []
        changed, made = False, 0
        for root in splitter.roots():
            kept = None
            for kept in self._branches(splitter, root, wanted):
                if self.whole_packs:
                    yield pack
                    return
                if kept == root and not self.singly:
                    intact.append(root)
                    continue
                yield from _pruned(splitter, intact)
                intact = []
                if (made := made + 1) > MAX_SPLIT_RULES:
                    raise _too_many(pack, "too many")
                yield splitter.pack_of(kept)
            changed |= kept != root or self.singly
        if changed:
            yield from _pruned(splitter, intact)
        elif intact:
            yield pack

    def _branches(
        self, splitter: Splitter, root: RootBranch, wanted: Sequence[frozenset[int]]
    ) -> Iterator[RootBranch]:
        """Dividing at the lowest context, with those that leave it out first, keeps the order."""
        conditions, waiting = splitter.conditions, [root]
        max_size = self.max_size or len(conditions.contexts)
        while waiting:
            branch = waiting.pop()
            sized = conditions.sized & branch.free
            least = conditions.size(branch.root, branch.taken)
            most = least + len(sized)
            if least > max_size or most < self.min_size:
                continue
            if unmet := [contexts for contexts in wanted if contexts.isdisjoint(branch.taken)]:
                deciding = min((contexts & branch.free for contexts in unmet), key=len)
            elif least == max_size < most:
                waiting.append(splitter.leaving(branch, sized))
                continue
            elif most > max_size or least < self.min_size or (self.singly and branch.free):
                deciding = branch.free
            else:
                yield branch
                continue
            if deciding:
                context = min(deciding)
                waiting += splitter.taking(branch, context), splitter.leaving(branch, [context])


def _pruned(splitter: Splitter, roots: Sequence[RootBranch]) -> Iterator[Pack]:
    """Packs of all the rules of some roots. Those that lie within the one before share its pack."""
    first = 0
    while first < len(roots):
        top, after = roots[first], first + 1
        contexts = top.taken | top.free
        # Where the trees disagree, pruning for one root could give another rules that it lacks.
        while after < len(roots) and all(
            contexts.issuperset(tree.subtree(roots[after].root))
            for tree in splitter.conditions.trees
        ):
            after += 1
        yield splitter.pack_of(top, [branch.root for branch in roots[first + 1 : after]])
        first = after


def _too_many(pack: Pack, count: str) -> PackedError:
    cause = (
        f"{count} rules would have to be taken out of this pack one by one, and the limit is "
        f"{MAX_SPLIT_RULES:,}; ask for smaller rules with --max-size"
    )
    return PackedError("limit-exceeded", cause, pack_id=pack.id)

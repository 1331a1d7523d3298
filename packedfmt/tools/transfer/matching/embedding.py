"""A one-to-one map from nodes to words under which some constraints hold.

Dependents of one name are never permuted: whether they can all have words of their own is a
bipartite matching. That settles trees. Only reentrant or disconnected constraints need a search.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence

from packedfmt._base.cancellation import check_cancelled
from packedfmt.core.model.parts import Constraint

from .query import Query, members

#: The words that each node may still be.
_Domains = dict[int, int]
#: A node, its neighbours by one relation and direction, and each word's that way and back.
_Star = tuple[int, Sequence[int], Mapping[int, int], Mapping[int, int]]


def embed(constraints: Iterable[Constraint], query: Query) -> dict[int, int] | None:
    """The word of each node that the constraints name, or None if there is no map."""
    anywhere = query.all_words
    domains: _Domains = {}
    below: dict[tuple[int, str], set[int]] = {}
    above: dict[tuple[int, str], set[int]] = {}
    for constraint in constraints:
        _, relation, subject, value = constraint
        domains[subject] = domains.get(subject, anywhere) & query.subjects(constraint)
        if not domains[subject]:
            return None
        if isinstance(value, int) and value != subject:
            domains.setdefault(value, anywhere)
            below.setdefault((subject, relation), set()).add(value)
            above.setdefault((value, relation), set()).add(subject)
    down: list[_Star] = [(n, [*to], query.down[r], query.up[r]) for (n, r), to in below.items()]
    up: list[_Star] = [(n, [*to], query.up[r], query.down[r]) for (n, r), to in above.items()]
    stars = up + down[::-1]

    pending = [domains]
    while pending:
        domains = pending.pop()
        if not _narrow(domains, stars) or (words := _distinct(list(domains.values()))) is None:
            continue
        found = dict(zip(domains, words, strict=True))
        broken = [
            end
            for node, others, neighbours, _ in down
            for other in others
            if not neighbours[found[node]] >> found[other] & 1
            for end in (node, other)
            if domains[end].bit_count() > 1
        ]
        if not broken:
            return found
        node = broken[0]
        word = 1 << found[node]
        pending += [{**domains, node: domains[node] ^ word}, {**domains, node: word}]
    return None


def _narrow(domains: _Domains, stars: Sequence[_Star]) -> bool:
    """Drop the words that cannot be in any map. False if a node is left with none."""
    changed = True
    while changed:
        changed = False
        for star in stars:
            check_cancelled()
            node, words = star[0], _supported(star, domains)
            if not words:
                return False
            changed |= words != domains[node]
            domains[node] = words
        taken = 0
        for words in domains.values():
            if not words & words - 1:
                if not words & ~taken:
                    return False
                taken |= words
        for node, words in domains.items():
            if words & words - 1 and words & taken:
                domains[node] = words & ~taken
                changed = True
    return True


def _supported(star: _Star, domains: _Domains) -> int:
    """The words of a star's node whose neighbours suffice for the node's."""
    node, others, neighbours, back = star
    reached = 0
    for word in members(domains[others[0]]):
        reached |= back.get(word, 0)
    words = domains[node] & reached
    if len(others) > 1:
        for word in members(words):
            check_cancelled()
            if _distinct([domains[other] & neighbours[word] for other in others]) is None:
                words ^= 1 << word
    return words


def _distinct(choices: Sequence[int]) -> list[int] | None:
    """A different word from each set, by augmenting paths, or None if there are too few."""
    chosen = [-1] * len(choices)
    owners: dict[int, int] = {}
    taken = 0
    for start in range(len(choices)):
        wanted_by: dict[int, int] = {}
        queue, seen = [start], 0
        for chooser in queue:
            if free := choices[chooser] & ~taken:
                break
            check_cancelled()
            for word in members(choices[chooser] & ~seen):
                wanted_by[word] = chooser
                queue.append(owners[word])
            seen |= choices[chooser]
        else:
            return None
        taken |= free & -free
        word = (free & -free).bit_length() - 1
        while True:
            owners[word] = chooser
            chosen[chooser], word = word, chosen[chooser]
            if chooser == start:
                break
            chooser = wanted_by[word]
    return chosen

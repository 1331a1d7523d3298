"""Choosing the unary rules to leave out, so that no label derives itself over the same words."""

from __future__ import annotations

from collections.abc import Mapping

#: A unary rule's left-hand label, and the label of the variable that is all of its source.
UnaryStep = tuple[str, str]


def closing_steps(counts: Mapping[UnaryStep, float]) -> set[UnaryStep]:
    """The steps that close a cycle, when the commonest are taken first.

    >>> sorted(closing_steps({("S", "VP"): 9, ("VP", "S"): 1, ("NP", "NP"): 4, ("NP", "S"): 1}))
    [('NP', 'NP'), ('VP', 'S')]
    """
    below: dict[str, list[str]] = {}
    closing = set()
    for upper, lower in sorted(counts, key=lambda step: (-counts[step], step)):
        if _derives(lower, upper, below):
            closing.add((upper, lower))
        else:
            below.setdefault(upper, []).append(lower)
    return closing


def _derives(start: str, goal: str, below: Mapping[str, list[str]]) -> bool:
    seen, waiting = {start}, [start]
    while waiting and goal not in seen:
        new = [label for label in below.get(waiting.pop(), ()) if label not in seen]
        seen.update(new)
        waiting += new
    return goal in seen

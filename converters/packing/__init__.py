"""Finding the packs in a bare sequence of rules."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from packedfmt.model import Constraint, Dep, Node, Pack, Side, Triple, Variable

__all__ = ["pack_rules"]


def pack_rules(rules: Iterable[tuple[Sequence[Triple], Sequence[Triple]]]) -> Iterator[Pack]:
    """Packs that unpack to exactly these rules."""
    for source, target in rules:
        yield _pack_of_one(source, target)


def _pack_of_one(source: Sequence[Triple], target: Sequence[Triple]) -> Pack:
    contexts: dict[Node | Variable, int] = {Node(0): 0}

    def context(node: Node | Variable) -> int:
        return contexts.setdefault(node, len(contexts))

    sides = [
        [Constraint(0, r, context(s), v if isinstance(v, str) else context(v)) for r, s, v in side]
        for side in (source, target)
    ]
    deps = [Dep(0, (), [c for node, c in contexts.items() if c and isinstance(node, Node)])]
    return Pack("", Side(deps, sides[0]), Side(deps, sides[1]), [0])

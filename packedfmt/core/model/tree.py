"""The tree that one side's relation statements form (SPEC.md section 2.2)."""

from __future__ import annotations

from collections.abc import Sequence

from packedfmt._base.errors import PackedError

from .parts import Dep


class Tree:
    """One or more statements, checked to form a tree. `side` names them in errors."""

    def __init__(self, deps: Sequence[Dep], side: str) -> None:
        self.children: dict[int, tuple[int, ...]] = {}
        self.parent: dict[int, int] = {}
        self.obligatory: set[int] = set()
        for parent, optional, obligatory in deps:
            if parent in self.children:
                raise PackedError(
                    "duplicate-statement", f"the {side} side has two statements for A{parent}"
                )
            self.children[parent] = (*optional, *obligatory)
            self.obligatory.update(obligatory)
        for parent, children in self.children.items():
            for child in children:
                if child in self.parent:
                    raise PackedError(
                        "duplicate-dependent",
                        f"the {side} side lists A{child} as a dependent twice, "
                        f"of A{self.parent[child]} and of A{parent}",
                    )
                self.parent[child] = parent

        tops = sorted(self.children.keys() - self.parent.keys())
        if len(tops) > 1:
            raise PackedError(
                "multiple-tops",
                f"the {side} side is not one tree: A{tops[0]} and A{tops[1]} both lack a parent",
            )
        #: Every context of the tree, each before its dependents.
        self.contexts = self.subtree(tops[0]) if tops else []
        self.members = frozenset(self.contexts)
        if unreached := self.parent.keys() - self.members:
            raise PackedError(
                "cycle",
                f"on the {side} side, A{self._on_cycle(min(unreached))} is its own ancestor",
            )

    def subtree(self, top: int) -> list[int]:
        """`top` and all below it, each before its dependents."""
        found = [top]
        for context in found:
            found.extend(self.children.get(context, ()))
        return found

    def _on_cycle(self, context: int) -> int:
        seen = set()
        while context not in seen:
            seen.add(context)
            context = self.parent[context]
        return context

"""A rule's FLAGS, but for the lists of tests."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence

from packedfmt.structures.hierarchy import QUOTE

from .unification import TdlUnifier, TypedNode

TESTS = ("EQUAL", "SUBSUME")
SHARED = "#"
"""Before a path in the value of a flag."""


def flags_of(
    root: TypedNode, parts: Sequence[str], types: TdlUnifier, name_of: Callable[[int], str]
) -> list[tuple[str, str]]:
    """As `RewriteRule.flags` has them. One with features may share values with the `parts`."""
    flags = root.get("FLAGS")
    found: list[tuple[str, str]] = []
    paths: dict[TypedNode, str] = {}
    for feature in sorted(flags.arcs.keys() - TESTS) if flags else ():
        node = types.walk(root, ("FLAGS", feature))
        if node.arcs:
            for part in () if paths else filter(root.get, parts):
                list(_visits(root.arcs[part], part, paths))
            for path, value in _visits(node, f"FLAGS.{feature}", paths):
                if paths[value] != path:
                    found.append((path, SHARED + paths[value]))
                elif value.text is not None:
                    found.append((path, QUOTE + value.text))
                elif value.type != types.implied(path, value.arcs):
                    found.append((path, name_of(value.type)))
        elif node.text is not None:
            found.append((feature, node.text))
        elif node.type != types.values_of(feature):
            found.append((feature, name_of(node.type)))
    return found


def _visits(
    node: TypedNode, path: str, paths: dict[TypedNode, str]
) -> Iterator[tuple[str, TypedNode]]:
    """Each arc below a node, noting in `paths` the first path to each value."""
    node = node.found()
    is_new = paths.setdefault(node, path) == path
    yield path, node
    for feature in sorted(node.arcs) if is_new else ():
        yield from _visits(node.arcs[feature], f"{path}.{feature}", paths)

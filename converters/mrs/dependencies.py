"""An MRS as a graph: DMRS's nodes and links, and a spanning tree over them.

pydelphin's own conversion is for well-formed MRSs, and leaves out what it cannot link.
"""

from __future__ import annotations

from heapq import heappop, heappush
from typing import NamedTuple

from packedfmt._base.errors import PackedError
from packedfmt.structures.graph import NO_HEAD, Edge, Graph
from packedfmt.structures.mrs import Mrs

# Induction keeps a dependent with this relation beside its head, as a variable needs its binder.
_QUANTIFIER = "det"
_UNLINKED = "unlinked"
_DANGLING = "dangling"


class _DmrsLink(NamedTuple):
    start: int
    role: str
    #: How the two labels relate, as in DMRS: `eq`, `neq`, `h`, `heq`.
    post: str
    end: int

    @property
    def modifies(self) -> bool:
        """Whether the link's start depends on its end."""
        return self.role in (_QUANTIFIER, "rstr", "arg0") or self.post == "eq"

    @property
    def is_scopal(self) -> bool:
        return self.post in ("h", "heq") and not self.modifies

    def edge_from(self, head: int) -> Edge:
        if self.role == _QUANTIFIER and head == self.end:
            return Edge(head, _QUANTIFIER, self.start)
        if self.role == _QUANTIFIER:
            return Edge(head, f"{_QUANTIFIER}-of", self.end)
        if head == self.start:
            return Edge(head, f"{self.role}:{self.post}", self.end)
        return Edge(head, f"{self.role}-of:{self.post}", self.start)


def to_graph(mrs: Mrs, line: int = 1, name: str | None = None) -> Graph:
    """A node for each predication, in the order of RELS."""
    if not mrs.rels:
        cause = "this MRS has no predications; did the sentence fail to parse?"
        raise PackedError("empty-sentence", cause, line=line)
    dmrs = _Dmrs(mrs)
    tree, others = _spanning_tree(dmrs.links, dmrs.top, dmrs.by_prominence())
    return Graph(
        id=name,
        lines=[ep.line or line for ep in mrs.rels],
        heads=[edge.head for edge in tree],
        relations=[edge.relation for edge in tree],
        predicates=[ep.predicate for ep in mrs.rels],
        features=[tuple(dict.fromkeys(own)) for own in dmrs.features],
        extra_edges=list(dict.fromkeys([*others, *dmrs.pointers])),
    )


class _Dmrs:
    def __init__(self, mrs: Mrs) -> None:
        self._mrs, self._eps = mrs, mrs.rels
        self.links: list[_DmrsLink] = []
        #: Edges that say nothing of what depends on what, and so stay out of the tree.
        self.pointers: list[Edge] = []
        self.features: list[list[tuple[str, str]]] = [[] for _ in self._eps]
        self._owners: dict[int | None, int] = {}
        self._scopes: dict[int, list[int]] = {}
        self._first_uses: dict[int, int] = {}
        self._below: dict[int | None, list[tuple[str, int]]] = {}
        for relation, high, low in mrs.hcons:
            self._below.setdefault(high, []).append(("h" if relation == "qeq" else relation, low))
        for node, ep in enumerate(self._eps):
            self._scopes.setdefault(ep.label, []).append(node)
        # Of those that share an ARG0, the one with the fewest arguments is what the rest modify.
        for node, ep in sorted(enumerate(self._eps), key=lambda item: len(item[1].arguments)):
            if "ARG0" in ep.arguments and "RSTR" not in ep.arguments:
                self._owners.setdefault(ep.arguments["ARG0"], node)
        self._heads = {label: self._join(nodes) for label, nodes in self._scopes.items()}
        for node in range(len(self._eps)):
            self._describe(node)
        self.top = self._find_top()
        self._keep_loose_constraints()

    def by_prominence(self) -> list[int]:
        """The nodes, those first that would make the best top."""
        dependent = {link.start if link.modifies else link.end for link in self.links}
        return sorted(
            range(len(self._eps)),
            key=lambda n: ("RSTR" in self._eps[n].arguments, n in dependent, self._rank(n) != 1),
        )

    def _rank(self, node: int) -> int:
        """DMRS's order among the candidates for a scope's head: things, tensed events, the rest."""
        variable = self._eps[node].arguments.get("ARG0")
        type_, properties = ("", ()) if variable is None else self._mrs.sorts[variable]
        if "RSTR" in self._eps[node].arguments or type_ == "x":
            return 0
        tense = dict(properties).get("TENSE", "untensed")
        return 3 if type_ != "e" else 2 if tense == "untensed" else 1

    def _join(self, nodes: list[int]) -> int:
        """The head of the predications that share a label. Those not tied to it get MOD."""
        members = set(nodes)
        ties = {
            node: {self._owners.get(v) for v in self._eps[node].arguments.values()} - {node}
            for node in nodes
        }
        free = [node for node in nodes if ties[node].isdisjoint(members)] or nodes[:1]
        head = min(free, key=self._rank)
        self.links += [_DmrsLink(node, "mod", "eq", head) for node in free if node != head]
        return head

    def _describe(self, node: int) -> None:
        ep = self._eps[node]
        if ep.carg is not None:
            self.features[node].append(("carg", ep.carg))
        bound = self._owners.get(ep.arguments.get("ARG0")) if "RSTR" in ep.arguments else None
        implied = None if bound is None else ("rstr", "h", self._eps[bound].label)
        # Roles and properties are sorted, so that the order of writing them means nothing.
        for role, variable in sorted((r.lower(), v) for r, v in ep.arguments.items()):
            if role == "arg0" and bound is not None:
                self.links.append(_DmrsLink(node, _QUANTIFIER, "h", bound))
            elif role == "arg0" and self._owners.get(variable) == node:
                self.features[node] += self._sort_features("cvarsort", "", variable)
            elif (owner := self._owners.get(variable)) is not None:
                post = "eq" if self._eps[owner].label == ep.label else "neq"
                self.links.append(_DmrsLink(node, role, post, owner))
            elif targets := self._targets(variable):
                for post, label in targets:
                    if label not in self._heads:
                        self.features[node].append((role, _DANGLING))
                    elif (role, post, label) != implied:
                        self.links.append(_DmrsLink(node, role, post, self._heads[label]))
            else:
                self._unexpressed(node, role, variable)

    def _targets(self, handle: int | None) -> list[tuple[str, int]]:
        same = [("heq", handle)] if handle in self._heads else []
        return self._below.get(handle, []) + same

    def _sort_features(self, name: str, prefix: str, variable: int) -> list[tuple[str, str]]:
        type_, properties = self._mrs.sorts[variable]
        return [(name, type_), *sorted((prefix + n.lower(), value) for n, value in properties)]

    def _unexpressed(self, node: int, role: str, variable: int) -> None:
        features = self._sort_features(role, f"{role}:", variable)
        self.features[node] += features[1:] if role == "body" else features
        if (first := self._first_uses.setdefault(variable, node)) != node:
            self.links.append(_DmrsLink(node, role, "shared", first))

    def _find_top(self) -> int:
        labels = [label for _, label in self._targets(self._mrs.top) if label in self._heads]
        index = self._owners.get(self._mrs.index)
        if index is None:
            return self._heads[labels[0]] if labels else self.by_prominence()[0]
        # From the index up through whatever takes scope over it, such as a negation.
        above = {link.end: link.start for link in reversed(self.links) if link.is_scopal}
        chain = {index: None}
        top: int | None = index
        while top is not None:
            head = self._heads[self._eps[top].label]
            chain[head] = None
            top = above.pop(head, None)
        top = self._heads[labels[0]] if labels else next(reversed(chain))
        if top not in chain:
            self.pointers.append(Edge(top, "index", index))
        return top

    def _keep_loose_constraints(self) -> None:
        used = {self._mrs.top, *(v for ep in self._eps for v in ep.arguments.values())}
        for relation, high, low in self._mrs.hcons:
            if high in used:
                continue
            if high in self._heads and low in self._heads:
                self.pointers.append(Edge(self._heads[high], f"hcons:{relation}", self._heads[low]))
            else:
                node = self._heads.get(low, self._heads.get(high, self.top))
                self.features[node].append((f"hcons:{relation}", _DANGLING))
        for relation, left, right in self._mrs.icons:
            start, end = self._owners.get(left), self._owners.get(right)
            if start is not None and end is not None:
                self.pointers.append(Edge(start, f"icons:{relation}", end))
            else:
                node = self._owners.get(left, self._owners.get(right, self.top))
                self.features[node].append((f"icons:{relation}", _DANGLING))


def _spanning_tree(
    links: list[_DmrsLink], top: int, nodes: list[int]
) -> tuple[list[Edge], list[Edge]]:
    """The edge above each node, and the edges left over.

    The tree grows breadth first. It goes against a link's own sense of what depends on what only
    where nothing else reaches a node, and hangs the parts that nothing reaches from the top.
    """
    touching: dict[int, list[_DmrsLink]] = {node: [] for node in nodes}
    for link in links:
        touching[link.start].append(link)
        touching[link.end].append(link)
    tree: dict[int, Edge] = {}
    used: set[_DmrsLink | None] = set()
    for root in [top, *nodes]:
        first = Edge(NO_HEAD, "root", top) if root == top else Edge(top, _UNLINKED, root)
        waiting: list[tuple[bool, int, str, Edge, int]] = [(False, 0, "", first, -1)]
        while waiting:
            _, depth, _, edge, place = heappop(waiting)
            if (node := edge.dependent) in tree:
                continue
            tree[node] = edge
            used.add(touching[edge.head][place] if place >= 0 else None)
            for place, link in enumerate(touching[node]):
                against = node != (link.end if link.modifies else link.start)
                below = link.edge_from(node)
                order = "" if link.role == _QUANTIFIER else below.relation
                heappush(waiting, (against, depth + 1, order, below, place))
    others = [link.edge_from(link.start) for link in links if link not in used]
    return [tree[node] for node in range(len(nodes))], others

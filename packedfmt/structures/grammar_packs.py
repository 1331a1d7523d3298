"""A transfer grammar as packs and a header, and back (docs/converters/tdl.md has the triples)."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import count

from packedfmt._base.errors import PackedError, excerpt
from packedfmt.core.model.header import Header
from packedfmt.core.model.pack import Pack
from packedfmt.core.model.parts import Constraint, Dep, Properties, Side, Type

from .grammar import (
    INPUT_VPM,
    OUTPUT_VPM,
    MrsPattern,
    PredicationPattern,
    RewriteRule,
    RuleNode,
    TransferGrammar,
    Value,
)
from .hierarchy import PathEquation
from .mrs import VariableConstraint

_MRS = 0
_TREE = (Dep(_MRS),)
_SET = "set_"
_CONSTRAINTS, _SETTINGS = "constraints", "settings"
_Facts = list[tuple[str, int | Value]]


def header_of(grammar: TransferGrammar) -> Header:
    equations = tuple(
        (name, ".".join(path), kind, value)
        for name, own in grammar.constraints.items()
        for path, kind, value in own
    )
    vpms = (
        (name, tuple(tuple(line.split()) for line in text.splitlines()))
        for name, text in grammar.vpms.items()
    )
    tables = ((_SETTINGS, tuple(grammar.settings.items())), *vpms, (_CONSTRAINTS, equations))
    return Header(features=("rewrite",), types=tuple(grammar.types.items()), tables=tables)


def grammar_of(header: Header, packs: Iterable[Pack]) -> TransferGrammar:
    """The grammar in a rule set. A set that holds something else is refused."""
    if "rewrite" not in header.features or not header.types:
        raise _foreign("these are not MRS rewrite rules, as they have no type hierarchy")
    tables = dict(header.tables)
    constraints: dict[str, list[PathEquation]] = {}
    for name, path, kind, value in _rows(tables.get(_CONSTRAINTS, ()), _CONSTRAINTS, 4):
        steps = tuple(path.split(".")) if path else ()
        constraints.setdefault(name, []).append(PathEquation(steps, kind, value))
    return TransferGrammar(
        rules=[rewrite_of(pack) for pack in packs],
        types=dict(header.types),
        constraints=constraints,
        vpms={
            name: "".join(" ".join(row) + "\n" for row in tables[name])
            for name in (INPUT_VPM, OUTPUT_VPM)
            if name in tables
        },
        settings={row[0]: row[1] for row in _rows(tables.get(_SETTINGS, ()), _SETTINGS, 2)},
    )


def _rows(rows: Sequence[Sequence[str]], table: str, width: int) -> Sequence[Sequence[str]]:
    if any(len(row) != width for row in rows):
        raise _foreign(f"each row of the table {table} must have {width} cells")
    return rows


def _foreign(cause: str) -> PackedError:
    return PackedError("not-mrs-rules", cause)


def pack_of(rule: RewriteRule) -> Pack:
    writer = _TripleWriter(rule)
    context, source = writer.part(rule.context), writer.part(rule.input)
    filters = [writer.part(rule.filter)] if rule.filter else []
    target = writer.part(rule.output)
    for index, node in enumerate(rule.nodes):
        written = {"value": node.written_type} if node.written_type else {}
        for name, value in {**written, **node.overwrites}.items():
            target.append(Constraint(_MRS, _SET + name, writer.numbers[index], value))
    for relation, nodes in (("equal", rule.equal), ("subsume", rule.subsume)):
        for index in nodes:
            writer.link(source, relation, _MRS, index)
    properties = Properties(context, filters, rule.optional, flags=rule.flags)
    return Pack(rule.name, Side(_TREE, source), Side(_TREE, target), properties=properties)


class _TripleWriter:
    def __init__(self, rule: RewriteRule) -> None:
        self._nodes = rule.nodes
        self._references = rule.references()
        self._fresh = count(_MRS + 1)
        self.numbers: dict[int, int] = {}

    def part(self, part: MrsPattern) -> list[Constraint]:
        triples: list[Constraint] = []
        for relation, index in (("ltop", part.top), ("index", part.index)):
            if index is not None:
                self.link(triples, relation, _MRS, index)
        for predication in part.rels:
            number = next(self._fresh)
            triples.append(Constraint(_MRS, "copy" if predication.copy else "rel", _MRS, number))
            for role, index in predication.roles.items():
                self.link(triples, role, number, index)
        for relation, high, low in part.hcons:
            number = next(self._fresh)
            triples.append(Constraint(_MRS, "hcons", _MRS, number))
            triples.append(Constraint(_MRS, "value", number, Type(relation)))
            self.link(triples, "HARG", number, high)
            self.link(triples, "LARG", number, low)
        return triples

    def link(self, triples: list[Constraint], relation: str, subject: int, index: int) -> None:
        node = self._nodes[index]
        if index in self.numbers:
            triples.append(Constraint(_MRS, relation, subject, self.numbers[index]))
        elif self._references[index] > 1 or node.properties or node.overwrites or node.written_type:
            number = self.numbers[index] = next(self._fresh)
            triples.append(Constraint(_MRS, relation, subject, number))
            triples.append(Constraint(_MRS, "value", number, node.value))
            for name, value in node.properties.items():
                self.link(triples, name, number, value)
        else:
            triples.append(Constraint(_MRS, relation, subject, node.value))


def rewrite_of(pack: Pack) -> RewriteRule:
    try:
        return _TripleReader().rule(pack)
    except PackedError as error:
        raise error.locate(pack_id=pack.id) from None
    except RecursionError:
        raise _foreign("its properties are nested too deeply").locate(pack_id=pack.id) from None


class _TripleReader:
    def __init__(self) -> None:
        self._facts: defaultdict[int, _Facts] = defaultdict(list)
        self._indexes: dict[int, int] = {}
        self._nodes: list[RuleNode] = []

    def rule(self, pack: Pack) -> RewriteRule:
        context, filters, optional, weight, flags = pack.properties
        if pack.source.deps != _TREE or pack.target.deps != _TREE:
            raise _foreign("an MRS rule has the one context A0 on each side")
        if len(filters) > 1 or weight is not None:
            raise _foreign("an MRS rule has no weight, and at most one filter")
        lists = (context, pack.source.constraints, *filters, pack.target.constraints)
        kept, consumed, *forbidden, added = [self._gather(triples) for triples in lists]
        tests = [fact for fact in consumed if fact[0] in ("equal", "subsume")]
        parts = [kept, [fact for fact in consumed if fact not in tests], *forbidden, added]
        first, second, *middle, last = [self._part(facts) for facts in parts]
        equal = tuple(self._node(value) for name, value in tests if name == "equal")
        subsume = tuple(self._node(value) for name, value in tests if name == "subsume")
        for number in self._facts:
            raise _foreign(f"nothing in the rule leads to the node {number}")
        barred = middle[0] if middle else None
        nodes = tuple(self._nodes)
        return RewriteRule(
            pack.id, nodes, first, second, barred, last, optional, equal, subsume, tuple(flags)
        )

    def _gather(self, triples: Iterable[Constraint]) -> _Facts:
        """Note what is said of each node, and return what is said of the MRS."""
        own: _Facts = []
        for _, relation, subject, value in triples:
            (own if subject == _MRS else self._facts[subject]).append((relation, value))
        return own

    def _part(self, facts: _Facts) -> MrsPattern:
        hook: dict[str, int] = {}
        rels, hcons = [], []
        for relation, value in facts:
            if relation in ("ltop", "index") and relation not in hook:
                hook[relation] = self._node(value)
            elif relation in ("rel", "copy") and isinstance(value, int):
                roles = self._features(self._take(value))
                rels.append(PredicationPattern(roles, relation == "copy"))
            elif relation == "hcons" and isinstance(value, int):
                said = self._take(value)
                kind = said.pop("value", None)
                if not isinstance(kind, Type) or said.keys() != {"HARG", "LARG"}:
                    raise _foreign("a handle constraint has a type, HARG and LARG")
                high, low = self._node(said["HARG"]), self._node(said["LARG"])
                hcons.append(VariableConstraint(kind.name, high, low))
            else:
                raise _foreign(f"{excerpt(relation)} cannot be said of an MRS here")
        return MrsPattern(hook.get("ltop"), hook.get("index"), tuple(rels), tuple(hcons))

    def _take(self, number: int) -> dict[str, int | Value]:
        facts = self._facts.pop(number, [])
        said = dict(facts)
        if len(said) < len(facts):
            raise _foreign(f"the node {number} has a feature twice")
        return said

    def _features(self, said: dict[str, int | Value]) -> dict[str, int]:
        for name in said:
            if name != name.upper():
                raise _foreign(f"{excerpt(name)} is no role or property, as it has lower case")
        return {name: self._node(value) for name, value in said.items()}

    def _node(self, number: int | Value) -> int:
        index = len(self._nodes)
        if not isinstance(number, int):
            self._nodes.append(RuleNode(number))
            return index
        if number in self._indexes:
            return self._indexes[number]
        self._indexes[number] = index
        said = self._take(number)
        value, written = said.pop("value", None), said.pop(_SET + "value", None)
        if value is None or isinstance(value, int) or not isinstance(written, Type | None):
            raise _foreign(f"the node {number} needs a constant as its value")
        overwrites = {}
        for name, new in list(said.items()):
            if name.startswith(_SET) and not isinstance(new, int):
                overwrites[name.removeprefix(_SET)] = new
                del said[name]
        # The place is held, as a node comes before its properties.
        self._nodes.append(RuleNode(value))
        properties = self._features(said)
        if any(self._nodes[inner].properties for inner in properties.values()):
            raise _foreign(f"a property of the node {number} has properties of its own")
        self._nodes[index] = RuleNode(value, properties, overwrites, written)
        return index

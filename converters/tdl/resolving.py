"""From a rule's definition to the rule: unify it with its types, and read off the parts."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence

from packedfmt._base.errors import PackedError, excerpt
from packedfmt.core.model.parts import Pattern, Type
from packedfmt.structures.grammar import (
    DOWNCASE,
    UPCASE,
    MrsPattern,
    PredicationPattern,
    RewriteRule,
    RuleNode,
    Value,
)
from packedfmt.structures.hierarchy import PathEquation
from packedfmt.structures.mrs import VariableConstraint

from .unification import TdlUnifier, TypedNode, fault, located

_MATCHED = ("CONTEXT", "INPUT", "FILTER")
_PARTS = (*_MATCHED, "OUTPUT")
_HOOK = ("LTOP", "INDEX")
_TESTS = ("EQUAL", "SUBSUME")
_NESTED = "a property cannot have features of its own; let a VPM give it a plain name"


class RuleResolver:
    """Resolves one rule. `name_of` names a type, and `warn` hears of what has no effect."""

    def __init__(
        self,
        types: TdlUnifier,
        variable: int,
        name_of: Callable[[int], str],
        warn: Callable[[str], None],
    ) -> None:
        self._types, self._variable, self._name_of, self._warn = types, variable, name_of, warn
        self._root = TypedNode(types.top)
        self._matched: set[TypedNode] = set()
        self._written: set[TypedNode] = set()
        self._spelt: dict[tuple[TypedNode, str], TypedNode] = {}
        self._written_types: dict[TypedNode, int] = {}
        self._overwrites: dict[TypedNode, dict[str, TypedNode]] = {}
        self._references: Counter[TypedNode] = Counter()
        self._indexes: dict[TypedNode, int] = {}
        self._nodes: list[RuleNode] = []

    def rule(self, name: str, equations: Sequence[PathEquation]) -> RewriteRule:
        # What OUTPUT says of variables and constants overwrites. Only its paths are unified.
        writes = [e for e in equations if _overwrites(e)]
        self._types.apply(self._root, map(_unified, equations))
        root = self._root = self._root.found()
        if not root.arcs.keys() & _PARTS:
            raise fault("it is no transfer rule, as it has no CONTEXT, INPUT, FILTER or OUTPUT")
        self._matched = set(self._reached(_MATCHED))
        # Types come first, as a property that is spelt out overrules what a type brings.
        for path, kind, value in sorted(writes, key=lambda e: _depth(e.path)):
            try:
                self._write(path, kind, value)
            except PackedError as error:
                raise located(error, path) from None
        self._references = self._reached(_PARTS)
        equal, subsume = [self._tested(test) for test in _TESTS]
        self._references.update(equal + subsume)
        context, input, filter, output = [self._part(root.get(part)) for part in _PARTS]
        flags = self._flags()
        return RewriteRule(
            name,
            tuple(self._nodes),
            context,
            input,
            None if filter == MrsPattern() else filter,
            output,
            optional=("OPTIONAL", "+") in flags,
            equal=tuple(self._indexes[node] for node in equal),
            subsume=tuple(self._indexes[node] for node in subsume),
            flags=tuple(flag for flag in flags if flag != ("OPTIONAL", "+")),
        )

    def _reached(self, parts: Iterable[str]) -> Counter[TypedNode]:
        """How many arcs lead to each structure in these parts."""
        counts: Counter[TypedNode] = Counter()
        waiting = [self._root.arcs[part] for part in parts if part in self._root.arcs]
        while waiting:
            node = waiting.pop().found()
            if node in counts:
                counts[node] += 1
            else:
                counts[node] = 1
                waiting += node.arcs.values()
        return counts

    def _write(self, path: Sequence[str], kind: str, value: str) -> None:
        if _depth(path) > 2:
            raise fault(_NESTED)
        types = self._types
        holder = types.walk(self._root, path[:-1])
        old = types.walk(holder, path[-1:])
        new = types.string(value) if kind == "string" else types.fresh(types.named(value))
        types.meet(new, TypedNode(types.values_of(path[-1])))
        changes_case = old in self._matched and kind == "type" and Type(value) in (UPCASE, DOWNCASE)
        if _depth(path) > 1:
            self._set_property(holder, path[-1], self._with_earlier(holder, path[-1], new))
        elif changes_case or (new.text is None and new.type & self._variable == new.type):
            self._set_type(old, new)
        else:
            self._set_constant(holder, path[-1], self._with_earlier(holder, path[-1], new))

    def _with_earlier(self, holder: TypedNode, feature: str, new: TypedNode) -> TypedNode:
        """What OUTPUT itself spells out for one place must unify."""
        first = self._spelt.setdefault((holder, feature), new)
        self._types.unify(first, new)
        return first.found()

    def _set_type(self, variable: TypedNode, new: TypedNode) -> None:
        stays_apart = self._keeps_its_own(variable)
        if stays_apart or not variable.type & new.type:
            earlier = TypedNode(self._written_types.get(variable, new.type))
            self._written_types[variable] = self._types.meet(earlier, new)
            if not stays_apart:
                return  # The variable's own type could not hold these properties.
        else:
            variable.type &= new.type
        for feature, value in new.arcs.items():
            self._set_property(variable, feature, value.found())

    def _keeps_its_own(self, variable: TypedNode) -> bool:
        """Whether OUTPUT's values stay apart. The LKB lays them over a fresh variable too."""
        return variable in self._matched or self._types.hierarchy.for_lkb

    def _set_property(self, variable: TypedNode, feature: str, new: TypedNode) -> None:
        if self._keeps_its_own(variable):
            self._overwrites.setdefault(variable, {})[feature] = new
        else:
            self._set_constant(variable, feature, new)

    def _set_constant(self, holder: TypedNode, feature: str, new: TypedNode) -> None:
        old = holder.get(feature)
        if old is None or old in self._matched:
            old = holder.arcs[feature] = new
        old.type, old.text = new.type, new.text
        self._written.add(old)

    def _tested(self, test: str) -> list[TypedNode]:
        flags = self._root.get("FLAGS")
        members = list(_members(flags and flags.get(test)))
        for place, node in enumerate(members, start=1):
            if node not in self._references:
                self._warn(f"member {place} of FLAGS.{test} is not in the rule, and is left out")
        return [node for node in members if node in self._matched]

    def _flags(self) -> list[tuple[str, str]]:
        flags = self._root.get("FLAGS")
        found = []
        for feature in sorted(flags.arcs.keys() - _TESTS) if flags else ():
            node = self._types.walk(self._root, ("FLAGS", feature))
            if node.arcs:
                raise fault(f"the flag {excerpt(feature)} is neither a string nor a plain type")
            if node.text is not None:
                found.append((feature, node.text))
            elif node.type != self._types.values_of(feature):
                found.append((feature, self._name_of(node.type)))
        return found

    def _part(self, mrs: TypedNode | None) -> MrsPattern:
        if mrs is None:
            return MrsPattern()
        said = self._telling(mrs)
        for feature in sorted(said.keys() - {*_HOOK, "RELS", "HCONS"}):
            if list(_members(said[feature])) or feature != "ICONS":
                raise fault(f"an MRS has LTOP, INDEX, RELS and HCONS, but no {excerpt(feature)}")
        top, index = [self._node(said[name]) if name in said else None for name in _HOOK]
        rels = tuple(map(self._predication, _members(mrs.get("RELS"))))
        hcons = tuple(map(self._handle_constraint, _members(mrs.get("HCONS"))))
        return MrsPattern(top, index, rels, hcons)

    def _predication(self, ep: TypedNode) -> PredicationPattern:
        if ep.copies:
            roles = self._telling(ep)
        else:
            features = sorted({*self._types.features_of(ep.type), *ep.arcs})
            roles = {role: self._types.walk(ep, (role,)) for role in features}
        order = sorted(roles, key=lambda role: (role != "PRED", role != "LBL"))
        return PredicationPattern({role: self._node(roles[role]) for role in order}, ep.copies)

    def _handle_constraint(self, node: TypedNode) -> VariableConstraint:
        high, low = [self._node(self._types.walk(node, (end,))) for end in ("HARG", "LARG")]
        return VariableConstraint(self._name_of(node.found().type), high, low)

    def _telling(self, holder: TypedNode) -> dict[str, TypedNode]:
        """The features that say more than their declarations."""
        found = {}
        for feature in sorted(holder.arcs):
            node = holder.arcs[feature].found()
            if (
                node.type != self._types.values_of(feature)
                or node.text is not None
                or self._references[node] > 1
                or node in self._written
                or node in self._written_types
                or node in self._overwrites
                or (node.arcs and self._telling(node))
            ):
                found[feature] = node
        return found

    def _node(self, node: TypedNode) -> int:
        if node in self._indexes:
            return self._indexes[node]
        index = self._indexes[node] = len(self._nodes)
        self._nodes.append(RuleNode(self._value(node)))
        written = self._written_types.get(node)
        if node.arcs or written:
            overwrites, properties = self._overwrites.get(node, {}), self._telling(node)
            if any(map(self._telling, (*properties.values(), *overwrites.values()))):
                raise fault(_NESTED)
            self._nodes[index] = RuleNode(
                self._value(node),
                {name: self._node(value) for name, value in properties.items()},
                {name: self._value(overwrites[name]) for name in sorted(overwrites)},
                Type(self._name_of(written)) if written else None,
            )
        return index

    def _value(self, node: TypedNode) -> Value:
        if node.text is None:
            return Type(self._name_of(node.type))
        return Pattern(node.text[1:]) if node.text.startswith("~") else node.text


def _depth(path: Sequence[str]) -> int:
    """1 at a role, LTOP or INDEX, 2 at a property, and 0 at what holds them."""
    if "FIRST" in path:
        return len(path) - 1 - path.index("FIRST")
    return len(path) - 1 if len(path) > 1 and path[1] in _HOOK else 0


def _overwrites(equation: PathEquation) -> bool:
    path, kind, value = equation
    says_something = kind == "string" or (kind == "type" and value != "")
    return says_something and path[:1] == ("OUTPUT",) and _depth(path) > 0


def _unified(equation: PathEquation) -> PathEquation:
    """An OUTPUT list may also end before that of its type does."""
    path, kind, _ = equation
    ends_list = path[:1] == ("OUTPUT",) and path[-1] in ("REST", "RELS", "HCONS") and kind == "type"
    return PathEquation(path, "type", "") if ends_list or _overwrites(equation) else equation


def _members(node: TypedNode | None) -> Iterator[TypedNode]:
    node = node and (node.get("LIST") or node)
    seen = set()
    while node and (first := node.get("FIRST")):
        if node in seen:
            raise fault("a list is its own tail")
        seen.add(node)
        yield first
        node = node.get("REST")

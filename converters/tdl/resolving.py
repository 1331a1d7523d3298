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
from packedfmt.structures.grammar_layout import MrsLayout
from packedfmt.structures.hierarchy import PathEquation
from packedfmt.structures.mrs import VariableConstraint

from .flags import TESTS, flags_of
from .properties import PropertyFlattener
from .unification import TdlUnifier, TypedNode, fault, located

_MATCHED = ("CONTEXT", "INPUT", "FILTER")
_PARTS = (*_MATCHED, "OUTPUT")
_HOOK = ("LTOP", "INDEX")


class RuleResolver:
    """Resolves one rule. `name_of` names a type, and `warn` hears of what has no effect."""

    def __init__(
        self,
        types: TdlUnifier,
        layout: MrsLayout,
        flattener: PropertyFlattener,
        name_of: Callable[[int], str],
        warn: Callable[[str], None],
    ) -> None:
        self._types, self._layout, self._flattener = types, layout, flattener
        self._name_of, self._warn = name_of, warn
        self._variable = types.bits.get(layout.variable, 0)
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
        writes = [e for e in equations if self._overwrites_value(e)]
        self._types.apply(self._root, map(self._unified, equations))
        root = self._root = self._root.found()
        if not root.arcs.keys() & _PARTS:
            raise fault("it is no transfer rule, as it has no CONTEXT, INPUT, FILTER or OUTPUT")
        flags = flags_of(root, _PARTS, self._types, self._name_of)
        tested = [node for test in TESTS for node in _members(_at(root, ("FLAGS", test)))]
        variables = dict.fromkeys(self._variables())
        self._flattener.flatten(variables, self._reached(_PARTS), tested)
        self._matched = set(self._reached(_MATCHED))
        # Types come first, as a property that is spelt out overrules what a type brings.
        for path, kind, value in sorted(writes, key=lambda e: self._depth(e.path)):
            try:
                self._write(path, kind, value)
            except PackedError as error:
                raise located(error, path) from None
        self._references = self._reached(_PARTS)
        equal, subsume = [self._tested(test) for test in TESTS]
        self._references.update(equal + subsume)
        context, input, filter, output = [self._part(root.get(part)) for part in _PARTS]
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
                waiting += (v for f, v in node.arcs.items() if f not in self._layout.deleted)
        return counts

    def _variables(self) -> Iterator[TypedNode]:
        """The values of all roles, of LTOP and INDEX, and of the ends of handle constraints."""
        layout = self._layout
        for mrs in map(self._root.get, _PARTS):
            yield from filter(None, (_at(mrs, (*layout.hook, name)) for name in _HOOK))
            for member in (*_members(_at(mrs, layout.rels)), *_members(_at(mrs, layout.hcons))):
                yield from (v.found() for f, v in member.arcs.items() if f not in layout.deleted)

    def _depth(self, path: Sequence[str]) -> int:
        """1 at a role, LTOP or INDEX, more at a property, and 0 at what holds them."""
        if "FIRST" in path:
            return len(path) - 1 - path.index("FIRST")
        hook = self._layout.hook
        within = path[1 + len(hook) :] if tuple(path[1 : 1 + len(hook)]) == hook else ()
        return len(within) if within and within[0] in _HOOK else 0

    def _overwrites_value(self, equation: PathEquation) -> bool:
        path, kind, value = equation
        says_something = kind == "string" or (kind == "type" and value != "")
        is_kept = path[:1] == ("OUTPUT",) and self._layout.deleted.isdisjoint(path)
        return says_something and is_kept and self._depth(path) > 0

    def _unified(self, equation: PathEquation) -> PathEquation:
        """An OUTPUT list may also end before that of its type does."""
        path, kind, _ = equation
        lists = ("REST", "LIST", self._layout.rels[-1], self._layout.hcons[-1])
        ends_list = path[:1] == ("OUTPUT",) and path[-1] in lists and kind == "type"
        is_apart = ends_list or self._overwrites_value(equation)
        return PathEquation(path, "type", "") if is_apart else equation

    def _write(self, path: Sequence[str], kind: str, value: str) -> None:
        types, role = self._types, len(path) - self._depth(path)
        holder = types.walk(self._root, path[:role])
        old = types.walk(holder, path[role : role + 1])
        new = types.string(value) if kind == "string" else types.fresh(types.named(value))
        types.meet(new, TypedNode(types.values_of(path[-1])))
        changes_case = old in self._matched and kind == "type" and Type(value) in (UPCASE, DOWNCASE)
        if name := ".".join(path[role + 1 :]):
            said = TypedNode(types.top)
            said.arcs[name] = self._with_earlier(old, name, new)
            for feature, inner in self._flattener.properties(said).items():
                self._set_property(old, feature, inner)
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
        for feature, value in self._flattener.properties(new).items():
            old = None if stays_apart else variable.get(feature)
            # A tag stays where its value has all that the type asks.
            fits = old and value.text is None and old.type & value.type == old.type
            if not (fits and old in self._matched):
                self._set_property(variable, feature, value)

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

    def _part(self, mrs: TypedNode | None) -> MrsPattern:
        if mrs is None:
            return MrsPattern()
        layout = self._layout
        ends = [(*layout.hook, name) for name in _HOOK]
        self._refuse_others(mrs, (), [*ends, layout.rels, layout.hcons])
        hook = _at(mrs, layout.hook)
        said = self._telling(hook) if hook else {}
        top, index = [self._node(said[name]) if name in said else None for name in _HOOK]
        rels = tuple(map(self._predication, _members(_at(mrs, layout.rels))))
        hcons = tuple(map(self._handle_constraint, _members(_at(mrs, layout.hcons))))
        return MrsPattern(top, index, rels, hcons)

    def _refuse_others(
        self, holder: TypedNode, above: tuple[str, ...], known: Sequence[tuple[str, ...]]
    ) -> None:
        for feature, node in self._telling(holder).items():
            path = (*above, feature)
            if path in known or (feature == "ICONS" and not list(_members(node))):
                continue
            if not any(other[: len(path)] == path for other in known):
                *first, last = map(".".join, known)
                raise fault(
                    f"a rule can use an MRS's {', '.join(first)} and {last}, but this one uses "
                    f"{excerpt('.'.join(path))}"
                )
            self._refuse_others(node, path, known)

    def _predication(self, ep: TypedNode) -> PredicationPattern:
        if ep.copies:
            roles = self._telling(ep)
        else:
            features = sorted({*self._types.features_of(ep.type), *ep.arcs} - self._layout.deleted)
            roles = {role: self._types.walk(ep, (role,)) for role in features}
        order = sorted(roles, key=lambda role: (role != "PRED", role != "LBL"))
        return PredicationPattern({role: self._node(roles[role]) for role in order}, ep.copies)

    def _handle_constraint(self, node: TypedNode) -> VariableConstraint:
        high, low = [self._node(self._types.walk(node, (end,))) for end in ("HARG", "LARG")]
        return VariableConstraint(self._name_of(node.found().type), high, low)

    def _telling(self, holder: TypedNode) -> dict[str, TypedNode]:
        """The features that say more than their declarations."""
        found = {}
        for feature in sorted(holder.arcs.keys() - self._layout.deleted):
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


def _at(node: TypedNode | None, path: Iterable[str]) -> TypedNode | None:
    for feature in path:
        node = node and node.get(feature)
    return node


def _members(node: TypedNode | None) -> Iterator[TypedNode]:
    node = node and (node.get("LIST") or node)
    seen = set()
    while node and (first := node.get("FIRST")):
        if node in seen:
            raise fault("a list is its own tail")
        seen.add(node)
        yield first
        node = node.get("REST")

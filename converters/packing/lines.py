"""Canonical lines and packs of one rule, in plain Python."""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import lru_cache

from packedfmt._base.errors import PackedError, excerpt
from packedfmt._base.limits import MAX_CONTEXTS
from packedfmt.core.model import Constraint, Dep, Node, Pack, Properties, Side, Triple, Variable
from packedfmt.core.model.pack import trusted_pack
from packedfmt.core.model.rule import RuleProperties, instantiate

_ROOT = "n(0)"

_BARE = r"[a-z][A-Za-z0-9_]*+"
_NODE = r"n\([0-9]++\)|X[0-9]++"
_QUOTED = r"'(?:[^'\\]++|\\x[0-9a-f]++\\|\\.)*+'"
_PARTS = re.compile(rf"({_BARE}|{_QUOTED})\(({_NODE}),(?:({_NODE})|({_BARE}|{_QUOTED}))\)|\],\[")
_ESCAPE = re.compile(r"\\x([0-9a-f]+)\\|\\(.)")

# Strings with escapes by number are rare, and are left to the parser.
_PLAIN = rf"{_BARE}|'(?!{_BARE}')(?:[^'\\\x00-\x1f\x7f-\x9f\u2028\u2029]++|\\['\\])*+'"
_TRIPLE = rf"(?:{_PLAIN})\((?:{_NODE}),(?:{_NODE}|{_PLAIN})\)"
_SIDE = rf"\[(?:{_TRIPLE}(?:,{_TRIPLE})*+)?\]"
_PLAIN_RULE = re.compile(rf"rule\({_SIDE},{_SIDE}\)")
_NAMES = re.compile(rf"(?:[^'nX]++|{_QUOTED}|n(?!\([0-9])|(?<![(,])X)*+({_NODE}|\Z)")
# A shorter line is within the limits on constraints and strings.
_LONG_LINE = 2**22

#: A triple as a line spells it: relation, subject, and either a node or an atom, the other "".
_Spelt = tuple[str, str, str, str]


def is_canonical(term: str) -> bool:
    """Whether a term is surely a valid rule's line, less the full stop. False proves nothing."""
    if len(term) > _LONG_LINE or not _PLAIN_RULE.fullmatch(term):
        return False
    nodes, variables = 1, 0
    for name in dict.fromkeys(_NAMES.findall(term)):
        if name == f"n({nodes})":
            nodes += 1
        elif name == f"X{variables}":
            variables += 1
        elif name not in (_ROOT, ""):
            return False
    return nodes <= MAX_CONTEXTS


def _sides_of(line: str) -> tuple[list[_Spelt], list[_Spelt]]:
    parts = _PARTS.findall(line, len("rule(["))
    middle = parts.index(("", "", "", ""))
    return parts[:middle], parts[middle + 1 :]


def _unquote(text: str) -> str:
    if text[0] != "'":
        return text
    if "\\" not in text:
        return text[1:-1]
    return _ESCAPE.sub(lambda escape: escape[2] or chr(int(escape[1], 16)), text[1:-1])


def pack_of_one(line: str, pack_id: str) -> Pack:
    """The pack whose only rule is that of a valid line."""
    source, target = (tuple(map(_constraint, side)) for side in _sides_of(line))
    named = {end for _, _, subject, value in source + target for end in (subject, value)}
    below = sorted(end for end in named if isinstance(end, int) and 0 < end < MAX_CONTEXTS)
    deps = (Dep(0, (), tuple(below)),)
    return trusted_pack(pack_id, Side(deps, source), Side(deps if target else (), target), (0,))


def _constraint(triple: _Spelt) -> Constraint:
    return (_short_constraint if len(triple[0]) + len(triple[3]) < 100 else _new_constraint)(triple)


def _new_constraint(triple: _Spelt) -> Constraint:
    relation, subject, node, atom = triple
    value = _context(node) if node else _unquote(atom)
    return Constraint(0, _unquote(relation), _context(subject), value)


_short_constraint = lru_cache(maxsize=2**16)(_new_constraint)


def _context(name: str) -> int:
    return MAX_CONTEXTS + int(name[1:]) if name[0] == "X" else int(name[2:-1])


def line_of(source: Sequence[Triple], target: Sequence[Triple]) -> str:
    """The canonical line of a rule whose root is `Node(0)`, unless no plain pack can hold it."""
    pack = pack_of_triples(source, target, RuleProperties())
    if features := pack.features:
        cause = f"packs are not sought among rules that use the feature {excerpt(features[0])}"
        raise PackedError("unsupported-feature", cause)
    selection = {0, *pack.source.deps[0].obligatory}
    return str(instantiate(pack.source.constraints, pack.target.constraints, 0, selection, 1))


def pack_of_triples(
    source: Sequence[Triple], target: Sequence[Triple], properties: RuleProperties
) -> Pack:
    """A pack without an id whose only rule is this one, with the root `Node(0)`."""
    contexts: dict[Node | Variable, int] = {Node(0): 0}

    def context(node: Node | Variable) -> int:
        return contexts.setdefault(node, len(contexts))

    def constraints(triples: Sequence[Triple]) -> list[Constraint]:
        return [
            Constraint(0, r, context(s), context(v) if isinstance(v, (Node, Variable)) else v)
            for r, s, v in triples
        ]

    left, right, kept, *filters = map(
        constraints, (source, target, properties.context, *properties.filters)
    )
    below = [c for node, c in contexts.items() if c and isinstance(node, Node)]
    deps = [Dep(0, (), below)]
    rest = Properties(kept, filters, properties.optional, properties.weight, properties.flags)
    try:
        return Pack("", Side(deps, left), Side(deps, right), [0] if below else [], rest)
    except PackedError as error:
        raise PackedError(error.code, error.cause) from None  # There is no pack to name.

"""One reading of an `fstructure(...)` term: its f-structures, its tree, and what joins them."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple

from packedfmt._base.errors import PackedError
from packedfmt.core.text.terms import Atom, Compound, Number, Term, TermError, fault, unexpected

from .choices import ChoiceSpace
from .structures import FStructure, SemanticForm, Unifier, Value

ROOT = 0

_TREE_FACTS = ("subtree", "terminal", "phi", "cproj", "semform_data", "fspan", "surfaceform")


class Subtree(NamedTuple):
    """`right` is the last daughter, and `left` a partial subtree that holds the earlier ones."""

    label: str
    left: int | None
    right: int


class Terminal(NamedTuple):
    form: str
    tokens: tuple[int, ...]


class Token(NamedTuple):
    """Positions count from 1, and `end` is past the last."""

    form: str
    start: int
    end: int


class Origin(NamedTuple):
    """The tree node that gave a semantic form, and its place in the sentence."""

    node: int
    start: int
    end: int


@dataclass(slots=True)
class Reading:
    """The facts that hold in one reading, with all equations between variables carried out.

    An f-structure goes by the lowest number that it has in the file; `aliases` has the others.
    The top one is `structures[ROOT]`. Tree nodes, tokens and semantic forms keep their ids.
    """

    sentence: str
    properties: dict[str, str]
    structures: dict[int, FStructure] = field(default_factory=dict)
    aliases: dict[int, int] = field(default_factory=dict)
    subsumptions: list[tuple[Value, Value]] = field(default_factory=list)
    scopes: list[tuple[Value, Value]] = field(default_factory=list)

    subtrees: dict[int, Subtree] = field(default_factory=dict)
    terminals: dict[int, Terminal] = field(default_factory=dict)
    tokens: dict[int, Token] = field(default_factory=dict)
    phi: dict[int, int] = field(default_factory=dict)
    cproj: dict[int, int] = field(default_factory=dict)
    origins: dict[int, Origin] = field(default_factory=dict)
    spans: dict[int, list[tuple[int, int]]] = field(default_factory=dict)

    #: Facts of any other kind, such as negations, as they were written.
    others: list[Term] = field(default_factory=list)

    def daughters(self, node: int) -> list[int]:
        """A subtree's daughters from left to right, with the file's binary branching undone."""
        found: list[int] = []
        part: int | None = node
        while part is not None:
            if part not in self.subtrees or len(found) == len(self.subtrees):
                cause = f"the daughters of subtree {node} are missing or form a cycle"
                raise PackedError("bad-tree", cause)
            _, part, right = self.subtrees[part]
            found.append(right)
        return found[::-1]


def resolve(term: Term) -> Reading:
    """The selected reading of a term, or else its first. It suits `Clause.interpret`."""
    match term:
        case Compound("fstructure", [sentence, *parts]) if len(parts) == 5:
            properties, choices, equivalences, constraints, tree = map(_list, parts)
        case _:
            raise unexpected(term, "fstructure/6: a sentence and five lists")
    space = ChoiceSpace(choices, equivalences)
    builder = _Builder(Reading(_text(sentence), _properties(properties)))
    for fact in _holding(constraints, space):
        try:
            builder.add_constraint(fact)
        except TermError:
            raise
        except PackedError as error:
            raise fault(fact, error.code, error.cause) from None
    builder.close_constraints()
    for fact in _holding(tree, space):
        builder.add_tree_fact(fact)
    return builder.reading


class _Builder:
    def __init__(self, reading: Reading) -> None:
        self.reading = reading
        self._unifier = Unifier()
        self._unifier.variable(ROOT)

    def add_constraint(self, fact: Term) -> None:
        unifier, reading = self._unifier, self.reading
        match fact:
            case Compound("eq", [Compound("attr", [node, name]), value]):
                unifier.set_attribute(self._variable(node), _text(name), self._value(value))
            case Compound("eq", [Compound("proj", [node, name]), value]):
                unifier.set_projection(self._variable(node), _text(name), self._value(value))
            case Compound("eq", [left, right]):
                unifier.equate(self._value(left), self._value(right))
            case Compound("in_set", [member, node]):
                unifier.add_member(self._variable(node), self._value(member))
            case Compound("subsume", [general, specific]):
                reading.subsumptions.append((self._value(general), self._value(specific)))
            case Compound("scopes", [wide, narrow]):
                reading.scopes.append((self._value(wide), self._value(narrow)))
            case Compound("eq" | "in_set" | "subsume" | "scopes" as name):
                raise unexpected(fact, f"{name} with two arguments")
            case _:
                reading.others.append(fact)

    def close_constraints(self) -> None:
        unifier, reading = self._unifier, self.reading
        reading.structures, reading.aliases = unifier.structures(), unifier.aliases()
        if ROOT not in reading.structures:
            raise PackedError("no-top", "var(0), the top, is an atom and not an f-structure")
        for pairs in reading.subsumptions, reading.scopes:
            pairs[:] = [(unifier.resolve(one), unifier.resolve(other)) for one, other in pairs]

    def add_tree_fact(self, fact: Term) -> None:
        reading = self.reading
        match fact:
            case Compound("subtree", [node, label, left, right]):
                earlier = None if isinstance(left, Atom) and left.text == "-" else _integer(left)
                reading.subtrees[_integer(node)] = Subtree(_text(label), earlier, _integer(right))
            case Compound("terminal", [node, form, tokens]):
                ids = tuple(map(_integer, _list(tokens)))
                reading.terminals[_integer(node)] = Terminal(_text(form), ids)
            case Compound("surfaceform", [token, form, start, end]):
                reading.tokens[_integer(token)] = Token(_text(form), _integer(start), _integer(end))
            case Compound("phi", [node, structure]):
                reading.phi[_integer(node)] = self._structure(structure)
            case Compound("cproj", [node, structure]):
                reading.cproj[_integer(node)] = self._structure(structure)
            case Compound("semform_data", [form, node, start, end]):
                reading.origins[_integer(form)] = Origin(*map(_integer, (node, start, end)))
            case Compound("fspan", [structure, start, end]):
                spans = reading.spans.setdefault(self._structure(structure), [])
                spans.append((_integer(start), _integer(end)))
            case Compound(name) if name in _TREE_FACTS:
                raise unexpected(fact, f"{name} with the arguments that XLE gives it")
            case _:
                reading.others.append(fact)

    def _structure(self, term: Term) -> int:
        """The f-structure that a tree fact names. It is empty if no constraint does."""
        number = _variable_number(term)
        number = self.reading.aliases.get(number, number)
        self.reading.structures.setdefault(number, FStructure())
        return number

    def _variable(self, term: Term) -> int:
        return self._unifier.variable(_variable_number(term))

    def _value(self, term: Term) -> Value:
        match term:
            case Compound("semform", [lemma, number, arguments, others]):
                slots = (tuple(map(self._slot, _list(part))) for part in (arguments, others))
                return SemanticForm(_text(lemma), _integer(number), *slots)
            case Atom() | Number() | Compound("var"):
                return self._slot(term)
        raise unexpected(term, "var(N), an atom or semform/4")

    def _slot(self, term: Term) -> int | str:
        return term.text if isinstance(term, Atom | Number) else self._variable(term)


def _holding(items: list[Term], space: ChoiceSpace) -> list[Term]:
    facts = []
    for item in items:
        if not (isinstance(item, Compound) and item.name == "cf" and len(item.args) == 2):
            raise unexpected(item, "cf(Context,Fact)")
        if space.holds(item.args[0]):
            facts.append(item.args[1])
    return facts


def _properties(items: list[Term]) -> dict[str, str]:
    found = {}
    for item in items:
        match item:
            case Compound(name, [Atom(text) | Number(text)]):
                found[name] = text
    return found


def _variable_number(term: Term) -> int:
    match term:
        case Compound("var", [number]):
            return _integer(number)
    raise unexpected(term, "var(N)")


def _integer(term: Term) -> int:
    if isinstance(term, Number) and len(term.text) <= 18 and term.text.isdigit():
        return int(term.text)
    raise unexpected(term, "a whole number of at most 18 digits")


def _text(term: Term) -> str:
    if isinstance(term, Atom | Number):
        return term.text
    raise unexpected(term, "an atom")


def _list(term: Term) -> list[Term]:
    if isinstance(term, list):
        return term
    raise unexpected(term, "a list")

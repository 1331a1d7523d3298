"""One reading of an `fstructure(...)` term: its f-structures, its tree, and what joins them."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple

from packedfmt._base.errors import PackedError, excerpt, over_limit
from packedfmt.core.text.terms import Atom, Compound, Number, Term, fault, unexpected
from packedfmt.structures.fstructure import TOP, FStructure, SemanticForm, Value
from packedfmt.structures.unification import Cell, Constant, unify

from .choices import ChoiceSpace

MAX_EMBEDDED_FORMS = 32

# A projection unifies as an attribute does, so it is kept among them, under another prefix.
_ATTRIBUTE = "attr "
_TREE_FACTS = ("subtree", "terminal", "phi", "cproj", "semform_data", "fspan", "surfaceform")


class Subtree(NamedTuple):
    """`right` is the last daughter, and `left` a partial subtree that holds the earlier ones."""

    label: str
    left: int | None
    right: int


class Terminal(NamedTuple):
    form: str
    tokens: tuple[int, ...]


class SurfaceForm(NamedTuple):
    """Positions count from 1, and `end` is past the last."""

    form: str
    start: int
    end: int


class FormOrigin(NamedTuple):
    """The tree node that gave a semantic form, and its place in the sentence."""

    node: int
    start: int
    end: int


class _FormUse(NamedTuple):
    """What two semantic forms must share to unify: an id, and how many arguments they have."""

    id: int
    thematic: int
    slots: int


@dataclass(slots=True)
class Reading:
    """The facts that hold in one reading, with all equations between variables carried out.

    An f-structure goes by the lowest number that it has in the file; `aliases` has the others.
    The top one is `structures[TOP]`. Tree nodes, tokens and semantic forms keep their ids,
    so the `origin` of a semantic form is its key in `origins`. Of the projections, only φ is kept.
    """

    sentence: str
    properties: dict[str, str]
    structures: dict[int, FStructure] = field(default_factory=dict)
    aliases: dict[int, int] = field(default_factory=dict)
    subsumptions: list[tuple[Value, Value]] = field(default_factory=list)
    scopes: list[tuple[Value, Value]] = field(default_factory=list)

    subtrees: dict[int, Subtree] = field(default_factory=dict)
    terminals: dict[int, Terminal] = field(default_factory=dict)
    tokens: dict[int, SurfaceForm] = field(default_factory=dict)
    phi: dict[int, int] = field(default_factory=dict)
    cproj: dict[int, int] = field(default_factory=dict)
    origins: dict[int, FormOrigin] = field(default_factory=dict)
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
    builder = _ReadingBuilder(Reading(_text(sentence), _properties(properties)))
    for fact in _holding(constraints, space):
        builder.add_constraint(fact)
    builder.close_constraints()
    for fact in _holding(tree, space):
        builder.add_tree_fact(fact)
    return builder.reading


class _ReadingBuilder:
    def __init__(self, reading: Reading) -> None:
        self.reading = reading
        self._variables = {TOP: Cell(TOP)}
        self._numbers: dict[Cell, int] = {}
        self._relations: list[tuple[list[tuple[Value, Value]], Cell, Cell]] = []

    def add_constraint(self, fact: Term) -> None:
        reading, clash = self.reading, None
        match fact:
            case Compound("eq", [Compound("attr" | "proj" as kind, [node, name]), value]):
                holder, key, cell = self._variable(node).find(), _text(name), self._cell(value)
                if holder.constant:
                    clash = holder, Cell(TOP)
                else:
                    known = holder.attributes.setdefault(f"{kind} {key}", cell)
                    clash = unify(known, cell, larger_first=True)
            case Compound("eq", [left, right]):
                clash = unify(self._cell(left), self._cell(right), larger_first=True)
            case Compound("in_set", [member, node]):
                holder = self._variable(node).find()
                holder.members.append(self._cell(member))
                clash = (holder, Cell(TOP)) if holder.constant else None
            case Compound("subsume" | "scopes" as kind, [one, other]):
                pairs = reading.scopes if kind == "scopes" else reading.subsumptions
                self._relations.append((pairs, self._cell(one), self._cell(other)))
            case Compound("eq" | "in_set" | "subsume" | "scopes" as name):
                raise unexpected(fact, f"{name} with two arguments")
            case _:
                reading.others.append(fact)
        if clash:
            values = " equal to ".join(map(_describe, clash))
            raise fault(fact, "clash", f"in the reading taken, this makes {values}")

    def close_constraints(self) -> None:
        reading = self.reading
        for number, variable in sorted(self._variables.items()):
            if (cell := variable.find()).constant:
                continue
            if (lowest := self._numbers.setdefault(cell, number)) != number:
                reading.aliases[number] = lowest
        for cell, number in self._numbers.items():
            own = (pair for pair in cell.attributes.items() if pair[0].startswith(_ATTRIBUTE))
            attributes = {name.removeprefix(_ATTRIBUTE): self._value(value) for name, value in own}
            members = dict.fromkeys(map(self._value, cell.members))
            reading.structures[number] = FStructure(attributes, list(members))
        if TOP not in reading.structures:
            raise PackedError("no-top", "var(0), the top, is an atom and not an f-structure")
        for pairs, one, other in self._relations:
            pairs.append((self._value(one), self._value(other)))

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
                span = _integer(start), _integer(end)
                reading.tokens[_integer(token)] = SurfaceForm(_text(form), *span)
            case Compound("phi", [node, structure]):
                reading.phi[_integer(node)] = self._structure(structure)
            case Compound("cproj", [node, structure]):
                reading.cproj[_integer(node)] = self._structure(structure)
            case Compound("semform_data", [form, node, start, end]):
                reading.origins[_integer(form)] = FormOrigin(*map(_integer, (node, start, end)))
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
        self.reading.structures.setdefault(number, FStructure({}, []))
        return number

    def _variable(self, term: Term) -> Cell:
        if (number := _variable_number(term)) not in self._variables:
            self._variables[number] = Cell(number)
        return self._variables[number]

    def _cell(self, term: Term) -> Cell:
        match term:
            case Compound("semform", [lemma, number, arguments, others]):
                thematic = _list(arguments)
                slots = [self._cell(slot) for slot in thematic + _list(others)]
                use = _FormUse(_integer(number), len(thematic), len(slots))
                return Cell(TOP, constant=Constant(_text(lemma), use), slots=slots)
            case Atom() | Number():
                return Cell(TOP, constant=Constant(term.text))
            case Compound("var"):
                return self._variable(term)
        raise unexpected(term, "var(N), an atom or semform/4")

    def _value(self, cell: Cell, forms: list[Cell] | None = None) -> Value:
        """`forms` are those met so far within the outermost semantic form."""
        cell = cell.find()
        if not cell.constant:
            return self._numbers[cell]
        if not isinstance(use := cell.constant.use, _FormUse):
            return cell.constant.text
        forms = forms or []
        forms.append(cell)
        if len(forms) > MAX_EMBEDDED_FORMS + 1:
            what = f"forms embedded in {_describe(forms[0])} (does one hold itself?)"
            raise over_limit(what, None, MAX_EMBEDDED_FORMS)
        slots, split = tuple(self._value(slot, forms) for slot in cell.slots), use.thematic
        return SemanticForm(cell.constant.text, slots[:split], slots[split:], use.id)


def _describe(cell: Cell) -> str:
    if cell.constant and isinstance(use := cell.constant.use, _FormUse):
        return f"the semantic form {excerpt(cell.constant.text)} (number {use.id})"
    return excerpt(cell.constant.text) if cell.constant else "an f-structure"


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

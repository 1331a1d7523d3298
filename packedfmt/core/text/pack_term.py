"""The pack that a `packed_rule/4` term means."""

from __future__ import annotations

import itertools
import re
from collections.abc import Collection, Iterator

from packedfmt._base.errors import PackedError, excerpt, over_limit
from packedfmt._base.limits import MAX_CONSTRAINTS, MAX_CONTEXT_NUMBER, MAX_CONTEXTS
from packedfmt.core.model import Constraint, Dep, Pack, Properties, Side
from packedfmt.core.model.parts import NO_PROPERTIES, Label

from .rewrite_terms import PropertyReader, constant, require
from .terms import Compound, Term, TermError, Var, atom_text, fault, list_items, unexpected
from .tokens import OPEN_QUOTES

_NUMBERED = re.compile("A([0-9]+)")

# Shorter text is parsed in a moment, whatever it holds.
_LONG_TEXT = 2**20
# What is left open matches too, or each quote inside it would start the search again.
_QUOTES = "|".join(f"{opened}{opened[0]}?" for opened in OPEN_QUOTES)
_NOT_CODE = re.compile(rf"{_QUOTES}|%[^\r\n]*+|/\*(?:.*?\*/|.*)", re.DOTALL)
_CONSTRAINT = re.compile(r"cf\(\s*+\w++\s*+,[^()]*+\(")
_STATEMENT = re.compile(r"dep\(\s*+\w++\s*+,\s*+\[[\w\s,]*+\]\s*+,\s*+\[[\w\s,]*+\]")
_VARIABLE = re.compile(r"\b[A-Z_]\w*+")


def check_text_size(text: str) -> None:
    """Refuse a pack that is plainly past the limits, without the long wait for its term."""
    if len(text) < _LONG_TEXT:
        return
    code = _NOT_CODE.sub(" ", text)
    contexts: set[str] = set()
    for statement in _STATEMENT.finditer(code):
        for variable in _VARIABLE.finditer(code, *statement.span()):
            contexts.add(variable[0])
            if len(contexts) > MAX_CONTEXTS:
                raise over_limit("contexts", None, MAX_CONTEXTS)
    if any(itertools.islice(_CONSTRAINT.finditer(code), MAX_CONSTRAINTS, None)):
        raise over_limit("constraints", None, MAX_CONSTRAINTS)


def pack_from(term: Term, features: Collection[str] = ()) -> Pack:
    """The pack, in a text that declares these features."""
    match term:
        case Compound("packed_rule", [name, source, target, properties]):
            pack_id = atom_text(name, "an atom as the pack's id")
        case Compound("rule", [_, _] | [_, _, _]):
            raise fault(term, "unknown-term", "the file holds enumerated rules, not packed ones")
        case _:
            raise unexpected(term, "packed_rule(Id, Source, Target, Properties)")

    def parts(contexts: _Contexts) -> tuple[Side, Side, list[int], Properties]:
        return (
            _side(source, "source", contexts, features),
            _side(target, "target", contexts, features),
            *_properties(properties, contexts, features),
        )

    try:
        # What a name means depends on all the others, so the first reading is a guess.
        guess = _Contexts()
        guessed = parts(guess)
        if not guess.are_numbered():
            return Pack(pack_id, *parts(_Contexts(fresh=itertools.count())))
        if guess.anonymous:
            taken = set(guess.values())
            unused = (n for n in itertools.count() if n not in taken)
            return Pack(pack_id, *parts(_Contexts(guess, unused)))
        return Pack(pack_id, *guessed)
    except TermError as error:
        raise error.locate(pack_id=pack_id) from None


class _Contexts(dict[str, int]):
    """Variables' contexts by name. A new one takes a `fresh` number, or else that in its name."""

    def __init__(self, known: _Contexts | None = None, fresh: Iterator[int] | None = None) -> None:
        super().__init__(known or {})
        self.fresh = fresh
        self.anonymous = False

    def __missing__(self, name: str) -> int:
        context = _number_in(name) if self.fresh is None else next(self.fresh)
        if name == "_":
            self.anonymous = True
        else:
            self[name] = context
        return context

    def are_numbered(self) -> bool:
        """Whether each name is `A` and a number of its own."""
        return -1 not in self.values() and len(set(self.values())) == len(self)

    def of(self, term: Term) -> int:
        if isinstance(term, Var):
            return self[term.name]
        raise unexpected(term, "a context, such as A0")

    def all_of(self, term: Term) -> list[int]:
        return [self.of(item) for item in list_items(term, "contexts")]


def _number_in(name: str) -> int:
    if not (numbered := _NUMBERED.fullmatch(name)):
        return -1
    digits = numbered[1].lstrip("0") or "0"
    if len(digits) > 100:
        cause = f"a context is from 0 to {MAX_CONTEXT_NUMBER:,}, and {excerpt(name)} is not"
        raise PackedError("bad-context", cause)
    return int(digits)


def _side(term: Term, name: str, contexts: _Contexts, features: Collection[str]) -> Side:
    if not (isinstance(term, Compound) and term.name == name and len(term.args) == 2):
        raise unexpected(term, f"{name}(Deps, Constraints)")
    deps, constraints = term.args
    return Side(
        [_dep(dep, contexts) for dep in list_items(deps, "relation statements")],
        [_constraint(item, contexts, features) for item in list_items(constraints, "constraints")],
    )


def _dep(term: Term, contexts: _Contexts) -> Dep:
    if not (isinstance(term, Compound) and term.name == "dep" and len(term.args) == 3):
        raise unexpected(term, "dep(Parent, Optional, Obligatory)")
    parent, optional, obligatory = term.args
    return Dep(contexts.of(parent), contexts.all_of(optional), contexts.all_of(obligatory))


def _constraint(term: Term, contexts: _Contexts, features: Collection[str]) -> Constraint:
    if not (isinstance(term, Compound) and term.name == "cf" and len(term.args) == 2):
        raise unexpected(term, "cf(Label, relation(Subject, Value))")
    label, triple = term.args
    own: Label = (
        contexts[label.name] if isinstance(label, Var) else _label(label, contexts, features)
    )
    if not (isinstance(triple, Compound) and len(triple.args) == 2):
        raise unexpected(triple, "relation(Subject, Value)")
    subject, value = triple.args
    return Constraint(
        own,
        triple.name,
        contexts.of(subject),
        contexts[value.name] if isinstance(value, Var) else constant(value, features),
    )


def _label(term: Term, contexts: _Contexts, features: Collection[str]) -> tuple[int, ...]:
    if not (isinstance(term, Compound) and term.name == "or"):
        return (contexts.of(term),)
    require("or-labels", features, term)
    return tuple(context for inner in term.args for context in _label(inner, contexts, features))


def _properties(
    properties: Term, contexts: _Contexts, features: Collection[str]
) -> tuple[list[int], Properties]:
    if properties == []:
        return [], NO_PROPERTIES
    roots = None
    found = PropertyReader(lambda term: _constraint(term, contexts, features), features)
    for term in list_items(properties, "properties"):
        match term:
            case Compound("roots", [listed]) if roots is None:
                roots = contexts.all_of(listed)
            case Compound("roots", [_]):
                raise fault(term, "unknown-term", "the pack lists its roots twice")
            case _:
                found.read(term)
    rewrite = Properties(found.context, found.filters, found.optional, found.weight, found.flags)
    return roots or [], rewrite

"""One side of a pair, as XML and as constraints."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import count

from packedfmt._base.errors import excerpt
from packedfmt.core.model import Constraint, Dep, Node, Side, Triple, Variable

from .markup import check_characters, escaped, start_tag, unescaped, unfit

LEMMA, TAIL, JOINED, POS = "pred", "tail", "joined", "upos"
MAIN_SECTION = "main"

TAG = re.compile(r'<s n="([^"]*)"')
_TOKEN = re.compile(r'<(/?\w+)(?: n="([^"]*)")?[^>]*>|([^<]+)')
_NUMBERED = re.compile(r"tag([1-9][0-9]{0,8})")
# Which other letters a name may have depends on the edition of XML.
_NOT_IN_NAME = re.compile(r"[^A-Za-z0-9À-ÖØ-öø-ÿА-я-]+")


@dataclass
class LexicalUnit:
    """A lemma, the fixed words that end it, and its tags. `<j/>` stands between two units."""

    lemma: str = ""
    tail: str | None = None
    tags: list[str] = field(default_factory=list)


def units_of(xml: str) -> list[LexicalUnit]:
    units = [unit := LexicalUnit()]
    for element, name, text in _TOKEN.findall(xml):
        if text or element == "b":
            text = unescaped(text) or " "
            unit.lemma += text
            if unit.tail is not None:
                unit.tail += text
        elif element == "s":
            unit.tags.append(unescaped(name))
        elif element == "g":
            unit.tail = unit.tail or ""
        elif element == "j":
            units.append(unit := LexicalUnit())
    return units


def xml_of(units: Sequence[LexicalUnit]) -> str:
    return "<j/>".join(map(_unit_xml, units))


def _unit_xml(unit: LexicalUnit) -> str:
    xml = spelt(unit.lemma.removesuffix(unit.tail or ""))
    if unit.tail is not None:
        xml += f"<g>{spelt(unit.tail)}</g>"
    return xml + "".join([start_tag("s", {"n": tag}, "/>") for tag in unit.tags])


def spelt(text: str) -> str:
    return escaped(text).replace(" ", "<b/>")


def starts_with_word(units: Sequence[LexicalUnit]) -> bool:
    """lt-comp rejects a whole dictionary for one side that is empty or starts with a space."""
    return bool(units[0].lemma[:1].strip())


class TagNames:
    """Tags and the constraints that they stand for.

    A tag that is made of a feature has `Number=Sing` as its comment, and is read back as that.
    Any other is the value of `tag1`, `tag2` and so on.
    """

    def __init__(self, comments: Mapping[str, str]) -> None:
        self.comments = dict(comments)
        self._features: dict[str, tuple[str, str]] = {}
        self._names: dict[tuple[str, str], str] = {}
        for name, comment in comments.items():
            relation, equals, value = comment.partition("=")
            is_ours = equals and name.partition(".")[0] == _plain_name(relation, value)
            is_free = relation not in (LEMMA, TAIL) and not _NUMBERED.fullmatch(relation)
            if is_ours and is_free and self._names.setdefault((relation, value), name) == name:
                self._features[name] = relation, value

    def is_in_order(self, tags: Sequence[str]) -> bool:
        """Whether they are written as they stand: a part of speech would move to the front."""
        return not any(self._features.get(tag, ("",))[0] == POS for tag in tags[1:])

    def side(self, units: Sequence[LexicalUnit], first_free: int = 1) -> Side:
        """The first unit is context 0. Each further one is obligatory below the one before."""
        contexts = [0, *range(first_free, first_free + len(units) - 1)]
        deps, constraints = [], []
        for at, (context, unit) in enumerate(zip(contexts, units, strict=True)):
            facts: list[tuple[str, str | int]] = [(LEMMA, unit.lemma)] if unit.lemma else []
            if unit.tail is not None:
                facts.append((TAIL, unit.tail))
            facts += [self._features.get(t, (f"tag{n}", t)) for n, t in enumerate(unit.tags, 1)]
            if following := contexts[at + 1 : at + 2]:
                facts.append((JOINED, following[0]))
                deps.append(Dep(context, (), tuple(following)))
            constraints += [Constraint(context, name, context, value) for name, value in facts]
        return Side(tuple(deps) or (Dep(0),), tuple(constraints))

    def units(self, triples: Sequence[Triple], side: str) -> list[LexicalUnit]:
        """The units of a rule's source or target side, if it is nothing more."""
        facts: dict[Node, list[tuple[str, str]]] = {}
        following: dict[Node, Node] = {}
        for triple in triples:
            relation, subject, value = triple
            if isinstance(subject, Variable) or isinstance(value, Variable):
                raise unfit(f"an entry has no variables, and the {side} has {excerpt(str(triple))}")
            if isinstance(value, str):
                facts.setdefault(subject, []).append((relation, value))
            elif not isinstance(value, Node):
                raise unfit(f"an entry has no types or patterns, such as {excerpt(str(value))}")
            elif relation != JOINED or following.setdefault(subject, value) != value:
                cause = f"an entry has no dependents, and the {side} has {excerpt(str(triple))}"
                raise unfit(cause)
        nodes = [Node(0)]
        while nodes[-1] in following:
            nodes.append(following.pop(nodes[-1]))
        units = [self._unit(facts.pop(node, []), side) for node in nodes]
        if facts or following or len(set(nodes)) < len(nodes):
            raise unfit(f"an entry has one word on each side, and the {side} has several")
        return units

    def _unit(self, facts: Sequence[tuple[str, str]], side: str) -> LexicalUnit:
        lemmas, tails = ([value for name, value in facts if name == n] for n in (LEMMA, TAIL))
        if len(lemmas) > 1:
            raise unfit(f"a word of the {side} has several lemmas")
        unit = LexicalUnit("".join(lemmas))
        if len(tails) == 1 and unit.lemma.endswith(tails[0]):
            unit.tail = tails[0]
        numbered = []
        # Apertium takes the first tag for the part of speech.
        for relation, value in sorted(facts, key=lambda fact: fact[0] != POS):
            check_characters(relation)
            check_characters(value)
            if value and (found := _NUMBERED.fullmatch(relation)):
                numbered.append((int(found[1]), value))
            elif relation != LEMMA and (relation != TAIL or unit.tail is None):
                unit.tags.append(self._name(relation, value))
        for number, tag in sorted(numbered):
            unit.tags.insert(number - 1, tag)
        return unit

    def _name(self, relation: str, value: str) -> str:
        if (relation, value) not in self._names:
            plain = _plain_name(relation, value)
            names = (f"{plain}.{n}" if n > 1 else plain for n in count(1))
            # The DTD has one space of names for tags and sections.
            name = next(n for n in names if n not in self.comments and n != MAIN_SECTION)
            self._names[relation, value] = name
            self.comments[name] = "" if "=" in relation else f"{relation}={value}"
        return self._names[relation, value]


def _plain_name(relation: str, value: str) -> str:
    name = _NOT_IN_NAME.sub("_", value if relation == POS else f"{relation}_{value}")
    return name if name[:1].isalpha() else f"_{name}"

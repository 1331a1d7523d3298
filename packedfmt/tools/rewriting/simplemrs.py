"""Between the engine's states, pydelphin's MRSs and lines of SimpleMRS."""

from __future__ import annotations

import re
from collections.abc import Callable
from importlib import import_module
from typing import Any

from packedfmt._base.errors import PackedError, excerpt
from packedfmt.structures.hierarchy import QUOTE, Sort, text_of

from .state import Link, Relation, State, Term

Mrs = Any
"""A `delphin.mrs.MRS`."""

_BARE = re.compile(r"_[^\W_][^\s_<>\[\]:\"]*_[a-z](_[a-z0-9+-]+)?(_rel)?|[a-z][a-z0-9_+-]*")
_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029]")


def _delphin(module: str) -> Any:
    try:
        return import_module(f"delphin.{module}")
    except ImportError:
        cause = "rewriting needs the extra `mrs`: pip install 'packedfmt[mrs]'"
        raise PackedError("missing-extra", cause) from None


def to_state(mrs: Mrs, predicate: Callable[[str], str]) -> State:
    numbers: dict[str, int] = {}

    def number(name: str) -> int:
        return numbers.setdefault(name, len(numbers))

    def relation(ep: Any) -> Relation:
        roles: dict[str, Term] = {"PRED": predicate(ep.predicate), "LBL": number(ep.label)}
        for role, value in ep.args.items():
            if role in roles:
                raise PackedError("bad-mrs", f"{excerpt(ep.predicate)} has a role named {role}")
            roles[role] = QUOTE + value if role == "CARG" else number(value)
        return Relation(roles, (ep.cfrom, ep.cto) if ep.cfrom >= 0 else None, given=True)

    def sort(name: str) -> Sort:
        properties = mrs.variables.get(name, {})
        type_ = name.rstrip("0123456789").lower()
        return Sort.of(type_, {f.upper(): value.lower() for f, value in properties.items()})

    top, index = (None if name is None else number(name) for name in (mrs.top, mrs.index))
    rels = tuple(map(relation, mrs.rels))
    hcons, icons = (
        tuple(Link(kind.lower(), number(high), number(low)) for high, kind, low in links)
        for links in (mrs.hcons, mrs.icons)
    )
    return State(top, index, rels, hcons, icons, tuple(map(sort, numbers)))


class _Names:
    """Names variables by first appearance."""

    def __init__(self, state: State) -> None:
        self._sorts = state.sorts
        self._names: dict[int, str] = {}
        self.properties: dict[str, dict[str, str]] = {}

    def name(self, variable: int) -> str:
        if variable not in self._names:
            sort = self._sorts[variable]
            name = self._names[variable] = f"{sort.type}{len(self._names) + 1}"
            self.properties[name] = {f: text_of(value) for f, value in sort.properties}
        return self._names[variable]

    def mention(self, variable: int) -> str:
        """The name, and the first time the properties."""
        known = variable in self._names
        name = self.name(variable)
        if known or not self.properties[name]:
            return name
        pairs = " ".join(f"{f}: {_symbol(value)}" for f, value in self.properties[name].items())
        return f"{name} [ {self._sorts[variable].type} {pairs} ]"


def _roles(relation: Relation) -> list[tuple[str, Term]]:
    """All but PRED, in the usual order."""
    rank = {"LBL": 0, "BODY": 2, "CARG": 3}
    roles = [(role, term) for role, term in relation.roles.items() if role != "PRED"]
    return sorted(roles, key=lambda pair: (rank.get(pair[0], 1), pair[0]))


def to_mrs(state: State) -> Mrs:
    classes, lnk = _delphin("mrs"), _delphin("lnk").Lnk
    names = _Names(state)
    top, index = (None if v is None else names.name(v) for v in (state.top, state.index))
    rels = []
    for relation in state.rels:
        args = {r: names.name(t) if isinstance(t, int) else text_of(t) for r, t in _roles(relation)}
        span = relation.span and lnk.charspan(*relation.span)
        rels.append(classes.EP(text_of(relation.predicate), args.pop("LBL"), args, lnk=span))
    hcons, icons = (
        [kind(names.name(link.high), link.relation, names.name(link.low)) for link in links]
        for kind, links in ((classes.HCons, state.hcons), (classes.ICons, state.icons))
    )
    return classes.MRS(top, index, rels, hcons, icons, variables=names.properties)


def to_line(state: State) -> str:
    """SimpleMRS has no escape for a line break or other control character: each becomes a space."""
    names = _Names(state)
    words = ["["]
    for feature, variable in (("TOP:", state.top), ("INDEX:", state.index)):
        if variable is not None:
            words += [feature, names.mention(variable)]
    words.append("RELS: <")
    for relation in state.rels:
        predicate = relation.predicate
        spelling = predicate if _BARE.fullmatch(predicate) else _quoted(predicate)
        words += ["[", spelling + ("<{}:{}>".format(*relation.span) if relation.span else "")]
        for role, term in _roles(relation):
            words += [f"{role}:", names.mention(term) if isinstance(term, int) else _quoted(term)]
        words.append("]")
    for feature, links in (("HCONS", state.hcons), ("ICONS", state.icons)):
        if links or feature == "HCONS":
            words.append(f"> {feature}: <")
        for link in links:
            words += [names.mention(link.high), link.relation, names.mention(link.low)]
    return _CONTROL.sub(" ", " ".join([*words, "> ]"]))


def _quoted(value: str) -> str:
    return QUOTE + re.sub(r'(["\\])', r"\\\1", text_of(value)) + QUOTE


def _symbol(value: str) -> str:
    return re.sub(r"[\s:<>\[\]\"']", "_", value)

"""Writing SimpleMRS. pydelphin's writer would lose the quotes that tell a string from a type."""

from __future__ import annotations

import re

from packedfmt.structures.hierarchy import QUOTE, text_of
from packedfmt.structures.mrs import Mrs, Term

_BARE = re.compile(r"_[^\W_][^\s_<>\[\]:\"]*_[a-z](_[a-z0-9+-]+)?(_rel)?|[a-z][a-z0-9_+-]*")
_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029]")
_ROLE_RANKS = {"LBL": 0, "BODY": 2, "CARG": 3}


def encode(mrs: Mrs) -> str:
    """One line of SimpleMRS, without its end. Variables are numbered by first appearance.

    SimpleMRS has no escape for a line break or other control character: each becomes a space.

    Args:
        mrs: The MRS to write.

    Returns:
        The line.

    Examples:
        >>> from packedfmt.converters.mrs import decode
        >>> encode(decode('[ LTOP: h7 RELS: < [ "_rain_v_1_rel"<3:8> LBL: h7 ARG0: e4 ] > ]'))
        '[ TOP: h1 RELS: < [ "_rain_v_1_rel"<3:8> LBL: h1 ARG0: e2 ] > HCONS: < > ]'
    """
    names: dict[int, str] = {}

    def mention(term: Term) -> str:
        if isinstance(term, str):
            return _quoted(term)
        if term not in names:
            type_, properties = mrs.sorts[term]
            names[term] = f"{type_}{len(names) + 1}"
            if pairs := " ".join(f"{name}: {_symbol(value)}" for name, value in properties):
                return f"{names[term]} [ {type_} {pairs} ]"
        return names[term]

    words = ["["]
    for feature, variable in (("TOP:", mrs.top), ("INDEX:", mrs.index)):
        if variable is not None:
            words += [feature, mention(variable)]
    words.append("RELS: <")
    for ep in mrs.rels:
        predicate = ep.spelling if _BARE.fullmatch(ep.spelling) else _quoted(ep.spelling)
        words += ["[", predicate + ("<{}:{}>".format(*ep.span) if ep.span else "")]
        roles = sorted(ep.roles.keys() - {"PRED"}, key=lambda r: (_ROLE_RANKS.get(r, 1), r))
        words += [*(f"{role}: {mention(ep.roles[role])}" for role in roles), "]"]
    for feature, links in (("HCONS", mrs.hcons), ("ICONS", mrs.icons)):
        if links or feature == "HCONS":
            words.append(f"> {feature}: <")
        for link in links:
            words += [mention(link.high), link.relation, mention(link.low)]
    return _CONTROL.sub(" ", " ".join([*words, "> ]"]))


def _quoted(value: str) -> str:
    return QUOTE + re.sub(r'(["\\])', r"\\\1", text_of(value)) + QUOTE


def _symbol(value: str) -> str:
    return re.sub(r"[\s:<>\[\]\"']", "_", text_of(value))

"""What one MRS in SimpleMRS holds."""

from __future__ import annotations

import re
from collections import defaultdict
from io import StringIO
from itertools import accumulate, count
from string import digits
from typing import Any, NamedTuple

from packedfmt._base.errors import PackedError, excerpt
from packedfmt._base.extras import import_extra
from packedfmt.structures.hierarchy import QUOTE
from packedfmt.structures.mrs import Mrs, Predication, Term, VariableConstraint, VariableSort

MAX_CHARACTERS = 2**20

_STRING = r'"(?:[^"\\]|\\.)*+"'
_SPAN = r"<(?:-?\d+[:#]-?\d+|@\d+|\d+(?: +\d+)*+)>"
OPENING = re.compile(
    rf"\s*+\[\s*+(?:{_SPAN}\s*+)?(?:{_STRING}\s*+)?(?:L?TOP|INDEX|RELS|[HI]CONS):", re.IGNORECASE
)
# The lemma of an unknown word may hold any character, a bracket or a quote too.
_SURFACE_PREDICATE = r"_[^\s_]++_[^\s\[\]<]*+"
_FEATURE = r'[A-Za-z][\w.-]*+:(?=[\s<"]|[A-Za-z]+\d+(?![^\s\[\]]))'
_SYMBOL = r'[^\s\[\]<>"]++'
TOKEN = re.compile("|".join([_STRING, _SPAN, _SURFACE_PREDICATE, _FEATURE, _SYMBOL, r"\S"]))
_BARE_CONSTANT = re.compile(r'[^"\[\]<>].*+(?<!:)')
_VARIABLE = re.compile(r"[^\W\d]+\d+")


class MrsToken(NamedTuple):
    text: str
    line: int
    column: int | None

    def error(self, cause: str) -> PackedError:
        return PackedError("bad-mrs", cause, line=self.line, column=self.column)


def decode(text: str, line: int = 1) -> Mrs:
    """Read one MRS. It need not be well formed, but may not contradict itself.

    Args:
        text: The MRS, in SimpleMRS.
        line: The line of its file on which it starts.

    Returns:
        The MRS, with its variables numbered.

    Raises:
        PackedError: With the line and column of the fault.

    Examples:
        >>> decode("[ RELS: < [ _rain_v_1 LBL: h1 ARG0: e2 ] > ]").rels[0].predicate
        '_rain_v_1'
    """
    tokens = [
        MrsToken(token[0], number, token.start() + 1)
        for number, row in enumerate(text.split("\n"), line)
        for token in TOKEN.finditer(row)
    ]
    depths = list(accumulate((token.text == "[") - (token.text == "]") for token in tokens))
    if len(depths) < 2 or depths[-1] or min(depths[:-1]) < 1:
        raise PackedError("bad-mrs", "expected one MRS, in matching brackets", line=line)
    predicates = _check(tokens)
    mrs = _parse(tokens)
    places = {token.text.lower(): token for token in tokens}
    for left, _, right in (*mrs.hcons, *mrs.icons):
        expect_variable(places.get(left, tokens[0]))
        expect_variable(places.get(right, tokens[0]))
    return from_delphin(mrs, predicates)


def delphin(module: str) -> Any:
    """A module of pydelphin."""
    return import_extra(f"delphin.{module}", "reading MRSs", "mrs")


def from_delphin(mrs: Any, predicates: list[MrsToken]) -> Mrs:
    """Predicates come from their tokens, as pydelphin drops quotes and `_rel`."""
    numbers: defaultdict[str, int] = defaultdict(count().__next__)

    def predication(ep: Any, token: MrsToken) -> Predication:
        text = token.text.removeprefix("'")
        spelling = re.sub(r"\\(.)", r"\1", text[:-1]) if text.startswith(QUOTE) else text
        roles: dict[str, Term] = {"PRED": spelling, "LBL": numbers[ep.label]}
        if "PRED" in ep.args:
            raise token.error(f"{excerpt(token.text)} has a role named PRED")
        for role, value in ep.args.items():
            roles[role] = QUOTE + value if role == "CARG" else numbers[value]
        return Predication(roles, (ep.cfrom, ep.cto) if ep.cfrom >= 0 else None, token.line)

    top, index = (None if name is None else numbers[name] for name in (mrs.top, mrs.index))
    rels = tuple(map(predication, mrs.rels, predicates))
    hcons, icons = (
        tuple(VariableConstraint(kind.lower(), numbers[a], numbers[b]) for a, kind, b in listed)
        for listed in (mrs.hcons, mrs.icons)
    )
    sorts = (VariableSort.of(name.rstrip(digits), mrs.variables[name]) for name in numbers)
    return Mrs(top, index, rels, hcons, icons, tuple(sorts))


def _check(tokens: list[MrsToken]) -> list[MrsToken]:
    """Refuse what pydelphin would overwrite or cannot place. Gives the predicates."""
    predicates = []
    variables: dict[str, dict[str, str]] = {}
    # For each open bracket: what it is, and the values that it has given.
    brackets: list[tuple[str, dict[str, str]]] = []
    for before, token, after in zip([tokens[0], *tokens], tokens, tokens[1:], strict=False):
        if token.text == "[":
            if not brackets:
                brackets.append(("MRS", {}))
            elif _VARIABLE.fullmatch(before.text):
                brackets.append(("variable", variables.setdefault(before.text.lower(), {})))
            else:
                brackets.append(("predication", {}))
                predicates.append(after)
        elif token.text == "]":
            brackets.pop()
        elif token.text.endswith(":"):
            kind, values = brackets[-1]
            name, value = token.text[:-1].upper(), after.text.lower()
            name = "TOP" if name == "LTOP" else name
            if name in values and (kind != "variable" or values[name] != value):
                raise token.error(f"this {kind} has {excerpt(name)} twice")
            values[name] = value
            if kind == "MRS" and not OPENING.match(f"[{name}:"):
                raise token.error(f"an MRS has no part {excerpt(name)}")
            takes_variable = name in ("TOP", "INDEX") or (kind == "predication" and name != "CARG")
            if takes_variable:
                expect_variable(after)
    return predicates


def expect_variable(token: MrsToken) -> None:
    if not _VARIABLE.fullmatch(token.text):
        raise token.error(f"expected a variable, such as x4, but found {excerpt(token.text, 30)}")


def _parse(tokens: list[MrsToken]) -> Any:
    codec, errors = delphin("codecs.simplemrs"), delphin("mrs")
    texts = [token.text for token in tokens]
    for at in range(2, len(texts)):
        # Quoted, a predicate may be spelt in any way.
        is_predicate = texts[at - 1] == "[" and not _VARIABLE.fullmatch(texts[at - 2])
        if is_predicate and texts[at][0] not in '"[]<>' and not texts[at].endswith(":"):
            texts[at] = '"{}"'.format(re.sub(r'(["\\])', r"\\\1", texts[at].removeprefix("'")))
        elif texts[at - 1].upper() == "CARG:" and _BARE_CONSTANT.fullmatch(texts[at]):
            texts[at] = '"{}"'.format(re.sub(r'(["\\])', r"\\\1", texts[at]))
    try:
        # With a token a line, the line of an error names its token.
        return codec.load(StringIO(" \n".join(texts)))[0]
    except errors.MRSSyntaxError as error:
        token = tokens[min(error.lineno or 1, len(tokens)) - 1]
        wanted = str(error.message).replace("expected:", "expected")
        raise token.error(f"{wanted}, but found {excerpt(token.text, 30)}") from None
    except (ValueError, IndexError) as error:
        raise tokens[0].error(f"this MRS cannot be read: {excerpt(str(error))}") from None

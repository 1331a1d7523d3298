"""MRS JSON and MRX: where each MRS starts and ends, and what it holds."""

from __future__ import annotations

import json
import re
from collections import Counter
from collections.abc import Iterator
from functools import reduce
from typing import Any, NamedTuple

from packedfmt._base.decoding import Cursor, text_blocks
from packedfmt._base.errors import PackedError, excerpt, over_limit
from packedfmt._base.input import InputFile
from packedfmt.structures.hierarchy import QUOTE
from packedfmt.structures.mrs import Mrs
from packedfmt.structures.treebanks import Passage

from .reading import MAX_CHARACTERS, MrsToken, delphin, expect_variable, from_delphin

#: What stands in JSON for an item without an MRS.
NULL = "null"

_JSON_KEYS = "top|index|relations|constraints|variables|lnk|surface|identifier"
_JSON_START = re.compile(rf'[\s\[]*+(?:null[\s,]*+)*+\{{\s*+"(?:{_JSON_KEYS})"')
_XML_PROLOG = r"\s++|<\?[^>]*+>|(?s:<!--.*?-->)|<!DOCTYPE[^>\[]*+>"
_XML_START = re.compile(rf"(?:{_XML_PROLOG})*+<mrs(?:-list)?[\s/>]")
_ATTRIBUTES = r"""(?:\s(?:[^>"'/]|"[^"]*+"|'[^']*+')*+)?"""
# An MRS nests four objects deep.
_OBJECT = reduce(
    lambda inner, _: rf'\{{(?:[^{{}}"]++|"(?:[^"\\]|\\.)*+"|{inner})*+\}}', range(8), "(?!)"
)
_MRX_PARTS = ("label", "var", "ep", "hcons", "icons")


class Markup(NamedTuple):
    """How a format lays out its items."""

    name: str
    #: An `item`, what `opens` or `closes` a list of them, or what may stand between.
    piece: re.Pattern[str]


JSON = Markup(
    "MRS JSON", re.compile(rf"(?P<item>{_OBJECT}|{NULL})|(?P<opens>\[)|(?P<closes>\])|[\s,]++")
)
MRX = Markup(
    "MRX",
    re.compile(
        rf"(?P<item><mrs{_ATTRIBUTES}(?:/>|>(?:[^<]++|<(?!/?mrs[\s>]))*+</mrs\s*+>))"
        rf"|(?P<opens><mrs-list{_ATTRIBUTES}>)|(?P<closes></mrs-list\s*+>)"
        rf"|<mrs-list\s*+/>|{_XML_PROLOG}"
    ),
)


def starts_markup(head: str) -> bool:
    return bool(_JSON_START.match(head) or _XML_START.match(head))


def markup_items(file: InputFile, markup: Markup) -> Iterator[Passage]:
    """Each MRS, in a list or not, as soon as it has been read."""
    text, cursor, depth = "", Cursor(), 0
    for block in text_blocks(file):
        text, at = text + block, 0
        while piece := markup.piece.match(text, at):
            if piece.lastgroup == "item":
                _check_size(len(piece[0]), cursor)
                yield Passage(cursor.line, piece[0])
            depth += (piece.lastgroup == "opens") - (piece.lastgroup == "closes")
            if depth > 1:
                cause = "a list stands within the list of MRSs; give one MRS for each sentence"
                raise PackedError("bad-mrs", cause, line=cursor.line, column=cursor.column)
            cursor, at = cursor.after(piece[0]), piece.end()
        text = text[at:]
        _check_size(len(text), cursor)
    if text:
        cause = f"expected a whole MRS in {markup.name}, but found {excerpt(text, 30)}"
        raise PackedError("bad-mrs", cause, line=cursor.line, column=cursor.column)
    if depth > 0:
        raise PackedError("truncated", "the file ends within the list of MRSs", line=cursor.line)


def decode_markup(text: str, line: int) -> Mrs:
    """One MRS in JSON or MRX. Names get the case that they get in SimpleMRS."""
    markup, read = (MRX, _read_mrx) if text.startswith("<") else (JSON, _read_json)
    errors = (ValueError, SyntaxError, TypeError, AttributeError, NameError, RecursionError)
    try:
        mrs, spellings = read(text)
        _check(mrs, spellings, line)
        return from_delphin(mrs, [MrsToken(spelling, line, None) for spelling in spellings])
    except PackedError:
        raise
    except KeyError as error:
        cause = f"it lacks {error}"
    except (*errors, delphin("exceptions").PyDelphinException) as error:
        cause = excerpt(str(error), 100)
    raise PackedError("bad-mrs", f"this is not valid {markup.name}: {cause}", line=line)


def _check_size(size: int, cursor: Cursor) -> None:
    if size > MAX_CHARACTERS:
        error = over_limit("characters in an MRS (is it closed?)", None, MAX_CHARACTERS)
        raise error.locate(line=cursor.line)


def _check(mrs: Any, spellings: list[str], line: int) -> None:
    """pydelphin takes any value in any place."""
    variables = [name for name in (mrs.top, mrs.index) if name is not None]
    texts = [*spellings, *(value for own in mrs.variables.values() for value in own.values())]
    for ep in mrs.rels:
        variables += [ep.label, *(value for role, value in ep.args.items() if role != "CARG")]
        texts += [*ep.args, *ep.args.values()]
    for left, relation, right in (*mrs.hcons, *mrs.icons):
        variables += [left, right]
        texts.append(relation)
    for name in variables:
        expect_variable(MrsToken(name, line, None))
    "".join(texts).encode()  # JSON can spell half of a character.
    if not all(spellings):
        raise ValueError("a predicate is empty")


def _unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(found := dict(pairs)) < len(pairs):
        raise ValueError(f"{Counter(name for name, _ in pairs).most_common(1)[0][0]} stands twice")
    return found


def _read_json(text: str) -> tuple[Any, list[str]]:
    codec = delphin("codecs.mrsjson")
    data = {"top": None} | json.loads(text, object_pairs_hook=_unique)
    if unknown := data.keys() - _JSON_KEYS.split("|") - {"id"}:
        raise ValueError(f"an MRS has no part {min(unknown)}")
    for ep in data["relations"]:
        roles = [(role.upper(), value) for role, value in ep.get("arguments", {}).items()]
        ep["arguments"] = _unique([(r, str(v) if type(v) is int else v) for r, v in roles])
    for variable in data.get("variables", {}).values():
        own = variable.get("properties", {}).items()
        variable["properties"] = _unique([(name.upper(), str(v).lower()) for name, v in own])
    if not all("high" in one or "left" in one for one in data.get("constraints", [])):
        raise ValueError("a constraint has neither high nor left")
    mrs = codec.from_dict(data)
    return mrs, [ep.predicate for ep in mrs.rels]


def _read_mrx(text: str) -> tuple[Any, list[str]]:
    from xml.etree.ElementTree import fromstring  # Late, as it slows the start.

    codec, root = delphin("codecs.mrx"), fromstring(text)
    if unknown := {part.tag for part in root}.difference(_MRX_PARTS):
        raise ValueError(f"an MRS has no part {min(unknown)}")
    properties: dict[tuple[str, str, str], str] = {}
    for variable in root.iter("var"):
        for pair in variable.iter("extrapair"):
            name, value = pair.findtext("path", "").upper(), pair.findtext("value", "").lower()
            key = variable.attrib["sort"], variable.attrib["vid"], name
            if properties.setdefault(key, value) != value:
                raise ValueError(f"{name} stands twice")
    mrs, spellings = codec.decode(text), []
    for element, ep in zip(root.iter("ep"), mrs.rels, strict=True):
        pairs = element.findall("fvpair")
        _unique([(pair.findtext("rargname", "").upper(), None) for pair in pairs])
        if any(len(pair) != 2 or pair[1].tag not in ("var", "constant") for pair in pairs):
            raise ValueError("an fvpair holds a rargname, and then a var or a constant")
        if "CARG" in ep.args:
            ep.args["CARG"] = ep.args["CARG"] or ""
        spelling = ep.predicate.strip()
        if element[0].tag == "spred" and not spelling.startswith(QUOTE):
            spelling = QUOTE + re.sub(r'(["\\])', r"\\\1", spelling) + QUOTE
        spellings.append(spelling)
    return mrs, spellings

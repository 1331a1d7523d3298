"""JSON Lines: a Header, then a PackedRule a line, in protobuf's JSON mapping."""

from __future__ import annotations

import json
import re
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import BinaryIO, cast

from packedfmt._base.decoding import sniff_text, text_lines
from packedfmt._base.errors import PackedError, excerpt, over_limit
from packedfmt._base.limits import MAX_CONSTRAINTS, MAX_TERM_CHARS
from packedfmt._base.reporting import warn
from packedfmt.core.model import Pack
from packedfmt.core.model.header import Header, check_features, check_version, declared_packs
from packedfmt.core.model.merged_header import check_joinable
from packedfmt.core.model.pack import with_remarks

from ._jsonl_remarks import NEXT_PACK, RemarkLine, remark_line, remark_options

NAME = "jsonl"
SUFFIXES = (".jsonl", ".ndjson")
KEEPS = ("options", "scores", "notes")

MAX_LINE_CHARACTERS = MAX_TERM_CHARS
# The largest pack has five for each constraint, and a few for each context.
MAX_LINE_VALUES = 6 * MAX_CONSTRAINTS

_Object = dict[str, object]

# The fields of features, which are written only where they are used.
_HEADER_EXTRAS = frozenset({"types", "tables"})
_PACK_EXTRAS = frozenset({"context", "filters", "optional", "weight", "flags", "scores", "notes"})
_HEADER_KEYS = _HEADER_EXTRAS | {"version", "features", "options"}
_PACK_KEYS = _PACK_EXTRAS | {"id", "source", "target", "roots"}
# A byte-order mark is left in the middle where files were joined.
_SPACE = " \t\r\ufeff"
_START = re.compile(r'[\s\ufeff]*\{\s*("|\}|\Z)')
_STRING = re.compile(r'"(?:[^"\\]++|\\.)*+"?')
_SURROGATE = re.compile("[\ud800-\udfff]")
# JSON allows these raw, but terminals obey them and some programs end a line at them.
_UNSAFE = re.compile("[\x7f-\x9f\u2028\u2029]")


def sniff(head: bytes) -> bool:
    return bool(_START.match(sniff_text(head)))


def read(file: BinaryIO) -> tuple[Header, Iterator[Pack]]:
    """The header now, if there is one, and each pack as soon as its line has arrived."""
    records = _with_their_remarks(_records(file), getattr(file, "label", None))
    first = next(records, Header())
    header = first if isinstance(first, Header) else Header()
    return header, (record for record in chain([first], records) if isinstance(record, Pack))


def write(file: BinaryIO, header: Header, packs: Iterable[Pack]) -> None:
    # Late, as in `_records`.
    from packedfmt.core.stream.messages import header_to_message, pack_to_message

    from ._protojson import to_object

    fields = _without_unused(to_object(header_to_message(header)), _HEADER_EXTRAS)
    if NEXT_PACK in header.options:
        raise PackedError("bad-string", f"JSON Lines reserves the option {NEXT_PACK}")
    # A map's order differs from run to run.
    file.write(_line(fields | {"options": dict(sorted(header.options.items()))}))
    for position, pack in enumerate(declared_packs(header, packs)):
        try:
            if pack.scores or pack.notes:
                file.write(_line(fields | {"options": remark_options(pack)}))
            message = pack_to_message(pack)
            del message.scores[:], message.notes[:]
            file.write(_line(_without_unused(to_object(message), _PACK_EXTRAS)))
        except PackedError as error:
            raise error.locate(position=position, pack_id=pack.id) from None


def _without_unused(fields: _Object, extras: frozenset[str]) -> _Object:
    return {key: value for key, value in fields.items() if value or key not in extras}


def _line(fields: _Object) -> bytes:
    text = json.dumps(fields, ensure_ascii=False, separators=(",", ":"))
    text = _UNSAFE.sub(lambda found: f"\\u{ord(found[0]):04x}", text)
    if len(text) > MAX_LINE_CHARACTERS:
        raise over_limit("characters in a line", len(text), MAX_LINE_CHARACTERS)
    return f"{text}\n".encode()


def _with_their_remarks(
    records: Iterable[Header | Pack | RemarkLine], label: str | None
) -> Iterator[Header | Pack]:
    """Lines may have been selected, so one that has lost its pack is no error."""
    waiting: RemarkLine | None = None
    has_warned = False
    for record in chain(records, [None]):
        line, waiting = waiting, None
        if line and isinstance(record, Pack) and record.id == line.pack_id:
            if record.scores or record.notes:
                cause = "the pack that follows has scores or notes of its own"
                raise PackedError("malformed", cause, line=line.number)
            record = with_remarks(record, line.scores, line.notes)
        elif line and not has_warned:
            has_warned = True
            warn(
                f"{f'{label}:' if label else 'line '}{line.number}: the pack "
                f"{excerpt(line.pack_id)} does not follow its scores and notes, so these and any "
                "like them are left out"
            )
        if isinstance(record, RemarkLine):
            waiting = record
        elif record is not None:
            yield record


def _records(file: BinaryIO) -> Iterator[Header | Pack | RemarkLine]:
    """Headers may stand anywhere, as in joined files, and each is checked."""
    # Every format is imported to recognise a file, and protobuf is slow to import.
    from packedfmt.core.stream.messages import header_from_message, pack_from_message
    from packedfmt.v1 import rules_pb2

    from ._protojson import from_object

    first: Header | None = None
    for number, line in enumerate(text_lines(file, MAX_LINE_CHARACTERS), 1):
        if not line.strip(_SPACE):
            continue
        try:
            fields = _object(line.removeprefix("\ufeff"))
            if _HEADER_KEYS.isdisjoint(fields) or not _PACK_KEYS.isdisjoint(fields):
                first = first or Header()
                yield pack_from_message(from_object(rules_pb2.PackedRule, fields), first.features)
            else:
                _check_known(fields)
                header = header_from_message(from_object(rules_pb2.Header, fields))
                is_first, first = first is None, first or header
                check_joinable(first, header)
                if NEXT_PACK not in header.options:
                    yield header
                    continue
                if is_first:
                    yield header._replace(options={})
                yield remark_line(number, cast("dict[str, str]", fields["options"]))
        except PackedError as error:
            raise error.locate(line=number, column=error.column) from None


def _check_known(header: _Object) -> None:
    """A newer file is refused for its version or feature, not for the fields that these add."""
    version, features = header.get("version"), header.get("features")
    if version is None:
        raise PackedError("unsupported-version", 'the header has no "version"; add "version":1')
    if type(version) is int:
        check_version(version)
    if isinstance(features, list):
        check_features(feature for feature in features if isinstance(feature, str))


def _object(line: str) -> _Object:
    # Counted before they are built, as Python's objects take far more room than their text.
    if len(line) > MAX_LINE_VALUES and sum(map(line.count, ",[{")) > MAX_LINE_VALUES:
        values = sum(map(_STRING.sub("", line).count, ",[{"))
        if values > MAX_LINE_VALUES:
            raise over_limit("JSON values in a line", values, MAX_LINE_VALUES)
    try:
        value = json.loads(line, object_pairs_hook=_without_duplicates)
        # Decoded text has no surrogate, so only an escape can make one.
        lone = ("\\ud" in line or "\\uD" in line) and _SURROGATE.search(
            json.dumps(value, ensure_ascii=False)
        )
    except PackedError:
        raise
    except json.JSONDecodeError as error:
        raise _syntax_error(error) from None
    except ValueError:
        raise PackedError("limit-exceeded", "a number has thousands of digits") from None
    except RecursionError:
        cause = "the JSON is nested hundreds of levels deep, but a pack has five"
        raise PackedError("limit-exceeded", cause) from None
    if lone:
        cause = f"a string holds the surrogate U+{ord(lone[0]):04X}, which is no character"
        raise PackedError("bad-string", cause)
    if not isinstance(value, dict):
        cause = f"expected a JSON object, a pack or a header, not {excerpt(line.strip(), 30)}"
        raise PackedError("malformed", cause)
    return value


def _without_duplicates(pairs: list[tuple[str, object]]) -> _Object:
    fields = dict(pairs)
    if len(fields) < len(pairs):
        seen = set()
        for key, _ in pairs:
            if key in seen:
                raise PackedError("malformed", f"the key {excerpt(key)} stands twice in an object")
            seen.add(key)
    return fields


def _syntax_error(error: json.JSONDecodeError) -> PackedError:
    reason = error.msg.removesuffix(" at").removesuffix(" starting")
    cause = f"not valid JSON: {reason[0].lower()}{reason[1:]}"
    if error.doc.strip(_SPACE) in ("{", "["):
        cause = "each object must be on one line, as `jq -c` writes it"
    elif error.pos >= len(error.doc.rstrip(_SPACE)) or reason.startswith("Unterminated"):
        cause += "; is the line cut short?"
    return PackedError("syntax-error", cause, column=error.colno)

"""Mistakes in reading packed text (spec/text.md section 5), most as a misreading of its bytes."""

import re
import tempfile
from itertools import count
from pathlib import Path

from packedfmt import PackedError

from . import program
from .mutant import ACCEPTS, REFUSES, mutant

_QUOTED = rb"'(?:[^'\\\n]|\\x?[0-9a-fA-F]+\\|\\.)*'"
_COMMENT = rb"%[^\r\n]*|/\*.*?\*/"


def _misread(right, path, change):
    if not path.is_file() or (data := path.read_bytes()).startswith((b"\x89", b"PK")):
        yield from right(path)
        return
    with tempfile.TemporaryDirectory() as folder:
        (copy := Path(folder, path.name)).write_bytes(change(data))
        yield from right(copy)


def _anywhere(right, path, pattern, new):
    return _misread(right, path, lambda data: re.sub(pattern, new, data, flags=re.DOTALL))


def _in_code(right, path, pattern, new):
    """Replace each match that is outside quotes and comments by what `new` makes of its bytes."""
    either = b"(%b|%b)|%b" % (_QUOTED, _COMMENT, pattern)
    return _anywhere(right, path, either, lambda found: found[1] or new(found[0]))


@mutant(program.read, "R5.1", REFUSES)
def byte_order_mark_refused(right, path):
    return _anywhere(right, path, rb"\A\xef\xbb\xbf", b"\0")


@mutant(program.read, "R5.1", REFUSES)
def comments_stripped_inside_quotes(right, path):
    return _anywhere(right, path, _COMMENT, b" ")


@mutant(program.read, "R5.1")
def comment_runs_on_past_a_carriage_return(right, path):
    def longer(found):
        return found[0].replace(b"\r", b" ") if found[0].startswith(b"%") else found[0]

    return _anywhere(right, path, _QUOTED + rb"|%[^\n]*", longer)


@mutant(program.read, "R5.1", REFUSES)
def form_feed_is_no_layout(right, path):
    return _in_code(right, path, rb"[\f\v]", lambda _: b"\0")


@mutant(program.read, "R5.1")
def doubled_quote_kept_as_two(right, path):
    return _anywhere(right, path, rb"(?<=\w)''(?=\w)", b"''''")


@mutant(program.read, "R5.1", REFUSES)
def octal_escape_read_as_hex(right, path):
    def as_hex(found):
        return b"\\x" + found[0][1:] if found[1] else found[0]

    return _anywhere(right, path, rb"\\([0-7]+)\\|\\x\w+\\|\\.", as_hex)


@mutant(program.read, "R5.1")
def continued_line_keeps_its_line_feed(right, path):
    return _anywhere(right, path, rb"\\\n", rb"\\n")


@mutant(program.read, "R5.2", ACCEPTS)
def bad_utf_8_replaced(right, path):
    return _misread(right, path, lambda data: data.decode(errors="replace").encode())


@mutant(program.read, "R5.2", ACCEPTS)
def last_full_stop_optional(right, path):
    return _anywhere(right, path, rb"\)\s*\Z", b").")


@mutant(program.read, "R5.2", ACCEPTS)
def layout_allowed_before_arguments(right, path):
    return _in_code(right, path, rb"(?<=[a-z])\s+\(", lambda _: b"(")


@mutant(program.read, "R5.3")
def numbers_lose_their_spelling(right, path):
    return _in_code(right, path, rb"(?<=[,(])\+?[0-9]{1,9}(?=[,)])", lambda n: b"%d" % int(n))


@mutant(program.read, "R5.4", ACCEPTS)
def unknown_property_ignored(right, path):
    return _in_code(right, path, rb"\[(?!roots)[a-z]\w*(?:\(\w*\))?\]\)\.", lambda _: b"[]).")


@mutant(program.read, "R5.5")
def contexts_always_numbered_by_appearance(right, path):
    return _in_code(right, path, rb"\bA(?=[0-9])", lambda _: b"V")


@mutant(program.read, "R5.5", REFUSES)
def leading_zeros_dropped_from_variables(right, path):
    return _in_code(right, path, rb"\bA0+(?=[0-9])", lambda _: b"A")


@mutant(program.read, "R5.5")
def anonymous_variables_are_one(right, path):
    return _in_code(right, path, rb"\b_\b", lambda _: b"A999")


@mutant(program.read, "R5.5")
def anonymous_variables_numbered_last(right, path):
    numbers = count(100_000)
    return _in_code(right, path, rb"\b_\b", lambda _: b"A%d" % next(numbers))


@mutant(program.read, "R5.6", REFUSES)
def directives_only_at_the_start(right, path):
    return _anywhere(right, path, rb"(packed_rule\(.*?\.\s+):-", rb"\1")


@mutant(program.read, "R5.7", ACCEPTS)
def all_directives_skipped(right, path):
    return _in_code(right, path, rb":-[^\n]*?\.\s", lambda _: b"% skipped\n")


@mutant(program.read, "R9.2", ACCEPTS)
def features_of_text_ignored(right, path):
    return _in_code(right, path, rb"packedfmt\(1,\s*\[.*?\]\)", lambda _: b"packedfmt(1,[])")


@mutant(program.read, "R5.1", REFUSES)
def text_without_packs_refused(right, path):
    empty = True
    for pack in right(path):
        empty = False
        yield pack
    if empty and path.suffix == ".pl":
        raise PackedError("not-packedfmt", "there is no pack")

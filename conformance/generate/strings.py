"""Strings: each way to print one (SPEC.md section 4), and each way to write one (5.1, 5.2)."""

from __future__ import annotations

from collections.abc import Iterator

from ..manifest import Call
from .core import valid
from .draft import Draft
from .packs import PREAMBLE, Cf, RawPack, RawSide, tree

_CLASSES = {
    "bare": ["a", "z9", "aB_c", "a_", "n", "rule", "x0"],
    "word-operators": ["is", "mod", "rem", "xor", "dynamic", "table"],
    "empty": [""],
    "capitals": ["Haus", "X0", "A0", "Z"],
    "underscores": ["_", "_a", "__"],
    "numbers": ["0", "007", "-1", "1.5", "1e3", "1a"],
    "symbols": ["+", "-", "=..", ":-", "*", "a-b", "nmod:poss", "$VAR"],
    "punctuation": ["!", ";", ",", "|", "[]", "{}", "(", ")", ".", '"', "`"],
    "spaces": [" ", " a", "a ", "a  b", "\xa0", "\u3000"],
    "quotes": ["'", "''", "l'eau", "'a'"],
    "backslashes": ["\\", "\\\\", "a\\", "\\n", "\\'", "\\x41\\"],
    "like-syntax": ["% a", "/* a */", "a. b", "n(0)", "]).", "%s", "{0}", "$&"],
    "nul": ["\0", "a\0b", "a\0"],
    "line-ends": ["a\n", "\r\n", "\r", "\t", "\na"],
    "c0-controls": ["".join(map(chr, range(1, 0x20))), "\x1fa", "\x010"],
    "c1-controls": ["~\x7f", "".join(map(chr, range(0x80, 0xA1)))],
    "separators": ["\u2027\u2028\u2029\u202a"],
    "letters-beyond-ascii": ["é", "straße", "aä", "жук", "語", "a٣", "aª", "ſ", "a\u212a"],
    "unnormalised": ["\xe9", "e\u0301", "\u212b", "\ufb01", "\u1112\u1161", "q\u0307\u0323"],
    "case": ["a", "A", "İ", "ı", "ẞ"],
    "invisible": ["\ufeff", "\ufeffa", "\xad", "\u200b", "a\u200d", "\u202e"],
    "noncharacters": ["\ufffd", "\ufffe", "\uffff", "\ufdd0", "\U0010ffff"],
    "astral": ["😀", "a𝔞", "\U00010000", "👩\u200d🔬"],
    "utf8-lengths": ["\xff", "\u0100", "\u07ff", "\u0800", "\ud7ff", "\ue000"],
    "like-members": ["constructor", "__proto__", "toString", "null", "true", "end_of_file"],
}

#: Name, point, and values: as written, and as printed.
_SPELLINGS = [
    ("needless-quotes", "Quotes are no part of an atom.", [("'abc'", "abc")]),
    ("doubled-quote", "'' is one quote.", [("'l''eau'", r"'l\'eau'"), ("''''", r"'\''")]),
    ("escaped-marks", "Each is its second character.", [(r"'\\\'\"\`'", r"""'\\\'"`'""")]),
    (
        "escaped-letters",
        "The seven named controls.",
        [(r"'\a\b\t\n\v\f\r'", r"'\x7\\x8\\x9\\xa\\xb\\xc\\xd\'")],
    ),
    (
        "hex-escapes",
        "Hex has either case, and up to 32 digits.",
        [(r"'\x61\1'", "a1"), (r"'\xE4\\xe4\'", "'ää'"), (f"'\\x{0x1F600:032x}\\'", "'😀'")],
    ),
    (
        "octal-escapes",
        "Octal has any number of digits up to 32.",
        [(r"'\141\1'", "a1"), (r"'\0\'", r"'\x0\'"), (r"'\4177777\'", "'\U0010ffff'")],
    ),
    (
        "escape-before-quote",
        "The backslash that ends an escape does not escape the quote.",
        [(r"'\x61\'", "a"), (r"'\x5c\n'", r"'\\n'"), (r"'\x27\'''", r"'\'\''")],
    ),
    (
        "continued-lines",
        "A backslash takes any line end away, and no more.",
        [("'a\\\nb'", "ab"), ("'a\\\r\nb'", "ab"), ("'a\\\rb'", "ab"), ("'a\\\n b'", "'a b'")],
    ),
    (
        "raw-controls",
        "Only CR and LF need an escape.",
        [("'\t\0\f\x1a'", r"'\x9\\x0\\xc\\x1a\'"), ("'\x85\u2028'", r"'\x85\\x2028\'")],
    ),
    (
        "integers",
        "A number is the atom of its spelling.",
        [(n, f"'{n}'") for n in ("7", "007", "+7", "-7", "-0", str(2**70))],
    ),
    (
        "fractions",
        "A number is the atom of its spelling.",
        [(n, f"'{n}'") for n in ("1.50", "1e5", "1.0E+05", "-2.5e-3", "1e999")],
    ),
    ("empty-list", "It is the atom '[]'.", [("[]", "'[]'"), ("[ /**/ ]", "'[]'")]),
    (
        "symbol-atoms",
        "The longest token is taken.",
        [(s, f"'{s}'") for s in ("+", "-", "-->", ":-", "=..", ".", "#&$?@^~<", "+/*", "!", ";")]
        + [("\\+", r"'\\+'")],
    ),
]


def cases() -> Iterator[Draft]:
    for name, strings in _CLASSES.items():
        source = RawSide(tree("0"), tuple(Cf(0, "p", 0, string) for string in strings))
        target = RawSide(tree("0"), tuple(Cf(0, string, 0, 1) for string in strings))
        about = f"Atoms and relations of one class: {name.replace('-', ' ')}."
        yield valid(f"string-{name}", about, "4", "R4.2", [RawPack("p", source, target)])

    for name, about, values in _SPELLINGS:
        cfs = ",".join(f"cf(A0,p(A0,{written}))" for written, _ in values)
        given = f"{PREAMBLE}packed_rule(p,source([dep(A0,[],[])],[{cfs}]),target([],[]),[]).\n"
        triples = ",".join(f"p(n(0),{printed})" for _, printed in values)
        run = Call(command="unpack", text=f"rule([{triples}],[]).\n")
        converted = name in ("integers", "fractions", "empty-list")
        section, tags = ("5.2", "R5.3") if converted else ("5.1", "R5.1")
        yield valid(f"spelling-{name}", about, section, tags, given, run)

"""Text that is not packed text (spec sections 5 and 9).

None of it is among what 5.5 and 5.6 let a reader accept.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from .core import invalid
from .draft import Draft, RawSet
from .packs import PREAMBLE, fact, sketch

_GOOD = sketch("0: 1", id="good")
_FACT = "packed_rule(p,source([dep(A0,[A1],[])],[cf(A0,pred(A0,ja))]),target([],[]),[]).\n"

#: These tables have a name, a part of `_FACT`, and what stands in its place.
_NOT_PROLOG = [
    ("missing-comma", "p,source", "p source"),
    ("doubled-comma", "A0,ja", "A0,,ja"),
    ("leading-comma", "[A1]", "[,A1]"),
    ("unclosed-list", "[A1]", "[A1"),
    ("wrong-bracket", "[A1]", "[A1)"),
    ("extra-bracket", ").", "))."),
    ("space-before-arguments", "pred(", "pred ("),
    ("comment-before-arguments", "pred(", "pred/**/("),
    ("variable-as-relation", "pred(", "Pred("),
    ("number-as-relation", "pred(", "7("),
    ("two-atoms", "ja", "ja nein"),
    ("letters-after-number", "ja", "12abc"),
    ("nul-between-tokens", "ja", "\0ja"),
    ("unclosed-quote", "ja", "'ja"),
    ("line-feed-in-quotes", "ja", "'j\na'"),
    ("carriage-return-in-quotes", "ja", "'j\ra'"),
    ("unknown-escape", "ja", r"'\q'"),
    ("unclosed-hex-escape", "ja", r"'\x41 '"),
    ("empty-hex-escape", "ja", r"'\x\'"),
    ("eight-in-octal-escape", "ja", r"'\18\'"),
    ("hex-escape-past-unicode", "ja", r"'\x110000\'"),
    ("octal-escape-past-unicode", "ja", r"'\4200000\'"),
    ("escape-past-32-bits", "ja", r"'\x100000041\'"),
    ("escape-of-33-digits", "ja", f"'\\x{0x41:033x}\\'"),
    ("no-dot", ".\n", "\n"),
    ("no-dot-between-facts", ".\n", "\n" + _FACT),
    ("dot-alone", "packed_rule", ".\npacked_rule"),
    ("unclosed-comment", "packed_rule", "/* packed_rule"),
    ("cut-in-a-list", _FACT[26:], ""),
    ("cut-in-the-name", _FACT[6:], ""),
    ("cut-in-a-directive", _FACT, ":- encoding(utf8"),
]

_PROLOG_BEYOND = [
    ("double-quoted-value", "ja", '"ja"'),
    ("operator-in-value", "ja", "a-b"),
    ("braces-as-value", "ja", "{a}"),
    ("open-list", "[A1]", "[A1|A2]"),
    ("clause-with-body", ").", ") :- fail."),
]

_OTHER_SHAPES = [
    ("other-fact", _FACT, "lexicon(ja,yes).\n"),
    ("other-name", "packed_rule", "packed_rules"),
    ("atom-as-fact", _FACT, "packed_rule.\n"),
    ("list-as-fact", _FACT, "[a].\n"),
    ("three-arguments", ",[]).", ")."),
    ("five-arguments", ",[]).", ",[],[])."),
    ("variable-as-id", "(p,", "(A5,"),
    ("compound-as-id", "(p,", "(p(1),"),
    ("two-sources", "target", "source"),
    ("target-for-source", "source", "target"),
    ("side-with-one-list", "target([],[])", "target([])"),
    ("list-for-side", "target([],[])", "[]"),
    ("statement-without-list", "[dep(A0,[A1],[])]", "dep(A0,[A1],[])"),
    ("statement-misnamed", "dep(", "deps("),
    ("statement-with-one-list", "[A1],[]", "[A1]"),
    ("dependent-without-list", "[A1]", "A1"),
    ("number-as-dependent", "[A1]", "[1]"),
    ("quoted-dependent", "[A1]", "['A1']"),
    ("nested-dependents", "[A1]", "[[A1]]"),
    ("constraint-misnamed", "cf(", "fc("),
    ("constraint-without-label", "cf(A0,pred(A0,ja))", "pred(A0,ja)"),
    ("number-as-label", "cf(A0", "cf(0"),
    ("compound-as-label", "cf(A0", "cf(and(A0,A1)"),
    ("relation-with-one-argument", "(A0,ja)", "(A0)"),
    ("relation-with-three-arguments", "ja", "ja,ja"),
    ("atom-as-subject", "A0,ja", "a,ja"),
    ("compound-as-value", "ja", "n(0)"),
    ("list-as-value", "ja", "[ja]"),
    ("properties-without-list", "[]).", "none)."),
    ("roots-without-list", "[]).", "[roots(A0)])."),
    ("atom-as-root", "[]).", "[roots([a])])."),
    ("two-lists-of-roots", "[]).", "[roots([A0]),roots([A1])])."),
]

_PROPERTIES = [
    ("other-name", "[]).", "[colour(1)])."),
    ("atom", "[]).", "[roots])."),
    ("two-arguments", "[]).", "[roots([A0],[A1])])."),
    ("after-roots", "[]).", "[roots([A0]),note(a)])."),
]

_BYTES = {
    "latin-1": b"\xe4",
    "stray-continuation": b"\x80",
    "overlong": b"\xc0\xaf",
    "overlong-nul": b"\xc0\x80",
    "surrogate": b"\xed\xa0\x80",
    "surrogate-pair": b"\xed\xa0\xbd\xed\xb8\x80",
    "past-unicode": b"\xf4\x90\x80\x80",
    "cut-character": b"\xe2\x82",
}

_GOALS = [
    *(f"{name}(more)" for name in ("include", "consult", "reconsult", "ensure_loaded")),
    *(f"{name}(more)" for name in ("assert", "asserta", "assertz", "retract", "retractall")),
    "load_files(more,[])",
    "op(700,xfx,ja)",
    "char_conversion(a,b)",
    "if(fail)",
    "elif(fail)",
    "abolish(packed_rule,4)",
    "packedfmt(1,[])",
    _FACT[:-2],
]
_FLAGS = {
    "double_quotes": "atom",
    "back_quotes": "codes",
    "character_escapes": "false",
    "multiline_quoted": "true",
    "var_prefix": "true",
    "allow_variable_name_as_functor": "true",
    "allow_dot_in_atom": "true",
}


def _changed_facts() -> Iterator[Draft]:
    for errors, section, tag, about, changes in [
        ("syntax-error", "5.1", "R5.2", "Not the syntax of 5.1", _NOT_PROLOG),
        ("unknown-term syntax-error", "5.5", "R5.2", "Prolog, but no pack", _PROLOG_BEYOND),
        ("unknown-term", "5.2", "R5.4", "A term of another shape", _OTHER_SHAPES),
        ("unknown-property", "5.2", "R5.4", "A property that is not roots/1", _PROPERTIES),
    ]:
        for name, old, new in changes:
            given = PREAMBLE + _FACT.replace(old, new, 1)
            point = f"{about}: {name.replace('-', ' ')}."
            yield invalid(f"{errors.split()[0]}-{name}", point, section, tag, given, errors)

    given = PREAMBLE + _FACT.replace("cf(A0", "cf(or(A0,A1)")
    about = "A label is or(...), with no feature declared."
    yield invalid("unsupported-feature-or", about, "5.2", "R5.4", given, "unsupported-feature")
    errors = "unknown-term not-packedfmt"
    yield invalid("other-prolog", "Another program.", "5.2", "R5.4", "likes(a,b).\n", errors)
    errors = "syntax-error not-packedfmt"
    yield invalid("prose", "No Prolog at all.", "5.1", "R5.2", "Dear reader, hello!\n", errors)

    for name, about, section, tag, rest, error in [
        ("cut-after-a-pack", "The second pack is cut.", "5.1", "R5.2", _FACT[:40], "syntax-error"),
        ("rule-after-a-pack", "The two do not mix.", "5.2", "R5.4", "rule([],[]).", "unknown-term"),
        ("late-header", "It follows a pack.", "5.2", "R5.4", "packedfmt(1,[]).", "unknown-term"),
        ("late-include", "It follows a pack.", "5.4", "R5.7", ":- include(a).", "unknown-term"),
        ("end-of-file", "It is a fact like any.", "5.2", "R5.4", "end_of_file.", "unknown-term"),
    ]:
        given, name = fact(_GOOD) + rest + "\n", f"{error}-{name}"
        yield invalid(name, about, section, tag, given, error, [_GOOD], ("unpack", "count"))


def _encodings() -> Iterator[Draft]:
    for name, data in _BYTES.items():
        given = (PREAMBLE + _FACT).encode().replace(b"ja", b"'j" + data + b"a'")
        about = f"An atom has the bytes {data.hex(' ')}."
        yield invalid(f"bad-encoding-{name}", about, "5.1", "R5.2", given, "bad-encoding")
    for name, about, rest in [
        ("in-comment", "A comment has the byte ff.", b"% \xff\n"),
        ("at-the-end", "The file ends inside a character.", b"% \xf0\x9f\x98"),
    ]:
        given = (PREAMBLE + fact(_GOOD)).encode() + rest
        yield invalid(f"bad-encoding-{name}", about, "5.1", "R5.2", given, "bad-encoding", [_GOOD])


def _directives() -> Iterator[Draft]:
    goals = {goal.partition("(")[0]: goal for goal in _GOALS}
    goals |= {flag: f"set_prolog_flag({flag},{value})" for flag, value in _FLAGS.items()}
    goals |= {"list": "[more]", "quoted-name": "'include'(more)"}
    for name, goal in goals.items():
        given = f"{PREAMBLE}:- {goal}.\n{_FACT}"
        about = f"A directive could make Prolog see other packs: {name}."
        name = f"directive-{name.replace('_', '-')}"
        yield invalid(name, about, "5.4", "R5.7", given, "unknown-term")


def _headers() -> Iterator[Draft]:
    both = ("unpack", "count")
    for version in 0, 2, 10, 2**32 + 1, 2**64 + 1:
        given = RawSet([_GOOD], version=version)
        name, about = f"unsupported-version-{version}", "The version is not 1."
        yield invalid(name, about, "9", "R9.1", given, "unsupported-version", commands=both)
    given, about = RawSet([], version=3), "The version is checked though there is no pack."
    yield invalid("unsupported-version-alone", about, "9", "R9.1", given, "unsupported-version")

    for name, about, feature, rest in [
        ("unused", "No pack uses the feature.", "time_travel", _FACT),
        ("alone", "There is no pack.", "time_travel", ""),
        ("quoted", "Its name is in quotes.", "'x-time-travel'", _FACT),
        ("number", "Its name is a number.", "00713", _FACT),
    ]:
        text = f"packedfmt(1,[{feature}]).\n{rest}"
        error = "unsupported-feature"
        draft = invalid(f"{error}-{name}", about, "5.2", "R9.2", text, error, commands=both)
        yield replace(draft, runs=[replace(run, mentions=feature.strip("'")) for run in draft.runs])

    for name, header, also in [
        ("one-argument", "packedfmt(1)", ""),
        ("options", "packedfmt(1,[],[])", ""),
        ("features-without-list", "packedfmt(1,none)", ""),
        ("variable-as-feature", "packedfmt(1,[A0])", ""),
        ("fraction", "packedfmt(1.0,[])", "unsupported-version"),
        ("signed", "packedfmt(+1,[])", "unsupported-version"),
        ("quoted-version", "packedfmt('1',[])", "unsupported-version"),
    ]:
        text, about = f"{header}.\n{_FACT}", f"{header} is no header."
        yield invalid(f"header-{name}", about, "5.2", "R5.4", text, f"unknown-term {also}")


def cases() -> Iterator[Draft]:
    yield from _changed_facts()
    yield from _encodings()
    yield from _directives()
    yield from _headers()

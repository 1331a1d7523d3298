"""Directives, which are never run: most are skipped, and those that would matter are refused."""

from __future__ import annotations

from collections.abc import Iterator
from typing import BinaryIO

from packedfmt._base.errors import PackedError, excerpt

from .clauses import Clause, Watcher, read_clauses, skip_layout
from .terms import Atom, Compound, Term, fault

_REFUSED = {
    name: effect
    for effect, names in {
        "bring in another file": "include consult reconsult ensure_loaded load_files",
        "change how the text reads": "op char_conversion",
        "leave clauses out": "if elif",
        "change the clauses": "assert asserta assertz retract retractall abolish",
        "hide a clause": "packedfmt packed_rule",
    }.items()
    for name in names.split()
}
_SYNTAX_FLAGS = frozenset(
    {"double_quotes", "back_quotes", "character_escapes", "multiline_quoted", "var_prefix"}
    | {"allow_variable_name_as_functor", "allow_dot_in_atom"}
)


def read_facts(file: BinaryIO, watch: Watcher | None = None) -> Iterator[Clause]:
    """The clauses of a file that are not directives."""
    declared: set[str] = set()
    return (clause for clause in read_clauses(file, watch) if is_fact(clause, declared))


def is_fact(clause: Clause, declared: set[str]) -> bool:
    """Check the clause if it is a directive. `declared` gathers the encodings of one file."""
    if not is_directive(clause.text):
        return True
    if encoding := clause.interpret(_check_directive):
        declared.add(encoding)
        if len(declared) > 1:
            cause = "the file declares a second encoding; save all of it as UTF-8"
            raise clause.locate(PackedError("bad-encoding", cause))
    return False


def is_directive(text: str) -> bool:
    return text.startswith((":-", "?-"), skip_layout(text))


def _check_directive(term: Term) -> str | None:
    """Refuse a directive that matters. Return the encoding that it declares, if any."""
    match term:
        case Compound(":-" | "?-", [Compound("encoding", [Atom(name)])]):
            return name.lower().replace("-", "")
        case Compound(":-" | "?-", [list() as files]):
            raise _refusal(files, "consult")
        case Compound(":-" | "?-", [goal]):
            _check_goal(goal)
            return None
    raise fault(term, "unknown-term", "this starts like a directive, but is none")


def _check_goal(term: Term) -> None:
    match term:
        case Compound("set_prolog_flag", [Atom(flag), _]) if flag in _SYNTAX_FLAGS:
            cause = f"the flag {excerpt(flag)} would change how the text reads"
            raise fault(term, "unknown-term", cause)
        case Compound(name) if name in _REFUSED:
            raise _refusal(term, name)
        case Compound(_, parts) | (list() as parts):
            for part in parts:
                _check_goal(part)


def _refusal(term: Term, name: str) -> PackedError:
    cause = f"directives are not run, and {excerpt(name)} would {_REFUSED[name]}"
    return fault(term, "unknown-term", cause)

"""Reading the facts that stand before the packs or rules of a text."""

from __future__ import annotations

import itertools
import re
from collections.abc import Collection, Iterator
from typing import BinaryIO

from packedfmt._base.errors import PackedError
from packedfmt.core.model.header import (
    Header,
    check_features,
    check_version,
    declare_table,
    declare_type,
)

from .clauses import Clause, Watcher, skip_layout
from .directives import read_facts
from .rewrite_terms import require, table_from, type_from
from .terms import Compound, Number, Term, atom_text, fault, list_items, unexpected


def read_header(file: BinaryIO, watch: Watcher | None = None) -> tuple[Header, Iterator[Clause]]:
    """The header of packed or enumerated text, and the facts after it."""
    return split_header(read_facts(file, watch))


def split_header(clauses: Iterator[Clause]) -> tuple[Header, Iterator[Clause]]:
    """The header that the first of these facts make, and the others."""
    if (first := next(clauses, None)) is None:
        return Header(), clauses
    if not _is_named(first, "packedfmt"):
        return Header(), itertools.chain([first], clauses)
    header = first.interpret(_header_from)
    return (
        _with_declarations(header, clauses) if "rewrite" in header.features else (header, clauses)
    )


def check_not_header(term: Term, features: Collection[str]) -> None:
    match term:
        case Compound("packedfmt"):
            _header_from(term)
            raise fault(term, "unknown-term", "packedfmt(Version, Features) must be the first fact")
        case Compound("type" | "table" as name, [_, _]):
            require("rewrite", features, term)
            raise fault(term, "unknown-term", f"a {name} must stand before the first pack or rule")


def _is_named(clause: Clause, name: str) -> bool:
    return clause.text.startswith((name, f"'{name}'"), skip_layout(clause.text))


def _header_from(term: Term) -> Header:
    # A later version may give the fact more arguments, and is still refused as a version.
    match term:
        case Compound("packedfmt", [Number(digits), *_]) if re.fullmatch("[0-9]{1,100}", digits):
            check_version(int(digits))
        case Compound("packedfmt", [version, _]):
            raise unexpected(version, "a whole number as the version")
    match term:
        case Compound("packedfmt", [Number(digits), listed]):
            features = tuple(atom_text(f, "a feature") for f in list_items(listed, "features"))
            check_features(features)
            return Header(int(digits), features)
    raise unexpected(term, "packedfmt(Version, Features)")


def _with_declarations(
    header: Header, clauses: Iterator[Clause]
) -> tuple[Header, Iterator[Clause]]:
    types, tables, rest = [], [], []
    type_names: set[str] = set()
    table_names: set[str] = set()
    for clause in clauses:
        try:
            if _is_named(clause, "type"):
                types.append(clause.interpret(type_from))
                declare_type(*types[-1], type_names)
            elif _is_named(clause, "table"):
                tables.append(clause.interpret(table_from))
                declare_table(*tables[-1], table_names)
            else:
                rest.append(clause)
                break
        except PackedError as error:
            raise clause.locate(error) from None
    header = header._replace(types=tuple(types), tables=tuple(tables))
    return header, itertools.chain(rest, clauses)

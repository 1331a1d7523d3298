"""What every form says of itself: its version, features and options (SPEC.md section 9)."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Mapping
from types import MappingProxyType
from typing import NamedTuple

from packedfmt._base.errors import PackedError, excerpt

from . import Pack
from .description import Description, description_of

FORMAT_VERSION = 1
KNOWN_FEATURES: frozenset[str] = frozenset({"or-labels", "rewrite"})


class Header(NamedTuple):
    """The facts about a rule set that stand before its packs.

    Attributes:
        version: The version of the format.
        features: The format features that the packs may use: `or-labels` and `rewrite`.
        options: How the packs were made, and the set's `description`.
        types: Of rewrite rules: each type with its direct supertypes, which come before it.
        tables: Of rewrite rules: each table's name and rows.

    Examples:
        >>> Header(features=("rewrite",), types=(("u", ()), ("x", ("u",)))).version
        1
    """

    version: int = FORMAT_VERSION
    features: tuple[str, ...] = ()
    options: Mapping[str, str] = MappingProxyType({})
    types: tuple[tuple[str, tuple[str, ...]], ...] = ()
    tables: tuple[tuple[str, tuple[tuple[str, ...], ...]], ...] = ()

    @property
    def description(self) -> Description:
        """The score columns, languages, licence and origin that the options state."""
        return description_of(self.options)


def check_version(version: int) -> None:
    if version > FORMAT_VERSION:
        raise PackedError(
            "unsupported-version",
            f"format version {version} is newer than version {FORMAT_VERSION}, "
            "which this release reads; upgrade packedfmt",
        )
    if version != FORMAT_VERSION:
        raise PackedError("unsupported-version", f"there is no format version {version}")


def check_features(features: Iterable[str]) -> None:
    for feature in features:
        if feature not in KNOWN_FEATURES:
            raise PackedError(
                "unsupported-feature",
                f"needs the feature {excerpt(feature)}, which this release does not know",
            )


def check_declared(
    needed: Iterable[str], declared: Collection[str], pack_id: str | None = None
) -> None:
    """Refuse the use of a feature that the header does not list."""
    for feature in needed:
        if feature not in declared:
            cause = f"uses the feature {excerpt(feature)}, which the rule set does not declare"
            raise PackedError("unsupported-feature", cause, pack_id=pack_id)


def declared_packs(header: Header, packs: Iterable[Pack], start: int = 0) -> Iterator[Pack]:
    """The packs, up to one that needs a feature which the header lacks."""
    for position, pack in enumerate(packs, start):
        try:
            check_declared(pack.features, header.features, pack.id)
        except PackedError as error:
            raise error.locate(position=position) from None
        yield pack


def check_declarations(header: Header) -> None:
    """Check a header's types and tables (spec/features.md section 15.1)."""
    if not (header.types or header.tables):
        return
    check_declared(["rewrite"], header.features)
    types: set[str] = set()
    for name, parents in header.types:
        declare_type(name, parents, types)
    tables: set[str] = set()
    for name, rows in header.tables:
        declare_table(name, rows, tables)


def declare_type(name: str, parents: Iterable[str], earlier: set[str]) -> None:
    _check_strings([name], parents)
    for parent in parents:
        if parent not in earlier:
            cause = f"{excerpt(parent)}, a supertype of {excerpt(name)}, is not declared before it"
            raise PackedError("bad-hierarchy", cause)
    _declare("type", name, earlier)


def declare_table(name: str, rows: Iterable[Iterable[str]], earlier: set[str]) -> None:
    _check_strings([name], *rows)
    _declare("table", name, earlier)


def _declare(kind: str, name: str, earlier: set[str]) -> None:
    if name in earlier:
        raise PackedError("bad-hierarchy", f"the {kind} {excerpt(name)} is declared twice")
    earlier.add(name)


def _check_strings(*lists: Iterable[str]) -> None:
    for strings in lists:
        if isinstance(strings, str):
            raise TypeError(f"supertypes and rows are tuples of str, not {excerpt(strings)}")
        try:
            "".join(strings).encode()
        except UnicodeEncodeError:
            raise PackedError("bad-string", "a type or table holds a surrogate") from None

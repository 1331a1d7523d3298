"""The packed rule."""

from __future__ import annotations

import operator
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Protocol

from packedfmt._base.errors import PackedError

from .parts import NO_PROPERTIES, Pattern, Properties, Side, Type
from .remarks import NO_REMARKS, GivenNotes, GivenScores, checked_remarks
from .rule import Rule, instantiate
from .selections import Conditions
from .tree import Tree
from .unpacking import Place, Unpacking
from .validation import features_of, validated

_NO_SIDE = Side()
_PARTS = ("source", "target", "roots")
_REMARKS = ("scores", "notes")
_LABEL, _VALUE = operator.itemgetter(0), operator.itemgetter(3)
_REWRITE_VALUES = frozenset({Type, Pattern})


class StoredParts(Protocol):
    """A valid pack without features, in whatever shape a reader keeps it."""

    def parts(self) -> tuple[Side, Side, tuple[int, ...]]:
        """Its source, target and roots."""


class _Stored:
    # In a base class, so that it is no field: copies, pickles and comparisons leave it out.
    __slots__ = ("_stored",)
    _stored: StoredParts | None


@dataclass(frozen=True, slots=True, init=False, repr=False)
class Pack(_Stored):
    """All the rules of one sentence pair: immutable, hashable, and valid once it is made.

    A side's `deps` are kept sorted and without those of leaves, so packs that differ in nothing
    else are equal.

    Args:
        id: A name, usually the sentence's. It need not be unique in a rule set.
        source: The source side.
        target: The target side, which is empty in a bank of fragments.
        roots: The contexts at which a rule may start. If empty, every shared context is a root.
        properties: What a rewrite rule has beside its sides.
        scores: Numbers by name, each kept as a string, as it was spelt. They change no rule.
        notes: Free text by name, such as the pack's sentences. Nor do these.

    Raises:
        PackedError: The parts make no valid pack, as when a context is its own ancestor.

    Examples:
        >>> from packedfmt import Constraint, Dep, Pack, Side
        >>> def side(verb, noun):
        ...     return Side(
        ...         [Dep(0, optional=[1])],
        ...         [Constraint(0, "pred", 0, verb), (0, "subj", 0, 1), (1, "pred", 1, noun)],
        ...     )
        >>> pack = Pack("s1", side("bellen", "Hund"), side("bark", "dog"))
        >>> pack.count(), [rule.size for rule in pack.rules()], len(pack.sample(2, seed=1))
        (3, [1, 2, 1], 2)
        >>> print(pack.rule(0))
        rule([pred(n(0),bellen),subj(n(0),X0)],[pred(n(0),bark),subj(n(0),X0)]).
    """

    id: str
    source: Side
    target: Side
    roots: tuple[int, ...]
    properties: Properties
    # None if nothing has looked.
    _features: tuple[str, ...] | None = field(init=False, compare=False)
    scores: Mapping[str, str]
    notes: Mapping[str, str]

    def __init__(
        self,
        id: str,
        source: Side,
        target: Side = _NO_SIDE,
        roots: Iterable[int] = (),
        properties: Properties = NO_PROPERTIES,
        *,
        scores: GivenScores = NO_REMARKS,
        notes: GivenNotes = NO_REMARKS,
    ) -> None:
        try:
            parts = validated(id, source, target, roots, properties)
            _fill(self, id, *parts, *checked_remarks(scores, notes))
        except PackedError as error:
            raise error.locate(pack_id=id) from None

    @property
    def features(self) -> tuple[str, ...]:
        """The features that a rule set must declare to hold this pack."""
        if self._features is not None:
            return self._features
        constraints = [*self.source.constraints, *self.target.constraints]
        if rewrite := self.properties != NO_PROPERTIES:
            for group in (self.properties.context, *self.properties.filters):
                constraints += group
        else:
            rewrite = not _REWRITE_VALUES.isdisjoint(map(type, map(_VALUE, constraints)))
        return features_of(tuple in map(type, map(_LABEL, constraints)), rewrite)

    def count(self, max_size: int | None = None) -> int:
        """Count the pack's rules without listing them.

        Args:
            max_size: Count only the rules up to this size.

        Returns:
            The exact number, however large.

        Raises:
            TooTangledError: The two trees disagree so much that counting was given up.
        """
        with naming(self):
            return unpacking(self, max_size).count()

    def rules(self, max_size: int | None = None) -> Iterator[Rule]:
        """List the pack's rules.

        Args:
            max_size: Keep only the rules up to this size.

        Returns:
            The rules in the specification's order, each made when it is asked for.
        """
        rules = unpacking(self, max_size)
        return (rule_at(self, rules, place) for place in rules.places())

    def rule(self, k: int, max_size: int | None = None) -> Rule:
        """Find one rule without listing those before it.

        Args:
            k: Its position in `rules(max_size)`, from 0. A negative one counts from the end.
            max_size: Number only the rules up to this size.

        Returns:
            That rule.

        Raises:
            IndexError: There is no such rule.
            TooTangledError: The pack cannot be counted.
        """
        k = operator.index(k)
        rules = unpacking(self, max_size)
        with naming(self):
            count = rules.count()
            if not -count <= k < count:
                raise IndexError(f"there is no rule {k:,} among {count:,}")
            return rule_at(self, rules, rules.place(k % count))

    def sample(self, n: int, max_size: int | None = None, *, seed: int | None = None) -> list[Rule]:
        """Draw rules uniformly, without replacement.

        Args:
            n: How many to draw.
            max_size: Draw only from the rules up to this size.
            seed: Equal seeds draw equal rules.

        Returns:
            `n` rules in the pack's order, or all of them if there are fewer.

        Raises:
            ValueError: `n` is negative.
            TooTangledError: The pack cannot be counted.
        """
        import random

        if n < 0:
            raise ValueError(f"cannot draw {n} rules")
        rules = unpacking(self, max_size)
        generator = random.Random(seed)
        with naming(self):
            count = rules.count()
            # Floyd's algorithm, as random.sample cannot take a range past 2**63.
            drawn: set[int] = set()
            for last in range(max(count - n, 0), count):
                k = generator.randint(0, last)
                drawn.add(last if k in drawn else k)
            return [rule_at(self, rules, rules.place(k)) for k in sorted(drawn)]

    if not TYPE_CHECKING:

        def __getattr__(self, name):
            """Reached only for an empty slot: a stored pack's parts are made at the first look."""
            if name == "_stored":
                return None
            if name in _REMARKS:  # A pickle may have neither.
                return NO_REMARKS
            if name not in _PARTS or self._stored is None:
                # Raises again what brought us here, which may be a subclass's own error.
                return object.__getattribute__(self, name)
            for part, value in zip(_PARTS, self._stored.parts(), strict=True):
                object.__setattr__(self, part, value)
            return getattr(self, name)

    def __repr__(self) -> str:
        names = ["id", "source", "target", "roots"]
        if self.properties != NO_PROPERTIES:
            names.append("properties")
        names += [name for name in _REMARKS if getattr(self, name)]
        return f"Pack({', '.join(f'{name}={getattr(self, name)!r}' for name in names)})"


def trusted_pack(
    pack_id: str,
    source: Side,
    target: Side,
    roots: tuple[int, ...] = (),
    properties: Properties = NO_PROPERTIES,
    features: tuple[str, ...] | None = None,
) -> Pack:
    """A pack from parts that are known to be what `validated` would return."""
    pack = object.__new__(Pack)
    _fill(pack, pack_id, source, target, roots, properties, features)
    return pack


def stored_pack(pack_id: str, stored: StoredParts) -> Pack:
    """A pack that makes no Python objects of its parts until one of them is asked for."""
    pack = object.__new__(Pack)
    object.__setattr__(pack, "id", pack_id)
    object.__setattr__(pack, "properties", NO_PROPERTIES)
    object.__setattr__(pack, "_features", ())
    object.__setattr__(pack, "scores", NO_REMARKS)
    object.__setattr__(pack, "notes", NO_REMARKS)
    object.__setattr__(pack, "_stored", stored)
    return pack


def remarked(pack: Pack, scores: GivenScores, notes: GivenNotes) -> Pack:
    """The pack with these scores and notes in place of its own."""
    with naming(pack):
        return with_remarks(pack, *checked_remarks(scores, notes))


def with_remarks(pack: Pack, scores: Mapping[str, str], notes: Mapping[str, str]) -> Pack:
    """As `remarked`, for what `checked_remarks` has returned. Stored parts stay columns."""
    if pack._stored is None:
        copy = trusted_pack(
            pack.id, pack.source, pack.target, pack.roots, pack.properties, pack._features
        )
    else:
        copy = stored_pack(pack.id, pack._stored)
    object.__setattr__(copy, "scores", scores)
    object.__setattr__(copy, "notes", notes)
    return copy


def stored_parts(pack: Pack) -> StoredParts | None:
    return pack._stored


def _fill(
    pack: Pack,
    pack_id: str,
    source: Side,
    target: Side,
    roots: tuple[int, ...],
    properties: Properties,
    features: tuple[str, ...] | None,
    scores: Mapping[str, str] = NO_REMARKS,
    notes: Mapping[str, str] = NO_REMARKS,
) -> None:
    object.__setattr__(pack, "id", pack_id)
    object.__setattr__(pack, "source", source)
    object.__setattr__(pack, "target", target)
    object.__setattr__(pack, "roots", roots)
    object.__setattr__(pack, "properties", properties)
    object.__setattr__(pack, "_features", features)
    object.__setattr__(pack, "scores", scores)
    object.__setattr__(pack, "notes", notes)
    object.__setattr__(pack, "_stored", None)


def unpacking(pack: Pack, max_size: int | None) -> Unpacking:
    trees = [Tree(pack.source.deps, "source")]
    if pack.target.deps:
        trees.append(Tree(pack.target.deps, "target"))
    return Unpacking(Conditions(trees, pack.roots), max_size)


def rule_at(pack: Pack, rules: Unpacking, place: Place) -> Rule:
    root, selection = place
    size = rules.conditions.size(root, selection)
    source, target = pack.source.constraints, pack.target.constraints
    return instantiate(source, target, root, selection, size, pack.properties)


@contextmanager
def naming(pack: Pack) -> Iterator[None]:
    """Put the pack's id into any error that is raised inside."""
    try:
        yield
    except PackedError as error:
        raise error.locate(pack_id=pack.id) from None

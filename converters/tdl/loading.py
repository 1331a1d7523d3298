"""A whole grammar from TDL: its hierarchy, then its rules in their order."""

from __future__ import annotations

import logging
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import count, groupby
from pathlib import PurePath

from packedfmt._base.errors import PackedError, excerpt
from packedfmt._base.reporting import note
from packedfmt.structures.grammar import MrsPattern, RewriteRule, TransferGrammar
from packedfmt.structures.grammar_layout import MrsLayout
from packedfmt.structures.hierarchy import PathEquation, TypeHierarchy

from .configuration import is_for_parsing, unhonoured
from .properties import PropertyFlattener
from .resolving import RuleResolver
from .sources import FileDefinition, GrammarFiles
from .unification import TdlUnifier, fault

_Placed = tuple[RewriteRule, str]


@dataclass(frozen=True)
class TdlOptions:
    """Files of further rules, the file or rule that they go next to, and what to do of faults."""

    added: Sequence[str] = ()
    before: str | None = None
    after: str | None = None
    skip_bad: bool = False
    warn: Callable[[str], None] = logging.getLogger(__name__).warning


def load(data: bytes, path: str, options: TdlOptions) -> TransferGrammar:
    sources = GrammarFiles()
    sources.start(data, path)
    added = [rule for file in options.added for rule in sources.added(file)]
    for warning in unhonoured(sources.settings):
        options.warn(f"{path}: {warning}")
    for name in (name for name, text in sources.vpms.items() if not text):
        options.warn(f"{path}: the {name} is empty, so it maps nothing")
    loader = _GrammarLoader(sources, options.warn)
    rules, more = loader.rules(sources.rules), loader.rules(added)
    for error in loader.faults:
        options.warn(f"left out: {error}" if options.skip_bad else str(error))
    if loader.faults and not options.skip_bad:
        first = loader.faults[0]
        cause = (
            f"{len(loader.faults):,} of the definitions cannot be imported, the first at "
            f"{first.path}:{first.line}; 'convert --skip-bad' leaves them out"
        )
        raise fault(cause, path)
    if options.skip_bad:
        kept = len(rules) + len(more)
        total = f"{kept:,} of {len(sources.rules) + len(added) + sources.unparsed_rules:,} rules"
        if not kept:
            raise fault(f"{total} imported, so there is nothing to write", path)
        (options.warn if loader.faults else note)(f"{total} imported")
    if options.added:
        at = _place(rules, options, sources.settings.get("input-relation-prefix", ""))
        where = f"before {excerpt(rules[at][0].name)} of {rules[at][1]}" if rules[at:] else "last"
        options.warn(f"the added rules ({len(more):,}) stand {where}")
        rules[at:at] = more
    types = _ordered(loader.parents)
    constraints = {name: loader.own[name] for name in types if loader.own.get(name)}
    vpms = dict(sorted(sources.vpms.items()))
    return TransferGrammar([rule for rule, _ in rules], types, constraints, vpms, sources.settings)


class _GrammarLoader:
    def __init__(self, sources: GrammarFiles, warn: Callable[[str], None]) -> None:
        self._warn = warn
        self.faults = list(sources.faults)
        self._places: dict[str, FileDefinition] = {}
        self.parents: dict[str, tuple[str, ...]] = {}
        self.own: dict[str, list[PathEquation]] = {}
        for located in sources.types:
            self._define(located)
        self._add_top(sources.settings.get("top-type", "").lower())
        self._drop_unrooted()
        self._types = TdlUnifier(TypeHierarchy(self.parents, self.own))
        self._layout = MrsLayout.of(sources.settings, self._types.hierarchy)
        mapped = {word.upper() for vpm in sources.vpms.values() for word in vpm.split()}
        self._flattener = PropertyFlattener(self._types, mapped, self._layout.deleted)
        # Most types of a grammar for parsing are signs, which are large and in no rule.
        if not is_for_parsing(sources.settings):
            self._check_types()

    def _check_types(self) -> None:
        for name in filter(self.own.get, self.parents):
            try:
                self._types.template(self._types.bits[name])
            except PackedError as error:
                # It harms only the rules that use it, and those are faults.
                self._say(self._places[name], f"no rule can have this type: {error.cause}")
            except RecursionError:
                self._say(self._places[name], "no rule can have this type: it is too deep")

    def _say(self, located: FileDefinition, message: str) -> None:
        definition, path = located
        self._warn(f"{path}:{definition.line}: {excerpt(definition.name)}: {message}")

    def _refuse(self, located: FileDefinition, cause: str) -> None:
        definition, path = located
        self.faults.append(fault(f"{excerpt(definition.name)}: {cause}", path, definition.line))

    def _define(self, located: FileDefinition) -> None:
        definition = located.definition
        name = definition.name.lower()
        if not definition.is_addendum:
            if earlier := self._places.get(name):
                place = f"{earlier.path}:{earlier.definition.line}"
                self._say(located, f"replaces the type defined at {place}")
            self._places[name], self.parents[name], self.own[name] = located, (), []
        elif name not in self.parents:
            self._refuse(located, "':+' adds to a type that is not defined before it")
            return
        # Tags are numbered, as those of an addendum are its own.
        numbers = count(len({e.value for e in self.own[name] if e.kind == "tag"}) + 1)
        tags: dict[str, str] = {}
        for path, kind, value in definition.equations:
            if kind == "tag":
                value = tags.get(value) or tags.setdefault(value, str(next(numbers)))
            if path or kind != "type":
                self.own[name].append(PathEquation(path, kind, value))
            elif value and value not in self.parents[name]:
                self.parents[name] += (value,)

    def _add_top(self, top: str) -> None:
        used = {parent for parents in self.parents.values() for parent in parents}
        top = top or ("top" if "top" in used and "top" not in self.parents else "*top*")
        below = {name: above or (top,) for name, above in self.parents.items() if name != top}
        self.parents = {top: (), **below}

    def _drop_unrooted(self) -> None:
        rooted = _ordered(self.parents)
        for name, parents in self.parents.items():
            if name not in rooted:
                parent = next(parent for parent in parents if parent not in rooted)
                why = "leads to a cycle or to an undefined type"
                why = why if parent in self.parents else "is not defined"
                self._refuse(self._places[name], f"its supertype {excerpt(parent)} {why}")
        self.parents = rooted

    def rules(self, definitions: Iterable[FileDefinition]) -> list[_Placed]:
        found = []
        for located in definitions:
            name, is_addendum, equations, _ = located.definition
            warn = partial(self._say, located)
            try:
                if is_addendum:
                    raise fault("':+' can add to a type, but not to a rule")
                if not name.isprintable():
                    raise fault("the name has a character that cannot be printed")
                resolver = RuleResolver(
                    self._types, self._layout, self._flattener, self._name_of, warn
                )
                found.append((resolver.rule(name, equations), located.path))
            except PackedError as error:
                self._refuse(located, error.cause)
            except RecursionError:
                self._refuse(located, "it is nested too deeply, or contains itself")
        return found

    def _name_of(self, bits: int) -> str:
        """A greatest lower bound that the grammar does not name is added to the hierarchy."""
        types = self._types.hierarchy
        if bits not in types.names:
            name = next(name for n in count(1) if (name := f"glbtype{n}") not in self.parents)
            for other_bits, other in types.names.items():
                if other_bits & bits == other_bits:
                    self.parents[other] += (name,)
            self.parents[name] = tuple(n for b, n in types.names.items() if b & bits == bits)
            types.names[bits] = name
        return types.names[bits]


def _ordered(parents: Mapping[str, tuple[str, ...]]) -> dict[str, tuple[str, ...]]:
    """The types that lead to the top, each as early as its supertypes allow."""
    done: dict[str, tuple[str, ...]] = {}
    waiting_for: dict[str, list[str]] = {}
    for first in parents:
        ready = [first]
        while ready:
            name = ready.pop()
            if missing := next((parent for parent in parents[name] if parent not in done), None):
                waiting_for.setdefault(missing, []).append(name)
            else:
                done[name] = parents[name]
                ready += reversed(waiting_for.pop(name, []))
    return done


def _place(rules: Sequence[_Placed], options: TdlOptions, prefix: str) -> int:
    if (name := options.before or options.after) is None:
        return _start_of_translation(rules, prefix)
    parts = PurePath(name).parts
    places = [
        at
        for at, (rule, path) in enumerate(rules)
        if rule.name.lower() == name.lower() or PurePath(path).parts[-len(parts) :] == parts
    ]
    files = sorted({rules[at][1] for at in places})
    if not files:
        raise fault(f"the grammar has no rule, and no file of rules, called {excerpt(name)}")
    if len(files) > 1:
        raise fault(f"{excerpt(name)} may mean {' or '.join(files)}; name one of these files")
    return places[0] if options.before else places[-1] + 1


def _start_of_translation(rules: Sequence[_Placed], prefix: str) -> int:
    """Where the first file starts in which most rules take the source's predicates for others.

    Earlier files prepare the input for such rules, and later ones would leave them nothing.
    """

    def has_source(rule: RewriteRule, part: MrsPattern) -> bool:
        return any(isinstance(p, str) and p.startswith(prefix) for p in rule.predicates(part.rels))

    at = 0
    for _, placed in groupby(rules, key=lambda placed: placed[1]):
        translates = [
            has_source(rule, rule.input) and bool(rule.output.rels) > has_source(rule, rule.output)
            for rule, _ in placed
        ]
        if prefix and 2 * sum(translates) > len(translates):
            return at
        at += len(translates)
    return 0

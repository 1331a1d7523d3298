"""Growing a pack from its largest rule, for as long as each step's rules are pending."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable

from packedfmt._base.limits import ALWAYS_COUNTED_CONTEXTS
from packedfmt.core.kernel.unpack import LineBuffer
from packedfmt.core.model import Pack
from packedfmt.core.model.pack import unpacking
from packedfmt.core.model.parallel import shared_tree

from .lines import unpacked
from .pending import PendingRules, digest
from .seed import ConstraintRun, Seed

#: A pack's rules are in memory while it grows, so it stops here.
MAX_RULES = 2**19
#: Bytes of lines looked for in vain before a pack stops growing, or a huge rule takes hours.
_MAX_MISSED_BYTES = 2**26


def grow(line: str, pending: PendingRules, buffer: LineBuffer) -> tuple[Pack, Counter[bytes]]:
    """A pack with this rule and other pending ones, and the digests of all its rules."""
    search = _PackSearch(line, pending)
    for context in reversed(search.seed.parents):
        search.try_optional(context)
    for context in search.seed.parents:
        search.try_root(context)
    for pack in search.seed.packs(search.optional, search.roots):
        # The check is by the unpacker, which shares no code with the search.
        texts = unpacked(pack, buffer, limit=search.size + 1)
        found = Counter(digest(rule) for text in texts for rule in text.split(b"\n")[:-1])
        if found == search.rules and _is_countable(pack):
            return pack, found
    raise AssertionError(f"a pack does not unpack to the rules it was made from: {line[:200]}")


def _is_countable(pack: Pack) -> bool:
    conditions = unpacking(pack, None).conditions
    small = len(conditions.contexts) <= ALWAYS_COUNTED_CONTEXTS
    return small or shared_tree(conditions) is not None


class _PackSearch:
    """It starts as a pack of one: every dependent is obligatory, and the top is the only root."""

    def __init__(self, line: str, pending: PendingRules) -> None:
        self.seed = Seed(line)
        self.optional: set[int] = set()
        self.roots = {0}
        self.rules = Counter([digest(line.encode())])
        self.size = 1
        self._pending = pending
        self._missed_bytes = 0
        self._top_selections = [self.seed.subtrees[0]]
        self._edges: dict[int, tuple[list[ConstraintRun], list[ConstraintRun]]] = defaultdict(
            lambda: ([], [])
        )
        for side, runs in enumerate(self.seed.sides):
            for run in runs:
                if run.dependent is not None:
                    self._edges[run.dependent][side].append(run)

    def try_optional(self, context: int) -> None:
        """Let a context be cut. On each side, its edges may leave a variable or go with it."""
        kept = ~self.seed.subtrees[context]
        source, target = (
            [run for run in runs if kept >> run.label & 1] for runs in self._edges[context]
        )
        choices = [[], source + target, source, target] if source and target else [[]]
        if bool(source) != bool(target):
            choices.append(source or target)
        for vanishing in choices:
            heads = [run.label for run in vanishing]
            for run in vanishing:
                run.label = context
            cut = (selection & kept for selection in self._top_selections)
            # A new label must not change the rules that have been taken.
            if all(self._always_with(head) for head in heads) and (taken := self._take(0, cut)):
                self._top_selections += taken
                self.optional.add(context)
                return
            for run, head in zip(vanishing, heads, strict=True):
                run.label = head

    def _always_with(self, head: int) -> bool:
        """Whether nothing from `head` up can be cut yet. Contexts are tried from the foot up."""
        while head and head not in self.optional:
            head = self.seed.parents[head]
        return not head

    def try_root(self, context: int) -> None:
        subtree = self.seed.subtrees[context]
        if self._take(context, (s & subtree for s in self._top_selections if s >> context & 1)):
            self.roots.add(context)

    def _take(self, root: int, selections: Iterable[int]) -> list[int]:
        """Take the rules of the distinct selections, if all are to be had, and return those."""
        if self._missed_bytes > _MAX_MISSED_BYTES:
            return []
        wanted: Counter[bytes] = Counter()
        seen: dict[int, None] = {}
        for selection in selections:
            if selection in seen:
                continue
            seen[selection] = None
            line = self.seed.line(root, selection)
            key = digest(line)
            wanted[key] += 1
            too_many = self.size + len(seen) > MAX_RULES
            if too_many or wanted[key] + self.rules[key] > self._pending.copies(key):
                self._missed_bytes += len(line)
                return []
        self.rules.update(wanted)
        self.size += len(seen)
        return list(seen)

"""The rules behind translations, read from the archive as they are needed."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import groupby
from operator import itemgetter
from pathlib import Path
from threading import Lock
from typing import NamedTuple

from packedfmt._base.errors import PackedError
from packedfmt.core.archive.reader import Archive
from packedfmt.core.archive.store import FolderStore
from packedfmt.core.model.pack import Pack
from packedfmt.core.model.rule import Rule, instantiate
from packedfmt.structures.graph import Edge, Features

from .index import Place
from .packs import pair_of, selection_of
from .units import DividedPair

_KEPT_RULES = 2**11


class StoredRule(NamedTuple):
    pack_id: str
    rule: Rule
    #: The edges among its target words, which are numbered from left to right.
    edges: list[Edge]
    #: Of each source word.
    features: list[Features]


class StoredRules:
    """A system's archive. Threads may share it."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._archive = Archive(FolderStore(str(path)))
        #: The digests of its segments, which change if any pack does.
        self.segments = [entry.name for entry in self._archive.entries]
        self._kept: dict[Place, StoredRule] = {}
        self._backwards = False
        self._lock = Lock()

    def close(self) -> None:
        self._archive.close()

    def pairs(self) -> list[DividedPair]:
        """The sentence pair of every pack."""
        batches = self._archive.batches()
        return [pair_of(batch.pack(n)) for batch in batches for n in range(len(batch))]

    def at(self, places: Iterable[Place]) -> dict[Place, StoredRule]:
        """The rules at some places. Each block of packs is read once at most."""
        with self._lock:
            wanted = set(places)
            found = {place: self._kept.pop(place) for place in wanted if place in self._kept}
            # The archive keeps the blocks that were read last, so each call starts with those.
            self._backwards = not self._backwards
            missing = sorted(wanted - found.keys(), reverse=self._backwards)
            try:
                for position, own in groupby(missing, itemgetter(0)):
                    pack = self._archive.pack(position)
                    pair = pair_of(pack)
                    found.update({place: _stored_rule(pack, pair, place[1]) for place in own})
            except PackedError as error:
                raise error.locate(path=str(self._path)) from None
            self._kept.update(found)
            for place in list(self._kept)[:-_KEPT_RULES]:
                del self._kept[place]
            return found


def _stored_rule(pack: Pack, pair: DividedPair, contexts: tuple[int, ...]) -> StoredRule:
    target = pair.target
    sides = pack.source.constraints, pack.target.constraints
    rule = instantiate(*sides, contexts[0], selection_of(pack, contexts), len(contexts))
    words = [word for word, owner in enumerate(pair.owners) if owner in contexts]
    edges = [
        Edge(words.index(target.heads[word]), target.relations[word], number)
        for number, word in enumerate(words)
        if target.heads[word] in words
    ]
    return StoredRule(pack.id, rule, edges, [pair.source.features[word] for word in contexts])

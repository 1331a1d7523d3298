"""Where packs are cut into batches."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator

from packedfmt._base.workers import WorkerPool, Workers
from packedfmt.core.model.pack import Pack

from .batch import Batch
from .builder import NativeBuilder

#: A batch ends with the pack that brings it to so many contexts and constraints...
BATCH_ITEMS = 2**17
#: ...or to so many bytes of distinct strings, or four times as many of scores and notes, or to so
#: many packs.
BATCH_BYTES = 2**20
BATCH_PACKS = 2**14


class BatchMaker(ABC):
    """A source of packs with a quicker way to their batches."""

    #: Those that it was asked to use, if any.
    workers: Workers

    @abstractmethod
    def parts(self, pool: WorkerPool) -> Iterator[Pack | Batch]:
        """Its packs as they are made, alone or in batches. Those before a fault come too."""


def new_builder(items: int | None = None) -> NativeBuilder:
    """A builder that is full where a batch ends, or at so many contexts and constraints."""
    return NativeBuilder(items or BATCH_ITEMS, BATCH_BYTES, BATCH_PACKS)


def batches(parts: Iterable[Pack | Batch]) -> Iterator[Batch]:
    """The packs, some hundreds at a time. Where they are cut depends on nothing but them."""
    builder = new_builder()
    for part in parts:
        if isinstance(part, Batch):
            yield from builder.take(part)
        elif builder.add(part):
            yield builder.batch()
    if len(builder):
        yield builder.batch()


def batch_of(pack: Pack) -> Batch:
    builder = new_builder()
    builder.add(pack)
    return builder.batch()

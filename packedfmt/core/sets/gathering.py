"""Whatever `write` is given, as batches, by the way that makes the fewest Python objects."""

from __future__ import annotations

from collections.abc import Generator, Iterable, Iterator

from packedfmt._base.workers import WorkerPool, Workers, pool_of
from packedfmt.core.kernel.batch import Batch
from packedfmt.core.kernel.batching import BatchMaker, batches, new_builder
from packedfmt.core.model.pack import Pack

from .joining import Joined
from .ruleset import RuleSet, source_of

# Single packs wait for others up to so many contexts and constraints: about a frame of a stream.
_WAITING_ITEMS = 2**12


def workers_of(packs: Iterable[Pack], workers: Workers) -> Workers:
    """Those that the packs' maker was asked to use, if any."""
    return packs.workers if isinstance(packs, BatchMaker) and packs.workers is not None else workers


def blocks_of(packs: Iterable[Pack], pool: WorkerPool) -> Iterator[Batch]:
    """Batches whose cuts depend on the packs alone, not on where those come from."""
    return batches(packs.parts(pool) if isinstance(packs, BatchMaker) else _parts(packs))


def arriving_parts(packs: Iterable[Pack], workers: Workers) -> Generator[Pack | Batch, None, None]:
    """The packs as they come, alone or in batches."""
    if isinstance(packs, BatchMaker):
        with pool_of(workers_of(packs, workers)) as pool:
            yield from packs.parts(pool)
    else:
        yield from _parts(packs)


def prompt_batches(parts: Iterable[Pack | Batch]) -> Iterator[Batch]:
    """Batches of any size that hold little back, not even the packs before a fault."""
    waiting = new_builder(_WAITING_ITEMS)
    try:
        for part in parts:
            if isinstance(part, Batch):
                if len(waiting):
                    yield waiting.batch()
                yield part
            elif waiting.add(part):
                yield waiting.batch()
    except Exception:
        if len(waiting):
            yield waiting.batch()
        raise
    if len(waiting):
        yield waiting.batch()


def _parts(packs: Iterable[Pack]) -> Iterator[Pack | Batch]:
    if isinstance(packs, RuleSet):
        with source_of(packs) as source:
            yield from source.parts()
    elif isinstance(packs, Joined):
        for stretch in packs.stretches():
            yield from _parts(stretch)
    else:
        for pack in packs:
            if not isinstance(pack, Pack):
                raise TypeError(f"expected a Pack, not {type(pack).__name__}")
            yield pack

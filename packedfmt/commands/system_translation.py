"""`translate` with a trained system, here or behind a server."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing, contextmanager
from functools import partial
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING

from packedfmt._base.errors import PackedError, excerpt
from packedfmt._base.workers import pool_of
from packedfmt.structures.graph import Graph
from packedfmt.tools.transfer.decoding import Translation
from packedfmt.tools.transfer.output import ServedTranslation
from packedfmt.tools.transfer.system.translator import (
    TranslationOptions,
    Translator,
    lasting_translator,
)

from .inputs import Location, open_rules
from .translation_job import Sentences
from .translation_output import TranslationWriter

if TYPE_CHECKING:
    from packedfmt.tools.transfer.system.remote import RemoteTranslator

_BATCH = 16
_SENTENCES_A_CALL = 64
#: So many sentences take about as long as starting processes does.
_WORTH_SHARING = 96

_Batch = list[tuple[str, Graph | None]]
_Translated = list[tuple[str, Graph | None, list[Translation]]]


def translate_with_system(
    folder: str,
    sentences: Sentences,
    options: TranslationOptions,
    writer: TranslationWriter,
    workers: int | None,
) -> None:
    """Translate with a system that has passed `check_system`."""

    def write(translated: _Translated) -> None:
        for sentence in translated:
            writer.write(*sentence)

    # The next sentence of a pipe may come only when this one has been answered.
    size = 1 if sentences.are_piped else _BATCH
    with Translator(folder) as translator, pool_of(workers) as pool:
        pool.feed(
            partial(_translate_in_worker, translator.folder, options),
            _batches(sentences.graphs, size),
            write,
            locally=partial(_translate_batch, partial(translator.translate, options=options)),
            worthwhile=_WORTH_SHARING // size,
        )


@contextmanager
def served_system(rules: Location) -> Iterator[RemoteTranslator | None]:
    """The system at a server's address. None for anything else, as for a bare rule set's server."""
    if not os.fspath(rules).lower().startswith(("grpc://", "grpcs://")):
        yield None
        return
    from packedfmt.tools.transfer.system.remote import RemoteTranslator  # Late, as gRPC is slow.

    with open_rules(rules) as packs:
        yield RemoteTranslator.of(packs)


def translate_at_server(
    server: RemoteTranslator,
    sentences: Sentences,
    options: TranslationOptions,
    writer: TranslationWriter,
) -> None:
    """Each sentence is written as its answer arrives."""
    for batch in _batches(sentences.graphs, 1 if sentences.are_piped else _SENTENCES_A_CALL):
        sound = [graph for _, graph in batch if graph is not None]
        with closing(server.translate(sound, options)) as found:
            for name, graph in batch:
                writer.write(name, graph, [] if graph is None else _answer_for(name, found))
            next(found, None)  # So that the call ends of itself, and is not cancelled.


def _answer_for(name: str, found: Iterator[list[ServedTranslation]]) -> list[ServedTranslation]:
    """A server counts the sentences of one call, so its errors get the sentence's id instead."""
    try:
        return next(found)
    except PackedError as error:
        if not (numbered := re.match(r"sentence \d+: ", error.cause)):
            raise
        cause = f"sentence {excerpt(name)}: {error.cause[numbered.end() :]}"
        raise PackedError(error.code, cause, path=error.path) from None


def _batches(graphs: Iterable[tuple[str, Graph | None]], size: int) -> Iterator[_Batch]:
    """The sentences before a faulty one are still given."""
    graphs = iter(graphs)
    while True:
        batch: _Batch = []
        try:
            batch.extend(islice(graphs, size))
        except PackedError:
            yield batch
            raise
        if not batch:
            return
        yield batch


def _translate_batch(
    translate: Callable[[list[Graph]], Iterable[list[Translation]]], batch: _Batch
) -> _Translated:
    found = iter(translate([graph for _, graph in batch if graph is not None]))
    return [(name, graph, [] if graph is None else next(found)) for name, graph in batch]


def _translate_in_worker(folder: Path, options: TranslationOptions, batch: _Batch) -> _Translated:
    return _translate_batch(partial(lasting_translator(folder).translate, options=options), batch)

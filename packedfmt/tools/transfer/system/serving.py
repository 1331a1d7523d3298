"""The methods of `SystemService`, for `RuleServer(rules, services=[system_service(folder)])`."""

from __future__ import annotations

import hashlib
import os
import shutil
from collections.abc import AsyncIterator, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import gettempdir

from packedfmt._base.errors import PackedError
from packedfmt._base.temporary import clear_leftovers, temporary
from packedfmt._base.version import __version__
from packedfmt.core.service.limits import server_limit
from packedfmt.core.service.parcels import PARCEL_BYTES
from packedfmt.core.service.server import Service
from packedfmt.core.service.workers import CallThreads
from packedfmt.v1 import system_pb2 as pb

from .folder import MANIFEST, SystemManifest, check_system
from .messages import (
    METHODS,
    numbers_to_messages,
    options_from_request,
    sentence_from_message,
    translation_to_message,
)
from .translator import TranslationOptions, Translator

#: A translation is not sent in pieces, so it must fit a message.
_TRANSLATION_BYTES = 3 * 2**20
#: A sentence's whole chart is in memory at once.
_WORDS = 2000
#: So are all of its translations.
_WORDS_TIMES_NBEST = 20_000
#: The models keep what they have worked out for the last words, and the words with it.
_WORD_BYTES = 4096


def system_service(folder: str | os.PathLike[str]) -> Service:
    """Check a system now. The server copies it when it starts."""
    manifest = check_system(folder)

    @contextmanager
    def servicer(_rules: object, workers: CallThreads, _limits: object) -> Iterator[object]:
        with _copy_of(folder, manifest) as copy, Translator(copy) as translator:
            yield SystemServicer(translator, _fingerprint(manifest), workers)

    return Service(METHODS, servicer)


class SystemServicer:
    """A call gets a thread for one sentence at a time, so that no caller holds up the others."""

    def __init__(self, translator: Translator, fingerprint: str, workers: CallThreads) -> None:
        self._translator, self._fingerprint, self._workers = translator, fingerprint, workers

    async def DescribeSystem(self, _: pb.DescribeSystemRequest) -> pb.DescribeSystemResponse:
        weights = numbers_to_messages(self._translator.weights)
        return pb.DescribeSystemResponse(fingerprint=self._fingerprint, weights=weights)

    async def Translate(self, request: pb.TranslateRequest) -> AsyncIterator[pb.TranslateResponse]:
        if request.fingerprint not in ("", self._fingerprint):
            raise PackedError("set-changed", "the server has another system or release than before")
        options = options_from_request(request, self._translator.weights)
        for index, sentence in enumerate(request.sentences):
            try:
                responses = await self._workers.long(self._answer, sentence, options, on="sentence")
            except PackedError as error:
                raise PackedError(error.code, f"sentence {index}: {error.cause}") from None
            for response in responses:
                response.sentence = index
                yield response

    def _answer(
        self, sentence: pb.WrittenTree, options: TranslationOptions
    ) -> list[pb.TranslateResponse]:
        _check_size(sentence, options.nbest)
        (found,) = self._translator.translate([sentence_from_message(sentence)], options)
        return _responses(translation_to_message(t, with_rules=options.with_rules) for t in found)


def _check_size(sentence: pb.WrittenTree, nbest: int) -> None:
    if (words := len(sentence.words)) > _WORDS:
        raise server_limit(f"a sentence has {words:,} words, and the limit is {_WORDS:,}")
    if words * nbest > _WORDS_TIMES_NBEST:
        cause = f"{words:,} words times an nbest of {nbest:,}"
        raise server_limit(f"{cause} is past the limit of {_WORDS_TIMES_NBEST:,}")
    sizes = [word.ByteSize() for word in sentence.words] + [len(f.encode()) for f in sentence.forms]
    if (size := max(sizes, default=0)) > _WORD_BYTES:
        raise server_limit(f"a word has {size:,} bytes, and the limit is {_WORD_BYTES:,}")


def _responses(translations: Iterable[pb.ScoredTranslation]) -> list[pb.TranslateResponse]:
    responses, held = [pb.TranslateResponse()], 0
    for translation in translations:
        if (size := translation.ByteSize()) > _TRANSLATION_BYTES:
            cause = f"a translation has {size:,} bytes, and the limit is {_TRANSLATION_BYTES:,}"
            raise server_limit(cause)
        if held and held + size > PARCEL_BYTES:
            responses.append(pb.TranslateResponse())
            held = 0
        responses[-1].translations.append(translation)
        held += size
    responses[-1].finished = True
    return responses


@contextmanager
def _copy_of(folder: str | os.PathLike[str], manifest: SystemManifest) -> Iterator[Path]:
    """Files are read as they are needed, so they must not change when `folder` is trained again."""
    beside = Path(gettempdir(), "served-system")
    clear_leftovers(beside)
    with temporary(beside, gettempdir(), folder=True) as copy:
        copy.chmod(0o700)
        for within in (MANIFEST, *manifest.files):
            (copy / within).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(Path(folder, within), copy / within)
        if check_system(copy) != manifest:
            cause = "it was replaced while the server started"
            raise PackedError("set-changed", cause, path=os.fspath(folder))
        yield copy


def _fingerprint(manifest: SystemManifest) -> str:
    described = repr((__version__, sorted(manifest.files.items())))
    return hashlib.sha256(described.encode()).hexdigest()[:32]

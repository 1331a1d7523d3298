"""Translating with a system behind a server: the client of `SystemService`."""

from __future__ import annotations

from collections.abc import Generator, Iterator, Sequence
from contextlib import closing
from typing import Self

from packedfmt._base.errors import PackedError, errors_in
from packedfmt.core.service.client import GrpcSource
from packedfmt.core.sets.ruleset import RuleSet, source_of
from packedfmt.structures.graph import Graph
from packedfmt.tools.transfer.output import ServedTranslation
from packedfmt.tools.transfer.remote import resumed_answers
from packedfmt.v1 import system_pb2 as pb

from .messages import (
    METHODS,
    numbers_from_messages,
    options_to_request,
    sentence_to_message,
    translation_from_message,
)
from .translator import TranslationOptions


class RemoteTranslator:
    """Stands for the server's `Translator`. It can be used as long as the rule set is open."""

    def __init__(self, source: GrpcSource, label: str) -> None:
        self._connection, self._label = source.connection, label
        described = self._connection.ask(METHODS["DescribeSystem"], pb.DescribeSystemRequest())
        self._fingerprint: str = described.fingerprint
        self.weights = numbers_from_messages(described.weights)

    @classmethod
    def of(cls, rules: RuleSet) -> Self | None:
        """The translator of the system whose rules these are, or None for a bare rule set."""
        with source_of(rules) as source:
            try:
                return cls(source, rules.label) if isinstance(source, GrpcSource) else None
            except PackedError as error:
                if error.code != "not-packedfmt":
                    raise
        return None

    def translate(
        self, sentences: Sequence[Graph], options: TranslationOptions
    ) -> Generator[list[ServedTranslation]]:
        """Each sentence's best translations, as they arrive."""

        def request_for(rest: Sequence[pb.WrittenTree]) -> pb.TranslateRequest:
            request = options_to_request(options)
            request.fingerprint = self._fingerprint
            request.sentences.extend(rest)
            return request

        def whole(
            responses: Iterator[pb.TranslateResponse],
        ) -> Iterator[list[pb.ScoredTranslation]]:
            found: list[pb.ScoredTranslation] = []
            for response in responses:
                found += response.translations
                if len(found) > options.nbest or (response.finished and not found):
                    raise PackedError(
                        "malformed", "the server gives too many translations, or none"
                    )
                if response.finished:
                    yield found
                    found = []

        questions = list(map(sentence_to_message, sentences))
        method = METHODS["Translate"]
        answers = resumed_answers(self._connection, method, questions, request_for, whole)
        with errors_in(self._label), closing(answers):
            for messages, source in zip(answers, sentences, strict=True):
                yield [translation_from_message(message, source) for message in messages]

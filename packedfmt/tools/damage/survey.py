"""One pass over a rule set that may be damaged."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator

from packedfmt._base.errors import PackedError
from packedfmt.core.kernel.batch import Batch
from packedfmt.core.model.header import Header
from packedfmt.core.model.pack import Pack
from packedfmt.core.sets.ruleset import RuleSet, source_of
from packedfmt.core.sets.sources import checked_packs

from .report import Damage, Report


class Survey(ABC):
    """Call `check`, or go through `packs`, once. Then `report` is complete."""

    #: How many threads may decode an archive's blocks.
    threads = 1

    def __init__(self, label: str, format: str, header: Header) -> None:
        self.label = label
        self.format = format
        self.header = header
        self._intact = 0
        self._damage: list[Damage] = []

    @abstractmethod
    def packs(self) -> Iterator[Pack]:
        """The packs that a checksum vouches for."""

    @abstractmethod
    def check(self) -> None: ...

    @abstractmethod
    def progress(self) -> tuple[int, int | None]: ...

    def report(self) -> Report:
        return Report(self._intact, tuple(self._damage))


class WholeSurvey(Survey):
    """Text or a server. Neither tells damaged packs from others, so a fault is raised."""

    def __init__(self, rules: RuleSet) -> None:
        super().__init__(rules.label, rules.format, rules.header)
        self._rules = rules

    def packs(self) -> Iterator[Pack]:
        cause = "only archives and streams can be salvaged, as they have a checksum for each part"
        raise PackedError("no-checksums", cause)

    def check(self) -> None:
        self._intact = self._rules.verify()

    def progress(self) -> tuple[int, int | None]:
        return self._rules.progress()


class StreamSurvey(WholeSurvey):
    def packs(self) -> Iterator[Pack]:
        for part in self._parts():
            yield from part.packs() if isinstance(part, Batch) else (part,)

    def check(self) -> None:
        for _ in self._parts():
            pass

    def _parts(self) -> Iterator[Pack | Batch]:
        try:
            with source_of(self._rules) as source:
                for part in source.parts():
                    self._intact += checked_packs(part)
                    yield part
        except PackedError as error:
            # The reader gives a position to every fault that comes before the End has passed.
            ended = error.position is None
            self._damage.append(Damage(error, 0) if ended else Damage(error, None, self._intact))

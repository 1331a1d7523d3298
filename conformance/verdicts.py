"""What the runner deals in: a check, and the ways in which it can end."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from enum import StrEnum
from typing import Generic, TypeVar

#: What a check is applied to: a program, or a connection to a server.
Subject = TypeVar("Subject")


class FailureKind(StrEnum):
    CRASH = "crash"
    HANG = "hang"
    ENDLESS = "endless output"
    WRONG_OUTPUT = "wrong output"
    ACCEPTED = "invalid input accepted"
    REFUSED = "valid input refused"
    WRONG_ERROR = "wrong error name"
    NO_ERROR = "no error name"
    WRONG_BEFORE = "wrong lines before a refusal"
    WRONG_STATUS = "wrong status"
    BAD_FILE = "invalid file written"
    WRONG_PACKS = "wrong packs"


class Failure(Exception):
    """What a check raises if the implementation is wrong. `details` are lines for people."""

    def __init__(self, fault: FailureKind, *details: str) -> None:
        super().__init__(fault, *details)
        self.fault = fault
        self.details = list(details)
        #: The arguments of the call that failed, if the implementation is a program.
        self.arguments: list[str] = []

    def __str__(self) -> str:
        return "\n".join([self.fault, *self.details])


class Inapplicable(Exception):
    """What a check raises if it can show nothing, as on a server that has no packs."""


@dataclass(frozen=True, slots=True)
class Check(Generic[Subject]):
    name: str
    about: str
    #: Its row in the summary.
    level: str
    section: str
    requirements: tuple[str, ...]
    test: Callable[[Subject], None]

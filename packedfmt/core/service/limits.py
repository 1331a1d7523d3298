"""What a server lets its callers take. docs/format/service.md says why."""

from __future__ import annotations

from typing import NamedTuple

from packedfmt._base.errors import PackedError


class Limits(NamedTuple):
    #: Calls at once. Health checks and reflection are not counted.
    calls: int = 256
    #: The time that reading, counting, entering or checking one pack may take.
    pack_seconds: float = 60
    #: One pack that a caller sends in pieces.
    pack_bytes: int = 16 * 2**20
    #: All the packs that callers have sent, and that are not yet unpacked.
    held_bytes: int = 64 * 2**20
    #: A call gives way to a new one, if the server is full, once it has waited for its client so
    #: much longer than it was worked on.
    stall_seconds: float = 5


class NoRoomError(PackedError):
    """The room for callers' packs is used up."""


def server_busy(calls: int) -> PackedError:
    return PackedError("server-busy", f"more than {calls:,} calls at once, which is the limit")


def server_limit(cause: str) -> PackedError:
    return PackedError("server-limit", cause)

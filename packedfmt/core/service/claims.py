"""What an unpacker claims of a pack, to be verified (spec/service.md section 13.3)."""

from __future__ import annotations

import hashlib

from packedfmt._base.limits import ALWAYS_COUNTED_CONTEXTS
from packedfmt.core.kernel.batching import batch_of
from packedfmt.core.kernel.unpack import LineBuffer, lines
from packedfmt.core.model.pack import Pack, rule_at, unpacking
from packedfmt.core.model.parallel import shared_tree
from packedfmt.v1.service_pb2 import PackClaim

FIRST_LINES = 1024
SAMPLES = 16


def claim(position: int, pack: Pack, max_size: int | None = None) -> PackClaim:
    """The right claim for the pack at a position."""
    digest = hashlib.sha256()
    for _, text in lines(batch_of(pack), max_size, 0, None, FIRST_LINES, LineBuffer()):
        digest.update(text)
    rules = unpacking(pack, max_size)
    conditions = rules.conditions
    if len(conditions.contexts) > ALWAYS_COUNTED_CONTEXTS and shared_tree(conditions) is None:
        return PackClaim(position=position, digest=digest.digest())
    count = rules.count()
    if count > FIRST_LINES:
        for i in range(1, SAMPLES + 1):
            rule = rule_at(pack, rules, rules.place(i * (count - 1) // SAMPLES))
            digest.update(f"{rule}\n".encode())
    return PackClaim(position=position, count=str(count), digest=digest.digest())

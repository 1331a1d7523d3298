"""What a comparison takes for the same rule."""

from __future__ import annotations

from hashlib import sha256
from typing import NamedTuple

from packedfmt.core.model import Pack
from packedfmt.tools.transfer.identity import parse, rule_key


class Sameness(NamedTuple):
    max_size: int | None = None
    ignore_order: bool = False
    scores: bool = False

    def scores_of(self, pack: Pack) -> bytes:
        """Empty unless scores are compared. Their order and spelling make no difference."""
        if not (self.scores and pack.scores):
            return b""
        # Adding zero makes -0.0 into 0.0.
        return ascii(sorted((name, float(text) + 0) for name, text in pack.scores.items())).encode()

    def key(self, line: bytes, scores: bytes) -> bytes:
        """The digest of a canonical line, with what `scores_of` gave for its pack."""
        return sha256(
            (rule_key(parse(line.decode())) if self.ignore_order else line) + scores
        ).digest()


class RuleDifference(NamedTuple):
    """A rule that one set has more often than the other."""

    #: 0 if that is the first set, and 1 if the second.
    side: int
    #: How many more copies it has.
    copies: int
    #: The canonical line.
    rule: str
    #: The id and scores of a pack of that set that has the rule.
    pack_id: str
    scores: dict[str, str]

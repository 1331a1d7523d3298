"""One pack against one sentence."""

from .matcher import Match, Matcher
from .query import Query

__all__ = ["Match", "Matcher", "Query"]

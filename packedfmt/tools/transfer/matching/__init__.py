"""One pack against one sentence."""

from .matcher import PackMatcher
from .query import Query

__all__ = ["PackMatcher", "Query"]

"""One pack against one sentence."""

from .matcher import FittingRule, PackMatcher
from .query import Query

__all__ = ["FittingRule", "PackMatcher", "Query"]

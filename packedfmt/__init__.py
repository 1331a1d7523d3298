"""Packed transfer rules: read, write, count and unpack them."""

from typing import TYPE_CHECKING

from ._errors import PackedError, TooTangledError
from ._header import Header
from ._lazy import exporter
from .model import (
    Constraint,
    Dep,
    Node,
    Pack,
    Pattern,
    Properties,
    Rule,
    Side,
    Triple,
    Type,
    Variable,
)
from .sets.opening import open
from .sets.ruleset import RuleSet
from .sets.writing import write

if TYPE_CHECKING:
    from .drawing import show
else:
    # Late, so that other commands start without it.
    __getattr__ = exporter(__name__, {"show": ".drawing"})

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})


__version__ = "1.0.0"

__all__ = [
    "Constraint",
    "Dep",
    "Header",
    "Node",
    "Pack",
    "PackedError",
    "Pattern",
    "Properties",
    "Rule",
    "RuleSet",
    "Side",
    "TooTangledError",
    "Triple",
    "Type",
    "Variable",
    "open",
    "show",
    "write",
]

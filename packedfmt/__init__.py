"""Packed transfer rules: read, write, count and unpack them."""

from typing import TYPE_CHECKING

from ._base.errors import PackedError, TooTangledError
from ._base.lazy import lazy_names
from ._base.version import __version__ as __version__
from .core.model import (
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
from .core.model.description import Description
from .core.model.header import Header
from .core.opening import open
from .core.sets.ruleset import RuleSet

if TYPE_CHECKING:
    from .core.writing import write
    from .tools.drawing import show
else:
    # Late, so that a program that only reads starts without them.
    __getattr__, __dir__ = lazy_names(globals(), {"show": "tools.drawing", "write": "core.writing"})

    # Set here, as the model knows nothing of pictures. Notebooks call it.
    Pack._repr_svg_ = lambda pack: __getattr__("show")(pack).svg()

__all__ = [
    "Constraint",
    "Dep",
    "Description",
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

"""Wrong implementations, each with one plausible mistake, that the conformance suite must catch.

python tests/mutants                      list them
python tests/mutants NAME unpack RULES    run one; the name `control` has no mistake
"""

from . import (  # noqa: F401
    archives,
    counts,
    lines,
    or_labels,
    order,
    rewrite,
    streams,
    text,
    validity,
    writers,
)
from .mutant import MUTANTS, Mutant
from .program import main

__all__ = ["MUTANTS", "Mutant", "main"]

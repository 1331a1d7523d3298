"""Rules at work: lookup, probabilities and decoding. The format knows nothing of this."""

from typing import TYPE_CHECKING

from .._lazy import exporter

if TYPE_CHECKING:
    from .decoding import Decoder
    from .lookup import Lookup, read_queries
    from .remote import store_for
    from .scoring import score
else:
    # Each tool starts without the others' imports.
    __getattr__ = exporter(
        __name__,
        {
            "Decoder": ".decoding",
            "Lookup": ".lookup",
            "read_queries": ".lookup",
            "score": ".scoring",
            "store_for": ".remote",
        },
    )

__all__ = ["Decoder", "Lookup", "read_queries", "score", "store_for"]

"""Rules at work: lookup, probabilities and decoding. The format knows nothing of this."""

from typing import TYPE_CHECKING

from packedfmt._base.lazy import lazy_names

if TYPE_CHECKING:
    from packedfmt.tools.transfer.decoding import Decoder
    from packedfmt.tools.transfer.lookup import Lookup, read_queries
    from packedfmt.tools.transfer.scoring import score
    from packedfmt.tools.transfer.stores import store_for
else:
    # Each tool starts without the others' imports.
    __getattr__, __dir__ = lazy_names(
        globals(),
        {
            "Decoder": "tools.transfer.decoding",
            "Lookup": "tools.transfer.lookup",
            "read_queries": "tools.transfer.lookup",
            "score": "tools.transfer.scoring",
            "store_for": "tools.transfer.stores",
        },
    )

__all__ = ["Decoder", "Lookup", "read_queries", "score", "store_for"]

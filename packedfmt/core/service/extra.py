"""The extra `service`, which holds gRPC."""

from __future__ import annotations

import os

from packedfmt._base.extras import import_extra


def require_grpc(*others: str) -> None:
    """Say what to install, unless gRPC and these other modules can be imported."""
    # Its core would log, in its own words, faults that we report anyway.
    os.environ.setdefault("GRPC_VERBOSITY", "NONE")
    for module in ("grpc", *others):
        import_extra(module, "gRPC", "service")

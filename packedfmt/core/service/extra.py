"""The extra `service`, which holds gRPC."""

from __future__ import annotations

import os
from importlib import import_module

from packedfmt._base.errors import PackedError


def require_grpc(*others: str) -> None:
    """Say what to install, unless gRPC and these other modules can be imported."""
    # Its core would log, in its own words, faults that we report anyway.
    os.environ.setdefault("GRPC_VERBOSITY", "NONE")
    for module in ("grpc", *others):
        try:
            import_module(module)
        except ImportError:
            cause = "gRPC needs the extra `service`: pip install 'packedfmt[service]'"
            raise PackedError("missing-extra", cause) from None

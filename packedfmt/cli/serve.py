"""`packedfmt serve`."""

from __future__ import annotations

import argparse
import os
import time
from contextlib import suppress
from pathlib import Path

from packedfmt._base.errors import UsageError, excerpt
from packedfmt._base.terminal import counted, say

from ._arguments import add_rules, positive_number, whole_number
from ._process import Stopped
from ._reading import reading

SUMMARY = "serve packs and rules over gRPC"
EXAMPLE = """\
packedfmt serve rules.zarr --port 50051
packedfmt serve rules.zarr --host 0.0.0.0 --cert cert.pem --key key.pem --token-file token"""


def configure(parser: argparse.ArgumentParser) -> None:
    add_rules(parser)
    add = parser.add_argument
    add("--host", default="127.0.0.1", help="where to listen (default: %(default)s)")
    add("--port", metavar="P", type=_port, default=50051, help="0 is any free one (default: 50051)")
    add("--cert", metavar="FILE", help="use TLS, with this PEM certificate chain")
    add("--key", metavar="FILE", help="the certificate's private key")
    add(
        "--token-file",
        metavar="FILE",
        help="admit only callers with the token in this file (default: that in PACKEDFMT_TOKEN)",
    )
    add("--max-calls", metavar="N", type=positive_number, help="calls at once (default: 256)")


def run(args: argparse.Namespace) -> None:
    # As in `translate`: threads would make a chart's sums depend on the machine.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    from packedfmt.core.service import listening
    from packedfmt.core.service.limits import Limits
    from packedfmt.core.service.server import RuleServer
    from packedfmt.tools.transfer.serving import TRANSFER

    if (args.cert is None) != (args.key is None):
        raise UsageError("--cert and --key go together")
    tls = None if args.cert is None else listening.read_tls(args.cert, args.key)
    token = _token(args.token_file)
    host = args.host.removeprefix("[").removesuffix("]")
    limits = Limits(calls=args.max_calls) if args.max_calls else Limits()
    with reading(args, "reading") as rules:
        server = RuleServer(
            rules, host, args.port, tls=tls, token=token, limits=limits, services=[TRANSFER]
        )
    with suppress(KeyboardInterrupt, Stopped), server:
        if warning := listening.warning(host, tls=tls is not None, token=token is not None):
            say(f"packedfmt: warning: {warning}")
        say(f"serving {counted(server.pack_count, 'pack')} at {server.address}")
        while True:
            time.sleep(0.2)  # A signal that lands on another thread does not end a longer wait.


def _token(path: str | None) -> str | None:
    from packedfmt.core.service.methods import TOKEN_VARIABLE

    # An empty one is refused later: a slip in a script must not leave the server open.
    if path is not None:
        return Path(path).read_text("utf-8-sig", errors="replace").strip()
    return os.environ[TOKEN_VARIABLE].strip() if TOKEN_VARIABLE in os.environ else None


def _port(text: str) -> int:
    if (port := whole_number(text)) > 65535:
        raise argparse.ArgumentTypeError(f"{excerpt(text)} is not a port from 0 to 65535")
    return port

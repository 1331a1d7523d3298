"""`packedfmt serve`."""

from __future__ import annotations

import argparse
import os
import time
from contextlib import suppress

from packedfmt import commands
from packedfmt._base.terminal import counted, say

from ._arguments import add_rules, positive_number, whole_number
from ._process import Stopped

SUMMARY = "serve packs and rules, or a system's translations too, over gRPC"
EXAMPLE = """\
packedfmt serve rules.zarr --port 50051
packedfmt serve de-en --port 50051
packedfmt serve rules.zarr --host 0.0.0.0 --cert cert.pem --key key.pem --token-file token"""


def configure(parser: argparse.ArgumentParser) -> None:
    add_rules(parser)
    add = parser.add_argument
    add("--host", default="127.0.0.1", help="where to listen (default: %(default)s)")
    add(
        "--port",
        metavar="P",
        type=whole_number,
        default=50051,
        help="0 is any free one (default: 50051)",
    )
    add("--cert", metavar="FILE", help="use TLS, with this PEM certificate chain")
    add("--key", metavar="FILE", help="the certificate's private key")
    add(
        "--token-file",
        metavar="FILE",
        help="admit only callers with the token in this file (default: that in PACKEDFMT_TOKEN)",
    )
    add(
        "--max-calls",
        metavar="N",
        type=positive_number,
        default=256,
        help="calls at once (default: 256)",
    )


def run(args: argparse.Namespace) -> None:
    # As in `translate`: threads would make a chart's sums depend on the machine.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    server = commands.serve(
        args.rules,
        input_format=args.input_format,
        host=args.host,
        port=args.port,
        cert=args.cert,
        key=args.key,
        token_file=args.token_file,
        max_calls=args.max_calls,
    )
    with suppress(KeyboardInterrupt, Stopped), server:
        say(f"serving {counted(server.pack_count, 'pack')} at {server.address}")
        while True:
            time.sleep(0.2)  # A signal that lands on another thread does not end a longer wait.

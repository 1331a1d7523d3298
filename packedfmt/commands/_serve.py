"""Serving a rule set or a system over gRPC."""

import os
from pathlib import Path

from packedfmt._base.errors import UsageError
from packedfmt.core.service.limits import Limits
from packedfmt.core.service.listening import read_tls
from packedfmt.core.service.server import RuleServer
from packedfmt.tools.transfer.serving import TRANSFER
from packedfmt.tools.transfer.system.folder import is_system
from packedfmt.tools.transfer.system.serving import system_service

from .inputs import Location, open_rules, reading


def serve(
    rules: Location,
    *,
    input_format: str | None = None,
    host: str = "127.0.0.1",
    port: int = 50051,
    cert: Location | None = None,
    key: Location | None = None,
    token_file: Location | None = None,
    max_calls: int = 256,
) -> RuleServer:
    """Check and copy a rule set or a system, and serve the copy from other threads.

    A system's rules are served as any others are, and `translate` can use the whole system.

    Args:
        rules: A system's folder, or a rule set: a path, a URL, a `grpc://` address, or `-` for
            standard input.
        input_format: The format of `rules`. By default it is known by the content.
        host: Where to listen. A host that is not loopback gets a warning, unless the server has
            both TLS and a token.
        port: The port, or 0 for any free one.
        cert: Use TLS, with the PEM certificate chain in this file.
        key: The file of the certificate's private key, which must not be encrypted.
        token_file: Admit only callers with the token in this file. By default the token is that
            in the variable `PACKEDFMT_TOKEN`. Without either, all callers are admitted.
        max_calls: How many calls may be under way at once.

    Returns:
        The server, which is ready for calls. It has the `address` that `packedfmt.open` takes,
        its `port` and its `pack_count`. `stop()` stops it, as does the end of a `with` block.

    Raises:
        UsageError: If only one of `cert` and `key` is given, or a number is out of range.
        PackedError: If the rules or the system are damaged, the certificate or token cannot be
            used, the port is taken, or the extra `service` is not installed.
        OSError: If a file cannot be read, or the copy cannot be written.

    Examples:
        >>> import packedfmt
        >>> from packedfmt.commands import serve
        >>> with serve("examples/paper.pl", port=0) as server:
        ...     with packedfmt.open(server.address) as rules:
        ...         rules.count()
        19
    """
    if (cert is None) != (key is None):
        raise UsageError("--cert and --key go together")
    if not 0 <= port <= 65535 or max_calls < 1:
        raise UsageError("--port is from 0 to 65535, and --max-calls is at least 1")
    tls = None if cert is None or key is None else read_tls(cert, key)
    token = os.environ.get("PACKEDFMT_TOKEN")
    if token_file is not None:
        token = Path(token_file).read_text("utf-8-sig", errors="replace")
    # An empty one is kept, to be refused: a slip in a script must not leave the server open.
    token = token and token.strip()
    host, limits = host.removeprefix("[").removesuffix("]"), Limits(calls=max_calls)
    services = [TRANSFER, system_service(rules)] if is_system(rules) else [TRANSFER]
    with reading(open_rules(rules, input_format), "reading") as opened:
        return RuleServer(
            opened, host, port, tls=tls, token=token, limits=limits, services=services
        )

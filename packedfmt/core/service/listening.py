"""Where a server listens, and what guards it there."""

from __future__ import annotations

import errno
import ipaddress
import os
import re
import socket
import ssl
from pathlib import Path
from typing import Any, NamedTuple

from packedfmt._base.errors import PackedError


class Tls(NamedTuple):
    """A certificate chain and its private key, in PEM."""

    cert: bytes
    key: bytes


def read_tls(cert: str | os.PathLike[str], key: str | os.PathLike[str]) -> Tls:
    tls = Tls(Path(cert).read_bytes(), Path(key).read_bytes())
    try:
        # gRPC would only say that it cannot listen.
        ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER).load_cert_chain(cert, key, password=b"")
    except ssl.SSLError:
        cause = f"{cert} and {key} are not a PEM certificate and its unencrypted key"
        raise PackedError("bad-certificate", cause) from None
    return tls


def check_token(token: str) -> None:
    if not re.fullmatch(r"[!-~]{1,4096}", token):
        raise PackedError("bad-token", "a token is 1 to 4,096 ASCII characters, with no spaces")


def endpoint(host: str, port: int) -> str:
    return f"[{host}]:{port}" if ":" in host else f"{host}:{port}"


def check_free(host: str, port: int) -> None:
    """Say why a port cannot be had. gRPC would settle for any one address of a name."""
    try:
        faults = [_bind_fault(family, address) for family, *_, address in _resolve(host, port)]
    except (OSError, UnicodeError):
        raise cannot_listen(host, port, "there is no such host") from None
    for fault in faults:
        if fault and (fault.errno == errno.EADDRINUSE or all(faults)):
            raise cannot_listen(host, port, str(fault.strerror).lower())


def cannot_listen(host: str, port: int, why: str) -> PackedError:
    return PackedError("cannot-listen", f"cannot listen on {endpoint(host, port)}: {why}")


def warning(host: str, *, tls: bool, token: bool) -> str | None:
    """What to tell someone who lets other machines in without both guards."""
    if (tls and token) or _is_loopback(host):
        return None
    risks = []
    if not token:
        risks.append("without a token, anyone who reaches it can read the rules")
    if not tls:
        risks.append(f"without TLS, the rules {'and the token ' * token}travel unencrypted")
    return f"{host} is not loopback: {'; '.join(risks)}"


def _is_loopback(host: str) -> bool:
    try:
        return all(ipaddress.ip_address(found[4][0]).is_loopback for found in _resolve(host, 0))
    except (OSError, UnicodeError):
        return False


def _resolve(host: str, port: int) -> list[Any]:
    return socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)


def _bind_fault(family: int, address: Any) -> OSError | None:
    try:
        with socket.socket(family) as probe:
            if os.name == "posix":  # A server that has just stopped does not count.
                probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
            probe.bind(address)
    except OSError as error:
        return error
    return None

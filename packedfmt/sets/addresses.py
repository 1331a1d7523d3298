"""Rule sets that are named by a URL, and how to get at them."""

from __future__ import annotations

import os
import re
from importlib import import_module
from typing import TYPE_CHECKING

from .._errors import PackedError, excerpt

if TYPE_CHECKING:
    from .sources import Source

#: For each scheme, the module with its `open_address(url, format, access)`, imported on first use.
_OPENERS = {"grpc": "packedfmt.service.client", "grpcs": "packedfmt.service.client"}
_SCHEME = re.compile(r"([A-Za-z][A-Za-z0-9+.-]+)://")
_DEFAULT_TIMEOUT = 30.0
_MAX_TIMEOUT = 86_400


class Access:
    """The caller's settings, or else those of the environment. Its repr shows no token."""

    def __init__(
        self, token: str | None, ca_file: str | os.PathLike[str] | None, timeout: float | None
    ) -> None:
        self.token = (os.environ.get("PACKEDFMT_TOKEN", "") if token is None else token).strip()
        self.ca_file = os.environ.get("PACKEDFMT_CA_FILE", "") if ca_file is None else ca_file
        self.timeout = _seconds(timeout)
        if not (self.token.isascii() and self.token.isprintable()):
            raise PackedError("bad-token", "a token may hold only printable ASCII")


def is_address(name: str) -> bool:
    return _SCHEME.match(name) is not None


def label_of(url: str) -> str:
    """The URL for messages, without the parts in which people put secrets."""
    scheme, _, rest = url.partition("://")
    if re.search(r"[?#].*@", rest, re.DOTALL):
        return f"{scheme}://..."  # Either side of the @ may be the secret.
    return f"{scheme}://{re.split('[?#]', rest.rpartition('@')[2])[0]}"


def open_address(url: str, format: str | None, access: Access) -> tuple[Source, str]:
    """The source at a URL, and the name of its format."""
    scheme = url.partition("://")[0].lower()
    if scheme not in _OPENERS:
        known = ", ".join(f"{name}://" for name in _OPENERS)
        raise PackedError("bad-address", f"cannot read from {scheme}://, only from files, {known}")
    opened: tuple[Source, str] = import_module(_OPENERS[scheme]).open_address(url, format, access)
    return opened


def _seconds(timeout: float | None) -> float:
    text = str(os.environ.get("PACKEDFMT_TIMEOUT", "") if timeout is None else timeout)
    try:
        seconds = float(text or _DEFAULT_TIMEOUT)
    except ValueError:
        seconds = 0
    if not 0 < seconds <= _MAX_TIMEOUT:
        name = "PACKEDFMT_TIMEOUT" if timeout is None else "the timeout"
        cause = f"{name} is {excerpt(text)}, not seconds above 0 and up to {_MAX_TIMEOUT:,}"
        raise PackedError("bad-timeout", cause)
    return seconds

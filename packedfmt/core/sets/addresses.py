"""Rule sets that are named by a URL, and how to get at them."""

from __future__ import annotations

import os
import re

from packedfmt._base.errors import PackedError, excerpt

# fsspec chains file systems with "::".
_SCHEME = re.compile(r"([A-Za-z]+::)*[A-Za-z][A-Za-z0-9+.-]+://")
#: What can hardly be a user and the start of a password.
_PLAIN_HOST = re.compile(r"|([a-z0-9-]+\.)+[a-z]+|(localhost|\d+(\.\d+){3}|\[[\da-f:]+\])(:\d+)?")
_BUCKET = re.compile(r"[a-z0-9._-]+")
_BUCKET_SCHEMES = ("s3", "s3a", "gs", "gcs")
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
    authority = re.split("[/?#]", rest)[0]
    after = rest[len(authority) :]
    path = re.split("[?#]", after)[0]
    if "@" in after:
        # It may end a password that holds a raw /, ? or #, or be that of a URL within this one.
        host = _BUCKET if scheme.lower() in _BUCKET_SCHEMES else _PLAIN_HOST
        if not host.fullmatch(authority) or ":" in path.rpartition("@")[0]:
            return f"{scheme}://..."
    return f"{scheme}://{authority.rpartition('@')[2]}{path}"


def local_output(path: str | os.PathLike[str]) -> str:
    """The name of an output, which cannot be a URL."""
    name = os.fspath(path)
    if is_address(name):
        cause = "a URL can be read but not written: write to a local path, and upload that"
        raise PackedError("bad-output", cause, path=label_of(name))
    return name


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

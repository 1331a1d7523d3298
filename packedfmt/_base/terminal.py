"""Text for people to read."""

from __future__ import annotations

import os
import re
import sys
from contextlib import suppress
from pathlib import Path
from typing import TextIO

# Controls, line separators, changes of writing direction, and surrogates.
_UNSAFE = r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]"


def is_terminal(output: str) -> bool:
    """Whether an output, `-` or a path such as /dev/tty, is a terminal."""
    if output == "-":
        return sys.stdout is not None and sys.stdout.isatty()
    with suppress(OSError):
        if Path(output).is_char_device():
            descriptor = os.open(output, os.O_WRONLY | getattr(os, "O_NOCTTY", 0))
            try:
                return os.isatty(descriptor)
            finally:
                os.close(descriptor)
    return False


def columns(output: str) -> int | None:
    """The width of an output that is a terminal. COLUMNS overrides it."""
    from shutil import get_terminal_size  # Late, as it slows the start.

    return get_terminal_size().columns if is_terminal(output) else None


def takes_colour(output: str) -> bool:
    unwanted = os.environ.get("NO_COLOR") or os.environ.get("TERM") == "dumb"
    return not unwanted and is_terminal(output)


def lacks_unicode(output: str) -> bool:
    """Whether an output is a terminal that, by its locale, would garble UTF-8."""
    import locale  # Late, as it slows the start.

    if os.name == "nt" or not is_terminal(output):  # Windows consoles take Unicode in any locale.
        return False
    encoding = os.environ.get("PYTHONIOENCODING", "").partition(":")[0] or locale.getencoding()
    return re.sub("[-_]", "", encoding.lower()) != "utf8"


def printable(text: str) -> str:
    """A user's text with everything that a terminal would obey spelled out."""
    if text.isprintable():
        return text
    with suppress(UnicodeError):  # An ASCII locale leaves the bytes of a file's name undecoded.
        text = text.encode(errors="surrogateescape").decode(errors="backslashreplace")
    return re.sub(_UNSAFE, lambda found: ascii(found[0])[1:-1], text)


def say(message: str) -> None:
    """Write one line to standard error, if there is one to write to."""
    if sys.stderr is not None:
        with suppress(OSError):
            try:
                sys.stderr.write(f"{printable(message)}\n")
            finally:
                flush(sys.stderr)


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def rounded_bytes(size: int) -> str:
    """A size such as `1.8 GB`. It may be too large for a float."""
    if size < 1000:
        return counted(size, "byte")
    for power, unit in enumerate(("kB", "MB", "GB", "TB", "PB", "EB"), start=1):
        if size < 1000 ** (power + 1):
            return f"{size / 1000**power:.1f} {unit}"
    return f"10^{len(str(size)) - 1} bytes"


def flush(stream: TextIO | None) -> None:
    """Flush, and on failure drop what is left, which Python would complain of as it exits."""
    if stream is None:
        return
    try:
        stream.flush()
    except OSError:
        null = os.open(os.devnull, os.O_WRONLY)
        os.dup2(null, stream.fileno())
        os.close(null)
        raise

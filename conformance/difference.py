"""Showing where two texts first differ."""

from __future__ import annotations

_BEFORE, _AFTER = 50, 40
_BLOCK = 2**12


def first_difference(expected: bytes, found: bytes, noun: str = "rule") -> list[str]:
    """The first line that differs, from each text, with a mark under the place."""
    at = _common(expected, found)
    start = expected.rfind(b"\n", 0, at) + 1
    number = expected.count(b"\n", 0, start)
    if start == len(expected) or start == len(found):
        fault = "is one too many" if start == len(expected) else "is missing"
        line = (found if start == len(expected) else expected)[start : start + 1000]
        return [f"{noun} {number:,} {fault}", f"  {_rest(line)}"]
    while at > start and expected[at : at + 1] and expected[at] & 0xC0 == 0x80:
        at -= 1  # Back to the start of the character.
    head = shown(expected[max(start, at - 8 * _BEFORE) : at])
    head = head if len(head) <= _BEFORE else f"...{head[-_BEFORE:]}"
    wanted, given = (_rest(text[at : at + 1000], _AFTER) for text in (expected, found))
    if wanted == "" or given == "":
        wanted, given = (
            rest or ("\\n" if len(text) > at else "<end of output>")
            for rest, text in ((wanted, expected), (given, found))
        )
    return [
        f"{noun} {number:,} differs at byte {at - start:,} of its line",
        f"  expected  {head}{wanted}",
        f"  found     {head}{given}",
        f"            {' ' * len(head)}^",
    ]


def shown(data: bytes) -> str:
    """Bytes in printable ASCII, so that marks line up and look-alike letters are told apart."""
    text = data.decode(errors="surrogateescape")
    return "".join(c if " " <= c <= "~" else _spelled(c) for c in text)


def _spelled(character: str) -> str:
    code = ord(character)
    return f"<{code - 0xDC00:02X}>" if 0xDC80 <= code <= 0xDCFF else f"<U+{code:04X}>"


def _rest(data: bytes, width: int = _BEFORE + _AFTER) -> str:
    text = shown(data.partition(b"\n")[0])
    return text if len(text) <= width else f"{text[:width]}..."


def _common(one: bytes, other: bytes) -> int:
    at, end = 0, min(len(one), len(other))
    while at + _BLOCK <= end and one[at : at + _BLOCK] == other[at : at + _BLOCK]:
        at += _BLOCK
    while at < end and one[at] == other[at]:
        at += 1
    return at

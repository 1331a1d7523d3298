"""The decoder's weights as text: a feature's name and a number on each line."""

from __future__ import annotations

import os
import re
from collections.abc import Collection, Mapping

from packedfmt._base.decoding import text_lines
from packedfmt._base.errors import PackedError, excerpt
from packedfmt._base.input import open_input

# Far beyond any use, yet no sum of scores overflows.
MAX_WEIGHT = 1e9

# A comma parts only if it touches the name: `lm ,5` may mean a half.
_ENTRY = re.compile(r"""["']?([^\s=:,;"']+)["']?(?:\s*[=:;]\s*|,\s*|\s+)["']?(.*?)["']?[\s,;]*""")
_NUMBER = re.compile(r"[-+]?([0-9]+(\.[0-9]*)?|\.[0-9]+)([eE][-+]?[0-9]+)?")
_MAX_LINE = 200


def read_weights(path: str | os.PathLike[str], names: Collection[str]) -> dict[str, float]:
    """The weights that a file gives, which may be for only some of `names`."""
    weights: dict[str, float] = {}
    with open_input(path) as file:
        try:
            for number, line in enumerate(text_lines(file), 1):
                text = line.partition("#")[0].strip()
                if not text.strip(",;"):  # Spreadsheets save an empty row so.
                    continue
                try:
                    name, weight = _entry(text, names)
                except PackedError as error:
                    raise error.locate(line=number) from None
                if name in weights:
                    raise PackedError("bad-weights", f"a second weight for {name}", line=number)
                weights[name] = weight
            if not weights:
                raise PackedError("bad-weights", "this file holds no weights")
        except PackedError as error:
            raise error.locate(path=file.label) from None
    return weights


def format_weights(weights: Mapping[str, float]) -> str:
    """Text from which `read_weights` gets exactly these numbers.

    >>> format_weights({"rules": -0.25})
    'rules\\t-0.25\\n'
    """
    return "".join(f"{name}\t{float(weight)!r}\n" for name, weight in weights.items())


def _entry(text: str, names: Collection[str]) -> tuple[str, float]:
    entry = _ENTRY.fullmatch(text) if len(text) <= _MAX_LINE else None
    if not entry:
        raise PackedError("bad-weights", f"{excerpt(text)} is not a feature's name and a number")
    name, value = entry[1].lower(), entry[2].replace("\N{MINUS SIGN}", "-")
    if name not in names:
        cause = f"there is no feature {excerpt(entry[1])}; choose from {', '.join(names)}"
    elif not _NUMBER.fullmatch(value):
        cause = f"the weight of {name} is {excerpt(value)}, not a number such as -0.25"
    elif abs(float(value)) > MAX_WEIGHT:
        cause = f"the weight of {name} is {value}, but the limit is {MAX_WEIGHT:,.0f} either way"
    else:
        return name, float(value)
    raise PackedError("bad-weights", cause)

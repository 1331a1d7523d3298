"""What a rule set says of itself, in options with reserved names (spec/scores.md)."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from packedfmt._base.errors import PackedError, excerpt

PREFIX = "set:"
SCORE_COLUMNS = PREFIX + "score-columns"


class Description(NamedTuple):
    """What someone who receives a rule set needs to know of it. None of it changes the rules.

    Attributes:
        score_columns: The names of its packs' scores, in the order in which tables show them.
            A pack may lack some, and may have others.
        source_language: The language that the rules translate from, best as a tag such as `de`.
        target_language: The language that they translate to.
        licence: The terms of use, best as an SPDX name such as `CC-BY-4.0`.
        origin: Where the rules come from, and whom to credit.

    Examples:
        >>> from packedfmt import Description, Header
        >>> options = Description(score_columns=("count",), source_language="de").options()
        >>> options
        {'set:score-columns': '["count"]', 'set:source-language': 'de'}
        >>> Header(options=options).description.score_columns
        ('count',)
    """

    score_columns: tuple[str, ...] = ()
    source_language: str | None = None
    target_language: str | None = None
    licence: str | None = None
    origin: str | None = None

    def options(self) -> dict[str, str]:
        """Turn the description into options, which is how every form stores it.

        Returns:
            An option for each part that is stated.
        """
        import json

        columns = json.dumps(list(self.score_columns), ensure_ascii=False, separators=(",", ":"))
        values = (columns if self.score_columns else None, *self[1:])
        return {name: v for name, v in zip(OPTION_NAMES, values, strict=True) if v is not None}


OPTION_NAMES = tuple(PREFIX + field.replace("_", "-") for field in Description._fields)


def description_of(options: Mapping[str, str]) -> Description:
    columns, *others = map(options.get, OPTION_NAMES)
    return Description(() if columns is None else _score_columns(columns), *others)


def _score_columns(text: str) -> tuple[str, ...]:
    import json

    try:
        names = json.loads(text)
    except (ValueError, RecursionError):
        names = None
    if not isinstance(names, list) or not all(isinstance(name, str) for name in names):
        cause = f"the option {SCORE_COLUMNS} is {excerpt(text)}, not a JSON array of names"
        raise PackedError("bad-score", cause)
    return tuple(dict.fromkeys(names))

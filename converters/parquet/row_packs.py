"""One row as a pack, in plain Python. This is what defines which rows are valid."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any

from packedfmt._base.errors import PackedError, excerpt
from packedfmt.core.model import Constraint, Dep, Pack, Pattern, Properties, Side, Type

Cells = Mapping[str, Any]
_CONSTANTS = {"atom": str, "type": Type, "pattern": Pattern}


def pack_of_row(row: Cells, score_columns: Mapping[str, str]) -> Pack:
    pack_id = _text(row, "id")
    try:
        sides = _side(_cell(row, "source")), _side(_cell(row, "target"))
        properties = _properties(_cell(row, "properties")) if "properties" in row else Properties()
        scores, notes = remarks_of_row(row, score_columns)
        return Pack(
            pack_id, *sides, _contexts(row, "roots"), properties, scores=scores, notes=notes
        )
    except PackedError as error:
        raise error.locate(pack_id=pack_id) from None


def remarks_of_row(
    row: Cells, score_columns: Mapping[str, str]
) -> tuple[list[tuple[str, str]], list[tuple[str, str]]]:
    """Its scores and notes. The numbers stand in for the column `scores`, or have to agree."""
    numbers = {name: row[column] for name, column in score_columns.items() if column in row}
    notes = [] if row.get("notes") is None else _pairs(row, "notes")
    if row.get("scores") is None:
        return [(name, repr(n)) for name, n in numbers.items() if n is not None], notes
    scores = _pairs(row, "scores")
    spelt = dict(scores)
    for name, number in numbers.items():
        if not _agree(spelt.get(name), number):
            cause = (
                f"the score {excerpt(name)} is {'null' if number is None else number} in its own "
                f"column, but {excerpt(spelt[name]) if name in spelt else 'absent'} in 'scores'; "
                "drop the column that is out of date"
            )
            raise PackedError("bad-score", cause)
    return scores, notes


def _agree(spelling: str | None, number: float | None) -> bool:
    try:
        value = math.nan if spelling is None else float(spelling)
    except ValueError:
        return True  # The pack refuses it, with a better reason.
    # pandas does not tell null from NaN.
    return value == number or (value != value and (number is None or number != number))


def _cell(cells: Cells, name: str) -> Any:
    if (value := cells[name]) is None:
        raise PackedError("malformed", f"{excerpt(name)} is null")
    return value


def _items(items: Any, name: str, kind: type | tuple[type, ...] = dict) -> list[Any]:
    if not isinstance(items, list) or not all(isinstance(item, kind) for item in items):
        raise PackedError("malformed", f"{excerpt(name)} holds a null, or a value of another type")
    return items


def _list(cells: Cells, name: str, kind: type | tuple[type, ...] = dict) -> list[Any]:
    return _items(_cell(cells, name), name, kind)


def _text(cells: Cells, name: str) -> str:
    if not isinstance(value := _cell(cells, name), str):
        raise PackedError("malformed", f"{excerpt(name)} is {value}, which is no string")
    return value


def _context(number: float) -> int:
    if isinstance(number, float) and not number.is_integer():
        raise PackedError("bad-context", f"a context is a whole number, and {number} is not")
    return int(number)


def _contexts(cells: Cells, name: str) -> list[int]:
    return list(map(_context, _list(cells, name, (int, float))))


def _pairs(cells: Cells, name: str) -> list[tuple[str, str]]:
    return [(_text(pair, "name"), _text(pair, "value")) for pair in _list(cells, name)]


def _side(cells: Cells) -> Side:
    deps = [
        Dep(_context(_cell(d, "parent")), _contexts(d, "optional"), _contexts(d, "obligatory"))
        for d in _list(cells, "deps")
    ]
    return Side(deps, list(map(_constraint, _list(cells, "constraints"))))


def _constraint(cells: Cells) -> Constraint:
    relation, label = _text(cells, "relation"), _context(_cell(cells, "label"))
    values: list[int | str | Type | Pattern] = [
        make(_text(cells, name)) for name, make in _CONSTANTS.items() if cells.get(name) is not None
    ]
    if (node := cells["node"]) is not None and node == node:
        values.append(_context(node))
    if len(values) != 1:
        many = "more than one value" if values else "neither a node nor an atom as value"
        code = "malformed" if values else "missing-value"
        raise PackedError(code, f"the constraint {excerpt(relation)} has {many}")
    others = _contexts(cells, "or_labels") if "or_labels" in cells else []
    subject = _context(_cell(cells, "subject"))
    return Constraint((label, *others) if others else label, relation, subject, values[0])


def _properties(cells: Cells) -> Properties:
    groups = _list(cells, "filters", list)
    return Properties(
        list(map(_constraint, _list(cells, "context"))),
        [list(map(_constraint, _items(group, "filters"))) for group in groups],
        _items([cells["optional"]], "optional", bool)[0],
        None if cells["weight"] is None else _text(cells, "weight"),
        _pairs(cells, "flags"),
    )

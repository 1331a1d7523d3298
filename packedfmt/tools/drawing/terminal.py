"""An outline as lines of text. Colour adds nothing that the characters do not say."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import zip_longest
from typing import NamedTuple

from .lettering import cells, line_parts, wrapped
from .outline import NodeRow, PackOutline, paired

_NARROWEST = 20
_DEEPEST = 16
_GAP = 4
_INDENT = 3
# Details wrap at this width, so that they do not push the sides apart.
_DETAILS = 36
_BOLD, _FAINT, _GREEN, _MAGENTA, _CYAN = "1", "2", "1;32", "1;35", "36"
_STATE_STYLES = {"selected": _GREEN, "variable": _MAGENTA, "outside": _FAINT}


class _Strokes(NamedTuple):
    trunk: str
    #: By whether the edge is obligatory, then by whether a further dependent follows.
    edges: tuple[tuple[str, str], tuple[str, str]]


_BOXES = _Strokes("│", (("└╌", "├╌"), ("╘═", "╞═")))
_ASCII = _Strokes("|", (("`-", "|-"), ("`=", "|=")))

#: Pieces of text, each with the parameters of its colour.
_Line = list[tuple[str, str]]


def draw_text(
    outline: PackOutline, title: str, caption: str, width: int | None, colour: bool
) -> str:
    """The sides stand beside each other if `width` allows, and otherwise one under the other."""
    room = 10**6 if width is None else max(width, _NARROWEST)
    strokes = _ASCII if outline.ascii_only else _BOXES
    sides = outline.sides(max_depth=max(1, min(_DEEPEST, (room - 24) // _INDENT)))
    lines = [*_prose(title.split(" "), " ", room, _BOLD), []]
    lines += _beside(sides, strokes, room) or _stacked(sides, strokes, room)
    groups = [(heading, items, "   ") for heading, items in outline.properties()]
    groups += outline.remarks()
    if groups:
        lines.append([])
    for heading, items, gap in groups:
        lines += _prose([heading], " ", room, _BOLD)
        lines += [[(" " * _INDENT + t, "")] for t in wrapped(items, gap, min(room, 100) - _INDENT)]
    optional, obligatory = (edge[0] for edge in strokes.edges)
    key = [f"{optional} optional", f"{obligatory} obligatory"]
    if outline.rule is not None:
        key += ["* selected", "? variable"]
    lines += [[], *_prose(key, "   ", room, _FAINT)]
    if outline.rule is not None:
        lines += [[], *_prose(caption.split(" "), " ", room, _BOLD)]
        # Left whole for the terminal to fold, so that it can be copied.
        lines.append([("".join(line_parts(outline.rule, outline.ascii_only)), "")])
    return "\n".join(_painted(line, colour) for line in lines)


def _beside(sides: Sequence[Sequence[NodeRow]], strokes: _Strokes, room: int) -> list[_Line]:
    if len(sides) < 2:
        return []
    table: list[tuple[_Line, _Line]] = [([("source", _BOLD)], [("target", _BOLD)])]
    trunks: list[_Line] = [[], []]
    for pair in paired(*sides):
        blocks: list[list[_Line]] = [[], []]
        for side, row in enumerate(pair):
            if row is not None:
                blocks[side] = _block(row, strokes, room, (room - _GAP) // 2)
                trunks[side] = [(_trunks_below(row, strokes).rstrip(), "")]
        table += [(a or trunks[0], b or trunks[1]) for a, b in zip_longest(*blocks)]
    left, right = (max(map(_width, column)) for column in zip(*table, strict=True))
    if left + _GAP + right > room:
        return []
    return [[*a, (" " * (left + _GAP - _width(a)), ""), *b] for a, b in table]


def _stacked(sides: Sequence[Sequence[NodeRow]], strokes: _Strokes, room: int) -> list[_Line]:
    lines: list[_Line] = []
    for heading, rows in zip(("source", "target"), sides, strict=False):
        lines += [[], [(heading, _BOLD)]]
        for row in rows:
            lines += _block(row, strokes, room, room)
    return lines[1:]


def _block(row: NodeRow, strokes: _Strokes, room: int, details_room: int) -> list[_Line]:
    """A node's line, what did not fit on it, and its details."""
    edge = _trunks(row.branches[:-1], strokes)
    if row.branches:
        edge += f"{strokes.edges[row.obligatory][row.branches[-1]]} "
    below = _trunks_below(row, strokes)
    style = _STATE_STYLES.get(row.state, "")
    sign = {"selected": "*", "variable": "?"}.get(row.state, "")
    pieces = [
        (f"A{row.context}{sign}", style or _CYAN),
        (
            row.relation + (":" if row.relation and row.word else ""),
            _FAINT if row.state == "outside" else "",
        ),
        (row.word, _FAINT if row.state in ("outside", "variable") else _BOLD),
        (row.name and f"= {row.name}", style),
        (row.remark and f"({row.remark})", _FAINT),
    ]
    lines: list[_Line] = [[(edge, "")]]
    for text, paint in pieces:
        for part in wrapped([text], "", room - len(below)):
            if len(lines[-1]) > 1:
                if _width(lines[-1]) + 1 + cells(part) > room:
                    lines.append([(below, "")])
                else:
                    lines[-1].append((" ", ""))
            lines[-1].append((part, paint))
    widest = max(map(cells, row.details), default=0)
    fill = min(room - len(below), max(widest, min(_DETAILS, details_room - len(below))))
    return lines + [[(below, ""), (text, _FAINT)] for text in wrapped(row.details, "  ", fill)]


def _trunks_below(row: NodeRow, strokes: _Strokes) -> str:
    return _trunks((*row.branches, row.has_dependents), strokes)


def _trunks(branches: Iterable[bool], strokes: _Strokes) -> str:
    return "".join((strokes.trunk if more else "").ljust(_INDENT) for more in branches)


def _prose(items: Iterable[str], gap: str, room: int, style: str) -> list[_Line]:
    return [[(text, style)] for text in wrapped(items, gap, room)]


def _width(line: _Line) -> int:
    return sum(cells(text) for text, _ in line)


def _painted(line: _Line, colour: bool) -> str:
    pieces = (f"\x1b[{style}m{text}\x1b[0m" if colour and style else text for text, style in line)
    return "".join(pieces).rstrip(" ")

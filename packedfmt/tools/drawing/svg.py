"""An outline as SVG: the trees face each other, and a line joins each shared context's places.

Every node has a row to itself, so labels cannot collide and a long sentence grows downwards.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from itertools import islice
from math import ceil

from .canvas import MONOSPACE, Canvas, Span, text_width
from .lettering import line_parts, wrapped
from .outline import NodeRow, PackOutline, is_linkable, paired

_DEEPEST = 16
_MARGIN, _GUTTER, _NARROWEST = 24, 96, 600
_ROW, _INDENT, _CHIP_HEIGHT, _TRUNK = 28, 32, 20, 13
_SMALL, _SMALL_LINE, _DETAILS_WIDTH = 11.5, 16, 260
_MOST_RULE_LINES = 60

#: A chip's ground, border and text.
_CHIPS = {
    "shared": ("shared-tint", "link", "shared"),
    "own": ("page", "faint", "muted"),
    "selected": ("selected", "selected", "page"),
    "variable": ("variable-tint", "variable", "variable"),
    "outside": ("page", "frame", "faint"),
}


@dataclass
class _PlacedRow:
    """A row with its place. Across the page, it is measured from its own side's margin."""

    row: NodeRow
    y: float

    def __post_init__(self) -> None:
        row = self.row
        self.start = _INDENT * len(row.branches)
        self.chip_width = 14 + 7 * len(f"A{row.context}")
        self.text_start = self.start + self.chip_width + 8
        lit = row.state in ("plain", "selected")
        spans = [
            Span(row.relation, "faint" if row.state == "outside" else "muted", 12),
            Span(row.word, "ink" if lit else "faint", 15, bold=lit),
            Span(row.name, row.state, 12, bold=True),
            Span(row.remark and f"({row.remark})", "faint", _SMALL),
        ]
        self.spans = [span for span in spans if span.text]
        measure = partial(text_width, size=_SMALL)
        self.details = list(wrapped(row.details, "   ", _DETAILS_WIDTH, measure))
        self.label_end = self.text_start + sum(span.width + 8 for span in self.spans)
        self.end = max([self.label_end, *(self.text_start + measure(t) for t in self.details)])
        self.height = _ROW + _SMALL_LINE * len(self.details)


def draw_svg(outline: PackOutline, title: str, caption: str) -> str:
    source, target, bottom = _place(outline.sides(_DEEPEST), top=96)
    left, right = (max((node.end for node in side), default=0) for side in (source, target))
    heading = Span(title, "ink", 15, bold=True)
    trees = left + right + (_GUTTER if target else 0)
    width = ceil(max(_NARROWEST, 2 * _MARGIN + max(trees, heading.width)))
    canvas = Canvas()
    canvas.text(_MARGIN, 28, [heading])
    canvas.path(f"M{_MARGIN} 48.5H{width - _MARGIN}", "frame")
    canvas.text(_MARGIN, 68, [Span("SOURCE", "muted", 11, bold=True)])
    if target:
        canvas.text(width - _MARGIN, 68, [Span("TARGET", "muted", 11, bold=True)], "end")
    gutter = (_MARGIN + left, width - _MARGIN - right)
    linked = _draw_links(canvas, source, target, gutter, width)
    shared = linked if target else {node.row.context for node in source if node.row.in_tree}
    _draw_side(canvas, source, shared, _MARGIN, 1)
    _draw_side(canvas, target, shared, width - _MARGIN, -1)
    bottom = _draw_properties(canvas, bottom, outline.properties(), width)
    canvas.path(f"M{_MARGIN} {bottom - 3.5}H{width - _MARGIN}", "frame")
    y = bottom + 18
    _draw_key(canvas, y, linked=bool(linked), marked=outline.rule is not None)
    if outline.rule is not None:
        y = _draw_rule(canvas, y + 32, caption, line_parts(outline.rule, False), width)
    return canvas.document(title, width, ceil(y + 22))


def _place(
    sides: Sequence[Sequence[NodeRow]], top: float
) -> tuple[list[_PlacedRow], list[_PlacedRow], float]:
    placed: tuple[list[_PlacedRow], list[_PlacedRow]] = ([], [])
    y = top
    for pair in paired(sides[0], sides[1] if len(sides) > 1 else []):
        height = 0
        for nodes, row in zip(placed, pair, strict=True):
            if row is not None:
                nodes.append(_PlacedRow(row, y))
                height = max(height, nodes[-1].height)
        y += height
    return *placed, y


def _draw_links(
    canvas: Canvas,
    source: Sequence[_PlacedRow],
    target: Sequence[_PlacedRow],
    gutter: tuple[float, float],
    width: int,
) -> set[int]:
    """Join the shared contexts, and return them. A link changes row only within the gutter."""
    partners = {node.row.context: node for node in target if is_linkable(node.row)}
    linked = set()
    left, right = gutter
    middle = (left + right) / 2
    for node in source:
        if is_linkable(node.row) and (partner := partners.get(node.row.context)):
            linked.add(node.row.context)
            a, b = node.y, partner.y
            bend = f"H{left:.1f}C{middle:.1f} {a} {middle:.1f} {b} {right:.1f} {b}"
            steps = (
                f"M{_MARGIN + node.label_end:.1f} {a}{'' if a == b else bend}"
                f"H{width - _MARGIN - partner.label_end:.1f}"
            )
            state = node.row.state if node.row.state == partner.row.state else "outside"
            colour = {"plain": "link", "outside": "frame"}.get(state, state)
            canvas.path(steps, colour, 1.4, "1.4 3")
    return linked


def _draw_side(
    canvas: Canvas, nodes: Sequence[_PlacedRow], shared: set[int], margin: float, way: int
) -> None:
    """`way` is 1 for a tree that grows to the right, and -1 for its mirror image."""
    anchor = "start" if way > 0 else "end"
    # For each depth, how far down the trunk of the latest parent has been drawn.
    trunks: dict[int, float] = {}
    for node in nodes:
        row, depth = node.row, len(node.row.branches)
        x = margin + way * node.start
        trunks[depth] = node.y + _CHIP_HEIGHT / 2
        if depth:
            fork = x - way * (_INDENT - _TRUNK)
            canvas.path(f"M{fork} {trunks[depth - 1]}V{node.y}", "faint")
            trunks[depth - 1] = node.y
            _draw_edge(canvas, fork, x, node.y, row.obligatory, faded=row.state == "outside")
        kind = row.state if row.state != "plain" else "shared" if row.context in shared else "own"
        centre = x + way * node.chip_width / 2
        _draw_chip(canvas, centre, node.y, node.chip_width, f"A{row.context}", kind)
        text_x = margin + way * node.text_start
        if spans := node.spans[::way]:
            spaced = [span._replace(text=f"{span.text}  ") for span in spans[:-1]]
            canvas.text(text_x, node.y - 0.5, [*spaced, spans[-1]], anchor)
        for number, line in enumerate(node.details, start=1):
            colour = "muted" if row.state in ("plain", "selected") else "faint"
            y = node.y + 2 + number * _SMALL_LINE
            canvas.text(text_x, y, [Span(line, colour, _SMALL)], anchor)


def _draw_edge(
    canvas: Canvas, start: float, end: float, y: float, obligatory: bool, faded: bool = False
) -> None:
    steps = f"M{start} {y}H{end}"
    if obligatory:
        canvas.path(steps, "faint" if faded else "ink", 3.5)
    else:
        canvas.path(steps, "faint" if faded else "muted", 1.2, "4 3")


def _draw_chip(canvas: Canvas, x: float, y: float, width: float, text: str, kind: str) -> None:
    ground, border, ink = _CHIPS[kind]
    radius = 3 if kind == "variable" else _CHIP_HEIGHT / 2
    canvas.box(x - width / 2, y - _CHIP_HEIGHT / 2, width, _CHIP_HEIGHT, ground, border, radius)
    canvas.text(x, y, [Span(text, ink, 11, bold=True)], "middle")


def _draw_properties(
    canvas: Canvas, y: float, properties: Sequence[tuple[str, Sequence[str]]], width: int
) -> float:
    measure = partial(text_width, size=_SMALL)
    for heading, items in properties:
        canvas.text(_MARGIN, y, [Span(heading, "muted", 12, bold=True)])
        for line in wrapped(items, "     ", width - 2 * _MARGIN - _INDENT, measure):
            y += _SMALL_LINE
            canvas.text(_MARGIN + _INDENT, y, [Span(line, "ink", _SMALL)])
        y += _SMALL_LINE + 6
    return y


def _draw_key(canvas: Canvas, y: float, *, linked: bool, marked: bool) -> None:
    x: float = _MARGIN
    for entry in [
        "optional",
        "obligatory",
        *["shared"] * linked,
        *["selected", "variable"] * marked,
    ]:
        if entry == "shared":
            canvas.path(f"M{x:.1f} {y}h24", "link", 1.4, "1.4 3")
        elif entry in _CHIPS:
            _draw_chip(canvas, x + 12, y, 24, "A", entry)
        else:
            _draw_edge(canvas, round(x), round(x) + 24, y, entry == "obligatory")
        label = Span(entry, "muted", 12)
        canvas.text(x + 31, y, [label])
        x += 31 + label.width + 20


def _draw_rule(canvas: Canvas, y: float, caption: str, parts: list[str], width: int) -> float:
    canvas.text(_MARGIN, y, [Span(caption, "selected", 13, bold=True)])
    y += 5
    folded = wrapped(parts, "", (width - 2 * _MARGIN) / (0.61 * _SMALL))
    lines = list(islice(folded, _MOST_RULE_LINES))
    if next(folded, None) is not None:
        lines.append("… (cut short)")
    for line in lines:
        y += _SMALL_LINE + 1
        canvas.text(_MARGIN, y, [Span(line, "ink", _SMALL)], font=MONOSPACE)
    return y

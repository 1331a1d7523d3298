"""SVG's syntax, the palette, and how wide text will be in a font that we cannot see."""

from __future__ import annotations

from html import escape
from typing import NamedTuple

from .lettering import cells

#: Each colour on a light page and on a dark one.
PALETTE = {
    "page": ("#ffffff", "#14181f"),
    "frame": ("#d5dae1", "#39414d"),
    "ink": ("#1b222c", "#e8ecf2"),
    "muted": ("#586373", "#a3aebd"),
    "faint": ("#757f8d", "#7f8a99"),
    "link": ("#9dbbe3", "#41618c"),
    "shared": ("#1d5fb8", "#8dbbf7"),
    "shared-tint": ("#e6effc", "#1b2e49"),
    "selected": ("#13763d", "#62d392"),
    "variable": ("#a3480a", "#f5b06b"),
    "variable-tint": ("#fff0de", "#412b14"),
}
MONOSPACE = "ui-monospace, Menlo, Consolas, 'DejaVu Sans Mono', monospace"
_SANS = "'Noto Sans', 'Segoe UI', Helvetica, Arial, sans-serif"


class Span(NamedTuple):
    text: str
    colour: str
    size: float
    bold: bool = False

    @property
    def width(self) -> float:
        return text_width(self.text, self.size) * (1.07 if self.bold else 1)


def text_width(text: str, size: float) -> float:
    """A little more than common sans-serif fonts need."""
    return size * sum(map(_ems, text))


def _ems(character: str) -> float:
    if character in " fijlrtI.,:;'!|()[]-":
        return 0.37
    if character in "mwMW@%→…жмшщыюфЖМШЩЫЮФ":
        return 1.0
    if character.isascii():
        return 0.72 if character.isupper() else 0.61
    if "\u0590" <= character <= "\u06ff":  # Hebrew and Arabic
        return 0.6 * cells(character)
    narrow = 0.85 if character > "\u06ff" else 0.78 if character.isupper() else 0.65
    return (0, narrow, 1.05 if character < "\U0001f000" else 1.3)[min(cells(character), 2)]


class Canvas:
    """Elements in the order they are painted. Text is escaped here and nowhere else."""

    def __init__(self) -> None:
        self._elements: list[str] = []

    def box(
        self, x: float, y: float, width: float, height: float, fill: str, stroke: str, radius: float
    ) -> None:
        self._elements.append(
            f'<rect x="{x:.1f}" y="{y:.1f}" width="{width:.1f}" height="{height:.1f}" '
            f'rx="{radius}" {_paint(fill, stroke)}/>'
        )

    def path(self, steps: str, stroke: str, width: float = 1, dashes: str = "") -> None:
        pattern = f' stroke-dasharray="{dashes}"' if dashes else ""
        self._elements.append(
            f'<path d="{steps}" {_paint("", stroke)} stroke-width="{width}"{pattern}/>'
        )

    def text(
        self, x: float, y: float, spans: list[Span], anchor: str = "start", font: str = ""
    ) -> None:
        """One line, with `y` at the middle of its letters. Its spans flow, so none overlap."""
        inside = "".join(
            f'<tspan {_paint(span.colour, "")} font-size="{span.size}"'
            + (' font-weight="600"' if span.bold else "")
            + f">{escape(span.text, quote=False)}</tspan>"
            for span in spans
        )
        baseline = y + 0.35 * max(span.size for span in spans)
        family = f' font-family="{font}"' if font else ""
        self._elements.append(
            f'<text x="{x:.1f}" y="{baseline:.1f}" text-anchor="{anchor}"{family} '
            f'xml:space="preserve">{inside}</text>'
        )

    def document(self, title: str, width: int, height: int) -> str:
        # The classes have a prefix because a notebook may put the style into its own page.
        dark = "".join(
            f".pf-f-{name}{{fill:{colour}}}.pf-s-{name}{{stroke:{colour}}}"
            for name, (_, colour) in PALETTE.items()
        )
        return "\n".join(
            [
                f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
                f'viewBox="0 0 {width} {height}" role="img" direction="ltr" font-family="{_SANS}">',
                f"<title>{escape(title, quote=False)}</title>",
                f"<style>@media (prefers-color-scheme:dark){{{dark}}}</style>",
                # An opaque ground keeps it legible on a page of any colour.
                f'<rect x="0.5" y="0.5" width="{width - 1}" height="{height - 1}" rx="8" '
                f"{_paint('page', 'frame')}/>",
                *self._elements,
                "</svg>\n",
            ]
        )


def _paint(fill: str, stroke: str) -> str:
    classes = " ".join(f"pf-{kind}-{name}" for kind, name in (("f", fill), ("s", stroke)) if name)
    outline = f' stroke="{PALETTE[stroke][0]}"' if stroke else ""
    return f'class="{classes}" fill="{PALETTE[fill][0] if fill else "none"}"{outline}'

"""The results of compare.py as tables and a plot."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

OURS = ("packed: archive", "packed: stream")


class Figure(NamedTuple):
    value: float
    scaled: bool = False


class Row(NamedTuple):
    title: str
    figures: dict[str, Figure]


class Measure(NamedTuple):
    what: str
    value: float


class Ratio(NamedTuple):
    what: str
    own: float
    peer: str
    peers: float
    spell: Callable[[float], str]


class Growth(NamedTuple):
    what: str
    seconds: float
    #: The time for the whole corpus ÷ that for a tenth, a pair where the job handles every pair.
    ratio: float
    memory: int


class Results(NamedTuple):
    caption: str
    rows: list[Row]
    measures: list[Measure]


def number(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


def in_units(*units: tuple[float, str]) -> Callable[[float], str]:
    def spell(value: float) -> str:
        size, name = next((unit for unit in units if value >= unit[0]), units[-1])
        return f"{number(value / size)} {name}"

    return spell


SIZE = in_units((1e9, "GB"), (1e6, "MB"), (1e3, "KB"))
TIME = in_units((1, "s"), (1e-3, "ms"), (1e-6, "µs"))
COLUMNS = {
    "real": ("disk, real", SIZE),
    "disk": ("disk", SIZE),
    "write": ("write", TIME),
    "load": ("load", TIME),
    "unpack": ("unpack", TIME),
    "fetch": ("fetch a rule", TIME),
    "memory": ("peak memory", SIZE),
}


def spelled(row: Row, column: str) -> str:
    if column not in row.figures:
        return "cannot"
    value, scaled = row.figures[column]
    return "≈" * scaled + COLUMNS[column][1](value)


def best(rows: list[Row], column: str) -> Row:
    return min((r for r in rows if column in r.figures), key=lambda r: r.figures[column].value)


def losses(rows: list[Row]) -> list[str]:
    """Each column in which a peer beats the archive, with the best peer's lead."""
    found = []
    for column, (heading, _) in COLUMNS.items():
        peer = best([row for row in rows if row.title not in OURS], column)
        lead = rows[0].figures[column].value / peer.figures[column].value
        if lead > 1:
            found.append(f"- {heading}: {number(lead)} times that of “{peer.title}”")
    return found


def markdown(results: Results) -> str:
    caption, rows, measures = results
    table = [["rules", *(heading for heading, _ in COLUMNS.values())]]
    table.append(["---"] + ["---:"] * len(COLUMNS))
    for row in rows:
        cells = {column: spelled(row, column) for column in COLUMNS}
        table.append(
            [row.title] + [f"**{c}**" if best(rows, k) is row else c for k, c in cells.items()]
        )
    lines = [caption, "", *(f"| {' | '.join(cells)} |" for cells in table), ""]
    if lost := losses(rows):
        lines += ["Where the archive loses:", "", *lost, ""]
    lines += ["The archive, in further measures:", "", "| measure | value |", "| --- | ---: |"]
    lines += [f"| {what} | {number(value)} |" for what, value in measures]
    return "\n".join(lines)


def ratio_table(ratios: list[Ratio]) -> str:
    lines = [
        "| measure | ours | beside | the peer's | ratio |",
        "| --- | ---: | --- | ---: | ---: |",
    ]
    for what, own, peer, peers, spell in ratios:
        # A tiny corpus can take less than a tick of a peer's clock.
        ratio = number(own / peers) if peers else ""
        lines.append(f"| {what} | {spell(own)} | {peer} | {spell(peers)} | {ratio} |")
    return "\n".join(lines)


def growth_table(pairs: int, rules: int, rows: list[Growth]) -> str:
    lines = [f"Generated: {pairs:,} pairs, {rules:,} rules.", ""]
    lines += ["| job | CPU time | growth | peak memory |", "| --- | ---: | ---: | ---: |"]
    lines += [
        f"| {what} | {TIME(seconds)} | {ratio:.2f} | {SIZE(memory)} |"
        for what, seconds, ratio, memory in rows
    ]
    return "\n".join(lines)


def plot(rows: list[Row], path: Path) -> None:
    import matplotlib.figure
    import matplotlib.ticker

    columns = [column for column in COLUMNS if column != "disk"]
    figure = matplotlib.figure.Figure(figsize=(10, 5.4), layout="constrained")
    panels = figure.subplots(
        2, 3, sharey=True, gridspec_kw={"hspace": 0.08, "wspace": 0.05}
    ).ravel()
    for axes, column in zip(panels, columns, strict=True):
        values = [row.figures[column].value for row in rows if column in row.figures]
        left = min(values) / 2
        for place, row in enumerate(rows):
            value, scaled = row.figures.get(column, Figure(left))
            colour = "#0b63b6" if row.title in OURS else "#707070"
            if column in row.figures:
                axes.plot(value, place, "o", color=colour, mfc="white" if scaled else colour)
            label = spelled(row, column)
            style = {"textcoords": "offset points", "va": "center", "size": 9, "color": colour}
            axes.annotate(label, (value, place), (7, 0), **style)
        heading, spell = COLUMNS[column]
        axes.set_title(
            heading if column == "real" else f"{heading}, generated", loc="left", size=11
        )
        axes.set(xscale="log", xlim=(left, max(values) * (max(values) / left) ** 0.45))
        axes.xaxis.set_major_locator(matplotlib.ticker.LogLocator(numticks=4))
        axes.xaxis.set_major_formatter(lambda value, _, spell=spell: spell(value))
        axes.minorticks_off()
        axes.tick_params(left=False, labelsize=9)
        axes.grid(axis="x", color="#ececec")
        axes.spines[["top", "right", "left"]].set_visible(False)
    panels[0].set_yticks(range(len(rows)), [row.title for row in rows])
    panels[0].set_ylim(len(rows) - 0.4, -0.6)
    note = "Further left is better. Axes are logarithmic. A hollow mark is scaled from a sample."
    figure.supxlabel(note, size=9)
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "packedfmt"}):
        figure.savefig(path, metadata={"Date": None, "Creator": None})


def update_docs(part: str, results: str, page: Path) -> None:
    first, last = f"<!-- {part} -->\n", f"<!-- end of {part} -->\n"
    before, start, rest = page.read_text(encoding="utf-8").partition(first)
    _, end, after = rest.partition(last)
    if not end:
        raise SystemExit(f"{page} lacks the lines {first.strip()} and {last.strip()}")
    page.write_text(f"{before}{start}\n{results}\n\n{end}{after}", encoding="utf-8")

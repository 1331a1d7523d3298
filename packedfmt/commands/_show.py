"""Finding one pack of a rule set, and drawing it."""

import os
from collections.abc import Iterator
from contextlib import nullcontext, suppress

from packedfmt._base.errors import PackedError, UsageError, excerpt
from packedfmt._base.output import publish_file, strip_compression
from packedfmt._base.reporting import note
from packedfmt._base.terminal import columns, counted, lacks_unicode, takes_colour
from packedfmt.core.model import Pack
from packedfmt.core.sets.ruleset import RuleSet
from packedfmt.tools import drawing

from .inputs import Location, open_rules, reading
from .outputs import text_output

_LISTED_NAMESAKES = 5
_OTHER_PICTURES = (".png", ".pdf", ".jpg", ".jpeg", ".gif", ".webp", ".eps", ".svgz", ".html")


def show(
    rules: Location,
    id: str | None = None,
    *,
    input_format: str | None = None,
    position: int | None = None,
    rule: int | None = None,
    max_size: int | None = None,
    features: bool = False,
    output: Location | None = None,
    output_format: str | None = None,
    force: bool = False,
    width: int | None = None,
    ascii: bool = False,
    color: str = "auto",
) -> drawing.Picture:
    """Draw the two trees of one pack of a rule set.

    Args:
        rules: A path, a URL, a `grpc://` address, or `-` for standard input.
        id: Draw the first pack with this id.
        input_format: The format of `rules`. By default it is known by the content.
        position: Draw the pack at this position, from 0, in place of an `id`.
        rule: Mark the pack's rule of this number, from 0.
        max_size: Count and number only the rules up to this size.
        features: List each word's features too.
        output: Also write the picture to this file, or to standard output for `-`.
        output_format: `text` or `svg`. The default is `svg` if `output` ends in `.svg`.
        force: Replace `output` if it exists.
        width: The columns of written text. The default is a terminal's, or else no limit.
        ascii: Write text in ASCII alone.
        color: Whether written text is coloured: `always`, `never`, or `auto` for a terminal.

    Returns:
        The picture, as from `packedfmt.show`.

    Raises:
        UsageError: Unless just one of `id` and `position` is given, or if `output` is unsuitable.
        PackedError: If the input is invalid, there is no such pack or rule, or `output` exists.
        OSError: If a file cannot be read or written.

    Examples:
        >>> from packedfmt.commands import show
        >>> show("examples/paper.pl", "paper").text().splitlines()[0]
        'paper: 19 rules'
    """
    if (id is None) == (position is None):
        raise UsageError("give either a pack's ID or --position N")
    if output_format not in (None, "text", "svg") or color not in ("auto", "always", "never"):
        raise UsageError("--to is text or svg, and --color is auto, always or never")
    path = "-" if output is None else os.fspath(output)
    name = strip_compression(path).lower()
    if output_format is None and name.endswith(_OTHER_PICTURES):
        raise UsageError(f"{path}: a picture is text or SVG; name a .svg file")
    guard = nullcontext() if output is None else text_output(path, [os.fspath(rules)])
    with guard, reading(open_rules(rules, input_format, max_size=max_size), "searching") as packs:
        pack = _at(packs, position or 0) if id is None else _named(packs, id)
    try:
        picture = drawing.show(pack, rule, max_size=max_size, features=features)
    except IndexError as error:
        raise PackedError("no-such-rule", str(error), path=packs.label, pack_id=pack.id) from None
    except PackedError as error:
        raise error.locate(path=packs.label) from None
    if output is None:
        return picture
    if output_format == "svg" or (output_format is None and name.endswith(".svg")):
        drawn = picture.svg()
    else:
        colour = color == "always" or (color == "auto" and takes_colour(path))
        plain = ascii or lacks_unicode(path)
        drawn = picture.text(width or columns(path), color=colour, ascii=plain) + "\n"
    with publish_file(path, force=force) as file:
        file.write(drawn.encode())
    return picture


def _named(rules: RuleSet, pack_id: str) -> Pack:
    """The first pack with the id. If it has namesakes, a message says where they are."""
    # An ASCII locale leaves the bytes of an argument undecoded.
    pack_id = pack_id.encode(errors="surrogateescape").decode(errors="surrogateescape")
    if rules.format == "grpc":  # To look for namesakes would fetch the whole set.
        with suppress(KeyError):
            return rules[pack_id]
        raise _no_such_pack(rules, pack_id)
    first: Pack | None = None
    positions: list[int] = []

    def piped_ids() -> Iterator[str]:
        nonlocal first
        for pack in rules:
            if first is None and pack.id == pack_id:
                first = pack
            yield pack.id

    try:
        # Ids alone are much quicker to go through than packs.
        for position, found in enumerate(rules.ids() if rules.rereadable else piped_ids()):
            if found == pack_id:
                positions.append(position)
                if len(positions) > _LISTED_NAMESAKES:
                    break
    except PackedError as error:
        located = error.locate(path=rules.label)
        if not positions:
            raise located from None
        note(f"the search for more packs with this id ended early: {located}")
    if not positions:
        raise _no_such_pack(rules, pack_id)
    if len(positions) > 1:
        listed = ", ".join(map(str, positions[:_LISTED_NAMESAKES]))
        more = " and more" if len(positions) > _LISTED_NAMESAKES else ""
        note(
            f"{rules.label}: packs {listed}{more} have the id {excerpt(pack_id)}; "
            "this is the first, and --position picks another"
        )
    return rules[positions[0]] if first is None else first


def _at(rules: RuleSet, position: int) -> Pack:
    total = 0
    if rules.rereadable:
        try:
            return rules[position]
        except IndexError:
            total = len(rules)
    else:
        for pack in rules:
            if total == position:
                return pack
            total += 1
    cause = f"there is no pack {position:,} among {counted(total, 'pack')}, numbered from 0"
    raise PackedError("no-such-pack", cause, path=rules.label)


def _no_such_pack(rules: RuleSet, pack_id: str) -> PackedError:
    cause = (
        f"no pack has the id {excerpt(pack_id)}; "
        "'count --each' lists the ids, and --position picks a pack by number"
    )
    return PackedError("no-such-pack", cause, path=rules.label)

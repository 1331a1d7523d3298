"""`packedfmt show`."""

from __future__ import annotations

import argparse
from collections.abc import Iterator
from contextlib import suppress

import packedfmt
from packedfmt import Pack, RuleSet
from packedfmt._base.errors import PackedError, UsageError, excerpt
from packedfmt._base.output import publish_file, strip_compression
from packedfmt._base.terminal import columns, counted, lacks_unicode, say, takes_colour
from packedfmt.commands.outputs import check_text_output

from ._arguments import (
    add_max_size,
    add_rules,
    add_text_output,
    positive_number,
    whole_number,
)
from ._reading import reading

SUMMARY = "draw a pack's two trees, as text or as SVG"
EXAMPLE = """\
packedfmt show rules.zarr s1
packedfmt show rules.zarr s1 --rule 3 -o s1.svg
packedfmt show rules.zarr --position 0 --features"""

_LISTED_NAMESAKES = 5
_OTHER_PICTURES = (".png", ".pdf", ".jpg", ".jpeg", ".gif", ".webp", ".eps", ".svgz", ".html")


def configure(parser: argparse.ArgumentParser) -> None:
    add_rules(parser)
    # Not nargs="?", with which argparse misses an ID that follows an option.
    pack_id = parser.add_argument("id", metavar="[ID]", help="draw the first pack with this id")
    pack_id.required = False
    add = parser.add_argument
    add("--position", metavar="N", type=whole_number, help="draw pack N, from 0, in place of an ID")
    add("--rule", metavar="K", type=whole_number, help="mark the pack's rule K, from 0")
    add_max_size(parser)
    add("--features", action="store_true", help="list each word's features too")
    add_text_output(parser)
    add("--to", choices=("text", "svg"), help="what to write (default: svg if OUT ends in .svg)")
    add("--width", metavar="N", type=positive_number, help="columns (default: the terminal's)")
    add("--ascii", action="store_true", help="write text in ASCII alone")
    add(
        "--color",
        choices=("auto", "always", "never"),
        default="auto",
        help="auto, the default, colours a terminal unless NO_COLOR is set",
    )


def run(args: argparse.Namespace) -> None:
    if (args.id is None) == (args.position is None):
        raise UsageError("give either a pack's ID or --position N")
    name = strip_compression(args.output).lower()
    if args.to is None and name.endswith(_OTHER_PICTURES):
        raise UsageError(f"{args.output}: a picture is text or SVG; name a .svg file")
    check_text_output(args.output, [args.rules])
    with reading(args, "searching") as rules:
        pack = _at(rules, args.position) if args.id is None else _named(rules, args.id)
    try:
        picture = packedfmt.show(pack, args.rule, max_size=args.max_size, features=args.features)
    except IndexError as error:
        raise PackedError("no-such-rule", str(error), path=rules.label, pack_id=pack.id) from None
    except PackedError as error:
        raise error.locate(path=rules.label) from None
    if args.to == "svg" or (args.to is None and name.endswith(".svg")):
        drawn = picture.svg()
    else:
        colour = args.color == "always" or (args.color == "auto" and takes_colour(args.output))
        plain = args.ascii or lacks_unicode(args.output)
        drawn = picture.text(args.width or columns(args.output), color=colour, ascii=plain) + "\n"
    with publish_file(args.output, force=args.force) as file:
        file.write(drawn.encode())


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
        say(f"the search for more packs with this id ended early: {located}")
    if not positions:
        raise _no_such_pack(rules, pack_id)
    if len(positions) > 1:
        listed = ", ".join(map(str, positions[:_LISTED_NAMESAKES]))
        more = " and more" if len(positions) > _LISTED_NAMESAKES else ""
        say(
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

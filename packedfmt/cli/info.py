"""`packedfmt info`."""

import argparse
from collections.abc import Mapping

from packedfmt._base.guard import check_output
from packedfmt._base.terminal import counted, printable
from packedfmt.commands import info
from packedfmt.core.model.description import OPTION_NAMES
from packedfmt.core.model.merged_header import MIXED, option_values

from ._arguments import add_rules, add_workers

SUMMARY = "describe a rule set: its format, options and size"
EXAMPLE = """\
packedfmt info rules.zarr
packedfmt info rules.packed --json"""

_MAX_OPTION, _OPTION_START = 200, 40
_KINDS = {"transfer": "transfer rules, unordered", "rewrite": "rewrite rules, tried in order"}


def configure(parser: argparse.ArgumentParser) -> None:
    add_rules(parser)
    add_workers(parser)
    parser.add_argument(
        "--json",
        action="store_true",
        help="print a JSON object; the rule count is a decimal string, as it can pass 64 bits",
    )


def run(args: argparse.Namespace) -> None:
    check_output("-", [args.rules])
    facts = info(args.rules, input_format=args.input_format, workers=args.workers)
    rules = facts["rules"]
    if args.json:
        import json  # Late, as the plain summary starts sooner without it.

        spelt = {"tables": list(facts["tables"]), "rules": None if rules is None else str(rules)}
        print(json.dumps(facts | spelt, indent=2))
        return
    rows = [
        ("format", f"{facts['format']}, version {facts['version']}"),
        ("features", ", ".join(facts["features"]) or "none"),
        ("kind", _KINDS[facts["kind"]]),
        ("packs", f"{facts['packs']:,}"),
        ("rules", "unknown: a pack is too tangled to count" if rules is None else f"{rules:,}"),
        ("contexts", f"{facts['contexts']:,}"),
        ("constraints", f"{facts['constraints']:,}"),
        ("widest pack", counted(facts["widest"], "context")),
    ]
    if facts["kind"] == "rewrite":
        rows.append(("types", f"{facts['types']:,}"))
        rows += [("table", f"{name}, {counted(n, 'row')}") for name, n in facts["tables"].items()]
    if facts["stored_bytes"] is not None:
        rows.append(("stored", counted(facts["stored_bytes"], "byte")))
    rows += _description_rows(facts["options"], facts["score_columns"])
    rows += [
        ("option", f"{name}={_shortened(value)}")
        for name, value in facts["options"].items()
        if name.removeprefix(MIXED) not in OPTION_NAMES
    ]
    for name, value in rows:
        print(f"{name:13}{printable(value)}")


def _shortened(value: str) -> str:
    """A converter may keep pages of text in an option."""
    if len(value) <= _MAX_OPTION:
        return value
    return f"{value[:_OPTION_START]}... ({len(value):,} characters; --json has all)"


def _description_rows(options: Mapping[str, str], columns: list[str]) -> list[tuple[str, str]]:
    source, target, licence, origin = (_stated(options, name) for name in OPTION_NAMES[1:])
    languages = ", ".join(f"{to} {tag}" for to, tag in (("from", source), ("to", target)) if tag)
    rows = {"languages": languages, "licence": licence, "origin": origin}
    return [row for row in (*rows.items(), ("scores", ", ".join(columns))) if row[1]]


def _stated(options: Mapping[str, str], name: str) -> str:
    values = option_values(options, name)
    if len(values) == 1:
        return values[0] or ""
    return f"mixed ({' | '.join('unstated' if value is None else value for value in values)})"

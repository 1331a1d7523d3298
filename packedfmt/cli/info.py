"""`packedfmt info`."""

import argparse

from packedfmt._base.guard import check_output
from packedfmt._base.terminal import counted, printable
from packedfmt.commands import info

from ._arguments import add_rules, add_workers

SUMMARY = "describe a rule set: its format, options and size"
EXAMPLE = """\
packedfmt info rules.zarr
packedfmt info rules.packed --json"""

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
    rows += [("option", f"{name}={value}") for name, value in facts["options"].items()]
    for name, value in rows:
        print(f"{name:13}{printable(value)}")

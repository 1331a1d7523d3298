"""`packedfmt info`."""

from __future__ import annotations

import argparse

from packedfmt._base.terminal import counted, printable

from ._arguments import add_rules
from ._reading import add_workers, reading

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
    with reading(args, "reading") as rules:
        summary = rules.summary()
        stored_bytes = rules.stored_bytes
    options = dict(sorted(rules.options.items()))
    header = rules.header
    kind = "rewrite" if "rewrite" in header.features else "transfer"
    if args.json:
        import json

        facts = {
            "format": rules.format,
            "version": rules.version,
            "features": list(rules.features),
            "kind": kind,
            "types": len(header.types),
            "tables": [name for name, _ in header.tables],
            "packs": summary.packs,
            "rules": None if summary.rules is None else str(summary.rules),
            "contexts": summary.contexts,
            "constraints": summary.constraints,
            "widest": summary.widest,
            "stored_bytes": stored_bytes,
            "options": options,
        }
        print(json.dumps(facts, indent=2))
        return
    unknown = "unknown: a pack is too tangled to count"
    rows = [
        ("format", f"{rules.format}, version {rules.version}"),
        ("features", ", ".join(rules.features) or "none"),
        ("kind", _KINDS[kind]),
        ("packs", f"{summary.packs:,}"),
        ("rules", unknown if summary.rules is None else f"{summary.rules:,}"),
        ("contexts", f"{summary.contexts:,}"),
        ("constraints", f"{summary.constraints:,}"),
        ("widest pack", counted(summary.widest, "context")),
    ]
    if kind == "rewrite":
        rows.append(("types", f"{len(header.types):,}"))
        rows += [("table", f"{name}, {counted(len(own), 'row')}") for name, own in header.tables]
    if stored_bytes is not None:
        rows.append(("stored", counted(stored_bytes, "byte")))
    rows += [("option", f"{name}={value}") for name, value in options.items()]
    for name, value in rows:
        print(f"{name:13}{printable(value)}")

"""Describing a rule set."""

from typing import Any

from .inputs import Location, open_rules, reading


def info(
    rules: Location, *, input_format: str | None = None, workers: int | None = None
) -> dict[str, Any]:
    """Describe a rule set: its format, size, description and options.

    Args:
        rules: A path, a URL, a `grpc://` address, or `-` for standard input.
        input_format: The format of `rules`. By default it is known by the content.
        workers: How many threads read an archive. The default is one a core, up to 16.

    Returns:
        The facts of `info --json`, under the same keys: `format`, `version`, `features`, `kind`,
        `types`, `tables`, `packs`, `rules`, `contexts`, `constraints`, `widest`, `stored_bytes`,
        `options`, and the parts of a `Description`, of which `score_columns` is a list.
        Here `rules` is an integer, or None if a pack is too tangled to count, and
        `tables` maps each table's name to its number of rows.

    Raises:
        PackedError: If the input is invalid.
        OSError: If it cannot be read.

    Examples:
        >>> from packedfmt.commands import info
        >>> facts = info("examples/paper.pl")
        >>> facts["format"], facts["packs"], facts["rules"]
        ('prolog', 1, 19)
    """
    with reading(open_rules(rules, input_format, workers=workers), "reading") as packs:
        summary, description = packs.summary(), packs.header.description
        return {
            "format": packs.format,
            "version": packs.version,
            "features": list(packs.features),
            "kind": "rewrite" if "rewrite" in packs.header.features else "transfer",
            "types": len(packs.header.types),
            "tables": {name: len(rows) for name, rows in packs.header.tables},
            "packs": summary.packs,
            "rules": summary.rules,
            "contexts": summary.contexts,
            "constraints": summary.constraints,
            "widest": summary.widest,
            "stored_bytes": packs.stored_bytes,
            "options": dict(sorted(packs.options.items())),
            **description._asdict(),
            "score_columns": list(description.score_columns),
        }

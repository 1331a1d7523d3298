"""Keeping rewrite rules from tools that would take them for unordered transfer rules."""

from __future__ import annotations

from collections.abc import Collection

from packedfmt._base.errors import PackedError


def refuse_rewrite_rules(features: Collection[str], path: str | None = None) -> None:
    if "rewrite" in features:
        cause = (
            "these are ordered rewrite rules, which 'packedfmt rewrite' runs; "
            "lookup, translate and score take transfer rules"
        )
        raise PackedError("rewrite-rules", cause, path=path)

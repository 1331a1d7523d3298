"""Cases aimed at single mistakes that an implementer can plausibly make."""

from __future__ import annotations

from collections.abc import Iterator

from .draft import Draft, unpack
from .packs import Cf, RawPack, RawSide, text, tree


def cases() -> Iterator[Draft]:
    for name, atoms in (("line", ["50%"]), ("block", ["/*", "kept", "*/"])):
        packs = [RawPack("p", RawSide(tree("0"), tuple(Cf(0, "p", 0, atom) for atom in atoms)))]
        about = f"What would start a {name} comment is plain text inside quotes."
        given, runs = text(packs).encode(), [unpack(packs)]
        yield Draft(f"{name}-comment-in-quotes", about, "core", "5.1", "R5.1", given, runs)

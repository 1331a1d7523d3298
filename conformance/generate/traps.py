"""Cases aimed at single mistakes that an implementer can plausibly make."""

from __future__ import annotations

from collections.abc import Iterator

from .draft import Draft, unpack
from .packs import Cf, Pack, Side, text, tree


def cases() -> Iterator[Draft]:
    for name, atoms in (("line", ["50%"]), ("block", ["/*", "kept", "*/"])):
        packs = [Pack("p", Side(tree("0"), tuple(Cf(0, "p", 0, atom) for atom in atoms)))]
        yield Draft(
            name=f"{name}-comment-in-quotes",
            about=f"What would start a {name} comment is plain text inside quotes.",
            level="core",
            section="5.1",
            tags="R5.1",
            input=text(packs).encode(),
            runs=[unpack(packs)],
        )

"""A pack's picture, which a terminal, a file and a notebook each take in their own form."""

from __future__ import annotations

from packedfmt.core.model import Pack

from .lettering import word
from .marking import Marking
from .outline import PackOutline
from .svg import draw_svg
from .terminal import draw_text

_MOST_ROOTS = 8


class Picture:
    """What `show` returns. It prints as text, and a notebook displays it as SVG."""

    def __init__(self, pack: Pack, marking: Marking, features: bool) -> None:
        self._pack = pack
        self._marking = marking
        self._features = features

    def text(self, width: int | None = None, *, color: bool = False, ascii: bool = False) -> str:
        """Lines of at most `width` columns, but for the rule's. `ascii` escapes all else."""
        outline = PackOutline(self._pack, self._marking.rule, self._features, ascii)
        return draw_text(outline, self._title(ascii), self._marking.caption(), width, color)

    def svg(self) -> str:
        """An SVG document that refers to nothing outside itself."""
        outline = PackOutline(self._pack, self._marking.rule, self._features)
        return draw_svg(outline, self._title(False), self._marking.caption())

    def __repr__(self) -> str:
        return self.text()

    def _repr_svg_(self) -> str:
        return self.svg()

    def _title(self, ascii_only: bool) -> str:
        pack = self._pack
        parts = [self._marking.tally()]
        if not pack.target.deps:
            parts.append("no target")
        if pack.roots:
            listed = " ".join(f"A{root}" for root in pack.roots[:_MOST_ROOTS])
            more = len(pack.roots) - _MOST_ROOTS
            parts.append(f"roots {listed}" + (f" and {more:,} more" if more > 0 else ""))
        return f"{word(pack.id, ascii_only)}: {', '.join(parts)}"


def show(
    pack: Pack, rule: int | None = None, *, max_size: int | None = None, features: bool = False
) -> Picture:
    """Draw a pack's two trees side by side.

    Args:
        pack: The pack to draw.
        rule: The number of a rule to mark, as for `Pack.rule`.
        max_size: Count and number only the rules up to this size.
        features: Also show each word's atomic features, such as its tense.

    Returns:
        A picture, which prints as text and which a notebook displays as SVG. Its methods `text()`
        and `svg()` give either form as a string.

    Raises:
        IndexError: The pack has no such rule.
        TypeError: `pack` is not one `Pack`.

    Examples:
        >>> from packedfmt import Dep, Pack, Side
        >>> words = [(0, "pred", 0, "bark"), (0, "subj", 0, 1), (1, "pred", 1, "dog")]
        >>> show(Pack("s1", Side([Dep(0, optional=[1])], words)))
        s1: 3 rules, no target
        <BLANKLINE>
        source
        A0 bark
        └╌ A1 subj: dog
        <BLANKLINE>
        └╌ optional   ╘═ obligatory
    """
    if not isinstance(pack, Pack):
        raise TypeError(f"show takes one Pack, such as packs[0], not a {type(pack).__name__}")
    return Picture(pack, Marking(pack, rule, max_size), features)

"""Counting rules."""

from collections.abc import Generator

from packedfmt._base.terminal import is_terminal

from .inputs import Location, open_rules, reading


def count(
    rules: Location,
    *,
    input_format: str | None = None,
    max_size: int | None = None,
    workers: int | None = None,
) -> int:
    """Count the rules of a rule set, without unpacking them.

    Args:
        rules: A path, a URL, a `grpc://` address, or `-` for standard input.
        input_format: The format of `rules`. By default it is known by the content.
        max_size: Count only the rules that join at most this many smallest rules.
        workers: How many threads read an archive. The default is one a core, up to 16.

    Returns:
        The exact number, which can pass 64 bits.

    Raises:
        TooTangledError: If a pack's two trees differ so much that counting it is refused.
        PackedError: If the input is invalid.
        OSError: If it cannot be read.

    Examples:
        >>> from packedfmt.commands import count
        >>> count("examples/paper.pl")
        19
    """
    packs = open_rules(rules, input_format, max_size=max_size, workers=workers)
    with reading(packs, "counting"):
        return packs.count(max_size)


def count_each(
    rules: Location,
    *,
    input_format: str | None = None,
    max_size: int | None = None,
    workers: int | None = None,
) -> Generator[tuple[str, int], None, None]:
    """Count the rules of each pack, as `count --each` does.

    Args:
        rules: A path, a URL, a `grpc://` address, or `-` for standard input.
        input_format: The format of `rules`. By default it is known by the content.
        max_size: Count only the rules that join at most this many smallest rules.
        workers: How many threads read an archive. The default is one a core, up to 16.

    Yields:
        Each pack's id and count, in order. The input is opened when the first is asked for.

    Raises:
        TooTangledError: If a pack's two trees differ so much that counting it is refused.
        PackedError: If the input is invalid.
        OSError: If it cannot be read.

    Examples:
        >>> from packedfmt.commands import count_each
        >>> list(count_each("examples/paper.pl"))
        [('paper', 19)]
    """
    packs = open_rules(rules, input_format, max_size=max_size, workers=workers)
    with reading(packs, "counting", show=not is_terminal("-")):
        yield from packs.counts(max_size)

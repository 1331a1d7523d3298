"""`packedfmt.write`."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Mapping

from .. import _formats as formats
from .._errors import PackedError
from .._header import Header
from ..model.pack import Pack
from .ruleset import RuleSet


def write(
    path: str | os.PathLike[str],
    packs: Iterable[Pack],
    *,
    format: str | None = None,
    force: bool = False,
    options: Mapping[str, str] | None = None,
) -> int:
    """Store packs as they come, and return their number. "-" is standard output.

    The format is known by the name, unless it is named. The output appears whole or not at all,
    and replaces one that exists only with `force`. `options` records how the packs were made.
    """
    from .._output import publish_file, publish_folder

    name = os.fspath(path)
    format = format or formats.of_name(name)
    if options is None:
        options = packs.options if isinstance(packs, RuleSet) else {}
    header = Header(options=_checked(options))
    counted = _Counted(packs)
    if format == formats.ARCHIVE:
        from ..archive.writer import is_archive, write_folder
        from .segments import segments_of

        with publish_folder(name, force=force, replaceable=is_archive) as folder:
            write_folder(folder, header, segments_of(counted))
    elif format == formats.ZIP:
        from ..archive.writer import write_zip
        from .segments import segments_of

        with publish_file(name, force=force, compress=False) as file:
            write_zip(file, header, segments_of(counted))
    else:
        form = formats.named(format)
        with publish_file(name, force=force) as file:
            form.write(file, header, counted)
    return counted.count


class _Counted:
    def __init__(self, packs: Iterable[Pack]) -> None:
        self._packs = packs
        self.count = 0

    def __iter__(self) -> Iterator[Pack]:
        for pack in self._packs:
            if not isinstance(pack, Pack):
                raise TypeError(f"expected a Pack, not {type(pack).__name__}")
            self.count += 1
            yield pack


def _checked(options: Mapping[str, str]) -> dict[str, str]:
    try:
        "".join((*options, *options.values())).encode()
    except TypeError:
        raise TypeError("the names and values of options are str") from None
    except UnicodeEncodeError:
        raise PackedError("bad-string", "an option holds a surrogate") from None
    return dict(options)

"""Search trees in a file, read a page at a time. A page has the digests of those below it."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import chain, islice
from typing import Any, NamedTuple

from packedfmt._base.errors import PackedError
from packedfmt._base.limits import MAX_METADATA_BYTES

from .layout import digest, to_json
from .metadata import load_json

#: The errors that stored bytes can cause, unlike those of a server that fails.
DAMAGE_CODES = ("checksum-mismatch", "missing-file", "truncated", "malformed", "limit-exceeded")

_FAN_OUT = 32
_MAX_DEPTH = 16
_LEVEL = 3

#: A JSON array of strings, numbers, and arrays of numbers.
Item = list[Any]


class Pointer(NamedTuple):
    offset: int
    size: int
    digest: str

    @classmethod
    def of(cls, value: object) -> Pointer:
        match value:
            case [int(offset), int(size), str(expected)] if (
                0 <= offset < 2**53 and 0 < size <= MAX_METADATA_BYTES
            ):
                return cls(offset, size, expected)
        raise PackedError("malformed", "a pointer to a page is not an offset, size and digest")


class TreeKind(NamedTuple):
    #: The types of an item's members, in a leaf and in a page above.
    leaf: tuple[type, ...]
    inner: tuple[type, ...]
    #: The item that stands for a page's items in the page above.
    summary: Callable[[Sequence[Item]], Item]
    leaf_items: int


class TreePage(NamedTuple):
    items: list[Item]
    #: For each item, the pointer to its page, as it is stored. Empty in a leaf.
    below: list[object]


def first_key(items: Sequence[Item]) -> Item:
    return items[0][:1]


def write_tree(file: bytearray, kind: TreeKind, items: Iterable[Item]) -> Pointer:
    """Add the pages of at least one item to the file, and return the top one."""
    import zstandard

    compress = zstandard.ZstdCompressor(_LEVEL).compress

    def written(own: Sequence[Item], below: Sequence[Pointer]) -> tuple[Item, Pointer]:
        data = compress(to_json({"items": own, "below": below}))
        file.extend(data)
        return kind.summary(own), Pointer(len(file) - len(data), len(data), digest(data))

    rest = iter(items)
    level = [written(own, []) for own in iter(lambda: list(islice(rest, kind.leaf_items)), [])]
    while len(level) > 1:
        groups = [level[at : at + _FAN_OUT] for at in range(0, len(level), _FAN_OUT)]
        level = [written([i for i, _ in group], [p for _, p in group]) for group in groups]
    return level[0][1]


class PageReader:
    def __init__(self, read: Callable[[int, int], bytes], label: str) -> None:
        """`read` gives so many bytes from an offset, of what messages call `label`."""
        self._read = read
        self._label = label
        self._page = lru_cache(maxsize=64)(self._load)

    def page(self, kind: TreeKind, pointer: Pointer, depth: int) -> TreePage:
        if depth >= _MAX_DEPTH:
            raise self._malformed("lies too deep")
        return self._page(kind, pointer)

    def floor(
        self, kind: TreeKind, top: Pointer, wanted: Any, key: Callable[[Item], Any], depth: int = 0
    ) -> Item | None:
        """The last item of the leaves whose key is not above the one wanted."""
        page = self.page(kind, top, depth)
        if not (after := bisect_right(page.items, wanted, key=key)):
            return None
        if not page.below:
            return page.items[after - 1]
        return self.floor(kind, Pointer.of(page.below[after - 1]), wanted, key, depth + 1)

    def items(self, kind: TreeKind, top: Pointer, depth: int = 0) -> Iterator[Item]:
        """Those of the leaves, in order. Each page is held to the item that stands for it."""
        page = self.page(kind, top, depth)
        if not page.below:
            yield from page.items
        for item, pointer in zip(page.items, map(Pointer.of, page.below), strict=False):
            if item != kind.summary(self.page(kind, pointer, depth + 1).items):
                raise self._malformed("disagrees with the page above it")
            yield from self.items(kind, pointer, depth + 1)

    def _load(self, kind: TreeKind, pointer: Pointer) -> TreePage:
        import zstandard

        data = self._read(pointer.offset, pointer.size)
        if digest(data) != pointer.digest:
            raise PackedError("checksum-mismatch", f"{self._label} is damaged: a digest fails")
        try:
            if not 0 < zstandard.frame_content_size(data) <= MAX_METADATA_BYTES:
                raise self._malformed("is too large, or does not state its size")
            members = load_json(zstandard.decompress(data))
        except zstandard.ZstdError:
            raise self._malformed("is not a zstd frame") from None
        match members:
            case {"items": [_, *_] as items, "below": list(below)} if len(below) in (0, len(items)):
                shape = kind.inner if below else kind.leaf
                if _have_shape(items, shape):
                    return TreePage(list(items), below)
        raise self._malformed("has items of the wrong kind")

    def _malformed(self, fault: str) -> PackedError:
        return PackedError("malformed", f"a page of {self._label} {fault}")


def _have_shape(items: Sequence[Any], shape: tuple[type, ...]) -> bool:
    if set(map(type, items)) != {list} or set(map(len, items)) != {len(shape)}:
        return False
    return all(
        set(map(type, column)) == {kind}
        and (kind is not list or set(map(type, chain.from_iterable(column))) <= {int})
        for kind, column in zip(shape, zip(*items, strict=True), strict=True)
    )

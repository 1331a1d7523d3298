"""Short ways to declare the cases of a feature, in one form or in all."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from ...manifest import Call
from ..binary.archive import Blocks, Layout
from ..binary.zips import Zip
from ..draft import Draft, Input, RawSet, Topic, unpack
from ..packs import RawHeader, RawPack

_PLAIN = Layout()


def zipped(header: RawHeader, *segments: Blocks, layout: Layout = _PLAIN) -> bytes:
    members = {name: items for name, items in header._asdict().items() if items}
    return Zip().encode(replace(layout, manifest={**members, **layout.manifest}).files(*segments))


@dataclass(frozen=True)
class Feature:
    """Cases of one section, which only a reader that has the feature can pass."""

    name: str
    section: str
    tags: str

    def valid(self, level: str, name: str, about: str, given: Input, *runs: Call) -> Draft:
        return self._own(Topic(level, self.section, self.tags).valid(name, about, given, *runs))

    def invalid(
        self,
        level: str,
        name: str,
        about: str,
        given: Input,
        errors: str,
        before: Sequence[RawPack] = (),
    ) -> Draft:
        topic = Topic(level, self.section, self.tags)
        return self._own(topic.invalid(name, about, given, errors, before))

    def valid_in_all(
        self, name: str, about: str, header: RawHeader, packs: Sequence[RawPack], *runs: Call
    ) -> Iterator[Draft]:
        """With no `runs`, the packs are unpacked whole."""
        yield self.valid("core", name, about, RawSet(packs, header), *(runs or [unpack(packs)]))

    def invalid_in_all(
        self, name: str, about: str, header: RawHeader, packs: Sequence[RawPack], errors: str
    ) -> Iterator[Draft]:
        """The fault is in the header if there is one pack, and else perhaps in the last."""
        yield self.invalid("core", name, about, RawSet(packs, header), errors, packs[:-1])

    def _own(self, draft: Draft) -> Draft:
        return replace(draft, name=f"{self.name}-{draft.name}", features=(self.name,))

"""Each part of a feature, in a set that does not declare it. Every reader must refuse these."""

from __future__ import annotations

from collections.abc import Iterator

from ..binary import stream
from ..binary.declare import SECOND
from ..draft import Draft, RawSet, Topic
from ..packs import Cf, RawHeader, RawPack, RawProperties, RawSide, tree
from .or_labels import labelled
from .rewrite import ENDING, NOUN, having, valued

_ERROR = "unsupported-feature"


def cases() -> Iterator[Draft]:
    word = (Cf(0, "p", 0, "a"),)
    rewrite, or_labels = (Topic("core", "9", f"R5.4 R9.4 {tag}") for tag in ("R15.3", "R16.2"))
    in_target = RawPack("p", RawSide(tree("0: 1 2 3")), labelled(0, (2, 3)).source)
    for topic, name, part, pack in [
        (rewrite, "property", "`optional`", having(RawProperties(optional=True))),
        (rewrite, "context", "a context", having(RawProperties(context=word))),
        (rewrite, "filter", "a filter", having(RawProperties(filters=(word,)))),
        (rewrite, "weight", "a weight", having(RawProperties(weight="0"))),
        (rewrite, "flag", "a flag", having(RawProperties(flags=(("a", "b"),)))),
        (rewrite, "value", "a type", valued(NOUN)),
        (rewrite, "pattern", "a pattern", valued("a", ENDING)),
        (rewrite, "empty-filter", "an empty filter", having(RawProperties(filters=((),)))),
        (rewrite, "empty-flag", "an empty flag", having(RawProperties(flags=(("", ""),)))),
        (rewrite, "empty-type", "an empty type", valued(NOUN._replace(text=""))),
        (or_labels, "or-label", "an or-label in the source", labelled((1, 2))),
        (or_labels, "or-label-in-target", "an or-label in the target", in_target),
    ]:
        about = f"A pack has {part}, and the header does not declare the feature."
        yield topic.invalid(f"undeclared-{name}", about, RawSet([SECOND, pack]), _ERROR, [SECOND])
    about, given = "`or_labels` only repeats `label`.", stream.encode([labelled((1, 1))])
    topic = Topic("stream", "9", "R9.4 R16.2")
    yield topic.invalid("undeclared-repeated-label", about, given, _ERROR)
    for name, header in [
        ("hierarchy", RawHeader(types=[("a", [])])),
        ("table", RawHeader(tables=[("t", [])])),
    ]:
        about = f"The header has a {name}, and does not declare the feature."
        yield rewrite.invalid(f"undeclared-{name}", about, RawSet([SECOND], header), _ERROR)

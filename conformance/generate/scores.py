"""Scores, notes and descriptions (spec/scores.md).

Every reader meets the cases named `with-*`. Those of the level `scores` are about `convert`.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

from ..manifest import SCORES, Call
from .binary import compact, compression, stream
from .binary.archive import ABSENT, METADATA, SHARD, Files, Layout
from .binary.declare import FIRST, SECOND, THIRD, flipped
from .binary.remarks import remark_row
from .binary.wire import FIXED32, Style, delimited, tag
from .binary.zips import Zip
from .draft import Draft, Input, RawSet, Topic, count, refusal, unpack
from .packs import PREAMBLE, Pairs, RawPack, fact

_COPY = Call(command="convert", text="")
_DESCRIPTION = (
    ("set:licence", "CC0-1.0"),
    ("set:origin", "Made up,\nfor a 'test'."),
    ("set:score-columns", '["p(t|s)","count"]'),
    ("set:source-language", "de"),
    ("set:target-language", "en"),
)
_SPELLINGS = (
    "0 -0.0 .5 5. 0.50 +007 2.1e+06 1E-400 1e400 inf -Infinity NaN 0.1234567890123456789012"
)
_NO_NUMBERS = {
    **{"empty": "", "sign": "-", "point": ".", "exponent": "1e", "blank": "1 ", "line-end": "1\n"},
    **{"comma": "0,5", "hex": "0x1p0", "underscore": "1_0", "arabic-digit": "\u0663"},
}
_MOST_BYTES, _MOST_BLOCK_BYTES = 2**20, 2**23

#: The row of section 18.4, and its packs.
_ROW = bytes.fromhex("000000 fd70ff ff fd70fe6eff 0001 2e35ff 00 6869ff")
_WORKED = [
    FIRST._replace(scores=(("p", ".5"),)),
    SECOND,
    THIRD._replace(scores=(("p", ".5"),), notes=(("n", "hi"),)),
]
_ROW_FAULTS = [
    ("zeros", "The row is all zeros.", bytes(9)),
    ("lacks-string", "The last string has no end.", _ROW[:-1]),
    ("lacks-column", "The last column is absent.", _ROW[:-4]),
    ("padding", "A byte is left over.", _ROW + b"\0\1"),
    ("code-first", "A column starts with a code of 1.", _ROW[:-4] + b"\1"),
    ("code-too-far", "A code of 2 follows one value.", _ROW.replace(b"\0\1", b"\0\2")),
    ("layout-unmarked", "A layout starts without a mark.", _ROW.replace(b"\xfdp", b"x\xfdp", 1)),
    ("layout-order", "A note comes before a score.", _ROW.replace(b"\xfdp\xfen", b"\xfen\xfdp")),
    ("value-with-mark", "A value holds the byte FE.", _ROW.replace(b"hi", b"h\xfei")),
]


def _scored(scores: Pairs = (), notes: Pairs = ()) -> RawPack:
    return SECOND._replace(scores=scores, notes=notes)


_FULL = [
    FIRST._replace(scores=(("p(t|s)", "0.25"), ("count", "3")), notes=(("source", "Ja, 100%."),)),
    SECOND,
    THIRD._replace(scores=(("count", "3"), ("Sparse_é", "-1e-3"), ("p(t|s)", "1"))),
]


def _kept(level: str, section: str, name: str, about: str, given: Input) -> Draft:
    draft = Draft(f"{SCORES}-{name}", about, level, section, "R18.2 R18.4", given, [_COPY])
    return replace(draft, features=(SCORES,))


def _refused(level: str, section: str, name: str, about: str, given: Input, errors: str) -> Draft:
    run = refusal(errors, command="convert")
    draft = Topic(level, section, "R18.3").refused(f"{SCORES}-{name}", about, given, run)
    return replace(draft, features=(SCORES,))


def _ignored() -> Iterator[Draft]:
    topic = Topic("stream", "18", "R18.1")
    runs = unpack(_FULL), unpack(_FULL, max_size=2, skip=1), count(_FULL, each=True)
    about = "Packs have scores and notes, and the set a description."
    yield topic.valid("with-scores", about, RawSet(_FULL, options=_DESCRIPTION), *runs)
    packs = [_scored(notes=(("rule", "').\nrule([],[]).\n/* \0"),)), FIRST]
    yield topic.valid("with-notes", "A note looks like a rule.", RawSet(packs), unpack(packs))


def _in_every_form() -> Iterator[Draft]:
    odd = ("", " ", "a'b\\", "\0", "\r\n", "\ufeff\u2028", "ÿ😀", "__proto__", "%@packedfmt")
    turns = [*range(255), *range(255), *range(256), *range(256)]
    for name, about, content in [
        (
            "everything",
            "Scores, notes and a description.",
            RawSet(_FULL[::-1], options=_DESCRIPTION),
        ),
        ("description", "A set without packs is described.", RawSet([], options=_DESCRIPTION)),
        (
            "spellings",
            "Each number keeps its spelling.",
            RawSet([_scored(tuple((f"s{i}", s) for i, s in enumerate(_SPELLINGS.split())))]),
        ),
        (
            "strings",
            "Names and notes are any strings, and a score and a note share each name.",
            RawSet(
                [_scored(tuple((s, "1") for s in odd), tuple(zip(odd, odd[::-1], strict=True)))]
            ),
        ),
        (
            "recent-values",
            "Values come again after 254 others, and after 255.",
            RawSet([_tiny(str(turn)) for turn in turns]),
        ),
    ]:
        yield _kept("stream", "18.1", name, about, content)
    faults = [
        (f"no-number-{name}", f"A score is {value!a}.", _scored((("p", value),)), "bad-score")
        for name, value in _NO_NUMBERS.items()
    ]
    twice = ("p", "1"), ("q", "1"), ("p", "1")
    faults += [
        ("score-twice", "Two scores have one name.", _scored(twice), "bad-score"),
        ("note-twice", "Two notes have one name.", _scored(notes=twice), "bad-score"),
        ("surrogate-name", "A name has a surrogate.", _scored((("\ud800", "1"),)), "bad-string"),
        (
            "surrogate-note",
            "A note has a surrogate.",
            _scored((), (("n", "\udcff"),)),
            "bad-string",
        ),
    ]
    for name, about, pack, error in faults:
        yield _refused("stream", "18.1", name, about, RawSet([FIRST, pack]), error)


def _tiny(score: str) -> RawPack:
    return RawPack("", SECOND.source._replace(cfs=()), scores=(("p", score),))


def _texts() -> Iterator[Draft]:
    def within(comment: str) -> bytes:
        return (PREAMBLE + fact(FIRST).replace("\n", f"\n{comment}\n", 1)).encode()

    about = "A score is a bare number, among blanks."
    yield _kept("core", "5.7", "blanks", about, within("%@packedfmt\t score( p , 0.50 ). "))
    about = "Only a comment that starts with the mark is marked."
    yield _kept("core", "5.7", "unmarked", about, within("% %@packedfmt score(p,x)."))
    for name, about, given, error in [
        ("comment-shape", "A score has no value.", within("%@packedfmt score(p)."), "syntax-error"),
        (
            "option-in-fact",
            "An option is in a fact.",
            within("%@packedfmt option(a,b)."),
            "unknown-term",
        ),
        (
            "between-facts",
            "A score stands between facts.",
            f"{PREAMBLE}{fact(FIRST)}%@packedfmt score(p,1).\n{fact(SECOND)}".encode(),
            "unknown-term",
        ),
    ]:
        yield _refused("core", "5.7", name, about, given, error)


def _streams() -> Iterator[Draft]:
    wrong_types = b"".join(tag(number, FIXED32) + b"\7\0\0\0" for number in (1, 2, 10, 11))
    for name, about, style in [
        ("descending", "Notes come first, and values before names.", Style(order="descending")),
        ("overwritten", "Each name and value comes twice.", Style(overwritten=True)),
        ("wrong-wire-type", "The fields also have a wrong type.", Style(unknown=wrong_types)),
    ]:
        yield _kept("stream", "18.3", name, about, stream.encode(_FULL, style=style))
    pack = stream.PLAIN.encode(stream.pack_fields(FIRST)) + delimited(10, b"\x12\x05" + b"1")
    given = stream.join(stream.header(), stream.raw_batch(pack), stream.end(1))
    yield _refused("stream", "18.3", "cut-value", "A value overruns.", given, "malformed")


def _with_row(row: bytes, packs: Sequence[RawPack] = _WORKED) -> Files:
    chunks = {"remarks": compression.zstd_frame} if len(row) > 2**12 else {}
    return Layout(rows={"remarks": [row]}, chunks=chunks).files([packs])


def _noted(*sizes: int) -> list[RawPack]:
    """Packs whose notes have so many bytes."""
    return [_scored(notes=(("n", "a" * (size - 1)),)) for size in sizes]


def _blocks() -> Iterator[Draft]:
    """Each is both an archive and a compact stream."""
    full = [_MOST_BYTES] * 7
    last = _MOST_BLOCK_BYTES - sum(full) - 2 * 8
    segments = [[FIRST]], [[SECOND], _FULL], [[THIRD]]
    valid = [
        ("18.4", "worked-row", "The row as the spec gives it, padded.", _with_row(_ROW + bytes(5))),
        ("18.4", "spelt-out", "No code is used.", _with_row(remark_row(_WORKED, recent=0))),
        ("18.4", "segments", "One block of one segment has any.", Layout().files(*segments)),
    ]
    invalid = [
        ("18.4", f"row-{name}", about, _with_row(row), "malformed")
        for name, about, row in _ROW_FAULTS
    ]
    wide = Layout(description={"arrays.remarks.data_type": "int8"}).files([_WORKED])
    invalid.append(("18.4", "row-type", "The array is `int8`.", wide, "malformed"))
    for limit, sizes in ("remark-bytes", [_MOST_BYTES]), ("block-remark-bytes", [*full, last]):
        named = f"MAX_{limit.upper().replace('-', '_')}"
        at, past = _noted(*sizes), _noted(*sizes[:-1], sizes[-1] + 1)
        valid.append(
            ("8.4", f"most-{limit}", f"Notes reach {named}.", _with_row(remark_row(at), at))
        )
        about, files = f"Notes are one past {named}.", _with_row(remark_row(past), past)
        invalid.append(("8.4", f"too-many-{limit}", about, files, "limit-exceeded"))
    for level, encode in ("archive", Zip().encode), ("compact", compact.of_archive):
        for section, name, about, files in valid:
            yield _kept(level, section, name, about, encode(files))
        for section, name, about, files, errors in invalid:
            yield _refused(level, section, name, about, encode(files), errors)


def _archives() -> Iterator[Draft]:
    def without(files: Files, *names: str) -> bytes:
        ends = tuple(f"/remarks/{name}" for name in names)
        return Zip().encode({path: data for path, data in files.items() if not path.endswith(ends)})

    marked = Layout().files([_FULL])
    unmarked = Layout(manifest={"segments.0.remarks": ABSENT}).files([_FULL])
    about = "The manifest lacks the mark, but the array is there."
    yield _kept("archive", "18.5", "no-mark", about, without(unmarked))
    about = "A copy has lost both the array and the mark."
    yield _kept("archive", "18.5", "no-mark-or-array", about, without(unmarked, METADATA, SHARD))
    for name, about, given in [
        ("array-missing", "The mark is there, but no array.", without(marked, METADATA, SHARD)),
        ("shard-missing", "There is no mark, and half the array.", without(unmarked, SHARD)),
    ]:
        yield _refused("archive", "18.5", name, about, given, "missing-file")
    (shard,) = (path for path in marked if path.endswith(f"/remarks/{SHARD}"))
    given = Zip().encode(marked | {shard: flipped(marked[shard], 20)})
    yield _refused("archive", "18.5", "damaged", "A bit is flipped.", given, "checksum-mismatch")


def cases() -> Iterator[Draft]:
    for make in (_ignored, _in_every_form, _texts, _streams, _blocks, _archives):
        yield from make()

"""[incr tsdb()] profiles: a folder of tables, which its file `relations` describes."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from packedfmt._base.decoding import text_lines
from packedfmt._base.errors import PackedError, errors_in, excerpt, over_limit
from packedfmt._base.input import InputFile, open_input
from packedfmt.structures.treebanks import Passage

from .items import FAILED
from .reading import MAX_CHARACTERS, delphin

_SCHEMA = re.compile(r"(?:\s|#[^\r\n]*+)*+[\w-]++:\s++[\w-]++[ \t]++:(?:integer|string|date)")
_ROW = re.compile(r"\d++@-?\d++@")
# What follows an item's MRS in its passage. No other format's passage has such a line.
_ITEM_ID = "\ni-id\0"


def starts_profile(head: str) -> bool:
    """Whether the text is a profile's `relations`, or its table of results."""
    return bool(_SCHEMA.match(head) or _ROW.match(head))


def profile_items(file: InputFile) -> Iterator[Passage]:
    """For each item of the profile that `file` belongs to, the preferred result, or the first."""
    folder = Path(file.label).parent
    if not (file.rereadable and (folder / "relations").is_file()):
        cause = "this is a part of an [incr tsdb()] profile; name the profile's folder, "
        raise PackedError("unknown-format", cause + "which holds the file `relations`", line=1)
    profile = _Profile(folder)
    results = _chosen_results(profile)
    if not results:
        raise PackedError("empty-sentence", "this profile has no results", path=str(folder))
    parses: dict[str, Passage] = {}
    listed = set()
    for place, (parse, item) in profile.rows("parse", "parse-id", "i-id"):
        listed.add(parse)
        # Of several runs, the latest that has a result counts.
        if parse in results or item not in parses:
            parses[item] = results.get(parse) or _failed(place, item)
    if not listed:  # Without that table, a parse has the number of its item.
        parses = results
    items = [(place, item) for place, (item,) in profile.rows("item", "i-id")]
    if items and parses.keys().isdisjoint(item for _, item in items):
        raise PackedError("bad-profile", "no result belongs to an item", path=str(folder))
    if items:
        passages = [(item, parses.get(item) or _failed(place, item)) for place, item in items]
    else:
        passages = list(parses.items())
    for item, passage in passages:
        yield passage._replace(text=passage.text + _ITEM_ID + item)


def split_item_id(text: str) -> tuple[str, str | None]:
    """A passage's MRS, and its `i-id` if it comes from a profile."""
    mrs, _, item = text.partition(_ITEM_ID)
    return mrs, item or None


class _Profile:
    def __init__(self, folder: Path) -> None:
        self._folder, self._tsdb = folder, delphin("tsdb")
        with errors_in(str(folder / "relations")), self._faults(None):
            self._schema = self._tsdb.read_schema(folder)

    def rows(self, table: str, *columns: str) -> Iterator[tuple[Passage, list[str]]]:
        """Where each row stands, and some of its values. A table that is missing has none."""
        try:
            path = str(self._tsdb.get_path(self._folder, table))
            names = [field.name for field in self._schema[table]]
        except (self._tsdb.TSDBError, KeyError):
            return
        with open_input(path) as file, errors_in(path):
            if missing := set(columns).difference(names):
                raise PackedError("bad-profile", f"`relations` gives it no column {min(missing)}")
            wanted = [names.index(column) for column in columns]
            for number, line in enumerate(text_lines(file), 1):
                if not line.strip():
                    continue
                if len(values := line.split("@")) != len(names):
                    cause = f"this row has {len(values)} columns, but `relations` has {len(names)}"
                    raise PackedError("bad-profile", cause, line=number)
                with self._faults(number):
                    row = [self._tsdb.unescape(values[at]).strip() for at in wanted]
                yield Passage(number, "", path), row

    @contextmanager
    def _faults(self, line: int | None) -> Iterator[None]:
        try:
            yield
        except (self._tsdb.TSDBError, ValueError, AttributeError, IndexError) as error:
            cause = f"this cannot be read as a part of a profile: {excerpt(str(error))}"
            raise PackedError("bad-profile", cause, line=line) from None


def _chosen_results(profile: _Profile) -> dict[str, Passage]:
    """The MRS of each parse that has one."""
    preferences: dict[str, tuple[int, int]] = {}
    for place, (parse, *row) in profile.rows("preference", "parse-id", "t-version", "result-id"):
        version, result = (_integer(text, place) for text in row)
        preferences[parse] = min(preferences.get(parse, (-version, result)), (-version, result))
    best: dict[str, tuple[tuple[bool, int], Passage]] = {}
    for place, (parse, name, mrs) in profile.rows("result", "parse-id", "result-id", "mrs"):
        if len(mrs) > MAX_CHARACTERS:
            error = over_limit("characters in an MRS", None, MAX_CHARACTERS)
            raise error.locate(path=place.path, line=place.line)
        result = _integer(name, place)
        rank = parse not in preferences or preferences[parse][1] != result, result
        if parse not in best or rank < best[parse][0]:
            text = mrs.replace("\n", " ") or f"{FAILED} parse {parse}"
            best[parse] = rank, place._replace(text=text)
    return {parse: passage for parse, (_, passage) in best.items()}


def _integer(text: str, place: Passage) -> int:
    if not re.fullmatch(r"(-?[0-9]{1,18})?", text):
        cause = f"expected a number, but found {excerpt(text, 30)}"
        raise PackedError("bad-profile", cause, path=place.path, line=place.line)
    return int(text or -1)


def _failed(place: Passage, item: str) -> Passage:
    return place._replace(text=f"{FAILED} item {item}")

"""All of a dictionary but its rules, which a rule set keeps as an option."""

from __future__ import annotations

import json
from collections.abc import Callable, Iterable, Iterator, Mapping
from itertools import count

from packedfmt._base.errors import PackedError

from .markup import escaped, malformed, start_tag
from .syntax import DixDocument, DixEntry, EntryList, parse_layout
from .words import MAIN_SECTION

LAYOUT = "dix:layout"
DEFAULT_SECTION = f"{MAIN_SECTION}@standard"


def section_name(section: EntryList) -> str:
    """As lt-comp names it."""
    return f"{section.attributes.get('id', '')}@{section.attributes.get('type', '')}"


def new_section(name: str) -> EntryList:
    identifier, _, kind = name.rpartition("@")
    return EntryList({"id": identifier, "type": kind}, [])


def layout_text(document: DixDocument) -> str:
    return "".join(line.strip() for line in document_lines(document, _items))


def _items(entries: EntryList) -> Iterator[str]:
    for item in entries.items:
        yield item.xml if isinstance(item, DixEntry) else f"<?entries {item}?>"


def document_lines(
    document: DixDocument, entries_of: Callable[[EntryList], Iterable[str]]
) -> Iterator[str]:
    yield start_tag("dictionary", document.attributes)
    yield f"  <alphabet>{escaped(document.alphabet)}</alphabet>"
    if document.tags:
        yield "  <sdefs>"
        for name, comment in document.tags.items():
            yield "    " + start_tag(
                "sdef", {"n": name} | ({"c": comment} if comment else {}), "/>"
            )
        yield "  </sdefs>"
    if document.paradigms:
        yield "  <pardefs>"
        for paradigm in document.paradigms:
            yield "    " + start_tag("pardef", paradigm.attributes)
            yield from (f"      {entry}" for entry in _items(paradigm))
            yield "    </pardef>"
        yield "  </pardefs>"
    for section in document.sections:
        yield "  " + start_tag("section", section.attributes)
        yield from (f"    {entry}" for entry in entries_of(section))
        yield "  </section>"
    yield "</dictionary>"


def layout_of(options: Mapping[str, str]) -> DixDocument:
    """The layout of a rule set, or those of joined dictionaries as one."""
    try:
        texts = [options.get(LAYOUT), *json.loads(options.get(f"mixed:{LAYOUT}", "[]"))]
        first, *others = list(filter(None, texts)) or ["<dictionary/>"]
        layout = parse_layout(first)
        for text in others:
            _add(layout, text)
    except (ValueError, TypeError, RecursionError) as error:
        cause = error.cause if isinstance(error, PackedError) else str(error)
        raise malformed(f"the option {LAYOUT} is damaged: {cause}") from None
    return layout


def _add(layout: DixDocument, text: str) -> None:
    taken, own = ({p.attributes["n"] for p in d.paradigms} for d in (layout, parse_layout(text)))
    for name in sorted(taken & own):
        free = next(new for n in count(2) if (new := f"{name}.{n}") not in taken | own)
        taken.add(free)
        for element in "par", "pardef":
            before, after = (start_tag(element, {"n": n}, "") for n in (name, free))
            text = text.replace(before, after)
    added = parse_layout(text)
    layout.alphabet = "".join(dict.fromkeys(layout.alphabet + added.alphabet))
    layout.tags |= {name: c for name, c in added.tags.items() if name not in layout.tags}
    layout.paradigms += added.paradigms
    sections = {section_name(section): section for section in layout.sections}
    for section in added.sections:
        if same := sections.get(section_name(section)):
            same.items.extend(section.items)
        else:
            layout.sections.append(section)

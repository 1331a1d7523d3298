"""The text of the specification, whose sections are numbered across its parts."""

import re

from places import ROOT

PARTS = [ROOT / "SPEC.md", *sorted((ROOT / "spec").glob("*.md"))]
SPEC = "\n".join(path.read_text("utf-8") for path in PARTS)
#: Each numbered heading's number, and the text up to the next heading.
SECTIONS = re.findall(r"(?ms)^#+ (\d+(?:\.\d+)?)\.? [^\n]*(.*?)(?=^#+ |\Z)", SPEC)


def section(number):
    """The text under a numbered heading, with its subsections from every part."""
    texts = [text for own, text in SECTIONS if f"{own}.".startswith(f"{number}.")]
    assert texts, f"there is no section {number}"
    return "".join(texts)

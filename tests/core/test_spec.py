"""The specification says what the library does."""

import io
import json
import re
import zlib

import pytest
import zarr

import packedfmt
from packedfmt import PackedError
from packedfmt._base import limits as _limits
from packedfmt.core.blocks.arrays import ZSTD_LEVEL
from packedfmt.core.model.header import Header
from packedfmt.core.stream import frames as _stream
from packedfmt.core.text import PREAMBLE, packed
from places import ROOT
from specification import PARTS, SECTIONS, SPEC, section

FENCE = re.compile(r"^```\w*\n(.*?)^```$", re.DOTALL | re.MULTILINE)
TAG = re.compile(r"\[R(\d+)\.\d+\]")


def rows(text):
    """The cells of each table row that starts with a name in backticks."""
    lines = [line for line in text.splitlines() if line.startswith("| `")]
    return [[cell.strip(" `") for cell in line.split("|")[1:-1]] for line in lines]


def packs_in(text):
    return list(packed.read(io.BytesIO(text.encode()))[1])


def test_the_papers_pack_has_the_stated_selections_counts_and_lines():
    text = section("12.1")
    source, lines = FENCE.findall(text)
    (pack,) = packs_in(source)
    rules = list(pack.rules())

    stated = []
    for root, count, selections in rows(text):
        found = re.findall(r"(\d+) \((\d+)\)", selections)
        assert len(found) == int(count)
        stated += [(int(root[1:]), set(map(int, digits)), int(size)) for digits, size in found]
    assert stated == [(rule.root, rule.selection, rule.size) for rule in rules]
    assert f"The count is {pack.count()}, or {pack.count(2)} with a maximum size of 2." in text
    assert lines.splitlines() == [str(rule) for rule in rules[:2]]


def test_the_hex_dump_is_the_stream_of_its_pack():
    text = section("12.2")
    source, dump = FENCE.findall(text)
    lines = [re.match(r"(?:[0-9a-f]{2} {1,2})+", line)[0] for line in dump.splitlines()]
    stated = bytes.fromhex("".join(lines))
    written = io.BytesIO()
    _stream.write(written, Header(), packs_in(source))
    assert stated == written.getvalue()
    assert f"takes {len(stated)} bytes" in text
    assert f"`123456789` gives `0x{zlib.crc32(b'123456789'):X}`" in section("6.1")


def test_the_compact_hex_dump_is_the_stream_of_its_pack(tmp_path):
    text, path = section("17.3"), tmp_path / "tiny.packed"
    (source,), (dump,) = FENCE.findall(section("12.3")), FENCE.findall(text)
    lines = [re.match(r"(?:[0-9a-f]{2} {1,2})+", line)[0] for line in dump.splitlines()]
    stated = bytes.fromhex("".join(lines))
    assert list(_stream.read(io.BytesIO(stated))[1]) == packs_in(source)
    packedfmt.write(path, packs_in(source), compact=True)
    assert stated == path.read_bytes()
    assert f"takes {len(stated)} bytes" in text


@pytest.fixture
def segment(tmp_path):
    """The folder of the one segment that the pack of section 12.3 makes."""
    (source,) = FENCE.findall(section("12.3"))
    packedfmt.write(tmp_path / "tiny.zarr", packs_in(source))
    (folder,) = (path for path in (tmp_path / "tiny.zarr").iterdir() if path.is_dir())
    return folder


def test_the_tiny_block_has_the_stated_rows(segment):
    stated = {}
    for name, items, _ in rows(section("12.3")):
        if name in ("symbols", "ids"):
            stated[name] = [list(b"".join(word.encode() + b"\xff" for word in items.split()))]
        else:
            stated[name] = [list(map(int, items.split()))]
    arrays = zarr.open_group(segment, mode="r").arrays()
    assert stated == {name: array[:].tolist() for name, array in arrays}


def test_array_metadata_is_as_stated(segment):
    (stated,) = FENCE.findall(section("7.3"))
    for blank, value in {"ROWS": 1, "WIDTH": 3, "TYPE": "int8", "LEVEL": ZSTD_LEVEL}.items():
        stated = stated.replace(blank, str(value))
    assert json.loads(stated) == json.loads((segment / "nodes" / "zarr.json").read_bytes())


def test_the_preamble_is_the_one_that_is_written():
    assert FENCE.findall(section("4"))[-1].encode() == PREAMBLE


def test_the_listed_directives_are_refused():
    _, goals, flags = section("5.4").split("\n\nIt SHOULD")[0].split("\n- ")
    directives = [f"{name}(a)" for name in re.findall(r"`(\w+)`", goals)]
    directives += [f"set_prolog_flag({flag},a)" for flag in re.findall(r"`(\w+)`", flags)[1:]]
    assert len(directives) > 20
    for directive in directives:
        with pytest.raises(PackedError, match=r"\[unknown-term\]"):
            packs_in(f":- {directive}.\n")


def test_the_limits_are_the_librarys():
    own = (ROOT / "docs/format/library-limits.md").read_text("utf-8")
    limits = [row for row in rows(section("8") + section("13.4") + own) if row[1][0].isdigit()]
    stated = {name: int(value.replace(",", "")) for name, value, _ in limits}
    assert stated == {name: value for name, value in vars(_limits).items() if name.isupper()}


def test_every_requirement_ends_in_a_tag_of_its_own():
    # Key words and tags in backticks are only being spoken of.
    prose = re.sub(r"``.*?``|`[^`]*`", "", FENCE.sub("", SPEC))
    sentences = re.split(r"(?<=\.)\s+(?=[A-Z-])|\n\n", prose)
    for sentence in sentences:
        assert sentence.count("MUST") == len(TAG.findall(sentence)) <= 1, sentence
        assert "MUST" not in sentence or re.search(rf"{TAG.pattern}[.:]$", sentence), sentence
    tags = [tag[0] for tag in TAG.finditer(prose)]
    assert len(tags) == len(set(tags)) > 0


def test_every_requirement_of_the_first_release_is_there():
    last = {1: 1, 2: 2, 3: 6, 4: 2, 5: 8, 6: 9, 7: 9, 8: 2, 9: 3, 13: 4, 15: 6, 16: 4}
    for number, count in last.items():
        for n in range(1, count + 1):
            assert re.search(rf"\s\[R{number}\.{n}\][.:]", section(str(number))), (number, n)


def test_the_first_part_is_short_and_cites_only_its_own_sections():
    text = PARTS[0].read_text("utf-8")
    assert len(text.splitlines()) < 450
    prose = re.sub(r"\]\(.*?\)", "", FENCE.sub("", text))
    assert all(len(line) <= (125 if line[:1] == "|" else 100) for line in prose.splitlines())
    own = set(re.findall(r"(?m)^#+ (\d+(?:\.\d+)?)", text))
    assert set(re.findall(r"(?:(?<=section )\d+|(?<=[ (])\d+\.\d+)(?!\.?\d)", prose)) <= own


def test_no_two_sections_have_one_number():
    assert len(dict(SECTIONS)) == len(SECTIONS)


def test_the_listed_fields_are_the_schemas():
    (listing,) = FENCE.findall(section("6.2"))
    schema = "".join(path.read_text("utf-8") for path in ROOT.glob("proto/packedfmt/v1/*.proto"))
    # A reader of the first part alone skips these.
    schema, skipped = re.subn(r" *repeated NamedValue \w+ = 1[01];\n", "", schema)
    assert skipped == 2
    field = r"(?m)(// Feature.*\n(?: *//.*\n)*)? *(?:\w+ )?(?:\w+|map<.*>) (\w+) = (\d+);"
    messages = re.findall(r"(?ms)^(\w+)(.*?)(?=^\w|\Z)", listing)
    assert len(messages) == 7
    for name, fields in messages:
        body = re.search(rf"(?ms)^message {name} {{(.*?)^}}", schema)[1]
        due = {n: "" if feature else own for feature, own, n in re.findall(field, body)}
        assert dict(re.findall(r" (\d)(?:\*| \S+ (\w+))", fields)) == due


def test_the_row_of_remarks_is_as_stated(tmp_path):
    dump = FENCE.findall(section("18.4"))[-1]
    lines = [re.match(r"(?:[0-9a-f]{2} {1,2})+", line)[0] for line in dump.splitlines()]
    side = packedfmt.Side([packedfmt.Dep(0)])
    remarks = {"scores": {"p": ".5"}}, {}, {"scores": {"p": ".5"}, "notes": {"n": "hi"}}
    packedfmt.write(tmp_path / "r.zarr", [packedfmt.Pack("", side, **own) for own in remarks])
    (folder,) = (tmp_path / "r.zarr").glob("*/remarks")
    assert zarr.open_array(folder, mode="r")[0].tobytes() == bytes.fromhex("".join(lines))


def test_a_tag_names_its_section():
    for number in re.findall(r"^## (\d+)\. ", SPEC, re.MULTILINE):
        assert set(TAG.findall(re.sub(r"`\[R.*?`", "", section(number)))) <= {number}


def test_every_error_name_is_raised_and_is_defined_where_the_table_says():
    source = "".join(path.read_text("utf-8") for path in (ROOT / "packedfmt").rglob("*.py"))
    errors = rows(section("11"))
    assert errors
    for name, places, _ in errors:
        assert f'"{name}"' in source
        for place in places.split(", "):
            assert f"`{name}`" in section(place), (name, place)


def test_every_error_that_a_form_raises_is_in_the_table():
    forms = ("model", "stream", "text", "archive", "blocks")
    paths = [path for name in forms for path in ROOT.glob(f"packedfmt/core/{name}/*.py")]
    paths.remove(ROOT / "packedfmt/core/model/merged_header.py")  # Joining sets is not in the spec.
    raising = re.compile(r'(?:(?:Packed|TooTangled)Error\(|fault\(\w+,)\s*"([a-z-]+)"')
    raised = {name for path in paths for name in raising.findall(path.read_text("utf-8"))}
    assert "cycle" in raised
    assert raised <= {name for name, _, _ in rows(section("11"))}

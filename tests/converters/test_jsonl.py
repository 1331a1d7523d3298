import io
import json

import pytest
from google.protobuf import json_format
from hypothesis import given, settings
from packedfmt.converters import jsonl

import packedfmt
from packedfmt import Dep, Pack, PackedError, Side
from packedfmt.core.model.header import Header
from packedfmt.core.stream.messages import pack_to_message
from packedfmt.v1 import rules_pb2
from strategies import packs, star

HEADER = '{"version":1}'
LINE = '{"id":"é","source":{"deps":[{}],"constraints":[{"relation":"f","node":0}]}}'
PACK = Pack("é", Side([Dep(0)], [(0, "f", 0, 0)]))


def written(packs, **header):
    file = io.BytesIO()
    jsonl.write(file, Header(**header), packs)
    return file.getvalue()


def read(text):
    header, packs = jsonl.read(io.BytesIO(text.encode() if isinstance(text, str) else text))
    return header, list(packs)


@settings(max_examples=40)
@given(packs())
def test_lines_are_protobufs_own_mapping(pack):
    message = pack_to_message(pack)
    _, line = written([pack]).decode().splitlines()
    assert json_format.Parse(line, rules_pb2.PackedRule()) == message
    assert read(json_format.MessageToJson(message, indent=None))[1] == [pack]


def test_the_header_is_kept_and_sorted():
    text = written([], options={"b": "\x9b", "a": "é"})
    assert text.decode() == '{"version":1,"features":[],"options":{"a":"é","b":"\\u009b"}}\n'
    assert read(text) == (Header(options={"a": "é", "b": "\x9b"}), [])


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("end", ["\n", "\r\n"])
@pytest.mark.parametrize("start", [[], [HEADER], ["", HEADER, " "]])
def test_files_as_people_save_them(encoding, end, start, tmp_path):
    (tmp_path / "r").write_bytes(end.join([*start, LINE, LINE]).encode(encoding))
    with packedfmt.open(tmp_path / "r") as rules:
        assert (rules.format, list(rules)) == ("jsonl", [PACK, PACK])


def test_files_may_be_joined():
    assert read(f"\ufeff{HEADER}\n{LINE}\n" * 2)[1] == [PACK, PACK]


def test_a_surrogate_pair_is_a_character():
    assert read(LINE.replace("é", r"\ud83d\ude00"))[1][0].id == "😀"


def changed(old, new):
    assert old in LINE
    return LINE.replace(old, new)


@pytest.mark.parametrize(
    ("line", "code", "cause"),
    [
        (changed('"id"', '"id":"a","id"'), "malformed", "'id' stands twice"),
        ('{"version":1,"options":{"a":"","a":""}}', "malformed", "'a' stands twice"),
        (changed("[{}]", '[{"optinal":[1]}]'), "malformed", "no field 'optinal'"),
        (changed('"id"', '"version":1,"id"'), "malformed", "no field 'version'"),
        (changed("[{}]", '[""]'), "malformed", "must be a JSON object"),
        (changed('"id"', '"target":[],"id"'), "malformed", "must be a JSON object"),
        (changed('"node":0', '"node":0,"atom":"a"'), "malformed", "oneof"),
        *[
            (changed('"node":0', f'"node":{number}'), "malformed", "node")
            for number in ("-1", "1.5", "true", "NaN", "1e999", "4294967296", '"\\u001b"', "{}")
        ],
        (changed('"node":0', '"atom":7'), "malformed", "atom"),
        (changed(',"node":0', ""), "missing-value", "neither"),
        (changed('"node":0', '"node":0,"label":1'), "label-outside-tree", "A1"),
        (changed("é", r"\ud800"), "bad-string", "D800"),
        (r'{"version":1,"options":{"\uDC00":""}}', "bad-string", "DC00"),
        ("{}", "empty-source", "no relation statement"),
        ("[1]", "malformed", "expected a JSON object"),
        ("{", "syntax-error", "jq -c"),
        (LINE + LINE, "syntax-error", "extra data"),
        ('{"id":' + "[" * 100_000, "limit-exceeded", "nested"),
        ('{"roots":[' + "9" * 5000 + "]}", "limit-exceeded", "digits"),
        ('{"version":2,"new":1}', "unsupported-version", "upgrade"),
        ('{"options":{}}', "unsupported-version", "no .version"),
        ('{"version":1,"features":["hologram"],"new":1}', "unsupported-feature", "hologram"),
    ],
    ids=lambda value: value[:20],
)
def test_a_fault_has_its_line_and_cause(line, code, cause):
    with pytest.raises(PackedError, match=cause) as raised:
        read(f"{HEADER}\n\n{line}\n")
    assert (raised.value.code, raised.value.line) == (code, 3)
    assert str(raised.value).isprintable()


def test_a_file_cut_within_a_line_is_refused():
    text = written([star(2)])
    for end in range(text.index(b"\n") + 2, len(text) - 1):
        with pytest.raises(PackedError, match=r"^2:\d+: ") as raised:
            read(text[:end])
        assert raised.value.code == "syntax-error"


def test_huge_lines_are_neither_read_nor_written(monkeypatch):
    monkeypatch.setattr(jsonl, "MAX_LINE_VALUES", 50)
    assert read(changed("é", ",[{" * 50))[1][0].id == ",[{" * 50
    with pytest.raises(PackedError, match="JSON values"):
        read(json.dumps({"roots": [0] * 60}))
    monkeypatch.setattr(jsonl, "MAX_LINE_CHARACTERS", 60)
    for attempt in (lambda: read(LINE), lambda: written([PACK])):
        with pytest.raises(PackedError, match="characters in a line"):
            attempt()

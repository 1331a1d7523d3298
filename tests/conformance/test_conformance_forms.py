"""No case of the model or of a limit lacks a form that could express it."""

import zlib
from collections import defaultdict
from fnmatch import fnmatchcase

import pytest
from packedfmt.conformance import checks, manifest, repeats
from packedfmt.conformance.generate import forms
from packedfmt.conformance.generate.draft import RawSet

#: The requirements that hold in every form.
MODEL = {"R2.1", "R2.2", "R3.2", "R3.5", "R3.6", "R4.2", "R8.1", "R8.2", "R9.1", "R9.2", "R9.3"}
MODEL |= {"R9.4", "R15.1", "R15.2", "R15.3", "R15.4", "R16.1", "R16.2"}
BLOCKS = {"archive", "compact"}
#: For the cases that are not declared as rule sets: names, the levels that have them, and why.
REASONS = [
    (["*-metadata-bytes"], {"archive"}, "only an archive has a zarr.json"),
    (["*-frame-bytes"], {"stream", "compact"}, "only streams have frames"),
    (["length-*-limit"], {"stream"}, "frames are laid out alike in both kinds of stream"),
    (["*-block-*", "*-table-bytes", "*-symbols"], BLOCKS, "no other form has blocks and tables"),
    (["huge-*", "claims-*"], {"compact"}, "it is about a field of a Block or Tables message"),
    (["second-feature"], {"compact"}, "only a compact stream declares `compact`"),
    (["empty-pack", "source-twice", "version-overwritten"], {"stream"}, "it is about protobuf"),
    (["*-repeated-label"], {"stream"}, "only a message has `label` beside `or_labels`"),
    (["version-absent", "folder"], {"archive"}, "it is about an archive's files"),
    (["skip-to-batch"], {"stream"}, "only a stream has batches"),
    (["undeclared-or-of-one"], {"core"}, "only text tells or(A1) from A1"),
    (["unsupported-feature-*", "roots-empty", "*-anonymous"], {"core"}, "it is about spelling"),
]


@pytest.fixture(scope="module")
def groups():
    """The cases that test the model, each in all its forms."""
    found = defaultdict(list)
    for case in manifest.load():
        found[case.name.partition("/")[2]].append(case)
    return {
        name: cases
        for name, cases in found.items()
        if any(MODEL & {*c.requirements} or c.section[0] in "234" for c in cases)
    }


def test_no_case_lacks_a_form_without_a_reason(groups, generated):
    declared = {d.name: d.input for d in generated[0] if isinstance(d.input, RawSet)}
    unexplained, used = [], set()
    for name, cases in groups.items():
        name, levels = name.partition("/")[2], {case.level for case in cases}
        if levels == {*forms.LEVELS}:
            continue
        if name in declared:
            due = {lv for lv in forms.LEVELS if not forms.inexpressible(lv, declared[name])}
        else:
            stated = (row for row in REASONS if any(fnmatchcase(name, p) for p in row[0]))
            _, due, why = next(stated, (None, None, None))
            used.add(why)
        if levels != due:
            unexplained.append((name, levels))
    assert not unexplained, unexplained
    assert used == {why for *_, why in REASONS}
    assert len(groups) > 300


def test_the_service_has_each_case_that_is_about_packs_or_blocks(groups):
    offered = {check.name for check in checks.for_program(["service", *checks.features()])}
    for name, cases in groups.items():
        levels = {case.level for case in cases}
        if {"core", "stream"} <= levels:
            assert f"service/stream/{name}" in offered
        elif levels == BLOCKS:
            assert f"service/compact/{name}" in offered
    assert {"service/most-joined-bytes", "service/too-many-joined-bytes"} <= offered


@pytest.mark.parametrize(
    "limit",
    [
        *("contexts", "constraints", "string-bytes", "filters-and-flags", "frame-bytes"),
        *("metadata-bytes", "table-bytes", "symbols"),
        *("block-bytes", "block-packs", "block-contexts", "block-constraints"),
    ],
)
def test_both_sides_of_a_limit_are_in_the_same_forms(groups, limit):
    feature = "rewrite-" * (limit == "filters-and-flags")
    at, past = groups[f"valid/{feature}most-{limit}"], groups[f"invalid/{feature}too-many-{limit}"]
    assert [case.level for case in at] == [case.level for case in past]


def test_large_inputs_are_kept_small():
    kept = [path.read_bytes() for path in manifest.FOLDER.glob("*/**/*") if path.is_file()]
    assert max(map(len, kept)) < 2**19
    # Git and the wheel both deflate each file by itself.
    assert sum(len(zlib.compress(data, 1)) for data in kept) < 4_000_000


def test_repeats_are_written_out_and_removed(tmp_path):
    listed = tmp_path / "large.pl.repeats"
    listed.write_bytes((b"<" + repeats.repeated(b"abc", 700_001) + b"" + b">").listing())
    with repeats.expanded(listed) as path:
        assert (path.name, path.read_bytes()) == ("large.pl", b"<" + b"abc" * 700_001 + b">")
    assert not path.exists()

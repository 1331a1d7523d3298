"""The profile `listing`, and the protobuf that a writer may use."""

import sys

import pytest
from packedfmt.conformance import checks, clients, listing
from packedfmt.conformance.generate.binary import stream
from packedfmt.conformance.strict_stream import check_spelling

from packedfmt import PackedError, commands
from packedfmt.cli import main

LISTS_ONLY = """
import sys
from packedfmt.cli import main
sys.exit(3 if sys.argv[1] == "count" or "--skip" in sys.argv else main(sys.argv[1:]))
"""


def test_a_reader_that_only_lists_passes_only_the_profile(capsys):
    words = ["--only", "core/valid/figure-7", "--", sys.executable, "-c", LISTS_ONLY]
    assert main(["conformance", "--profile", "listing", *words]) == 0
    assert main(["conformance", *words]) == 1


def test_a_failure_is_rerun_in_the_profile(capsys):
    words = ["--only", "core/valid/figure-7", "--", sys.executable, "-c", "pass"]
    assert main(["conformance", "--profile", "listing", *words]) == 1
    assert "--profile listing" in capsys.readouterr().out


def test_the_profile_waives_counting_and_skipping_alone():
    def tags(**choice):
        found = commands.conformance_cases(level=["stream"], **choice)
        return {tag for check in found for tag in check.requirements}

    assert tags() - tags(profile="listing") - {"R8.1"} == {"R3.3", "R3.4", "R3.5"}


def test_a_check_without_a_case_stops_where_it_would_count():
    def test(program):
        for arguments in ["unpack", "a"], ["unpack", "a", "--skip", "1"], ["count", "a"]:
            program(arguments, 0)

    calls = []
    check = checks.Check("own", "", clients.LEVEL, "13.1", (), test)
    listing.shortened(check).test(lambda arguments, _: calls.append(arguments))
    assert calls == [["unpack", "a"]]


@pytest.mark.parametrize(
    "choice",
    [
        {"profile": "least"},
        {"profile": "listing", "writer": ["stream"]},
        {"profile": "listing", "command": ["grpc://127.0.0.1:1"]},
    ],
)
def test_the_profile_is_for_readers(choice):
    with pytest.raises(commands.UsageError, match="profile"):
        commands.conformance_cases(**choice)


@pytest.mark.parametrize(
    ("side", "fault"),
    [
        ("8a80808000 8080808000", None),
        ("78 ffffffffffffffffff01", None),
        ("8a8080808000 00", "a tag takes 6 bytes"),
        ("0a 808080808000", "a length takes 6 bytes"),
        ("0a 02 7b 7c", "field 15 is a group"),
    ],
)
def test_a_writer_is_held_to_short_spellings_and_no_groups(side, fault, tmp_path):
    payload = bytes.fromhex(side)
    for tag in b"\x12", b"\x0a":
        payload = tag + bytes([len(payload)]) + payload
    # The checks are left at zero, as the stream has been verified by then.
    frame = b"\x02" + len(payload).to_bytes(4, "little") + bytes(4) + payload + bytes(4)
    path = tmp_path / "out.packed"
    path.write_bytes(stream.MAGIC + frame)
    if fault is None:
        assert check_spelling(path) is None
    else:
        with pytest.raises(PackedError, match=fault):
            check_spelling(path)

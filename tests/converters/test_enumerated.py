"""Enumerated text as input and as output."""

import gzip
import lzma
import subprocess

import pytest
import zstandard

import packedfmt
from packedfmt import PackedError
from packedfmt.core.text import PREAMBLE
from strategies import star

LINES = [str(rule) for rule in star(3).rules()][::-1]
TEXT = "".join(f"{line}\n" for line in LINES).encode()


@pytest.fixture
def read(tmp_path):
    def lines(text):
        path = tmp_path / "rules.pl"
        path.write_bytes(text if isinstance(text, bytes) else text.encode())
        with packedfmt.open(path) as rules:
            assert rules.format == "enumerated"
            return [str(rule) for rule in rules.rules()]

    return lines


@pytest.mark.parametrize(
    "saved",
    [
        TEXT.rstrip(),
        PREAMBLE + b"packedfmt(1, []).\n:- dynamic rule/2.\n" + TEXT,
        b"% packed_rule(a).\n" * 5000 + TEXT,
        b"/*" + b"long. " * 5000 + b"*/" + PREAMBLE * 500 + TEXT,
        *(b" " * (4096 - cut) + PREAMBLE + TEXT for cut in (1, 9, 19, len(PREAMBLE) + 2)),
        (PREAMBLE + TEXT).decode().replace("\n", "\r\n").encode("utf-16"),
        gzip.compress(TEXT),
        lzma.compress(TEXT),
        zstandard.compress(TEXT),
    ],
    ids=lambda saved: str(len(saved)),
)
def test_rules_are_recognised_and_keep_their_order(read, saved):
    assert read(saved) == LINES


@pytest.mark.parametrize(
    ("written", "line"),
    [
        ("rule([a(n(0),n(2)),b(n(2),n(1))],[]).", "rule([a(n(0),n(1)),b(n(1),n(2))],[])."),
        ("rule([a(n(00),n(01)),b(n(1),X1)],[]).", "rule([a(n(0),n(1)),b(n(1),X0)],[])."),
        ("rule([a(X1,X0)],[a(X01,X1)]).", "rule([a(X0,X1)],[a(X2,X0)])."),
        ("rule([a(n(0),'b')],['a'(n(0),'\t')]).", "rule([a(n(0),b)],[a(n(0),'\\x9\\')])."),
        ("rule([aX0(X1,'X0')],[]).", "rule([aX0(X0,'X0')],[])."),
        ("rule([a(n(0),',n(1)'),b(n(2),c)],[]).", "rule([a(n(0),',n(1)'),b(n(1),c)],[])."),
        ("'rule'([a(_, _), % c\n n(0)-007],\n[], []).", "rule([a(X0,X1),'-'(n(0),'007')],[])."),
        ("rule([],[a(n(5),'],[')]).", "rule([],[a(n(1),'],[')])."),
    ],
)
def test_other_spellings_become_canonical(read, written, line):
    assert read(written) == [line]


@pytest.mark.parametrize(
    ("fact", "code", "column"),
    [
        ("rule([],[],[weight(1)]).", "unsupported-feature", 13),
        ("rule([],[],[colour(1)]).", "unknown-property", 13),
        ("rule([a(b,c)],[]).", "unknown-term", 9),
        ("rule([a(n(0),f(x))],[]).", "unknown-term", 14),
        ("rule([a(n(-1),x)],[]).", "unknown-term", 9),
        ("rule([a(n(0))],[]).", "unknown-term", 7),
        ("rule([],[]) :- true.", "unknown-term", 1),
        ("rule([a(n(0),'\\xd800\\')],[]).", "bad-string", 1),
        ("packed_rule(a,b,c,d).", "unknown-term", 1),
        ("rule([],[])", "syntax-error", 12),
        (f"rule([{','.join(f'a(n({n}),b)' for n in range(8193))}],[]).", "limit-exceeded", 1),
    ],
    ids=lambda value: str(value)[:30],
)
def test_what_is_no_rule_is_refused_with_its_place(read, fact, code, column):
    with pytest.raises(PackedError) as refusal:
        read(f"rule([],[]).\n{fact}")
    assert (refusal.value.code, refusal.value.line, refusal.value.column) == (code, 2, column)


def test_an_unknown_feature_is_refused(read):
    with pytest.raises(PackedError, match="and-labels"):
        read(b"packedfmt(1,['and-labels']).\n" + TEXT)


def test_swi_prolog_listing(read, prolog, tmp_path):
    (tmp_path / "in.pl").write_bytes(PREAMBLE + TEXT)
    goal = "listing(rule/2, [variable_names(generated)])"
    command = [*prolog, "-g", goal, "-t", "halt", tmp_path / "in.pl"]
    listed = subprocess.run(command, capture_output=True, check=True).stdout
    assert b"X0" not in listed
    assert read(listed) == LINES


def test_convert_packs_unless_order_matters(cli, tmp_path):
    done = cli("convert", "-", "-o", tmp_path / "out.zarr", stdin=TEXT)
    assert b"rules: 6 (" in done.stderr
    assert b"packs: 1;" in done.stderr
    assert cli("count", tmp_path / "out.zarr", "--each").stdout == b"1\t6\n"
    ordered = cli("convert", "-", "--keep-order", "-o", "-", stdin=TEXT).stdout
    assert cli("unpack", "-", stdin=ordered).stdout == PREAMBLE + TEXT
    as_text = cli("convert", "-", "--to", "enumerated", "-o", "-", stdin=TEXT)
    assert (as_text.stdout, as_text.stderr) == (PREAMBLE + TEXT, b"")


def test_a_late_fault_leaves_no_output(cli, tmp_path):
    done = cli("convert", "-", "-o", tmp_path / "out.zarr", stdin=TEXT + b"rule([", code=1)
    assert b"<stdin>:7:" in done.stderr
    assert list(tmp_path.iterdir()) == []


def test_bare_rules_keep_their_order_in_another_bare_format(cli, tmp_path):
    cli("convert", "-", "-o", tmp_path / "rules.lemma", stdin=TEXT)
    assert cli("unpack", tmp_path / "rules.lemma").stdout == PREAMBLE + TEXT

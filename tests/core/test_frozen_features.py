"""What version 1 wrote with both of its features stays readable."""

import io

import pytest

import packedfmt
from packedfmt import Constraint, Dep, Header, Pack, Pattern, Properties, Side, Type
from places import ROOT

FOLDER = ROOT / "tests/frozen/v1-features"
FORMS = ["rules.packed", "rules.zarr.zip", "rules.pl"]
HEADER = Header(
    features=("or-labels", "rewrite"),
    types=(("top", ()), ("x", ("top",))),
    tables=(("settings", (("prefix", "ja:"),)),),
)
PACK = Pack(
    "both",
    Side([Dep(0, [1])], [Constraint((0, 1), "isa", 1, Type("x"))]),
    Side([Dep(0, [1])], [Constraint(1, "pred", 1, Pattern("^a"))]),
    properties=Properties(
        context=[Constraint(0, "near", 0, 2)],
        filters=[[Constraint(1, "mark", 1, "done")]],
        optional=True,
        weight="0.50",
        flags=[("source", "test")],
    ),
)
TAIL = "optional,weight('0.50'),flag(source,test)]).\n"
LINES = (
    f"rule([isa(X0,type(x))],[],[context([near(n(0),X1)]),{TAIL}"
    "rule([isa(n(1),type(x))],[pred(n(1),pattern('^a'))],"
    f"[context([near(n(0),X0)]),filter([mark(n(1),done)]),{TAIL}"
    f"rule([isa(n(0),type(x))],[pred(n(0),pattern('^a'))],[filter([mark(n(0),done)]),{TAIL}"
)


@pytest.mark.parametrize("name", FORMS)
def test_opens_whole(name):
    with packedfmt.open(FOLDER / name) as packs:
        assert packs.header == HEADER
        assert packs.verify() == 1
        assert list(packs) == [PACK]
        packs.unpack(lines := io.BytesIO())
        assert lines.getvalue().decode() == LINES

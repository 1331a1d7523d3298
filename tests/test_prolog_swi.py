"""Both texts through the real SWI-Prolog, and what it prints back through the reader."""

import json
import os
import subprocess

import pytest

from packedfmt import Dep, Pack, Side
from packedfmt.prolog import PREAMBLE
from packedfmt.prolog.tokens import INFIX, PREFIX
from strategies import AWKWARD, star
from test_prolog import read, written

STRINGS = sorted(
    {*AWKWARD, *INFIX, *PREFIX, *map(chr, range(256)), "[|]", "$VAR", "dict", "+/*", "+→", "ǅ", "Ⓐ"}
    | {"\u1885", "℘a", "+℘", "\u309ba"}
)
# SWI-Prolog takes '.'(A,B) in a clause for a look-up in a dict, however it is written.
RELATIONS = [string for string in STRINGS if string != "."]
PAIRS = [
    *((relation, value) for relation in RELATIONS for value in (relation, "a", "1", "-", "é")),
    *((relation, value) for relation in ("p", "-", "mod", ",", "[|]", ":-") for value in STRINGS),
]
PACK = Pack("größe 1", Side([Dep(0)], [(0, relation, 0, value) for relation, value in PAIRS]))


def run(swipl, tmp_path, text, goal, locale="C"):
    (tmp_path / "in.pl").write_bytes(text)
    done = subprocess.run(
        [swipl, "-f", "none", "-g", goal, "-t", "halt", tmp_path / "in.pl"],
        capture_output=True,
        stdin=subprocess.DEVNULL,
        env=os.environ | {"LC_ALL": locale},
        timeout=60,
    )
    warnings = done.stderr.splitlines()
    if goal.startswith("listing") and locale == "C":
        # To find the variables' names it reads the file again, and then ignores its encoding.
        warnings = [line for line in warnings if not line.endswith(b"Illegal multibyte Sequence")]
    assert (done.returncode, warnings) == (0, [])
    return done.stdout


@pytest.mark.parametrize(
    ("text", "triple"),
    [
        (written([PACK, star(3)]), "once(packed_rule(_,source(_,L),_,_)), member(cf(_,T),L)"),
        (PREAMBLE + f"{PACK.rule(0)}\n{star(3).rule(0)}\n".encode(), "once(rule(L,_)),member(T,L)"),
    ],
    ids=["packed", "enumerated"],
)
def test_swi_prolog_sees_the_same_atoms(swipl, tmp_path, text, triple):
    goal = f"forall(({triple}), (T=..[R,_,V], atom(V), maplist(atom_codes,[R,V],C), writeln(C)))"
    lines = run(swipl, tmp_path, text, goal).splitlines()
    assert [tuple("".join(map(chr, c)) for c in json.loads(line)) for line in lines] == PAIRS


EACH = "T = packed_rule(_,_,_,_), forall(T, ({}))"


@pytest.mark.parametrize("locale", ["C", "C.UTF-8"])
@pytest.mark.parametrize(
    "goal",
    [
        "listing(packed_rule)",
        EACH.format("portray_clause(T)"),
        *(EACH.format(f"{p}(T), writeln('.')") for p in ("writeq", "print", "write_canonical")),
    ],
)
def test_what_swi_prolog_prints_is_read(swipl, tmp_path, goal, locale):
    nodes = Side([Dep(0, [1])], [(0, relation, 0, 1) for relation in RELATIONS])
    some = [PACK, star(60), Pack("1", nodes, nodes, [1]), Pack("[]", Side([Dep(0, [1], [2])]))]
    text = b":- dynamic packed_rule/4.\n" + written(some)
    assert read(run(swipl, tmp_path, text, goal, locale)) == some

"""Both texts through the real SWI-Prolog, and what it prints back through the reader."""

import json
import os
import subprocess

import pytest

from packedfmt import Dep, Pack, Side
from packedfmt._base.limits import MAX_CONTEXTS
from packedfmt.core.text import PREAMBLE
from packedfmt.core.text.tokens import INFIX, PREFIX
from strategies import AWKWARD, chain, star
from tests.core.text.test_prolog import read, written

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


def run(prolog, tmp_path, text, goal, locale="C"):
    (tmp_path / "in.pl").write_bytes(text)
    done = subprocess.run(
        [*prolog, "-g", goal, "-t", "halt", tmp_path / "in.pl"],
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
def test_swi_prolog_sees_the_same_atoms(prolog, tmp_path, text, triple):
    goal = f"forall(({triple}), (T=..[R,_,V], atom(V), maplist(atom_codes,[R,V],C), writeln(C)))"
    lines = run(prolog, tmp_path, text, goal).splitlines()
    assert [tuple("".join(map(chr, c)) for c in json.loads(line)) for line in lines] == PAIRS


def test_swi_prolog_sees_the_same_ids(prolog, tmp_path):
    ids = [string for string in STRINGS if string.isprintable()]
    assert {"", "[]", "{}", "1", "mod", "."} <= set(ids)
    text = written([Pack(pack_id, Side([Dep(0)])) for pack_id in ids])
    goal = "forall(packed_rule(I,_,_,_), (atom(I), atom_codes(I,C), writeln(C)))"
    lines = run(prolog, tmp_path, text, goal).splitlines()
    assert ["".join(map(chr, json.loads(line))) for line in lines] == ids


def test_every_operator_of_swi_prolog_is_tried(prolog, tmp_path):
    goal = "forall(current_op(_,_,N), (atom_codes(N,C), writeln(C)))"
    lines = run(prolog, tmp_path, PREAMBLE, goal).splitlines()
    operators = {"".join(map(chr, json.loads(line))) for line in lines}
    assert "mod" in operators
    assert operators <= set(STRINGS)


@pytest.mark.slow
def test_swi_prolog_loads_the_largest_packs(prolog, tmp_path):
    size = 2**22
    long_atom = Pack("long", Side([Dep(0)], [(0, "p", 0, "é'" * (size // 2))]))
    packs = [chain(MAX_CONTEXTS), star(MAX_CONTEXTS), long_atom]
    goal = (
        "forall(packed_rule(_,S,_,_), (term_variables(S,V), length(V,N), writeln(N))), "
        "packed_rule(long,source(_,[cf(_,p(_,A))]),_,_), atom_length(A,L), writeln(L)"
    )
    lengths = run(prolog, tmp_path, written(packs), goal).split()
    assert list(map(int, lengths)) == [MAX_CONTEXTS, MAX_CONTEXTS, 1, size]

    # The top's smallest rule has a variable for each dependent.
    text = PREAMBLE + f"{packs[1].rule(0)}\n{long_atom.rule(0)}\n".encode()
    goal = "forall(rule(S,_), (term_variables(S,V), length(V,N), writeln(N)))"
    assert list(map(int, run(prolog, tmp_path, text, goal).split())) == [MAX_CONTEXTS - 1, 0]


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
def test_what_swi_prolog_prints_is_read(prolog, tmp_path, goal, locale):
    nodes = Side([Dep(0, [1])], [(0, relation, 0, 1) for relation in RELATIONS])
    some = [PACK, star(60), Pack("1", nodes, nodes, [1]), Pack("[]", Side([Dep(0, [1], [2])]))]
    text = b":- dynamic packed_rule/4.\n" + written(some)
    assert read(run(prolog, tmp_path, text, goal, locale)) == some

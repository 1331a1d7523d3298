import random
from dataclasses import replace

import pytest
from packedfmt.converters import conllu
from packedfmt.converters.conllu.writing import format_tree

from packedfmt.structures.graph import Graph
from packedfmt.structures.treebanks import Passage


def read(text):
    passage = Passage(1, text.strip("\n"))
    graph = conllu.parse(passage, enhanced=False)
    conllu.add_forms(graph, passage)
    return graph


def rows(*words):
    """Each word is its id, form, lemma and MISC."""
    lines = []
    for word in words:
        number, form, lemma, misc = word.split()
        head = "_" if not number.isdigit() else int(number) - 1
        lines.append(f"{number}\t{form}\t{lemma}\t_\t_\t_\t{head}\tdep\t_\t{misc}")
    return "\n".join(lines)


def written(forms, text):
    tree = Graph.of(["l"] * len(forms), range(-1, len(forms) - 1), ["dep"] * len(forms))
    return format_tree(replace(tree, forms=forms, text=text), "s")


def test_the_text_is_the_comment_or_else_the_joined_tokens():
    words = rows(
        "1 Geh gehen _",
        "2-3 zum _ _",
        "2 zu zu _",
        "3 dem der _",
        "3.1 leer leer _",
        "4 Zoo Zoo Gloss=zoo|SpaceAfter=No",
        "5 ! ! _",
    )
    assert read(words).forms == ["Geh", "zu", "dem", "Zoo", "!"]
    assert read(words).text == "Geh zum Zoo!"
    assert read(f"# text = Geh  zum Zoo !\n{words}").text == "Geh  zum Zoo !"


def test_a_missing_form_is_the_lemma_unless_all_are_missing():
    assert read(rows("1 _ dog _", "2 barks bark _")).forms == ["dog", "barks"]
    bare = read(rows("1 _ dog _", "2 _ bark _"))
    assert (bare.forms, bare.text) == (None, None)


@pytest.mark.parametrize(
    ("forms", "text", "tokens"),
    [
        ("dogs bark .", "Dogs bark.", "1:Dogs 2:bark+ 3:."),
        ("a owl", "An owl", "1:An 2:owl"),
        ("( zu dem ) Zoo", "(zum) Zoo", "1:(+ 2-3:zum+ 2:zu 3:dem 4:) 5:Zoo"),
        ("in dem zu der", "Im zur", "1-2:Im 1:in 2:dem 3-4:zur 3:zu 4:der"),
        ("i do n't", "I don't", "1:I 2:do+ 3:n't"),
        ("one", "quite another text", "1:one"),
    ],
)
def test_forms_are_written_as_the_text_spells_them(forms, text, tokens):
    lines = [line.split("\t") for line in written(forms.split(), text).splitlines()[2:-1]]
    assert " ".join(f"{c[0]}:{c[1]}{'+' * (c[9] != '_')}" for c in lines) == tokens


def test_the_rows_always_give_back_the_text_comment():
    draw = random.Random(1)
    for _ in range(500):
        forms = ["".join(draw.choices("abİß. \t", k=draw.randint(1, 3))) for _ in range(4)] + ["x"]
        text = "".join(draw.choice([f, f.upper(), "c"]) + draw.choice(["", " "]) for f in forms)
        _, comment, words = written(forms, text).split("\n", 2)
        assert f"# text = {read(words).text}" == comment
        assert len(read(words).forms) == len(forms)

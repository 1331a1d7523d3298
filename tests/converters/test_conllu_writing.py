"""CoNLL-U stays valid whatever strings a tree holds."""

import unicodedata

import conllu
import pytest
from hypothesis import given
from hypothesis import strategies as st
from packedfmt.converters import conllu as reader
from packedfmt.converters.conllu.writing import SentenceIds, format_tree

from packedfmt import PackedError
from packedfmt.structures.graph import Edge, Graph
from packedfmt.structures.treebanks import Passage

AWKWARD = st.one_of(
    st.sampled_from(["", "_", "root", "upos", "a  b", "# sent_id = x"]),
    st.text("aB_|=,:# \t\n\r\0\x1b\x85\xa0\u2028\u0338\u0301\ud800", max_size=5),
)


def test_columns():
    tree = Graph(
        id=None,
        lines=[1, 2, 3],
        heads=[-1, 0, 0],
        relations=["", "nsubj", "root"],
        predicates=["want", "New\tYork", None],
        features=[
            (("upos", "VERB"), ("NumType", "Ord"), ("Number", "Sing")),
            (("Case", "Nom"), ("Case", "Dat,Acc"), ("upos", "PROPN")),
            (),
        ],
        extra_edges=[Edge(2, "nsubj", 1), Edge(2, "nsubj", 1), Edge(1, "self", 1)],
    )
    assert format_tree(tree, "s1", [("rule", "f('a  \u202eb')")]).split("\n") == [
        "# sent_id = s1",
        "# text = want New York _",
        "# rule = f('a  \\x202e\\b')",
        "1\twant\twant\tVERB\t_\tNumber=Sing|NumType=Ord\t0\troot\t0:root\t_",
        "2\tNew York\tNew York\tPROPN\t_\tCase=Acc,Dat,Nom\t1\tnsubj\t1:nsubj|3:nsubj\t_",
        "3\t_\t_\tX\t_\t_\t1\tdep\t1:dep\t_",
        "",
        "",
    ]


@given(st.data())
def test_both_readers_get_the_tree_back(data):
    def three(strategy):
        return [data.draw(strategy) for _ in range(3)]

    tree = Graph(
        id=None,
        lines=[1, 2, 3],
        heads=[1, -1, 0],
        relations=three(AWKWARD),
        predicates=three(st.none() | AWKWARD),
        features=three(st.lists(st.tuples(AWKWARD, AWKWARD), max_size=3).map(tuple)),
        extra_edges=[Edge(1, data.draw(AWKWARD), 2)],
    )
    name = SentenceIds().unique(data.draw(AWKWARD))
    text = format_tree(tree, name, [("rule", data.draw(AWKWARD))])
    assert len(text.encode().decode().splitlines()) == 7
    assert unicodedata.is_normalized("NFC", text)
    passage = Passage(1, text.removesuffix("\n\n"))
    (theirs,) = conllu.parse(text)
    if all(word["lemma"] == "_" for word in theirs):
        # Such a tree cannot be told from that of a treebank without its text.
        with pytest.raises(PackedError, match="has no words"):
            reader.parse(passage, enhanced=True)
        assert [word["head"] - 1 for word in theirs] == tree.heads
        return
    ours = reader.parse(passage, enhanced=True)
    assert ours.id == theirs.metadata["sent_id"] == name
    assert ours.heads == [word["head"] - 1 for word in theirs] == tree.heads
    assert ours.predicates == [word["lemma"] for word in theirs]
    assert [word["deprel"] == "root" for word in theirs] == [False, True, False]
    assert [(edge.head, edge.dependent) for edge in ours.extra_edges] == [(1, 2)]


def test_ids_never_repeat():
    ids = SentenceIds()
    given = [ids.unique(name) for name in ["a", "a-2", "a", "a", "a-3", "", " "]]
    assert given == ["a", "a-2", "a-3", "a-4", "a-3-2", "_", "_-2"]

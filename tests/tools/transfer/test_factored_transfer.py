"""`lookup` and `translate` on rules with factored features or merged values."""

from places import ROOT

FOLDER = ROOT / "examples"
SOURCE = FOLDER / "de.conllu"
INDUCE = "induce", SOURCE, FOLDER / "en.conllu", "--align", FOLDER / "de-en.align"


def test_factoring_changes_no_translation(cli, tmp_path):
    cli(*INDUCE, "-o", tmp_path / "plain.packed")
    cli(*INDUCE, "--factor", "Number,Tense,upos", "-o", tmp_path / "factored.pl")
    plain = cli("translate", tmp_path / "plain.packed", SOURCE).stdout
    assert b"Number=Plur" in plain
    assert cli("translate", tmp_path / "factored.pl", SOURCE).stdout == plain


def test_sentences_are_merged_as_the_rules_were(cli, tmp_path):
    rules, dual = tmp_path / "merged.packed", tmp_path / "dual.conllu"
    cli(*INDUCE, "--merge-values", FOLDER / "features/clusters.tsv", "-o", rules)
    dual.write_text("1\tHunde\tHund\tNOUN\t_\tNumber=Dual\t0\troot\t_\t_\n")
    assert b"dog),upos(n(0),'NOUN'),'Number'(n(0),'Dual,Plur')" in cli("lookup", rules, dual).stdout
    translated = cli("translate", rules, dual).stdout
    assert b"\tNumber=Dual,Plur\t" in translated
    assert b"feature_misfits" not in translated
    assert b"--merge-values" in cli("lookup", rules, dual, "-o", tmp_path / "part.lemma").stderr
    assert not cli("lookup", rules, dual, "-o", tmp_path / "part.pl").stderr
    assert cli("lookup", tmp_path / "part.pl", dual).stdout == cli("lookup", rules, dual).stdout

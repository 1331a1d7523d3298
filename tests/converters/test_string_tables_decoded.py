"""A table and its conversion translate alike in the real Moses and cdec, where both are built."""

import subprocess
import warnings

import pytest

import packedfmt
from packedfmt import commands
from programs import unpackaged_program

pytestmark = pytest.mark.slow

AWKWARD = """\
[X][X] &#124; [X][X] [X] ||| [X][X] &#91;1&#93; [X][X] [X] ||| .5 1e-05 ||| 0-2 2-0
&#91;b&#93; [X] ||| &lt;s&gt; &#124;&#124;&#124; [X] ||| 0.25 1 |||
&#91;b&#93; [X] ||| never [X] ||| 1 0 |||
&apos;s [X] ||| -lsb- &amp; [X] ||| 2.718 1 |||
"""
GLUE = """\
<s> [X] ||| <s> [S] ||| 1 |||
[X][S] </s> [X] ||| [X][S] </s> [S] ||| 1 ||| 0-0
[X][S] [X][X] [X] ||| [X][S] [X][X] [S] ||| 1 ||| 0-0 1-1
"""


def best(command, folder, sentence):
    """The translation and its score."""
    text = f"{sentence}\n".encode()
    subprocess.run(command, input=text, capture_output=True, cwd=folder, timeout=200, check=True)
    fields = (folder / "best").read_text("utf-8").partition("\n")[0].split("|||")
    return fields[1].strip(), float(fields[-1])


def by_cdec(folder, columns, sentence):
    (folder / "weights").write_text("".join(f"PhraseModel_{n} -1\n" for n in range(columns)))
    decode = '"$0" -f scfg -g rules.scfg -w weights -k 1 > best'
    return best(["sh", "-c", decode, unpackaged_program("cdec")], folder, sentence)


def by_moses(folder, columns, sentence):
    (folder / "glue").write_text(GLUE)
    memory = "PhraseDictionaryMemory input-factor=0 output-factor=0 table-limit=0"
    (folder / "moses.ini").write_text(
        "[search-algorithm]\n3\n[non-terminals]\nX\n[input-factors]\n0\n"
        "[mapping]\n0 T 0\n1 T 1\n[max-chart-span]\n20\n1000\n[feature]\nUnknownWordPenalty\n"
        f"{memory} name=Rules num-features={columns} path=rules.moses\n"
        f"{memory} name=Glue num-features=1 path=glue\n"
        f"[weight]\nUnknownWordPenalty0= 1\nRules={' 1' * columns}\nGlue= 1\n"
    )
    command = [unpackaged_program("moses2"), "-f", "moses.ini", "-n-best-list", "best", "1"]
    return best(command, folder, sentence)


def translations(table, folder, sentence):
    with warnings.catch_warnings(action="ignore"):
        for name in ("rules.moses", "rules.scfg"):
            commands.convert(table, folder / name)
    with packedfmt.open(folder / "rules.scfg") as rules:
        columns = len(rules.header.description.score_columns)
    return by_moses(folder, columns, sentence), by_cdec(folder, columns, sentence)


def test_awkward_words_and_numbers(tmp_path):
    (tmp_path / "table").write_text(AWKWARD)
    moses, cdec = translations(tmp_path / "table", tmp_path, "&#91;b&#93; &#124; &apos;s")
    assert moses[0] == "-lsb- &amp; &#91;1&#93; &lt;s&gt; &#124;&#124;&#124;"
    assert cdec == (moses[0].replace("-", "&#45;"), pytest.approx(moses[1], abs=1e-3))


@pytest.mark.parametrize(
    ("name", "sentence"),
    [
        ("moses/en-fr.rule-table", "i do not have"),
        ("moses/model5.rule-table", "pass sitzung"),
        ("cdec-joshua/cdec-de-en-0.scfg.xz", "haus europas"),
        ("cdec-joshua/thrax-hi-en.scfg.xz", "अनुसार में"),
    ],
)
def test_real_tables(shared, tmp_path, name, sentence):
    moses, cdec = translations(shared / "data" / name, tmp_path, sentence)
    assert cdec == (moses[0], pytest.approx(moses[1], abs=1e-3))

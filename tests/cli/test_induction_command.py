"""`packedfmt induce`."""

import doctest
import shutil

import pytest

import packedfmt
from packedfmt.induction import Options, induce
from places import ROOT
from tests.tools.induction.test_induction import EXAMPLES


def test_the_command(cli, tmp_path):
    source, target, links = EXAMPLES
    out = tmp_path / "rules.packed"
    flags = "--enhanced", "--optional-unaligned", "--punctuation", "", "--obligatory", "det, obj"
    cli("induce", source, target, "--align", "-", "-o", out, *flags, stdin=links.read_bytes())
    options = Options(
        enhanced=True, optional_unaligned=True, punctuation=[], obligatory=["det", "obj"]
    )
    with packedfmt.open(out) as packs:
        assert list(packs) == list(induce(*EXAMPLES, options=options))


def test_the_command_refuses_bad_input(cli, tmp_path):
    source, target, _ = EXAMPLES
    out = tmp_path / "rules.packed"
    done = cli("induce", source, target, "--align", "-", "-o", out, stdin=b"0-0\n", code=1)
    assert b"has 12 sentences and <stdin> has 1 line" in done.stderr
    cli("induce", source, "-", "--align", "-", "-o", out, code=2)
    assert not list(tmp_path.iterdir())


def test_the_manuals_example(monkeypatch, tmp_path):
    root = EXAMPLES[0].parent.parent
    shutil.copytree(root / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    failed, attempted = doctest.testfile(
        str(root / "docs/tools/induction.md"), module_relative=False
    )
    assert (failed, attempted > 0) == (0, True)


@pytest.mark.parametrize("options", [[], ["--factor", "Number"]])
def test_the_packs_before_a_fault_reach_standard_output(cli, tmp_path, options):
    examples = ROOT / "examples"
    trees = examples / "de.conllu", examples / "en.conllu"
    lines = (examples / "de-en.align").read_text().splitlines()
    lines[7] += " 99-99"
    (tmp_path / "bad.align").write_text("\n".join(lines))
    whole = cli("induce", *trees, "--align", examples / "de-en.align", "-o", "-", *options).stdout
    cut = cli("induce", *trees, "--align", tmp_path / "bad.align", "-o", "-", *options, code=1)
    assert cut.stdout == whole[: whole.index(b"packed_rule(s8,")]

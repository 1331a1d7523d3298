import pytest
from packedfmt.converters.mrs import decode, encode

from packedfmt import commands
from places import ROOT

pytest.importorskip("delphin")

CONFIG, JA, EN = (ROOT / "examples/mrs" / name for name in ("config.tdl", "ja.mrs", "en.mrs"))


@pytest.mark.parametrize(
    ("options", "counts"),
    [
        ({}, [2, 1]),
        ({"fan_out": 1}, [1, 1]),
        ({"lm": EN}, [2, 1]),
        ({"lm": EN, "drop_untranslated": True, "best": 1, "limit": 50}, [1, 0]),
    ],
)
def test_the_function_gives_what_the_command_prints(cli, options, counts):
    flags = [f"--{k.replace('_', '-')}{'' if v is True else f'={v}'}" for k, v in options.items()]
    printed = cli("rewrite", CONFIG, JA, *flags).stdout.decode().splitlines()
    answers = list(commands.rewrite(CONFIG, JA, **options))
    assert [len(answer.results) for answer in answers] == counts
    lines = []
    for answer in answers:
        lines.append(f"# {answer.number} results {len(answer.results)}")
        lines += [encode(result.mrs) for result in answer.results]
    assert lines == printed
    mrss = [result.mrs for answer in answers for result in answer.results]
    assert mrss == [decode(line) for line in printed if not line.startswith("#")]


def test_results_are_ranked_and_dropped_as_objects(capfd):
    told, sighed = commands.rewrite(CONFIG, JA, lm=EN, drop_untranslated=True)
    lie, falsehood = told.results
    assert (lie.trace[-1], falsehood.trace[-1]) == ("uso_lie", "uso_falsehood")
    assert lie.perplexity < falsehood.perplexity
    assert (told.dropped, sighed.dropped, sighed.results) == (0, 1, [])
    assert capfd.readouterr() == ("", "")


def test_a_bad_input_has_the_commands_message_and_spoils_no_other(cli, tmp_path):
    path = tmp_path / "in.mrs"
    path.write_text("[ TOP: h1 TOP: h2 ]\n[ RELS: < [ _kodomo_n_rel LBL: h1 ARG0: x2 ] > ]\n")
    bad, good = commands.rewrite(CONFIG, path)
    assert (bad.results, bad.error.code, bad.error.line) == ([], "bad-mrs", 1)
    assert (good.error, good.results[0].trace) == (None, ("kodomo_child",))
    assert cli("rewrite", CONFIG, path, code=1).stderr.decode() == f"packedfmt: {bad.error}\n"


@pytest.mark.parametrize("options", [{"best": 0}, {"fan_out": 0}, {"limit": -1}, {"lm": "-"}])
def test_bad_usage_is_refused_at_the_call(options):
    with pytest.raises(commands.UsageError):
        commands.rewrite(CONFIG, "-", **options)

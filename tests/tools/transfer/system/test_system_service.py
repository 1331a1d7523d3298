"""A served system translates as its folder does."""

import shutil
import tempfile
import threading
from concurrent.futures import ThreadPoolExecutor

import grpc
import pytest

import packedfmt
from packedfmt import PackedError, commands
from packedfmt._base.cancellation import check_cancelled
from packedfmt._base.errors import UsageError
from packedfmt.core.service.methods import ERROR_KEY
from packedfmt.structures.treebanks import named_graphs, open_trees
from packedfmt.tools.transfer.system import serving
from packedfmt.tools.transfer.system.folder import WEIGHTS, check_system, publish_system
from packedfmt.tools.transfer.system.messages import (
    METHODS,
    sentence_to_message,
    translation_from_message,
)
from packedfmt.tools.transfer.system.remote import RemoteTranslator
from packedfmt.tools.transfer.system.translator import TranslationOptions, Translator
from packedfmt.v1 import system_pb2 as pb
from places import ROOT
from serving import certificate
from waiting import PATIENCE, eventually

Code = grpc.StatusCode
DE, EN, LINKS = (ROOT / "examples" / name for name in ("de.conllu", "en.conllu", "de-en.align"))
with open_trees(DE) as trees:
    GRAPHS = [graph for _, graph in named_graphs(trees, False, False, True)]
SENTENCES = list(map(sentence_to_message, GRAPHS))


@pytest.fixture(scope="module")
def system(tmp_path_factory):
    path = tmp_path_factory.mktemp("served") / "system"
    commands.train(DE, EN, path, align=LINKS)
    return path


@pytest.fixture(scope="module")
def server(system):
    with commands.serve(system, port=0) as server:
        yield server


@pytest.fixture
def call(server):
    """Calls `Translate` as a client with default settings does."""
    method = METHODS["Translate"]
    with grpc.insecure_channel(server.target, [("grpc.enable_http_proxy", 0)]) as channel:
        coders = method.request.SerializeToString, method.response.FromString
        stub = channel.unary_stream(method.path, *coders)
        yield lambda **fields: stub(pb.TranslateRequest(**fields), timeout=PATIENCE)


@pytest.fixture
def output(tmp_path):
    def translate(rules, sentences=DE, **options):
        summary = commands.translate(rules, sentences, tmp_path / "out", force=True, **options)
        return (tmp_path / "out").read_bytes(), summary, summary.bleu

    return translate


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"text": True, "reference": EN},
        {"text": True, "nbest": 5},
        {"nbest": 4, "beam": 2},
        {"brief": True},
    ],
    ids=str,
)
def test_the_output_is_that_of_the_folder(system, server, output, options):
    assert output(server.address, **options) == output(system, **options)


def test_weights_hold_for_one_call(system, server, output, tmp_path):
    with Translator(system) as translator:
        (tmp_path / "w").write_text("".join(f"{name} -0.3\n" for name in translator.weights))
    changed = output(server.address, weights=tmp_path / "w")
    assert changed == output(system, weights=tmp_path / "w")
    assert changed != output(server.address) == output(system)


def test_unknown_and_skipped_sentences_keep_their_places(system, server, output, tmp_path):
    bad = "1\tx\tx\tX\t_\t_\t7\troot\t_\t_\n\n"
    unknown = "1\tQuarks\t_\tX\t_\t_\t0\troot\t_\t_\n2\t😀\t😀\tX\t_\t_\t1\tnew\t_\t_\n\n"
    (tmp_path / "in.conllu").write_text(bad + unknown + bad, "utf-8")
    with pytest.warns(UserWarning, match="skip"):
        ours, theirs = (
            output(rules, tmp_path / "in.conllu", skip_bad=True)
            for rules in (system, server.address)
        )
    assert ours == theirs
    assert "😀" in ours[0].decode()


def test_the_archive_is_served_too(system, server):
    with packedfmt.open(server.address) as served, packedfmt.open(system / "rules.zarr") as own:
        assert list(served) == list(own)


def test_each_kind_of_server_refuses_what_is_for_the_other(system, server, output, tmp_path):
    with (
        commands.serve(system / "rules.zarr", port=0) as bare,
        pytest.raises(UsageError, match=f"{bare.address} is a bare rule set.*--text needs"),
    ):
        output(bare.address, text=True)
    with pytest.raises(UsageError, match="for a rule set"):
        output(server.address, allow_silent=True)
    with pytest.raises(UsageError, match="is a system"):
        commands.tune(server.address, DE, tmp_path / "w", reference=EN)
    with pytest.raises(PackedError, match=f"{server.address}: nbest is 1,001.*server-limit"):
        output(server.address, nbest=1001)


def test_tls_and_the_token(system, output, tmp_path, monkeypatch):
    cert, key = certificate(tmp_path)
    monkeypatch.setenv("PACKEDFMT_CA_FILE", str(cert))
    monkeypatch.setenv("PACKEDFMT_TOKEN", "secret")
    with commands.serve(system, port=0, cert=cert, key=key) as guarded:
        assert output(guarded.address, text=True) == output(system, text=True)
        trust = grpc.ssl_channel_credentials(cert.read_bytes())
        with grpc.secure_channel(guarded.target, trust, [("grpc.enable_http_proxy", 0)]) as channel:
            for method in METHODS.values():
                responses = channel.unary_stream(method.path)(b"", timeout=PATIENCE)
                assert refusal(responses) == (Code.UNAUTHENTICATED, "bad-token")


def refusal(responses):
    with pytest.raises(grpc.RpcError) as caught:
        list(responses)
    return caught.value.code(), dict(caught.value.trailing_metadata())[ERROR_KEY]


def test_bad_requests_are_refused_by_name(system, call, monkeypatch):
    bad, limit = (Code.INVALID_ARGUMENT, "bad-request"), (Code.RESOURCE_EXHAUSTED, "server-limit")

    def tree(*heads, **fields):
        return refusal(call(sentences=[{"words": [{"head": head} for head in heads], **fields}]))

    with Translator(system) as translator:
        name, *_ = translator.weights
    assert tree() == tree(-1, 2) == tree(-1, forms=["a", "b"]) == bad
    assert tree(-1, 2, 1) == (Code.INVALID_ARGUMENT, "head-cycle")
    assert tree(-1, *[0] * 2000) == refusal(call(beam=1001)) == limit
    assert refusal(call(sentences=[{"words": [{"head": -1, "lemma": "x" * 5000}]}])) == limit
    assert tree(-1, forms=["x" * 5000]) == limit
    long = {"words": [{"head": head} for head in range(-1, 20)]}
    assert refusal(call(sentences=[long], nbest=1000)) == limit
    assert refusal(call(weights=[{"name": "no such"}])) == bad
    assert refusal(call(weights=[{"name": name}] * 2)) == bad
    assert refusal(call(weights=[{"name": name, "value": float("nan")}])) == bad
    assert refusal(call(fingerprint="x")) == (Code.FAILED_PRECONDITION, "set-changed")
    monkeypatch.setattr(serving, "_TRANSLATION_BYTES", 10)
    assert tree(-1) == limit


def test_a_long_list_comes_in_several_responses(system, server, call, output, monkeypatch):
    monkeypatch.setattr(serving, "PARCEL_BYTES", 1)
    responses = list(call(sentences=SENTENCES, nbest=3))
    assert len(responses) > len(SENTENCES)
    assert [r.sentence for r in responses if r.finished] == list(range(len(SENTENCES)))
    assert output(server.address, nbest=3) == output(system, nbest=3)


def test_a_translation_may_be_long_but_must_fit_its_sentence():
    tree = {"words": [{"head": head} for head in range(-1, 9000)], "text": "long"}
    found = translation_from_message(pb.ScoredTranslation(tree=tree), GRAPHS[0])
    assert len(found.tree.heads) == 9001
    for fields in {}, {"tree": tree, "rules": [{"node": len(GRAPHS[0].heads)}]}:
        with pytest.raises(PackedError, match="malformed"):
            translation_from_message(pb.ScoredTranslation(**fields), GRAPHS[0])


def test_the_text_is_the_same_without_trees(call):
    whole, bare = (
        [best for r in call(sentences=SENTENCES, **asked) for best in r.translations]
        for asked in ({"with_rules": True}, {"with_rules": True, "without_trees": True})
    )
    assert [(t.tree.text, t.score) for t in whole] == [(t.tree.text, t.score) for t in bare]
    assert any(t.rules for t in whole)
    assert not any(t.rules for t in bare)


def test_callers_at_once_get_what_one_alone_gets(call):
    def ask(_):
        return list(call(sentences=SENTENCES, nbest=2, with_rules=True))

    with ThreadPoolExecutor(5) as threads:
        assert list(threads.map(ask, range(5))) == [ask(0)] * 5


def test_a_slow_sentence_holds_up_nobody_and_stops_when_cancelled(server, call, monkeypatch):
    begun, ended, real = threading.Event(), threading.Event(), Translator.translate

    def translate(self, sentences, options):
        if options.nbest != 7:
            return real(self, sentences, options)
        begun.set()
        try:
            while not ended.wait(0.01):
                check_cancelled()
        finally:
            ended.set()

    monkeypatch.setattr(Translator, "translate", translate)
    slow = call(sentences=SENTENCES, nbest=7)
    assert begun.wait(PATIENCE)
    assert len(list(call(sentences=SENTENCES))) == len(SENTENCES)
    slow.cancel()
    assert ended.wait(PATIENCE)
    eventually(lambda: not server.active_calls)


def test_a_client_resumes_with_the_same_system_and_no_other(system, tmp_path, port):
    options = TranslationOptions(with_rules=False)
    with publish_system(tmp_path / "other", check_system(system).training, force=False) as other:
        shutil.copytree(system, other, dirs_exist_ok=True, ignore=lambda *_: ["system.json"])
        (other / WEIGHTS).write_text(f"# Changed.\n{(system / WEIGHTS).read_text()}")

    def texts(found):
        return [best.tree.text for best, *_ in found]

    with commands.serve(system, port=port) as first, packedfmt.open(first.address) as rules:
        remote = RemoteTranslator.of(rules)
        answers = remote.translate(GRAPHS * 4, options)
        found = [next(answers)]
        first.stop()
        with commands.serve(system, port=port), Translator(system) as local:
            assert texts([*found, *answers]) == texts(local.translate(GRAPHS, options)) * 4
        with (
            commands.serve(tmp_path / "other", port=port),
            pytest.raises(PackedError, match="another system"),
        ):
            list(remote.translate(GRAPHS, options))


def test_the_server_has_its_own_copy_and_leaves_nothing(system, output, tmp_path, monkeypatch):
    (tmp_path / "tmp").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "tmp"))
    copy = shutil.copytree(system, tmp_path / "system")
    with commands.serve(copy, port=0) as started:
        for file in copy.rglob("*"):
            if file.is_file() and file.name != "system.json":
                file.write_bytes(b"")
        assert output(started.address) == output(system)
    assert not any((tmp_path / "tmp").iterdir())
    with pytest.raises(PackedError, match="damaged"):
        commands.serve(copy, port=0)


def test_a_refused_sentence_is_named_by_its_id(server, output, tmp_path):
    word = "# sent_id = {}\n1\t{}\t_\tX\t_\t_\t0\troot\t_\t_\n\n"
    (tmp_path / "in.conllu").write_text(word.format("short", "x") + word.format("long", "x" * 5000))
    with pytest.raises(PackedError, match=rf"^{server.address}: sentence 'long': a word has"):
        output(server.address, tmp_path / "in.conllu")

import shutil
import sys
import traceback
import zipfile
from dataclasses import replace

import pytest

import packedfmt
from packedfmt import PackedError
from packedfmt.core.archive.pack_index.root import ROOT as INDEX_ROOT
from web import Web

FORMS = ["r.zarr", "r.zip", "r.packed", "r é.pl.gz"]


@pytest.fixture(scope="module")
def root(tmp_path_factory, packs):
    root = tmp_path_factory.mktemp("served")
    for name in FORMS:
        packedfmt.write(root / name, packs[:20])
    packedfmt.write(root / "big-r.zarr", packs, workers=1)
    with packedfmt.open(root / "big-r.zarr") as big:
        packedfmt.write(root / "big-r.zip", big)
    shutil.copytree(root / "r.zarr", root / "plain")
    return root


@pytest.fixture
def web(root):
    with Web(root) as server:
        yield server


@pytest.fixture(scope="module")
def s3(root, only_loopback):
    import boto3
    from moto.server import ThreadedMotoServer

    server = ThreadedMotoServer("127.0.0.1", 0, verbose=False)
    server.start()
    endpoint = f"http://127.0.0.1:{server.get_host_and_port()[1]}"
    only_loopback.setenv("AWS_ENDPOINT_URL", endpoint)
    client = boto3.client("s3", endpoint_url=endpoint, region_name="us-east-1")
    client.create_bucket(Bucket="rules")
    for file in root.rglob("*"):
        if file.is_file() and not (key := str(file.relative_to(root))).startswith("big"):
            client.put_object(Bucket="rules", Key=key, Body=file.read_bytes())
    yield client
    client.close()
    server.stop()


def check(url, packs):
    with packedfmt.open(url) as rules:
        assert rules.verify() == 20
        assert list(rules) == packs[:20]
        assert rules[packs[7].id] == packs[7]


def error_of(url, **options):
    with pytest.raises(PackedError) as caught, packedfmt.open(url, **options) as rules:
        list(rules)
    return caught.value


@pytest.mark.parametrize("mode", [None, "no-range", "redirect", "capped", "drop-once"])
@pytest.mark.parametrize("name", [*FORMS, "plain", "plain/"])
def test_every_form_is_read_with_a_signed_url(web, packs, name, mode):
    web.mode, web.query = mode, "sig=a%2Fb%3D%7E+c&x=1"
    check(f"{web.url}/{name}?{web.query}", packs)


@pytest.mark.parametrize(("name", "requests"), [("big-r.zarr", 13), ("big-r.zip", 22)])
def test_one_pack_fetches_only_its_chunks(web, root, packs, name, requests):
    stored = sum(f.stat().st_size for f in (root / name, *(root / name).rglob("*")) if f.is_file())
    with packedfmt.open(f"{web.url}/{name}") as rules:
        assert rules[2500] == packs[2500]
        assert len(web.sent) <= requests
        assert sum(web.sent) < stored / 4
        assert list(rules.ids()) == [pack.id for pack in packs]


@pytest.mark.parametrize(
    ("mode", "code"),
    [
        (403, "access-denied"),
        (404, "not-found"),
        (500, "unavailable"),
        ("drop", "unavailable"),
        ("silent", "timed-out"),
        ("loop", "server-error"),
        ("shifted", "server-error"),
    ],
)
@pytest.mark.parametrize("name", ["r.zarr", "r.packed"])
def test_a_failure_is_named_without_secrets(web, name, mode, code):
    web.mode, web.query = mode, "sig=s3cret"
    url = f"{web.url.replace('//', '//me:s3cret@')}/{name}?{web.query}"
    error = error_of(url, timeout=0.2 if mode == "silent" else 30)
    assert (error.code, error.path) == (code, f"{web.url}/{name}")
    assert "s3cret" not in "".join(traceback.format_exception(error))


@pytest.mark.parametrize("mode", [500, "drop"])
@pytest.mark.parametrize("name", FORMS[:3])
@pytest.mark.slow
def test_a_later_failure_is_not_damage_and_does_not_last(web, packs, name, mode):
    with packedfmt.open(f"{web.url}/{name}") as rules:
        next(iter(rules))
        web.mode = mode
        with pytest.raises(PackedError, match=r"\[unavailable\]"):
            rules.verify()
        web.mode = None
        assert list(rules) == packs[:20]


def test_a_download_that_could_end_anywhere_is_refused(web):
    web.mode = "no-length"
    assert "states no length" in str(error_of(f"{web.url}/r é.pl.gz", format="prolog"))


@pytest.mark.parametrize("name", ["r.zip", "r.packed"])
def test_a_replaced_file_is_noticed(tmp_path, packs, name):
    packedfmt.write(tmp_path / name, packs[:3])
    with Web(tmp_path) as web, packedfmt.open(f"{web.url}/{name}") as rules:
        next(iter(rules))
        packedfmt.write(tmp_path / name, packs[3:6], force=True)
        with pytest.raises(PackedError, match=r"\[set-changed\]"):
            list(rules)


@pytest.mark.parametrize("name", [*FORMS, "plain"])
@pytest.mark.slow
def test_s3(s3, packs, name):
    check(f"s3://rules/{name}", packs)


@pytest.mark.parametrize("name", ["indexed.zarr", "indexed.zip"])
@pytest.mark.slow
def test_s3_with_a_pack_index(s3, packs, tmp_path, monkeypatch, name):
    from packedfmt.core.urls.s3 import S3Fetcher

    many = [replace(packs[0], id=f"{n * 7919**9 % 10**30:x}") for n in range(30_000)]
    packedfmt.write(tmp_path / name, many, workers=1)
    top = zipfile.Path(tmp_path / name) if name.endswith(".zip") else tmp_path / name
    assert (top / INDEX_ROOT).exists()
    for file in tmp_path.rglob("*"):
        if file.is_file():
            s3.upload_file(str(file), "rules", str(file.relative_to(tmp_path)))
    with packedfmt.open(tmp_path / name) as local:
        skip = local.count() - 3
        last = list(local.rules(skip=skip))
    asked, fetch = [], S3Fetcher.fetch
    monkeypatch.setattr(S3Fetcher, "fetch", lambda *args: asked.append(fetch(*args)) or asked[-1])
    with packedfmt.open(f"s3://rules/{name}") as rules:
        assert rules[many[-5].id] == many[-5]
        assert list(rules.rules(skip=skip)) == last
        # Without the index, the ids alone would be most of the archive.
        stored = sum(f.stat().st_size for f in tmp_path.rglob("*") if f.is_file())
        assert sum(map(len, asked)) < stored / 3
        assert rules.verify() == len(many)


@pytest.mark.parametrize("path", ["rules", "rules/folder"])
@pytest.mark.slow
def test_s3_folder_that_is_no_archive(s3, path):
    s3.put_object(Bucket="rules", Key="folder/notes", Body=b"x")
    assert error_of(f"s3://{path}").code == "not-packedfmt"


@pytest.mark.slow
def test_s3_presigned(s3, packs):
    check(s3.generate_presigned_url("get_object", {"Bucket": "rules", "Key": "r.zip"}), packs)


@pytest.mark.parametrize("path", ["rules/none.zarr", "rules/none.zip", "nobucket/r.zip"])
@pytest.mark.slow
def test_s3_missing(s3, path):
    assert error_of(f"s3://{path}").code == "not-found"


@pytest.mark.parametrize(("mode", "code"), [(403, "access-denied"), ("silent", "timed-out")])
@pytest.mark.slow
def test_s3_failures(web, monkeypatch, mode, code):
    monkeypatch.setenv("AWS_ENDPOINT_URL", web.url)
    web.mode = mode
    assert error_of("s3://rules/r.zarr", timeout=0.2 if mode == "silent" else 30).code == code


@pytest.mark.parametrize("name", FORMS)
def test_another_file_system(root, packs, name):
    check(f"file://{root}/{name}", packs)


def test_a_missing_extra_is_named(web, monkeypatch):
    monkeypatch.setenv("AWS_ENDPOINT_URL", web.url)
    for module in ("fsspec", "packedfmt.core.urls.http"):
        monkeypatch.setitem(sys.modules, module, None)
    assert "pip install '.[http]'" in str(error_of(f"{web.url}/r.zip"))
    assert "pip install '.[s3]'" in str(error_of("s3://rules/r.zip"))


def test_the_command_reads_a_url_but_writes_to_none(cli, web, root, tmp_path):
    done = cli("unpack", f"{web.url}/r.zip")
    assert (done.stdout, done.stderr) == (cli("unpack", root / "r.zip").stdout, b"")
    done = cli("convert", root / "r.zip", "-o", f"{web.url}/o.zarr", code=1, cwd=tmp_path)
    assert b"read but not written" in done.stderr
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("command", ["convert", "unpack"])
def test_an_output_url_is_refused_without_its_secret(cli, root, command):
    said = cli(command, root / "r.zip", "-o", "http://127.0.0.1/o?secret", code=1).stderr
    assert b"read but not written" in said
    assert b"secret" not in said

"""Web servers and S3 as they behave: busy, dropping connections, and labelling files."""

import gzip
import random
import shutil
import socket
import time
import traceback
import zlib
from contextlib import closing
from types import SimpleNamespace

import pytest
import zstandard

import packedfmt
from packedfmt import PackedError
from packedfmt.core.archive.pack_index.root import ROOT as INDEX_ROOT
from packedfmt.core.sets.addresses import Access, label_of
from packedfmt.core.urls import retries
from packedfmt.core.urls.http import HttpFetcher
from web import Web

FORMS = ["r.zarr", "r.zip", "r.packed", "r.pl.gz"]
NOON, LATER = "Sun, 01 Mar 2020 12:00:00 GMT", "Sun, 01 Mar 2020 12:00:07 GMT"
S3 = pytest.param("s3", marks=pytest.mark.slow)
both = pytest.mark.parametrize("scheme", ["http", S3])


@pytest.fixture(scope="module")
def originals(tmp_path_factory, packs):
    folder = tmp_path_factory.mktemp("originals")
    for name in FORMS:
        packedfmt.write(folder / name, packs[:9])
    return folder


@pytest.fixture
def web(tmp_path, originals, monkeypatch):
    """It also plays S3, with the bucket `bucket`."""
    shutil.copytree(originals, tmp_path / "bucket")
    with Web(tmp_path) as server:
        monkeypatch.setenv("AWS_ENDPOINT_URL", server.url)
        server.folder = tmp_path / "bucket"
        server.at = {"http": f"{server.url}/bucket", "s3": "s3://bucket"}
        yield server


@pytest.fixture(autouse=True)
def pauses(monkeypatch):
    taken = []
    clock = SimpleNamespace(sleep=taken.append, monotonic=lambda: sum(taken), time=time.time)
    monkeypatch.setattr(retries, "time", clock)
    return taken


def read(url, **options):
    with packedfmt.open(url, **options) as rules:
        return list(rules)


def error_of(url, **options):
    with pytest.raises(PackedError) as caught:
        read(url, **options)
    assert "s3cret" not in "".join(traceback.format_exception(caught.value))
    return caught.value


def s3_error(status, code):
    return status, f"<Error><Code>{code}</Code><Message>s3cret</Message></Error>".encode()


def at_first(web, *faults):
    left = iter(faults)
    web.fault = lambda request: next(left, None)


def encode(web, label, compress, pattern="*"):
    files = [file for file in web.folder.rglob(pattern) if file.is_file()]
    for file in files:
        file.write_bytes(compress(file.read_bytes()))
    web.label = lambda request, headers: (
        headers | {"Content-Encoding": label} if web.root / request.path[1:] in files else headers
    )


@both
@pytest.mark.parametrize(
    "wait", ["7", LATER, "Sunday, 01-Mar-20 12:00:07 GMT", "Sun Mar  1 12:00:07 2020"]
)
def test_retry_after_is_waited_for(web, packs, pauses, scheme, wait):
    at_first(web, *[(429, b"", {"Retry-After": wait, "Date": NOON})] * 4)
    assert read(f"{web.at[scheme]}/r.zip") == packs[:9]
    assert pauses == [7] * 4


@pytest.mark.parametrize(("wait", "taken"), [("31", []), ("9" * 400, []), ("12", [12, 12])])
def test_no_wait_passes_the_timeout(web, pauses, wait, taken):
    web.fault = lambda request: (503, b"", {"Retry-After": wait})
    error = error_of(f"{web.at['http']}/r.packed", timeout=30)
    assert (error.code, pauses) == ("unavailable", taken)
    assert "HTTP 503, and asks for a wait" in error.cause


@both
@pytest.mark.parametrize("wait", ["0", "soon", "-4", NOON])
def test_a_busy_server_has_the_timeout_and_is_not_flooded(web, pauses, scheme, wait):
    web.fault = lambda request: (*s3_error(503, "SlowDown"), {"Retry-After": wait})
    assert error_of(f"{web.at[scheme]}/r.zarr", timeout=5).code == "unavailable"
    assert sum(pauses) == pytest.approx(5)
    assert len(web.asked) < 12


@both
@pytest.mark.parametrize("name", FORMS)
@pytest.mark.parametrize("fault", ["drop", s3_error(503, "SlowDown"), (502,)])
def test_every_request_may_fail_once(web, packs, scheme, name, fault):
    web.fault = lambda request: fault if len(web.asked) % 2 else None
    assert read(f"{web.at[scheme]}/{name}") == packs[:9]


@pytest.mark.parametrize("mode", [None, "no-range"])
@pytest.mark.parametrize(
    ("tags", "code"),
    [(['"a"'] * 3, None), (['"a"', '"b"'], "set-changed"), (['W/"a"'] * 3, "unavailable")],
)
def test_a_download_is_resumed_only_under_one_strong_tag(web, mode, tags, code):
    (web.folder / "f").write_bytes(data := random.Random(1).randbytes(2**23))
    at_first(web, "drop", "drop")
    web.mode, web.label = mode, lambda request, headers: {"ETag": tags[len(web.asked) - 1]}
    with closing(HttpFetcher(f"{web.at['http']}/f", Access(None, None, None))) as fetcher:
        if code:
            with pytest.raises(PackedError, match=code):
                list(fetcher.pieces())
        else:
            assert b"".join(fetcher.pieces()) == data
            assert "Range" in web.asked[1][1]


@pytest.mark.slow
def test_the_users_number_of_attempts_holds(web, monkeypatch):
    monkeypatch.setenv("AWS_MAX_ATTEMPTS", "2")
    web.fault = lambda request: s3_error(503, "SlowDown")
    assert "HTTP 503 (SlowDown) [unavailable]" in str(error_of("s3://bucket/r.zarr"))
    assert len(web.asked) == 2


@both
@pytest.mark.parametrize("name", FORMS)
@pytest.mark.parametrize(
    ("label", "compress"),
    [
        ("gzip", gzip.compress),
        ("GZIP, aws-chunked", gzip.compress),
        ("zstd", zstandard.compress),
        ("deflate, x-gzip", lambda data: gzip.compress(zlib.compress(data))),
        ("deflate", lambda data: zlib.compress(data, wbits=-15)),
        ("gzip", bytes),
        ("aws-chunked", bytes),
        ("", bytes),
    ],
)
def test_a_stored_encoding_is_undone(web, packs, scheme, name, label, compress):
    encode(web, label, compress)
    with packedfmt.open(f"{web.at[scheme]}/{name}") as rules:
        assert (list(rules), rules.verify()) == (packs[:9], 9)


@pytest.mark.parametrize("name", FORMS)
def test_brotli_is_undone(web, packs, name):
    encode(web, "br", pytest.importorskip("brotli").compress)
    assert read(f"{web.at['http']}/{name}") == packs[:9]


def test_a_part_may_lie_past_the_encoded_end(web):
    (web.folder / "f").write_bytes(bytes(5000) + b"end")
    encode(web, "gzip", gzip.compress, "f")
    with closing(HttpFetcher(web.at["http"], Access(None, None, None))) as fetcher:
        assert fetcher.fetch("f", 5000, 9) == b"end"


@pytest.mark.parametrize(("label", "pack"), [("gzip", gzip.compress), ("deflate", zlib.compress)])
def test_encoded_text_that_is_cut_short_is_refused(web, label, pack):
    encode(web, label, lambda data: pack(gzip.decompress(data))[:-4], "r.pl.gz")
    error = error_of(url := f"{web.at['http']}/r.pl.gz")
    assert (error.code, error.path) == ("truncated", url)


@pytest.mark.parametrize("name", FORMS[1:])
@pytest.mark.parametrize(
    ("before", "after", "changed"),
    [
        ({"ETag": '"a"'}, {"ETag": 'W/"a"'}, False),
        ({"ETag": 'W/"a"'}, {"ETag": 'W/"b"'}, True),
        ({"Last-Modified": NOON}, {"Last-Modified": LATER}, True),
        ({"Last-Modified": NOON}, {"Last-Modified": "Sun Mar  1 12:00:00 2020"}, False),
        ({"ETag": '"a"', "Last-Modified": NOON}, {"ETag": '"a"', "Last-Modified": LATER}, False),
        ({"ETag": '"a"', "Last-Modified": NOON}, {"Last-Modified": LATER}, True),
    ],
)
def test_versions_are_told_apart(web, packs, name, before, after, changed):
    web.label = lambda request, headers: dict(before if len(web.asked) == 1 else after)
    url = f"{web.at['http']}/{name}"
    assert error_of(url).code == "set-changed" if changed else read(url) == packs[:9]


def test_a_redirect_is_escaped_but_not_respelt(web, packs):
    web.folder.rename(web.root / "a bé")
    web.query = "sig=a%2Fb%7E+c%20d"
    raw = "/a bé/r.zip?sig=a%2Fb%7E+c d".encode().decode("latin-1")
    web.fault = lambda request: request.path == "/old" and (307, b"", {"Location": raw})
    assert read(f"{web.url}/old") == packs[:9]


def test_a_password_stays_with_its_server(web, tmp_path):
    with Web(tmp_path) as other:
        at_first(
            web,
            (302, b"", {"Location": f"{web.url}/next"}),
            (302, b"", {"Location": f"{other.url}/far?s3cret"}),
        )
        error = error_of(f"{web.url.replace('//', '//me:s3cret@')}/r", format="stream")
    assert ["Authorization" in h for _, h in web.asked + other.asked] == [True, True, False]
    assert f"HTTP 403, after a redirect to '127.0.0.1:{other.server_port}'" in error.cause


@both
@pytest.mark.parametrize("name", FORMS[:2])
@pytest.mark.parametrize(("status", "code"), [(400, "ExpiredToken"), (403, "InvalidAccessKeyId")])
def test_bad_credentials_are_named(web, scheme, name, status, code):
    at_first(web, s3_error(status, code), (400,))
    error = error_of(f"{web.at[scheme]}/{name}")
    assert f"HTTP {status} ({code}) [access-denied]" in str(error)


@both
def test_a_refused_connection_is_named(monkeypatch, scheme):
    with socket.socket() as unheard:
        unheard.bind(("127.0.0.1", 0))
        url = f"http://127.0.0.1:{unheard.getsockname()[1]}"
        monkeypatch.setenv("AWS_ENDPOINT_URL", url)
        assert "connection refused" in error_of(url if scheme == "http" else "s3://bucket/r").cause


@both
def test_an_absent_index_may_be_denied(web, packs, scheme):
    web.fault = lambda request: (
        not (web.root / request.path[1:]).exists() and s3_error(403, "AccessDenied")
    )
    with packedfmt.open(f"{web.at[scheme]}/r.zarr") as rules:
        assert (rules[packs[4].id], rules.verify()) == (packs[4], 9)
    assert any(path.endswith(INDEX_ROOT) for path, _ in web.asked)


@pytest.mark.parametrize(
    ("url", "label"),
    [
        (
            "https://cdn.example.org/gh/repo@v1/r.zip?s3cret",
            "https://cdn.example.org/gh/repo@v1/r.zip",
        ),
        ("http://127.0.0.1:81/r?mail=a@s3cret", "http://127.0.0.1:81/r"),
        ("s3://bucket/ann@example.org/r.zip", "s3://bucket/ann@example.org/r.zip"),
        ("file:///home/a@b/r.zip", "file:///home/a@b/r.zip"),
        ("https://me:s3@cret@example.org/r", "https://example.org/r"),
        ("https://me:s3/cret@example.org/r", "https://..."),
        ("https://ann.lee:123/s3cret@example.org/r", "https://..."),
        ("https://s3/cret@example.org/r", "https://..."),
        ("https://me:s3#cret@example.org/r", "https://..."),
        ("https://me:s3cret@example.org/repo@v1/r", "https://..."),
        ("s3://KEY:s3/cret@bucket/r", "s3://..."),
        ("zip://a.b/r::https://me:s3cret@example.org/r", "zip://..."),
    ],
)
def test_a_label_has_the_true_host_or_none(url, label):
    assert label_of(url) == label

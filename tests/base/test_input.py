import gzip
import io
import lzma
import os
import subprocess
import sys
import threading
import zlib

import pytest
import zstandard
from hypothesis import given
from hypothesis import strategies as st

from packedfmt import PackedError
from packedfmt._base.decoding import sniff_text, text_blocks, text_lines
from packedfmt._base.input import open_input

COMPRESSORS = {
    "gzip": gzip.compress,
    "xz": lzma.compress,
    "zstd": zstandard.ZstdCompressor(write_checksum=True).compress,
}
CONTENT = b"".join(b"line %d\n" % (n * n) for n in range(50_000))
compressors = pytest.mark.parametrize("compress", COMPRESSORS.values(), ids=COMPRESSORS)
steps = pytest.mark.parametrize("step", [1, 7, 2**20])


class Trickle(io.BytesIO):
    """A file that arrives `step` bytes at a time."""

    def __init__(self, data, step):
        super().__init__(data)
        self.step = step

    def read1(self, size=-1):
        return super().read1(self.step)


def decode(data, step=2**20):
    return "".join(text_blocks(Trickle(data, step)))


def saved(folder, data):
    (folder / "input").write_bytes(data)
    return folder / "input"


@pytest.mark.parametrize("content", [b"", b"(", b"\x1f", CONTENT], ids=len)
def test_plain_file(tmp_path, content):
    path = saved(tmp_path, content)
    with open_input(path) as file:
        assert (file.label, file.rereadable, file.compressed) == (str(path), True, False)
        assert file.head(5) == content[:5]
        assert file.head(300_000) == content[:300_000]
        assert file.read() == content
        assert file.progress() == (len(content), len(content))


@compressors
def test_members_are_joined(tmp_path, compress):
    data = compress(b"ab") + compress(b"") + compress(CONTENT) + bytes(4)
    with open_input(saved(tmp_path, data)) as file:
        assert file.compressed
        assert file.head(6) == b"abline"
        assert file.read() == b"ab" + CONTENT
        assert file.progress() == (len(data), len(data))


def test_zstd_may_start_with_a_skippable_frame(tmp_path):
    data = b"\x50\x2a\x4d\x18\x01\0\0\0x" + zstandard.compress(b"abc")
    with open_input(saved(tmp_path, data)) as file:
        assert file.read() == b"abc"


@compressors
def test_every_cut_is_reported_and_stays_so(tmp_path, compress):
    member = compress(CONTENT[:100])
    for length in set(range(6, 2 * len(member))) - {len(member)}:
        with open_input(saved(tmp_path, (2 * member)[:length])) as file:
            for _ in range(2):
                with pytest.raises(PackedError, match=r"input: .*\[truncated\]"):
                    file.read()


@compressors
def test_damage_is_reported(tmp_path, compress):
    good = compress(CONTENT[:5000])
    for data in good[:-6] + bytes([good[-6] ^ 1]) + good[-5:], good + b"something else entirely":
        with open_input(saved(tmp_path, data)) as file, pytest.raises(PackedError) as caught:
            file.read()
        assert caught.value.code in ("checksum-mismatch", "truncated")


def test_system_errors_pass_through(tmp_path):
    with pytest.raises(FileNotFoundError):
        open_input(tmp_path / "missing")
    with pytest.raises(IsADirectoryError):
        open_input(tmp_path)


@pytest.mark.parametrize("compressed", [False, True])
def test_a_pipe_is_handed_on_while_it_is_open(compressed):
    data = "größe\n".encode()
    if compressed:
        compressor = zlib.compressobj(wbits=31)
        data = compressor.compress(data) + compressor.flush(zlib.Z_SYNC_FLUSH)
    reader, writer = os.pipe()
    os.write(writer, data)
    with open_input(f"/dev/fd/{reader}") as file:
        assert next(text_lines(file)) == "größe"
        assert (file.rereadable, file.progress()) == (False, (len(data), None))
    os.close(reader)
    os.close(writer)


def test_fifo(tmp_path):
    os.mkfifo(fifo := tmp_path / "fifo")
    writer = threading.Thread(target=fifo.write_bytes, args=[gzip.compress(CONTENT)])
    writer.start()
    with open_input(fifo) as file:
        assert file.read() == CONTENT
    writer.join()


def test_standard_input_stays_open():
    program = """if True:
        import os, sys
        from packedfmt._base.input import open_input
        os.set_blocking(0, False)
        with open_input("-") as file:
            print(file.label, file.rereadable, len(file.read()), end=" ")
        print(sys.stdin.read() == "")"""
    output = subprocess.check_output([sys.executable, "-c", program], input=CONTENT)
    assert output.decode() == f"<stdin> False {len(CONTENT)} True\n"


@steps
@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
def test_unicode_encodings(encoding, mark, step):
    text = ":- encoding(utf8).\r\na('größe 言語 😀 \ufeff').\n"
    data = (mark + text).encode(encoding)
    assert decode(data, step) == sniff_text(data) == text


@steps
@pytest.mark.parametrize("really_utf8", [False, True])
@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("% -*- coding: iso-8859-1 -*-\nété", "latin-1"),
        ("% -*- coding: iso-8859-1 -*-\né", "latin-1"),
        ("# -*- mode: text; coding: latin-1-dos; -*-\nété", "latin-1"),
        ("% größe\n/* a\nb */ :- dynamic a/1.\n:- encoding(iso_latin_1).\nété", "latin-1"),
        ("%-*-coding:cp1252-*-\n€ 5", "cp1252"),
        ("% -*- coding: euc-jp -*-\n言語", "euc-jp"),
    ],
)
def test_declarations(text, encoding, really_utf8, step):
    assert decode(text.encode("utf-8" if really_utf8 else encoding), step) == text


@pytest.mark.parametrize("encoding", ["latin-1", "utf-8"])
@pytest.mark.parametrize("padding", [2**18 - 27, 2**18 - 26, 2**20])
def test_the_first_word_to_tell_may_come_late(encoding, padding):
    text = ":- encoding(iso_latin_1).\n" + "a" * padding + "été"
    assert decode(text.encode(encoding)) == text


@steps
def test_latin_1_that_starts_like_utf8(step):
    text = ":- encoding(iso_latin_1).\nÃ© été"
    assert decode(text.encode("latin-1"), step) == text


@steps
@pytest.mark.parametrize(
    ("data", "line", "column", "words"),
    [
        (b"a\nb\ngr\xf6\xdfe", 3, 3, "0xF6.*iconv"),
        (b"a\rb\rgr\xf6\xdfe", 3, 3, "0xF6"),
        (b":- encoding(utf8).\r\n\xc3\xa9\xe9 ", 2, 2, "0xE9"),
        (b"abcd\xc3", 1, 5, "0xC3"),
        (b"a.\n% -*- coding: latin-1 -*-\n\xe9 ", 3, 1, "0xE9"),
        (b"\xff\xfea\0\n\0b", 2, 1, "UTF-16"),
        (b"% -*- coding: klingon -*-\n\xe9 ", 1, 15, "klingon"),
        (b"% -*- coding: unicode_escape -*-\n\xe9 ", 2, 1, "0xE9"),
        (b"% -*- coding: iso-2022-jp -*-\n\x1b$B8@8l\x1b(B", 1, 15, "iso-2022-jp"),
        (b"% -*- coding: hex -*-\n\xe9 ", 1, 15, "hex"),
    ],
)
def test_bad_encoding(data, line, column, words, step):
    with pytest.raises(PackedError, match=words) as caught:
        decode(data, step)
    error = caught.value
    assert (error.code, error.line, error.column) == ("bad-encoding", line, column)


@given(st.binary())
def test_sniffing_never_fails(head):
    assert len(sniff_text(head)) <= len(head)


@given(
    st.lists(st.text("aé \x85\u2028\x0c\x1c", max_size=6)),
    st.sampled_from(["\n", "\r\n", "\r"]),
    st.booleans(),
    st.integers(1, 30),
    st.sampled_from([6, 1000]),
)
def test_lines(lines, end, last_end, step, limit):
    text = "".join(line + end for line in lines)
    if lines and lines[-1] and not last_end:
        text = text.removesuffix(end)
    assert list(text_lines(Trickle(text.encode(), step), limit)) == lines


def test_a_return_is_no_line_end_beside_line_feeds():
    assert list(text_lines(io.BytesIO(b"a\rb\nc\rd"))) == ["a\rb", "c\rd"]


@pytest.mark.parametrize("rest", [b"", b"\n", b"x" * 10_000], ids=len)
def test_a_long_line_is_refused_early(rest):
    file = Trickle(b"a\n" + b"x" * 101 + rest, 50)
    with pytest.raises(PackedError, match=r"^2: more than 100 .*limit-exceeded"):
        list(text_lines(file, 100))
    assert file.tell() <= 150


@pytest.mark.parametrize("first", range(0x50, 0x60))
def test_zstd_may_start_with_any_skippable_frame(tmp_path, first):
    path = tmp_path / "skipping"
    path.write_bytes(bytes([first]) + b"\x2a\x4d\x18\2\0\0\0hi" + zstandard.compress(b"text"))
    with open_input(path) as file:
        assert file.read() == b"text"

"""The ARPA format of back-off language models."""

from __future__ import annotations

import math
import re
import sys
from collections.abc import Iterator
from typing import BinaryIO, NamedTuple

from packedfmt._base.decoding import text_lines
from packedfmt._base.errors import PackedError, excerpt, over_limit
from packedfmt._base.input import InputFile
from packedfmt._base.reporting import warn

START, END, UNKNOWN = "<s>", "</s>", "<unk>"
#: What the format writes for the logarithm of 0.
NEVER = -99.0
MAX_ORDER = 32

Ngram = tuple[str, ...]

_DECLARATION = re.compile(r"ngram\s+([0-9]{1,9})\s*=\s*([0-9]{1,18})")
_NUMBER = re.compile(r"[-+]?(?:[0-9]++\.?[0-9]*+|\.[0-9]++)(?:e[-+]?[0-9]++)?|-inf(?:inity)?", re.I)
# Only these end a word: other tools leave no-break spaces and the like within words.
_FIELD = re.compile(r"[^ \t]+")
_UNDECODED = re.compile("[\udc80-\udcff]")
_KENLM_BINARY = b"mmap lm "
# IRSTLM's own forms look like ARPA, but their numbers mean something else.
_LOOKALIKES = ("iARPA", "qARPA")


class NgramTables(NamedTuple):
    """A model's numbers, as logarithms to base 10. A back-off weight that is left out is 0."""

    order: int
    probabilities: dict[Ngram, float]
    backoffs: dict[Ngram, float]


def write(tables: NgramTables, file: BinaryIO) -> None:
    """Write the n-grams in sorted order, so that equal models give equal bytes."""
    sections: list[list[Ngram]] = [[] for _ in range(tables.order)]
    for ngram in tables.probabilities:
        sections[len(ngram) - 1].append(ngram)
    file.write(b"\\data\\\n")
    for length, section in enumerate(sections, 1):
        file.write(f"ngram {length}={len(section)}\n".encode())
    for length, section in enumerate(sections, 1):
        file.write(f"\n\\{length}-grams:\n".encode())
        for ngram in sorted(section):
            backoff = f"\t{tables.backoffs[ngram]}" if ngram in tables.backoffs else ""
            line = f"{tables.probabilities[ngram]}\t{' '.join(ngram)}{backoff}\n"
            file.write(line.encode(errors="surrogateescape"))
    file.write(b"\n\\end\\\n")


def read(file: InputFile) -> NgramTables:
    """Read a whole model. Errors carry the file and the line."""
    reader = _ArpaReader(file)
    try:
        if file.head(len(_KENLM_BINARY)) == _KENLM_BINARY:
            raise _fault("this is a binary model of KenLM; give the ARPA file it was built from")
        return reader.tables()
    except PackedError as error:
        raise error.locate(path=file.label, line=reader.line) from None


class _ArpaReader:
    def __init__(self, file: InputFile) -> None:
        self.line = 1
        self._label = file.label
        self._lines = self._filled_lines(file)

    def _filled_lines(self, file: InputFile) -> Iterator[str]:
        for self.line, text in enumerate(text_lines(file, escape=True), 1):
            if text := text.strip(" \t"):
                yield text

    def _next(self) -> str:
        if (text := next(self._lines, None)) is None:
            raise _fault("the file ends before \\end\\, so it has been cut short")
        return text

    def tables(self) -> NgramTables:
        self._pass_preamble()
        sizes, text = self._sizes()
        tables = NgramTables(len(sizes), {}, {})
        vocabulary: set[str] = set()
        for length, size in enumerate(sizes, 1):
            _expect(f"\\{length}-grams:", text)
            found = 0
            while (text := self._next())[0] != "\\":
                found += 1
                if found > size:
                    raise _fault(f"more {length}-grams than the {size:,} that the header declares")
                _add(tables, vocabulary, length, _FIELD.findall(text))
            if found < size:
                raise _fault(f"the header declares {size:,} {length}-grams, but {found:,} follow")
        _expect("\\end\\", text)
        if (text := next(self._lines, "")).strip("\x1a"):
            raise _fault(f"{excerpt(text)} stands after \\end\\; a file holds one model")
        self._warn_of_undecoded(vocabulary)
        return tables

    def _warn_of_undecoded(self, vocabulary: set[str]) -> None:
        """Other tools take words as bytes, so a model of crawled text often has a few."""
        if words := list(filter(_UNDECODED.search, vocabulary)):
            example = min(words).encode(errors="surrogateescape").decode(errors="replace")
            warn(
                f"{self._label}: {len(words):,} of {len(vocabulary):,} words cannot match, as they "
                f"are not UTF-8, such as {excerpt(example)}; if the model is in another encoding, "
                "convert it with `iconv -f ITS-ENCODING -t UTF-8`"
            )

    def _pass_preamble(self) -> None:
        for text in self._lines:
            if text == "\\data\\":
                return
            if text.startswith(_LOOKALIKES):
                raise _fault(f"this is IRSTLM's {text[:5]}; convert it with `compile-lm --text`")
        raise _fault("no line says \\data\\, so this is not a model in ARPA format").locate(line=1)

    def _sizes(self) -> tuple[list[int], str]:
        """How many n-grams each section has, and the line after the header."""
        sizes: list[int] = []
        while (text := self._next())[0] != "\\" or not sizes:
            found = _DECLARATION.fullmatch(text)
            if not found or int(found[1]) != len(sizes) + 1:
                raise _fault(f"expected 'ngram {len(sizes) + 1}=COUNT', but found {excerpt(text)}")
            sizes.append(int(found[2]))
            if not sizes[0]:
                raise _fault("the model has no words")
            if len(sizes) > MAX_ORDER:
                raise over_limit("words in an n-gram", None, MAX_ORDER)
        return sizes, text


def _add(tables: NgramTables, vocabulary: set[str], length: int, fields: list[str]) -> None:
    if not 1 <= len(fields) - length <= 2:
        raise _fault(
            f"expected a probability, a {length}-gram and perhaps a back-off weight, "
            f"but found {excerpt(' '.join(fields))}"
        )
    probability = _number(fields[0], "probability")
    if probability > 0:
        raise _fault(f"the log probability {excerpt(fields[0])} is above 0")
    ngram = tuple(map(sys.intern, fields[1 : length + 1]))
    if length == 1:
        vocabulary.update(ngram)
    elif not vocabulary.issuperset(ngram):
        word = next(word for word in ngram if word not in vocabulary)
        raise _fault(f"the word {excerpt(word)} is not among the 1-grams")
    if ngram in tables.probabilities:
        raise _fault(f"{excerpt(' '.join(ngram))} is listed twice")
    tables.probabilities[ngram] = probability
    if len(fields) > length + 1 and (backoff := _number(fields[-1], "back-off weight")):
        if length == tables.order:
            raise _fault(f"a back-off weight, though {length}-grams are the model's longest")
        tables.backoffs[ngram] = backoff


def _number(text: str, what: str) -> float:
    if not (text.isascii() and _NUMBER.fullmatch(text)) or (value := float(text)) == math.inf:
        raise _fault(f"expected a log {what} such as -1.25, but found {excerpt(text)}")
    # An infinity would turn a weighted sum of scores into NaN.
    return min(max(value, NEVER), -NEVER)


def _expect(wanted: str, text: str) -> None:
    if text != wanted:
        raise _fault(f"expected {wanted}, but found {excerpt(text)}")


def _fault(cause: str) -> PackedError:
    return PackedError("bad-model", cause)

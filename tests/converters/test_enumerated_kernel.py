"""The kernel reads enumerated text as the reference does, and declines what it is not sure of."""

import io
import random
from collections import Counter

import pytest
from hypothesis import given
from packedfmt.converters import enumerated
from packedfmt.converters.packing.lines import is_canonical

from packedfmt import PackedError
from packedfmt.core.kernel.batching import new_builder
from packedfmt.core.kernel.enumerated import LineChecker, RuleParser
from packedfmt.core.model.header import Header
from packedfmt.core.text import PREAMBLE
from packedfmt.core.text.fast_clauses import UNFINISHED
from strategies import chain, packs, star

LINES = [
    *(str(rule) for rule in star(3).rules()),
    str(chain(12).rule(11)),
    "rule([],[]).",
    "rule([],[n(n(1),n),of(X0,n(1))]).",
    r"rule(['Case'(n(0),'it\'s'),'a:b'(n(0),X0),c(X1,'\\')],[d(n(0),''),e(X0,'é…§😀')]).",
]
PIECES = [
    *"()[],.'\\\"%_ \n\r\t\0nXaA0129é\x7f\x85\u2028\u2029",
    *("n(1)", "X1", "''", "\\x41\\", "\\n", "/*", "*/", ",[]", "8192", "9" * 12, ":- a.\n"),
]


class Trickle(io.BytesIO):
    def __init__(self, data, step):
        super().__init__(data)
        self.step = step

    def read1(self, size=-1):
        return super().read1(self.step)


def outcome(read, text, step=2**18):
    found = []
    try:
        for part in read(Trickle(text, step))[1]:
            found += [part] if read is enumerated.read else part.packs()
    except PackedError as error:
        return found, (error.code, error.line, error.column)
    return found, None


def bag(found):
    return Counter(str(rule) for pack in found for rule in pack.rules())


def mutated(chance):
    text = chance.choice(["\n", "\r\n", "", " % c\n"]).join(chance.choices(LINES, k=4))
    for _ in range(chance.choice([0, 1, 1, 1, 2, 3])):
        at = chance.randrange(len(text))
        text = text[:at] + chance.choice(["", *PIECES]) + text[at + chance.choice([0, 1, 1, 2]) :]
    return PREAMBLE + text.encode()


@pytest.mark.parametrize("seed", range(4))
def test_mutated_text_gives_the_same_packs_and_errors(seed):
    chance = random.Random(seed)
    refused = 0
    for _ in range(250):
        text, step = mutated(chance), chance.choice([7, 100, 2**18])
        expected, error = outcome(enumerated.read, text, step)
        assert outcome(enumerated.read_batches, text, step) == (expected, error), text
        packed, packing_error = outcome(enumerated.read_packed, text, step)
        assert (bag(packed), packing_error) == (bag([] if error else expected), error), text
        refused += bool(error)
    assert 50 < refused < 220


@given(packs(max_contexts=4))
def test_the_kernel_takes_the_lines_that_the_reference_knows_as_canonical(generated):
    for line in map(str, generated.rules()):
        taken, _, _ = LineChecker().lines(line.encode(), 0)
        assert taken == (f"{line}\n".encode() if is_canonical(line[:-1]) else b"")


@pytest.mark.parametrize("line", [line.encode() for line in LINES], ids=range(len(LINES)))
def test_a_line_is_taken_whole_and_waited_for_until_then(line):
    builder = new_builder()
    for parse in (RuleParser(builder), lambda *given: LineChecker().lines(*given)[1:]):
        assert {parse(line[:cut], 0) for cut in range(len(line))} == {(0, UNFINISHED)}
        assert parse(line, 0) == (len(line), UNFINISHED)
    assert builder.batch().ids == ["1"]


@pytest.mark.parametrize(("nodes", "error"), [(8192, None), (8193, ("limit-exceeded", 1, 1))])
def test_the_limit_on_contexts_holds(nodes, error):
    text = f"rule([{','.join(f'a(n({n}),b)' for n in range(nodes))}],[]).".encode()
    for read in (enumerated.read, enumerated.read_batches, enumerated.read_packed):
        assert outcome(read, text)[1] == error


def test_batches_are_written_as_the_lines_they_were_read_from():
    text = PREAMBLE + "".join(f"{line}\n" for line in LINES * 2000).encode()
    batches = list(enumerated.read_batches(io.BytesIO(text))[1])
    assert len(batches) > 1
    assert [i for batch in batches for i in batch.ids] == [
        str(n + 1) for n in range(2000 * len(LINES))
    ]
    written = io.BytesIO()
    enumerated.write_batches(written, Header(), batches)
    assert written.getvalue() == text

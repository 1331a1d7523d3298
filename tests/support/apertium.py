"""Small Apertium dictionaries, and lttoolbox's programs to check them with."""

import io
import shutil
import subprocess
from pathlib import Path

import pytest
from packedfmt.converters import dix

from packedfmt import Dep, Side
from packedfmt.core.model.header import Header
from places import ROOT

EXAMPLE = ROOT / "examples/de-en.dix"
DTD = Path("/usr/share/lttoolbox/dix.dtd")
SDEFS = "".join(f'<sdef n="{tag}"/>' for tag in ["n", "v", "pr", "det", "sg", "pl", "m"])


def pair(left, right, attributes="", more=""):
    return f"<e {attributes}><p><l>{left}</l><r>{right}</r></p>{more}</e>"


def dictionary(*entries, pardefs="", start=""):
    """The first entry is on line 3."""
    top = f"{start}<dictionary><alphabet>ab</alphabet><sdefs>{SDEFS}</sdefs>"
    middle = f'<pardefs>{pardefs}</pardefs><section id="main" type="standard">'
    return "\n".join([top, middle, *entries, "</section></dictionary>"])


N, V, SG, PL = (f'<s n="{tag}"/>' for tag in ["n", "v", "sg", "pl"])


def read(text):
    header, packs = dix.read(io.BytesIO(text if isinstance(text, bytes) else text.encode()))
    return header, list(packs)


def written(packs, header=None, **options):
    file = io.BytesIO()
    dix.write(file, header or Header(), packs, **options)
    return file.getvalue().decode()


def lines(packs):
    return [str(rule) for pack in packs for rule in pack.rules()]


def word(lemma, **features):
    facts = {"pred": lemma} | features
    return Side([Dep(0)], [(0, name, 0, value) for name, value in facts.items()])


class Lttoolbox:
    def __init__(self, folder):
        self.file, self.compiled = folder / "checked.dix", folder / "checked.bin"

    def run(self, *words, stdin=""):
        done = subprocess.run(words, input=stdin.encode(), capture_output=True, timeout=120)
        assert done.returncode == 0, done.stderr.decode()
        return done.stdout.decode()

    def expand(self, text, *flags):
        self.file.write_bytes(text.encode())
        return self.run("lt-expand", *flags, self.file).splitlines()

    def validate(self, text):
        self.file.write_bytes(text.encode())
        self.run("xmllint", "--nonet", "--noout", "--dtdvalid", DTD, self.file)

    def compiled_pairs(self, text, direction):
        self.file.write_bytes(text.encode())
        self.run("lt-comp", direction, self.file, self.compiled)
        rows = [line.split("\t") for line in self.run("lt-print", self.compiled).splitlines()]

        def paths(state):
            for row in (row for row in rows if row[0] == state):
                if len(row) < 4:
                    yield "", ""
                else:
                    upper, lower = (symbol.replace("ε", "") for symbol in row[2:4])
                    yield from ((upper + a, lower + b) for a, b in paths(row[1]))

        return set(paths("0"))

    def translate(self, text, direction, stream):
        self.validate(text)
        self.run("lt-comp", direction, self.file, self.compiled)
        return self.run("lt-proc", "-b", self.compiled, stdin=stream)


def lttoolbox(folder):
    if not (DTD.exists() and all(map(shutil.which, ["lt-expand", "lt-proc", "xmllint"]))):
        pytest.skip("lttoolbox-dev or xmllint is not installed")
    return Lttoolbox(folder)

"""Generate a parallel corpus of any size from the tree shapes of a small one.

    python benchmarks/generate.py TREEBANK OUT --pairs 219666

Both folders hold de.conllu, en.conllu and de-en.align. Each pair starts as a real one of 5 to 15
words a side. It loses some leaves, and its content words get invented lemmas and the features of
other real words. Lemmas follow a Zipf law with no last rank, so the vocabulary keeps growing.

What still repeats: the treebank's shapes, less those leaves, with their relations, links and
function words. Real text varies more, so use the result for time and memory, not for size.
"""

from __future__ import annotations

import argparse
import random
import zlib
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from pathlib import Path

FILES = ("de.conllu", "en.conllu", "de-en.align")
PAPER_PAIRS = 219_666
SHORTEST, LONGEST = 5, 15
CONTENT = ("NOUN", "PROPN", "VERB", "ADJ", "ADV", "NUM")
SYLLABLES = [c + v for c in "bdfghklmnprstvwz" for v in ("a", "e", "i", "o", "u", "ar", "en", "il")]
LEAF_LOSS = 0.12
OTHER_TRANSLATION = 0.2
# A lemma's rank exceeds r with probability (1 + r / ZIPF_SHIFT) ** -ZIPF_TAIL.
ZIPF_SHIFT, ZIPF_TAIL = 50, 0.7
FORM, LEMMA, UPOS, XPOS, FEATS, HEAD, DEPREL = range(1, 8)

Sentence = list[list[str]]


@dataclass
class Shape:
    """A real pair. Words that are linked, however indirectly, are in one group."""

    sides: tuple[Sentence, Sentence]
    links: list[tuple[int, int]]
    groups: tuple[list[int], list[int]]
    leaf_groups: list[tuple[int, int, int]]  # The group, and its number of words on each side.


def read_sentences(path: Path) -> Iterator[Sentence]:
    for block in path.read_text(encoding="utf-8").strip().split("\n\n"):
        rows = (line.split("\t") for line in block.split("\n"))
        yield [row for row in rows if row[0].isdigit()]


def make_shape(source: Sentence, target: Sentence, line: str) -> Shape:
    links = [(int(i), int(j)) for i, j in (link.split("-") for link in line.split())]
    labels = list(range(len(source) + len(target)))
    for i, j in links:
        old, new = labels[len(source) + j], labels[i]
        labels = [new if label == old else label for label in labels]
    groups = labels[: len(source)], labels[len(source) :]
    inner = set()
    for words, side in zip((source, target), groups, strict=True):
        for place, word in enumerate(words):
            inner.add(side[int(word[HEAD]) - 1 if word[HEAD] != "0" else place])
    leaves = [(g, groups[0].count(g), groups[1].count(g)) for g in sorted(set(labels) - inner)]
    return Shape((source, target), links, groups, leaves)


def read_shapes(treebank: Path) -> list[Shape]:
    source, target = (read_sentences(treebank / name) for name in FILES[:2])
    lines = (treebank / FILES[2]).read_text(encoding="utf-8").splitlines()
    shapes = [make_shape(*pair) for pair in zip(source, target, lines, strict=True)]
    return [shape for shape in shapes if all(map(is_in_range, shape.sides))]


def is_in_range(words: Sentence) -> bool:
    return SHORTEST <= sum(word[UPOS] != "PUNCT" for word in words) <= LONGEST


@cache
def invent_lemma(side: int, upos: str, rank: int) -> str:
    """Spell a rank. Rare lemmas are longer, and the two languages' spellings are unrelated."""
    bits = zlib.crc32(f"{side} {upos} {rank}".encode()) * 0x9E3779B97F4A7C15 >> 16
    length = 2 + (rank > 100) + (rank > 3000)
    lemma = "".join(SYLLABLES[bits >> 7 * place & 127] for place in range(length))
    return lemma.title() if upos == "PROPN" or (side, upos) == (0, "NOUN") else lemma


class Generator:
    def __init__(self, shapes: list[Shape], seed: int) -> None:
        self.random = random.Random(seed)
        self.shapes = [
            (shape, [sum(word[UPOS] != "PUNCT" for word in words) for words in shape.sides])
            for shape in shapes
        ]
        self.features = defaultdict(list)
        for shape in shapes:
            for side, words in enumerate(shape.sides):
                for word in words:
                    self.features[side, word[UPOS], word[DEPREL]].append(word[FEATS])

    def pair(self, number: int) -> tuple[str, str, str]:
        """The text that one pair adds to each of the three files."""
        shape, (source_left, target_left) = self.random.choice(self.shapes)
        lost = set()
        for group, source, target in shape.leaf_groups:
            spare = min(source_left - source, target_left - target) >= SHORTEST
            if spare and self.random.random() < LEAF_LOSS:
                lost.add(group)
                source_left, target_left = source_left - source, target_left - target
        ranks: dict[int, int] = {}
        texts, places = [], []
        for side, groups in enumerate(shape.groups):
            kept = [old for old, group in enumerate(groups) if group not in lost]
            places.append({old: new for new, old in enumerate(kept)})
            texts.append(self.sentence(number, shape, side, places[side], ranks))
        links = (f"{places[0][i]}-{places[1][j]}" for i, j in shape.links if i in places[0])
        return texts[0], texts[1], " ".join(links) + "\n"

    def sentence(
        self, number: int, shape: Shape, side: int, places: dict[int, int], ranks: dict[int, int]
    ) -> str:
        draw = self.random.random
        forms, lines = [], []
        for old, new in places.items():
            _, form, lemma, upos, xpos, feats, head, deprel, *_ = shape.sides[side][old]
            if upos in CONTENT:
                group = shape.groups[side][old]
                if group not in ranks or draw() < OTHER_TRANSLATION:
                    ranks[group] = int(ZIPF_SHIFT * ((1 - draw()) ** (-1 / ZIPF_TAIL) - 1))
                form = lemma = invent_lemma(side, upos, ranks[group])
                choices = self.features[side, upos, deprel]
                feats = choices[int(draw() * len(choices))]
            parent = 0 if head == "0" else places[int(head) - 1] + 1
            forms.append(form)
            lines.append(
                f"{new + 1}\t{form}\t{lemma}\t{upos}\t{xpos}\t{feats}\t{parent}\t{deprel}\t_\t_\n"
            )
        return f"# sent_id = g{number}\n# text = {' '.join(forms)}\n{''.join(lines)}\n"


def generate(treebank: Path, out: Path, pairs: int, seed: int = 0) -> list[Path]:
    """Write the three files. With one seed, a smaller corpus is the start of a larger one."""
    shapes = read_shapes(treebank)
    if not shapes:
        raise SystemExit(f"{treebank} has no pair of {SHORTEST} to {LONGEST} words a side")
    generator = Generator(shapes, seed)
    out.mkdir(parents=True, exist_ok=True)
    paths = [out / name for name in FILES]
    with (
        paths[0].open("w", encoding="utf-8") as source,
        paths[1].open("w", encoding="utf-8") as target,
        paths[2].open("w", encoding="utf-8") as links,
    ):
        for number in range(1, pairs + 1):
            for file, text in zip((source, target, links), generator.pair(number), strict=True):
                file.write(text)
    return paths


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("treebank", type=Path, help="a folder with " + ", ".join(FILES))
    parser.add_argument("out", type=Path, help="the folder to write the same three files in")
    parser.add_argument("--pairs", type=int, default=PAPER_PAIRS)
    parser.add_argument("--seed", type=int, default=0)
    args = parser.parse_args()
    generate(args.treebank, args.out, args.pairs, args.seed)


if __name__ == "__main__":
    main()

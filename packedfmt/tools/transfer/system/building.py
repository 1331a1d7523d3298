"""All that the decoder needs, made from linked sentence pairs."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from itertools import repeat
from pathlib import Path

from packedfmt._base.errors import PackedError
from packedfmt._base.reporting import note
from packedfmt.core.writing import write
from packedfmt.structures.reading_options import ReadingOptions
from packedfmt.tools.induction.aligned_pairs import AlignedPair
from packedfmt.tools.learning.linear import FlatExamples
from packedfmt.tools.lm.table import NgramTable

from . import models
from .attaching import edge_examples
from .choices import Candidates, choice_examples
from .columns import TreeColumns
from .copying import CopyingHabits
from .examples import spread, trained
from .index import MAX_WORDS, TreeletIndex, Unit
from .indexing import write_index
from .models import Inventory
from .ordering import order_examples
from .packs import pack_of
from .search import MAX_SOURCE
from .stored_rules import StoredRules
from .units import NO_WORD, DividedPair, divide, forms_of
from .vocabulary import Vocabulary, tag_text, words_of

_STRING_ORDER, _TAG_ORDER, _DEEP_ORDER = 5, 5, 3
_COMMON_FRAMES, _MOST_RELATIONS = 14, 80
#: The models of order and of edges learn from sentences with at most so many pairs of words in all.
_MOST_WORD_PAIRS = 2_000_000
#: A chooser of words, and one of pairs of words, has at most two to this power of weights.
_WORD_BITS, _PAIR_BITS = 22, 20


def build_rules(
    pairs: Iterable[AlignedPair], folder: Path, description: Mapping[str, str] | None = None
) -> int:
    """Write `rules.zarr`, its index, and the string, deep syntax, choice and order models.

    The two trees of a pair need not agree, and the target's should be left as its parser made
    it: each target word goes with one source word, and rules are cut along the source's tree.
    So the links matter, and words without a sure link are best left unlinked.
    `description` becomes the archive's options.

    Returns:
        The number of packs.
    """
    note("writing the rules")
    packs = map(pack_of, divide(list(pairs)))
    count = write(folder / models.ARCHIVE, packs, options=description, force=True)
    build_models(folder)
    return count


def build_models(folder: Path) -> None:
    """Make the index and the models from the folder's archive, and from nothing else."""
    with closing(StoredRules(folder / models.ARCHIVE)) as archive:
        segments, pairs = archive.segments, archive.pairs()
    if not pairs:
        raise PackedError("bad-system", "there are no sentence pairs to learn from")
    note("indexing the rules")
    sources = TreeColumns([pair.source for pair in pairs])
    words = write_index(folder / models.INDEX, pairs, sources, segments).tolist()
    index = TreeletIndex(folder / models.INDEX)
    units = _units(pairs, words, index.vocabulary)
    inventory = _inventory(pairs, units, index.vocabulary)
    inventory.save(folder / models.INVENTORY)

    note("estimating the language models")
    targets = [pair.target for pair in pairs]
    strings = ([form.lower() for form in forms_of(target)] for target in targets)
    NgramTable.of_strings(strings, _STRING_ORDER).save(folder / models.STRING)
    tags = {features: tag_text(features) for *_, features in index.vocabulary.words}
    strings = ([tags[features] for features in target.features] for target in targets)
    NgramTable.of_strings(strings, _TAG_ORDER).save(folder / models.TAGS)
    every_word = ReadingOptions(punctuation=())
    deep = NgramTable.of_paths(targets, _DEEP_ORDER, options=every_word, end_markers=False)
    deep.save(folder / models.DEEP)

    note("learning to choose words, their order and their heads")
    candidates = Candidates(index, inventory.frames)
    _train(folder, models.WORD_CHOOSERS, choice_examples(candidates, sources, units), _WORD_BITS)
    sample = _sample(pairs)
    _train(folder, models.ORDER_CHOOSERS, order_examples(sample), _PAIR_BITS)
    _train(folder, models.EDGE_CHOOSERS, edge_examples(sample, inventory.relations), _PAIR_BITS)


def _train(folder: Path, names: Sequence[str], examples: Iterable[FlatExamples], bits: int) -> None:
    """One chooser learns, in C, while the next one's examples are made."""
    with ThreadPoolExecutor(2) as threads:
        for name, chooser in zip(names, threads.map(trained, examples, repeat(bits)), strict=True):
            chooser.save(folder / name)


def _sample(pairs: Sequence[DividedPair]) -> Sequence[DividedPair]:
    def length(pair: DividedPair) -> int:
        return max(len(pair.anchors), len(pair.owners))

    short = [pair for pair in pairs if length(pair) <= 2 * MAX_SOURCE] or [min(pairs, key=length)]
    return spread(short, sum(length(pair) ** 2 for pair in short), _MOST_WORD_PAIRS)


def _units(pairs: Sequence[DividedPair], words: list[int], vocabulary: Vocabulary) -> list[Unit]:
    """Each source word's unit, given each target word's number."""
    units, first = [], 0
    for pair in pairs:
        own = words[first : first + len(pair.owners)]
        first += len(own)
        for anchor, unit in zip(pair.anchors, pair.units(), strict=True):
            frame = tuple([NO_WORD if t == anchor else vocabulary.spelling[own[t]] for t in unit])
            units.append((vocabulary.inflection[own[anchor]] if unit else NO_WORD, frame))
    return units


def _inventory(
    pairs: Sequence[DividedPair], units: list[Unit], vocabulary: Vocabulary
) -> Inventory:
    frames = Counter(frame for _, frame in units if 1 < len(frame) <= MAX_WORDS)
    relations: Counter[str] = Counter()
    tops: Counter[str] = Counter()
    for pair in pairs:
        relations.update(pair.target.relations)
        tops[pair.target.relations[pair.target.preorder[0]]] += 1
    words = [word for pair in pairs for word in words_of(pair.source)]
    return Inventory(
        [(NO_WORD,), *(frame for frame, _ in frames.most_common(_COMMON_FRAMES))],
        [relation for relation, _ in (relations - tops or tops).most_common(_MOST_RELATIONS)],
        tops.most_common(1)[0][0],
        CopyingHabits.learn(words, [anchor for anchor, _ in units], vocabulary),
    )

"""`packedfmt translate`."""

from __future__ import annotations

import argparse
import os
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack
from typing import TYPE_CHECKING, BinaryIO

from packedfmt._base.errors import PackedError, UsageError
from packedfmt._base.reporting import progress
from packedfmt._base.terminal import counted, is_terminal, say

from ._arguments import add_rules, add_text_output, positive_number

if TYPE_CHECKING:
    from packedfmt.structures.graph import Graph
    from packedfmt.structures.treebanks import Trees
    from packedfmt.tools.transfer.decoding import Decoder

SUMMARY = "translate trees into trees of lemmas; it neither orders nor inflects words"
EXAMPLE = """\
packedfmt translate rules.zarr test.de.conllu --lm en.arpa -o test.en.conllu
packedfmt translate rules.zarr dev.de.conllu --lm en.arpa --reference dev.en.conllu --tune -o w.txt
packedfmt translate grpc://localhost:50051 - --lm en.arpa --weights w.txt --nbest 10"""


def configure(parser: argparse.ArgumentParser) -> None:
    add_rules(parser)
    parser.add_argument(
        "sentences",
        metavar="SENTENCES",
        help="the source language's trees: any graph format, a file or folder; - is standard input",
    )
    parser.add_argument("--lm", metavar="MODEL", help="an ARPA model, as 'lm train' makes")
    parser.add_argument(
        "--weights", metavar="FILE", help="a feature and its weight on each line, as --tune writes"
    )
    parser.add_argument(
        "--beam",
        metavar="N",
        type=positive_number,
        help="how many translations of each subtree the search keeps; more is slower",
    )
    parser.add_argument(
        "--nbest",
        metavar="N",
        type=positive_number,
        help="write up to N translations of each sentence, or with --tune, learn from so many",
    )
    parser.add_argument(
        "--allow-silent",
        action="store_true",
        help="let a word that often has no translation, such as a particle, yield no target word",
    )
    parser.add_argument(
        "--brief", action="store_true", help="leave out the comments on features and rules used"
    )
    parser.add_argument(
        "--reference",
        metavar="TREES",
        help="the right translations, in order: report the F1 of dependency triples against them",
    )
    parser.add_argument(
        "--tune",
        action="store_true",
        help="write the weights that do best against --reference, instead of translations; "
        "use sentences that neither RULES nor MODEL was made from",
    )
    parser.add_argument(
        "--rounds", metavar="N", type=positive_number, help="stop tuning after N rounds"
    )
    add_text_output(parser)


def run(args: argparse.Namespace) -> None:
    _check(args)
    # Threads would slow tuning's small products, and make their sums depend on the machine.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    from packedfmt._base.output import publish_file
    from packedfmt.lm import Model
    from packedfmt.structures.treebanks import open_trees
    from packedfmt.tools.transfer.decoding import DEFAULT_BEAM, DEFAULT_WEIGHTS, Decoder
    from packedfmt.tools.transfer.remote import store_for
    from packedfmt.tools.transfer.weights import read_weights

    from ._reading import open_rules

    # Whatever is quick to check comes before the rules are read.
    weights = {} if args.weights is None else read_weights(args.weights, DEFAULT_WEIGHTS)
    if weights.get("lm") and args.lm is None:
        say(f"packedfmt: warning: {args.weights} weighs a language model, but there is no --lm")
    with ExitStack() as stack:
        trees = stack.enter_context(open_trees(args.sentences))
        rules = stack.enter_context(open_rules(args))
        output = stack.enter_context(publish_file(args.output, force=args.force))
        sentences: Iterable[Graph] = trees.graphs(enhanced=rules.options.get("enhanced") == "true")
        references = None
        if args.reference is not None:
            sentences = list(sentences)
            references = _references(args.reference, sentences, trees)
        lm = None if args.lm is None else Model.load(args.lm)
        with progress("reading rules", rules.progress):
            beam = args.beam or DEFAULT_BEAM
            decoder = Decoder(store_for(rules), lm, weights, beam, allow_silent=args.allow_silent)
        # The decoder drops these words, so a reference's must not count as missed.
        punctuation = rules.options.get("punctuation", "").replace(",", " ").split()
        if args.tune and references:
            _tune(args, decoder, list(sentences), references, punctuation, output)
        else:
            _translate(args, decoder, sentences, references, punctuation, output)


def _check(args: argparse.Namespace) -> None:
    from packedfmt.commands.outputs import check_text_output

    given = (args.rules, args.sentences, args.lm, args.weights, args.reference)
    inputs = [path for path in given if path is not None]
    if inputs.count("-") > 1:
        raise UsageError("only one input can be standard input")
    if args.tune and args.reference is None:
        raise UsageError("--tune needs --reference, the right translations of SENTENCES")
    if args.rounds is not None and not args.tune:
        raise UsageError("--rounds does nothing without --tune")
    if args.tune and args.nbest == 1:
        raise UsageError("--tune compares translations, so it needs an --nbest of 2 or more")
    check_text_output(args.output, inputs)


def _references(path: str, sentences: Sequence[Graph], source: Trees) -> list[Graph]:
    from packedfmt.structures.treebanks import open_trees

    with open_trees(path) as trees:
        references = list(trees.graphs())
    if len(references) != len(sentences):
        cause = f"has {counted(len(references), 'sentence')}, "
        cause += f"but {source.label} has {len(sentences):,}"
        raise PackedError("unequal-lengths", cause, path=trees.label)
    if not references:
        raise PackedError("no-sentences", "there are no sentences to compare", path=trees.label)
    ids = {reference.id for reference in references} - {None}
    for sentence, reference in zip(sentences, references, strict=True):
        if sentence.id != reference.id and sentence.id in ids:
            say(f"packedfmt: warning: {sentence.id} is paired by position with {reference.id}")
            break
    return references


def _translate(
    args: argparse.Namespace,
    decoder: Decoder,
    sentences: Iterable[Graph],
    references: Sequence[Graph] | None,
    punctuation: Sequence[str],
    output: BinaryIO,
) -> None:
    from collections import deque

    from packedfmt.tools.transfer.evaluation import evaluate, total
    from packedfmt.tools.transfer.output import SentenceIds, format_translations

    waiting: deque[Graph] = deque()

    def noted() -> Iterator[Graph]:
        for sentence in sentences:
            waiting.append(sentence)
            yield sentence

    ids, done, overlap = SentenceIds(), 0, total([])
    count = None if references is None else len(references)
    with progress(
        "translating", lambda: (done, count), " sentences", show=not is_terminal(args.output)
    ):
        for translations in decoder.translate(noted(), args.nbest or 1):
            if references is not None:
                own = evaluate([translations[0].tree], [references[done]], punctuation)
                overlap = total([overlap, own])
            done += 1
            source = waiting.popleft()
            name = ids.unique(source.id or str(done))
            text = format_translations(
                source, name, translations, ranked=args.nbest is not None, brief=args.brief
            )
            output.write(text.encode())
            if args.output == "-":
                output.flush()
    if references is not None:
        say(
            f"triple F1 {overlap.f1:.1f} (precision {overlap.precision:.1f}, "
            f"recall {overlap.recall:.1f}) on {counted(done, 'sentence')}"
        )


def _tune(
    args: argparse.Namespace,
    decoder: Decoder,
    sentences: Sequence[Graph],
    references: Sequence[Graph],
    punctuation: Sequence[str],
    output: BinaryIO,
) -> None:
    from packedfmt.tools.transfer.tuning import DEFAULT_NBEST, DEFAULT_ROUNDS, tune_decoder
    from packedfmt.tools.transfer.weights import format_weights

    best = tune_decoder(
        decoder,
        sentences,
        references,
        nbest=args.nbest or DEFAULT_NBEST,
        rounds=args.rounds or DEFAULT_ROUNDS,
        punctuation=punctuation,
        on_round=lambda number, outcome: say(f"round {number}: triple F1 {outcome.overlap.f1:.1f}"),
    )
    result = f"triple F1 {best.overlap.f1:.1f} on {counted(len(sentences), 'sentence')}"
    output.write(f"# Tuned to {result}.\n{format_weights(best.weights)}".encode())
    say(f"best: {result}")

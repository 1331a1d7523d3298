"""`rewrite`."""

from __future__ import annotations

import os
import warnings
from collections.abc import Generator, Iterator
from contextlib import contextmanager
from math import inf
from typing import TYPE_CHECKING, NamedTuple

from packedfmt._base.decoding import sniff_text
from packedfmt._base.errors import PackedError, UsageError
from packedfmt._base.input import InputFile, open_input
from packedfmt._base.reporting import note, progress
from packedfmt.converters.mrs import cut, parse, recognizes
from packedfmt.converters.mrs.files import decode_passage
from packedfmt.structures.grammar_packs import grammar_of
from packedfmt.structures.treebanks import Treebank, profile_schema
from packedfmt.tools.rewriting.engine import DEFAULT_LIMIT, Rewriter, RewriteResult

from .inputs import Location, open_rules

if TYPE_CHECKING:
    from packedfmt.structures.graph import Graph
    from packedfmt.tools.rewriting.ranking import Ranker

_HEAD_BYTES = 2**16
_OTHER_RULES = "holds unordered transfer rules, not rewrite rules; 'translate' runs those"


class RewrittenInput(NamedTuple):
    """What became of one MRS. `rewrite` describes the fields."""

    number: int
    results: list[RewriteResult]
    dropped: int = 0
    error: PackedError | None = None


def rewrite(
    rules: Location,
    input: Location,
    *,
    input_format: str | None = None,
    drop_untranslated: bool = False,
    fan_out: int | None = None,
    lm: Location | None = None,
    best: int | None = None,
    limit: int | None = None,
    show_progress: bool = True,
) -> Generator[RewrittenInput, None, None]:
    """Rewrite MRSs with the ordered rules of a transfer grammar.

    Args:
        rules: A TDL grammar, or any rule set made from one.
        input: MRSs in SimpleMRS, ACE's output, JSON or MRX, an [incr tsdb()] profile, or "-" for
            standard input.
        input_format: The format of `rules` (`--from`). By default it is known by the content.
        drop_untranslated: Leave out the results that still hold a predicate of the input.
        fan_out: Follow only this many branches, those on which most rules have fired.
        lm: Rank the results by this model from `lm train`, or by one trained on these MRSs.
        best: Keep at most this many results of each input, after dropping and ranking.
        limit: Give up on an input when a rule leads to more MRSs than this (by default 5,000),
            or takes more work than so many would.
        show_progress: Whether to show a bar inside `reporting()`.

    Returns:
        An iterator, which reads and rewrites one input at a time. Each item has the input's
        `number`, from 1, its `results`, and how many were `dropped` as untranslated. If the input
        could not be read or was given up, `error` says why, and the later ones still run. A result
        has its `mrs`, the `trace` of rules that fired, whether it is `untranslated`, and with `lm`
        its `perplexity`.

    Raises:
        UsageError: If a number is below 1, or several files are standard input.
        PackedError: While iterating, if the rules or the model cannot be used, or it is not clear
            where an MRS of the input ends.

    Examples:
        >>> first, second = rewrite("examples/mrs/config.tdl", "examples/mrs/ja.mrs",
        ...                         drop_untranslated=True, lm="examples/mrs/en.mrs", best=1)
        >>> [ep.predicate for ep in first.results[0].mrs.rels]
        ['_tell_v_1', '_that_q_dem', 'def_udef_a_q', '_child_n_1', '_lie_n_1']
        >>> second.results, second.dropped
        ([], 1)
    """
    if [rules, input, lm].count("-") > 1:
        raise UsageError("only one of RULES, INPUT and MODEL can be standard input")
    if any(number is not None and number < 1 for number in (fan_out, best, limit)):
        raise UsageError("fan_out, best and limit must be at least 1")

    def answers() -> Generator[RewrittenInput, None, None]:
        with _open(os.fspath(input)) as source:
            with open_rules(rules, input_format) as packs, _errors_in(packs.label):
                if "rewrite" not in packs.features:
                    raise PackedError("not-mrs-rules", _OTHER_RULES)
                grammar = grammar_of(packs.header, packs)
                rewriter = Rewriter(grammar, limit=limit or DEFAULT_LIMIT, fan_out=fan_out)
            ranker = None if lm is None else _ranker(os.fspath(lm))
            bar = progress("rewriting", source.progress, show=show_progress)
            with bar, _errors_in(source.label):
                for number, passage in enumerate(cut(source), 1):
                    try:
                        results = rewriter.rewrite(decode_passage(passage))
                    except PackedError as error:
                        if error.code == "missing-extra":
                            raise
                        error.cause = f"input {number}: {error.cause}"
                        error.locate(path=passage.path or source.label, line=passage.line)
                        yield RewrittenInput(number, [], error=error)
                        continue
                    kept = [r for r in results if not (drop_untranslated and r.untranslated)]
                    ranked = _ranked(kept, ranker, number) if ranker else kept
                    yield RewrittenInput(number, ranked[:best], len(results) - len(kept))
            if ranker:
                ranker.coverage.warn("the results")

    return answers()


@contextmanager
def _errors_in(path: str) -> Iterator[None]:
    try:
        yield
    except PackedError as error:
        raise error.locate(path=path) from None


def _open(path: str) -> InputFile:
    return open_input(profile_schema(path) or path)


def _parsed(file: InputFile) -> Iterator[Graph]:
    """For a model, a sentence without a parse has no place to keep."""
    treebank, failed, number = Treebank(file.label, parse), 0, 0
    for passage in cut(file):
        number += 1
        try:
            yield treebank.graph(passage)
        except PackedError as error:
            if error.code != "empty-sentence":
                raise
            failed += 1
    if failed and failed == number:
        raise PackedError("empty-sentence", "no sentence has a parse to train a model on")
    if failed:
        cause = f"the model leaves out {failed:,} of {number:,} sentences, which have no parse"
        warnings.warn(f"{file.label}: {cause}", stacklevel=1)


def _ranker(path: str) -> Ranker:
    # Late, as a run without a model starts sooner without them.
    from packedfmt.tools.lm import arpa
    from packedfmt.tools.lm.model import Model
    from packedfmt.tools.rewriting.ranking import Ranker

    with _open(path) as file, _errors_in(file.label):
        if recognizes(sniff_text(file.head(_HEAD_BYTES))):
            return Ranker.trained_on(_parsed(file))
        return Ranker(Model(arpa.read(file)))


def _ranked(results: list[RewriteResult], ranker: Ranker, number: int) -> list[RewriteResult]:
    """A result without predications has no perplexity, and comes last."""
    known = [ranker.knows_any(result.mrs) for result in results if result.mrs.rels]
    if len(known) > 1 and not any(known):
        note(f"packedfmt: warning: input {number}: the model knows no predicate of its results")
    scored = [r._replace(perplexity=ranker.perplexity(r.mrs)) if r.mrs.rels else r for r in results]
    return sorted(scored, key=lambda result: result.perplexity or inf)

"""Sentences, options and translations as the messages of system.proto."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping

from packedfmt._base.errors import PackedError, excerpt
from packedfmt.core.service.limits import server_limit
from packedfmt.core.service.methods import methods_of
from packedfmt.core.service.requests import bad_request
from packedfmt.structures.graph import Graph
from packedfmt.tools.transfer.decoding import Translation
from packedfmt.tools.transfer.output import ServedRule, ServedTranslation
from packedfmt.tools.transfer.remote_messages import graph_from_message, tree_to_message
from packedfmt.tools.transfer.weights import MAX_WEIGHT
from packedfmt.v1 import system_pb2 as pb

from .translator import MAX_BEAM, MAX_NBEST, TranslationOptions

METHODS = methods_of(pb)

#: The search's work grows with these, and its C cannot be interrupted.
_MAX_FIELD = 2**32 - 1


def numbers_to_messages(numbers: Mapping[str, float]) -> list[pb.FeatureNumber]:
    return [pb.FeatureNumber(name=name, value=value) for name, value in numbers.items()]


def numbers_from_messages(messages: Iterable[pb.FeatureNumber]) -> dict[str, float]:
    return {message.name: message.value for message in messages}


def options_to_request(options: TranslationOptions) -> pb.TranslateRequest:
    return pb.TranslateRequest(
        nbest=min(options.nbest, _MAX_FIELD),
        beam=min(options.beam or 0, _MAX_FIELD),
        weights=numbers_to_messages(options.weights or {}),
        with_rules=options.with_rules,
        without_trees=not options.with_trees,
    )


def options_from_request(
    request: pb.TranslateRequest, features: Collection[str]
) -> TranslationOptions:
    for name, value, limit in ("nbest", request.nbest, MAX_NBEST), ("beam", request.beam, MAX_BEAM):
        if value > limit:
            raise server_limit(f"{name} is {value:,}, and the server's limit is {limit:,}")
    weights: dict[str, float] = {}
    for given in request.weights:
        if given.name not in features:
            raise bad_request(f"there is no feature {excerpt(given.name)}")
        if given.name in weights:
            raise bad_request(f"a second weight for {given.name}")
        if not abs(given.value) <= MAX_WEIGHT:
            cause = f"the weight of {given.name} is {given.value}"
            raise bad_request(f"{cause}, but the limit is {MAX_WEIGHT:,.0f} either way")
        weights[given.name] = given.value
    return TranslationOptions(
        request.nbest or 1,
        weights,
        request.beam or None,
        request.with_rules,
        not request.without_trees,
    )


def sentence_to_message(graph: Graph) -> pb.WrittenTree:
    tree = tree_to_message(graph)
    return pb.WrittenTree(
        words=tree.words, extra_edges=tree.extra_edges, forms=graph.forms, text=graph.text
    )


def sentence_from_message(message: pb.WrittenTree) -> Graph:
    words, forms = len(message.words), len(message.forms)
    if not words:
        raise bad_request("a sentence has no words")
    if forms not in (0, words):
        raise bad_request(f"a sentence has {words:,} words, but {forms:,} forms")
    graph = graph_from_message(message)
    graph.forms = message.forms[:] or None
    graph.text = message.text if message.HasField("text") else None
    return graph


def translation_to_message(translation: Translation, *, with_rules: bool) -> pb.ScoredTranslation:
    message = pb.ScoredTranslation(
        tree=sentence_to_message(translation.tree),
        score=translation.score,
        features=numbers_to_messages(translation.features),
    )
    if with_rules:
        for position, pack_id, rule, node, exact in translation.rules:
            message.rules.add(
                position=position, pack_id=pack_id, line=str(rule), node=node, exact=exact
            )
        for node, kind in translation.backed_off:
            message.backed_off.add(node=node, kind=kind)
    return message


def translation_from_message(message: pb.ScoredTranslation, source: Graph) -> ServedTranslation:
    """Its outline is checked. The content is taken on trust."""
    try:
        tree = sentence_from_message(message.tree)
    except PackedError as error:
        raise PackedError("malformed", f"in the server's translation, {error.cause}") from None
    rules = [ServedRule(r.position, r.pack_id, r.line, r.node, r.exact) for r in message.rules]
    backed_off = [(word.node, word.kind) for word in message.backed_off]
    nodes = [used.node for used in rules] + [node for node, _ in backed_off]
    if tree.text is None or max(nodes, default=0) >= len(source.heads):
        raise PackedError("malformed", "the server's translation does not fit the sentence")
    features = numbers_from_messages(message.features)
    return ServedTranslation(tree, message.score, features, tuple(rules), tuple(backed_off))

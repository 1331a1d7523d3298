"""Sentences and charts as the messages of transfer.proto."""

from __future__ import annotations

from packedfmt._base.limits import MAX_CONTEXTS
from packedfmt.core.model.parts import Constraint
from packedfmt.core.service.limits import server_limit
from packedfmt.core.service.methods import methods_of
from packedfmt.core.service.requests import bad_request
from packedfmt.structures.graph import NO_HEAD, Edge, Graph
from packedfmt.v1 import rules_pb2, system_pb2
from packedfmt.v1 import transfer_pb2 as pb

from .decoding.chart import NO_SLOT, Chart, ChartPiece, RulePlace, Word
from .matching import Query

METHODS = methods_of(pb)


def query_to_message(query: Query) -> pb.Sentence:
    message = pb.Sentence(words=query.words, ignore_features=query.ignore_features)
    for _, relation, subject, value in query.constraints:
        if isinstance(value, str):
            message.constraints.add(relation=relation, subject=subject, atom=value)
        else:
            message.constraints.add(relation=relation, subject=subject, node=value)
    return message


def query_from_message(message: pb.Sentence) -> Query:
    constraints = list(map(_constraint, message.constraints))
    nodes = (n for c in constraints for n in (c.subject, c.value) if isinstance(n, int))
    words = message.words if message.HasField("words") else max(nodes, default=0) + 1
    _check_length(words)
    try:
        return Query(constraints, words, ignore_features=message.ignore_features)
    except ValueError as error:
        raise bad_request(str(error)) from None


def tree_to_message(graph: Graph) -> pb.SourceTree:
    message = pb.SourceTree()
    columns = graph.heads, graph.relations, graph.predicates, graph.features
    message.words.extend(_word_to_message(Word(*row)) for row in zip(*columns, strict=True))
    for head, relation, dependent in graph.extra_edges:
        message.extra_edges.add(head=head, relation=relation, dependent=dependent)
    return message


def tree_from_message(message: pb.SourceTree) -> Graph:
    _check_length(len(message.words))
    return graph_from_message(message)


def graph_from_message(message: pb.SourceTree | system_pb2.WrittenTree) -> Graph:
    """A tree of any length."""
    count = len(message.words)
    words = list(map(_word_from_message, message.words))
    edges = [Edge(edge.head, edge.relation, edge.dependent) for edge in message.extra_edges]
    heads = [word.head for word in words]
    named = [head for head in heads if head != NO_HEAD]
    for node in named + [end for edge in edges for end in (edge.head, edge.dependent)]:
        if not 0 <= node < count:
            raise bad_request(f"there is no word {node} in a sentence of {count:,}")
    lemmas, features = [word.lemma for word in words], [word.features for word in words]
    graph = Graph.of(lemmas, heads, [word.relation for word in words], features)
    graph.extra_edges = edges
    return graph


def chart_to_message(chart: Chart) -> pb.Chart:
    message = pb.Chart()
    for node, kind, words, loose, scores, places in chart.pieces:
        piece = message.pieces.add(node=node, kind=kind, loose=loose, scores=scores)
        piece.words.extend(map(_word_to_message, words))
        for position, root, slots in places:
            piece.places.add(position=position, root=root, slots=slots)
    for name, table in chart.tables.items():
        add = message.tables[name].entries.add
        for key, value in table.items():
            add(key=key, value=value)
    return message


def chart_from_message(message: pb.Chart) -> Chart:
    pieces = (
        ChartPiece(
            piece.node,
            piece.kind,
            tuple(map(_word_from_message, piece.words)),
            tuple(piece.loose),
            dict(sorted(piece.scores.items())),
            tuple([RulePlace(at.position, at.root, tuple(at.slots)) for at in piece.places]),
        )
        for piece in message.pieces
    )
    # A map's order differs from one process to the next.
    tables = {
        name: {tuple(entry.key): entry.value for entry in message.tables[name].entries}
        for name in sorted(message.tables)
    }
    return Chart(tuple(pieces), tables)


def _constraint(message: rules_pb2.Constraint) -> Constraint:
    if (kind := message.WhichOneof("value")) is None:
        raise bad_request("a constraint has neither a node nor an atom as value")
    return Constraint(message.subject, message.relation, message.subject, getattr(message, kind))


def _word_to_message(word: Word) -> pb.TreeWord:
    head, relation, lemma, features, slot = word
    message = pb.TreeWord(
        head=head, relation=relation, lemma=lemma, slot=None if slot == NO_SLOT else slot
    )
    for name, value in features:
        message.features.add(name=name, value=value)
    return message


def _word_from_message(message: pb.TreeWord) -> Word:
    return Word(
        message.head,
        message.relation,
        message.lemma if message.HasField("lemma") else None,
        tuple([(feature.name, feature.value) for feature in message.features]),
        message.slot if message.HasField("slot") else NO_SLOT,
    )


def _check_length(words: int) -> None:
    if words > MAX_CONTEXTS:
        raise server_limit(f"a sentence has {words:,} words, and the limit is {MAX_CONTEXTS:,}")

from packedfmt.v1 import rules_pb2 as _rules_pb2
from packedfmt.v1 import service_pb2 as _service_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor
LOOKUP_ANSWER_CANDIDATES: LookupAnswer
LOOKUP_ANSWER_LINES: LookupAnswer
LOOKUP_ANSWER_PACKS: LookupAnswer
LOOKUP_ANSWER_UNSPECIFIED: LookupAnswer

class Chart(_message.Message):
    __slots__ = ["pieces", "tables"]
    class TablesEntry(_message.Message):
        __slots__ = ["key", "value"]
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: str
        value: ChartTable
        def __init__(self, key: _Optional[str] = ..., value: _Optional[_Union[ChartTable, _Mapping]] = ...) -> None: ...
    PIECES_FIELD_NUMBER: _ClassVar[int]
    TABLES_FIELD_NUMBER: _ClassVar[int]
    pieces: _containers.RepeatedCompositeFieldContainer[ChartPiece]
    tables: _containers.MessageMap[str, ChartTable]
    def __init__(self, pieces: _Optional[_Iterable[_Union[ChartPiece, _Mapping]]] = ..., tables: _Optional[_Mapping[str, ChartTable]] = ...) -> None: ...

class ChartEntry(_message.Message):
    __slots__ = ["key", "value"]
    KEY_FIELD_NUMBER: _ClassVar[int]
    VALUE_FIELD_NUMBER: _ClassVar[int]
    key: _containers.RepeatedScalarFieldContainer[str]
    value: float
    def __init__(self, key: _Optional[_Iterable[str]] = ..., value: _Optional[float] = ...) -> None: ...

class ChartPiece(_message.Message):
    __slots__ = ["kind", "loose", "node", "places", "scores", "words"]
    class ScoresEntry(_message.Message):
        __slots__ = ["key", "value"]
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: str
        value: float
        def __init__(self, key: _Optional[str] = ..., value: _Optional[float] = ...) -> None: ...
    KIND_FIELD_NUMBER: _ClassVar[int]
    LOOSE_FIELD_NUMBER: _ClassVar[int]
    NODE_FIELD_NUMBER: _ClassVar[int]
    PLACES_FIELD_NUMBER: _ClassVar[int]
    SCORES_FIELD_NUMBER: _ClassVar[int]
    WORDS_FIELD_NUMBER: _ClassVar[int]
    kind: str
    loose: _containers.RepeatedScalarFieldContainer[int]
    node: int
    places: _containers.RepeatedCompositeFieldContainer[RulePlace]
    scores: _containers.ScalarMap[str, float]
    words: _containers.RepeatedCompositeFieldContainer[TreeWord]
    def __init__(self, node: _Optional[int] = ..., kind: _Optional[str] = ..., words: _Optional[_Iterable[_Union[TreeWord, _Mapping]]] = ..., loose: _Optional[_Iterable[int]] = ..., scores: _Optional[_Mapping[str, float]] = ..., places: _Optional[_Iterable[_Union[RulePlace, _Mapping]]] = ...) -> None: ...

class ChartTable(_message.Message):
    __slots__ = ["entries"]
    ENTRIES_FIELD_NUMBER: _ClassVar[int]
    entries: _containers.RepeatedCompositeFieldContainer[ChartEntry]
    def __init__(self, entries: _Optional[_Iterable[_Union[ChartEntry, _Mapping]]] = ...) -> None: ...

class ExtraEdge(_message.Message):
    __slots__ = ["dependent", "head", "relation"]
    DEPENDENT_FIELD_NUMBER: _ClassVar[int]
    HEAD_FIELD_NUMBER: _ClassVar[int]
    RELATION_FIELD_NUMBER: _ClassVar[int]
    dependent: int
    head: int
    relation: str
    def __init__(self, head: _Optional[int] = ..., relation: _Optional[str] = ..., dependent: _Optional[int] = ...) -> None: ...

class GetChartsRequest(_message.Message):
    __slots__ = ["fingerprint", "release", "sentences"]
    FINGERPRINT_FIELD_NUMBER: _ClassVar[int]
    RELEASE_FIELD_NUMBER: _ClassVar[int]
    SENTENCES_FIELD_NUMBER: _ClassVar[int]
    fingerprint: str
    release: str
    sentences: _containers.RepeatedCompositeFieldContainer[SourceTree]
    def __init__(self, fingerprint: _Optional[str] = ..., sentences: _Optional[_Iterable[_Union[SourceTree, _Mapping]]] = ..., release: _Optional[str] = ...) -> None: ...

class GetChartsResponse(_message.Message):
    __slots__ = ["data", "finished"]
    DATA_FIELD_NUMBER: _ClassVar[int]
    FINISHED_FIELD_NUMBER: _ClassVar[int]
    data: bytes
    finished: bool
    def __init__(self, data: _Optional[bytes] = ..., finished: bool = ...) -> None: ...

class GetPacksRequest(_message.Message):
    __slots__ = ["fingerprint", "positions"]
    FINGERPRINT_FIELD_NUMBER: _ClassVar[int]
    POSITIONS_FIELD_NUMBER: _ClassVar[int]
    fingerprint: str
    positions: _containers.RepeatedScalarFieldContainer[int]
    def __init__(self, fingerprint: _Optional[str] = ..., positions: _Optional[_Iterable[int]] = ...) -> None: ...

class GetPacksResponse(_message.Message):
    __slots__ = ["parcel"]
    PARCEL_FIELD_NUMBER: _ClassVar[int]
    parcel: _service_pb2.PackParcel
    def __init__(self, parcel: _Optional[_Union[_service_pb2.PackParcel, _Mapping]] = ...) -> None: ...

class LookupRequest(_message.Message):
    __slots__ = ["answer", "fingerprint", "range", "sentences"]
    ANSWER_FIELD_NUMBER: _ClassVar[int]
    FINGERPRINT_FIELD_NUMBER: _ClassVar[int]
    RANGE_FIELD_NUMBER: _ClassVar[int]
    SENTENCES_FIELD_NUMBER: _ClassVar[int]
    answer: LookupAnswer
    fingerprint: str
    range: _service_pb2.RuleRange
    sentences: _containers.RepeatedCompositeFieldContainer[Sentence]
    def __init__(self, fingerprint: _Optional[str] = ..., sentences: _Optional[_Iterable[_Union[Sentence, _Mapping]]] = ..., answer: _Optional[_Union[LookupAnswer, str]] = ..., range: _Optional[_Union[_service_pb2.RuleRange, _Mapping]] = ...) -> None: ...

class LookupResponse(_message.Message):
    __slots__ = ["finished", "lines", "matches", "parcel", "sentence"]
    FINISHED_FIELD_NUMBER: _ClassVar[int]
    LINES_FIELD_NUMBER: _ClassVar[int]
    MATCHES_FIELD_NUMBER: _ClassVar[int]
    PARCEL_FIELD_NUMBER: _ClassVar[int]
    SENTENCE_FIELD_NUMBER: _ClassVar[int]
    finished: bool
    lines: bytes
    matches: _containers.RepeatedCompositeFieldContainer[PackMatch]
    parcel: _service_pb2.PackParcel
    sentence: int
    def __init__(self, sentence: _Optional[int] = ..., lines: _Optional[bytes] = ..., matches: _Optional[_Iterable[_Union[PackMatch, _Mapping]]] = ..., finished: bool = ..., parcel: _Optional[_Union[_service_pb2.PackParcel, _Mapping]] = ...) -> None: ...

class PackMatch(_message.Message):
    __slots__ = ["position", "roots"]
    POSITION_FIELD_NUMBER: _ClassVar[int]
    ROOTS_FIELD_NUMBER: _ClassVar[int]
    position: int
    roots: _containers.RepeatedScalarFieldContainer[int]
    def __init__(self, position: _Optional[int] = ..., roots: _Optional[_Iterable[int]] = ...) -> None: ...

class RulePlace(_message.Message):
    __slots__ = ["position", "root", "slots"]
    POSITION_FIELD_NUMBER: _ClassVar[int]
    ROOT_FIELD_NUMBER: _ClassVar[int]
    SLOTS_FIELD_NUMBER: _ClassVar[int]
    position: int
    root: int
    slots: _containers.RepeatedScalarFieldContainer[int]
    def __init__(self, position: _Optional[int] = ..., root: _Optional[int] = ..., slots: _Optional[_Iterable[int]] = ...) -> None: ...

class Sentence(_message.Message):
    __slots__ = ["constraints", "ignore_features", "words"]
    CONSTRAINTS_FIELD_NUMBER: _ClassVar[int]
    IGNORE_FEATURES_FIELD_NUMBER: _ClassVar[int]
    WORDS_FIELD_NUMBER: _ClassVar[int]
    constraints: _containers.RepeatedCompositeFieldContainer[_rules_pb2.Constraint]
    ignore_features: bool
    words: int
    def __init__(self, constraints: _Optional[_Iterable[_Union[_rules_pb2.Constraint, _Mapping]]] = ..., words: _Optional[int] = ..., ignore_features: bool = ...) -> None: ...

class SourceTree(_message.Message):
    __slots__ = ["extra_edges", "words"]
    EXTRA_EDGES_FIELD_NUMBER: _ClassVar[int]
    WORDS_FIELD_NUMBER: _ClassVar[int]
    extra_edges: _containers.RepeatedCompositeFieldContainer[ExtraEdge]
    words: _containers.RepeatedCompositeFieldContainer[TreeWord]
    def __init__(self, words: _Optional[_Iterable[_Union[TreeWord, _Mapping]]] = ..., extra_edges: _Optional[_Iterable[_Union[ExtraEdge, _Mapping]]] = ...) -> None: ...

class TreeWord(_message.Message):
    __slots__ = ["features", "head", "lemma", "relation", "slot"]
    FEATURES_FIELD_NUMBER: _ClassVar[int]
    HEAD_FIELD_NUMBER: _ClassVar[int]
    LEMMA_FIELD_NUMBER: _ClassVar[int]
    RELATION_FIELD_NUMBER: _ClassVar[int]
    SLOT_FIELD_NUMBER: _ClassVar[int]
    features: _containers.RepeatedCompositeFieldContainer[WordFeature]
    head: int
    lemma: str
    relation: str
    slot: int
    def __init__(self, head: _Optional[int] = ..., relation: _Optional[str] = ..., lemma: _Optional[str] = ..., features: _Optional[_Iterable[_Union[WordFeature, _Mapping]]] = ..., slot: _Optional[int] = ...) -> None: ...

class WordFeature(_message.Message):
    __slots__ = ["name", "value"]
    NAME_FIELD_NUMBER: _ClassVar[int]
    VALUE_FIELD_NUMBER: _ClassVar[int]
    name: str
    value: str
    def __init__(self, name: _Optional[str] = ..., value: _Optional[str] = ...) -> None: ...

class LookupAnswer(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []

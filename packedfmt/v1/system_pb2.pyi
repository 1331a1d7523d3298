from packedfmt.v1 import transfer_pb2 as _transfer_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class BackedOffWord(_message.Message):
    __slots__ = ["kind", "node"]
    KIND_FIELD_NUMBER: _ClassVar[int]
    NODE_FIELD_NUMBER: _ClassVar[int]
    kind: str
    node: int
    def __init__(self, node: _Optional[int] = ..., kind: _Optional[str] = ...) -> None: ...

class DescribeSystemRequest(_message.Message):
    __slots__ = []
    def __init__(self) -> None: ...

class DescribeSystemResponse(_message.Message):
    __slots__ = ["fingerprint", "weights"]
    FINGERPRINT_FIELD_NUMBER: _ClassVar[int]
    WEIGHTS_FIELD_NUMBER: _ClassVar[int]
    fingerprint: str
    weights: _containers.RepeatedCompositeFieldContainer[FeatureNumber]
    def __init__(self, fingerprint: _Optional[str] = ..., weights: _Optional[_Iterable[_Union[FeatureNumber, _Mapping]]] = ...) -> None: ...

class FeatureNumber(_message.Message):
    __slots__ = ["name", "value"]
    NAME_FIELD_NUMBER: _ClassVar[int]
    VALUE_FIELD_NUMBER: _ClassVar[int]
    name: str
    value: float
    def __init__(self, name: _Optional[str] = ..., value: _Optional[float] = ...) -> None: ...

class RuleUse(_message.Message):
    __slots__ = ["exact", "line", "node", "pack_id", "position"]
    EXACT_FIELD_NUMBER: _ClassVar[int]
    LINE_FIELD_NUMBER: _ClassVar[int]
    NODE_FIELD_NUMBER: _ClassVar[int]
    PACK_ID_FIELD_NUMBER: _ClassVar[int]
    POSITION_FIELD_NUMBER: _ClassVar[int]
    exact: bool
    line: str
    node: int
    pack_id: str
    position: int
    def __init__(self, position: _Optional[int] = ..., pack_id: _Optional[str] = ..., line: _Optional[str] = ..., node: _Optional[int] = ..., exact: bool = ...) -> None: ...

class ScoredTranslation(_message.Message):
    __slots__ = ["backed_off", "features", "rules", "score", "tree"]
    BACKED_OFF_FIELD_NUMBER: _ClassVar[int]
    FEATURES_FIELD_NUMBER: _ClassVar[int]
    RULES_FIELD_NUMBER: _ClassVar[int]
    SCORE_FIELD_NUMBER: _ClassVar[int]
    TREE_FIELD_NUMBER: _ClassVar[int]
    backed_off: _containers.RepeatedCompositeFieldContainer[BackedOffWord]
    features: _containers.RepeatedCompositeFieldContainer[FeatureNumber]
    rules: _containers.RepeatedCompositeFieldContainer[RuleUse]
    score: float
    tree: WrittenTree
    def __init__(self, tree: _Optional[_Union[WrittenTree, _Mapping]] = ..., score: _Optional[float] = ..., features: _Optional[_Iterable[_Union[FeatureNumber, _Mapping]]] = ..., rules: _Optional[_Iterable[_Union[RuleUse, _Mapping]]] = ..., backed_off: _Optional[_Iterable[_Union[BackedOffWord, _Mapping]]] = ...) -> None: ...

class TranslateRequest(_message.Message):
    __slots__ = ["beam", "fingerprint", "nbest", "sentences", "weights", "with_rules", "without_trees"]
    BEAM_FIELD_NUMBER: _ClassVar[int]
    FINGERPRINT_FIELD_NUMBER: _ClassVar[int]
    NBEST_FIELD_NUMBER: _ClassVar[int]
    SENTENCES_FIELD_NUMBER: _ClassVar[int]
    WEIGHTS_FIELD_NUMBER: _ClassVar[int]
    WITHOUT_TREES_FIELD_NUMBER: _ClassVar[int]
    WITH_RULES_FIELD_NUMBER: _ClassVar[int]
    beam: int
    fingerprint: str
    nbest: int
    sentences: _containers.RepeatedCompositeFieldContainer[WrittenTree]
    weights: _containers.RepeatedCompositeFieldContainer[FeatureNumber]
    with_rules: bool
    without_trees: bool
    def __init__(self, fingerprint: _Optional[str] = ..., sentences: _Optional[_Iterable[_Union[WrittenTree, _Mapping]]] = ..., nbest: _Optional[int] = ..., beam: _Optional[int] = ..., weights: _Optional[_Iterable[_Union[FeatureNumber, _Mapping]]] = ..., with_rules: bool = ..., without_trees: bool = ...) -> None: ...

class TranslateResponse(_message.Message):
    __slots__ = ["finished", "sentence", "translations"]
    FINISHED_FIELD_NUMBER: _ClassVar[int]
    SENTENCE_FIELD_NUMBER: _ClassVar[int]
    TRANSLATIONS_FIELD_NUMBER: _ClassVar[int]
    finished: bool
    sentence: int
    translations: _containers.RepeatedCompositeFieldContainer[ScoredTranslation]
    def __init__(self, sentence: _Optional[int] = ..., translations: _Optional[_Iterable[_Union[ScoredTranslation, _Mapping]]] = ..., finished: bool = ...) -> None: ...

class WrittenTree(_message.Message):
    __slots__ = ["extra_edges", "forms", "text", "words"]
    EXTRA_EDGES_FIELD_NUMBER: _ClassVar[int]
    FORMS_FIELD_NUMBER: _ClassVar[int]
    TEXT_FIELD_NUMBER: _ClassVar[int]
    WORDS_FIELD_NUMBER: _ClassVar[int]
    extra_edges: _containers.RepeatedCompositeFieldContainer[_transfer_pb2.ExtraEdge]
    forms: _containers.RepeatedScalarFieldContainer[str]
    text: str
    words: _containers.RepeatedCompositeFieldContainer[_transfer_pb2.TreeWord]
    def __init__(self, words: _Optional[_Iterable[_Union[_transfer_pb2.TreeWord, _Mapping]]] = ..., extra_edges: _Optional[_Iterable[_Union[_transfer_pb2.ExtraEdge, _Mapping]]] = ..., forms: _Optional[_Iterable[str]] = ..., text: _Optional[str] = ...) -> None: ...

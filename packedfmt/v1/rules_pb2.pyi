from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class Constraint(_message.Message):
    __slots__ = ["atom", "label", "node", "relation", "subject"]
    ATOM_FIELD_NUMBER: _ClassVar[int]
    LABEL_FIELD_NUMBER: _ClassVar[int]
    NODE_FIELD_NUMBER: _ClassVar[int]
    RELATION_FIELD_NUMBER: _ClassVar[int]
    SUBJECT_FIELD_NUMBER: _ClassVar[int]
    atom: str
    label: int
    node: int
    relation: str
    subject: int
    def __init__(self, label: _Optional[int] = ..., relation: _Optional[str] = ..., subject: _Optional[int] = ..., node: _Optional[int] = ..., atom: _Optional[str] = ...) -> None: ...

class DependencyRelation(_message.Message):
    __slots__ = ["obligatory", "optional", "parent"]
    OBLIGATORY_FIELD_NUMBER: _ClassVar[int]
    OPTIONAL_FIELD_NUMBER: _ClassVar[int]
    PARENT_FIELD_NUMBER: _ClassVar[int]
    obligatory: _containers.RepeatedScalarFieldContainer[int]
    optional: _containers.RepeatedScalarFieldContainer[int]
    parent: int
    def __init__(self, parent: _Optional[int] = ..., optional: _Optional[_Iterable[int]] = ..., obligatory: _Optional[_Iterable[int]] = ...) -> None: ...

class Header(_message.Message):
    __slots__ = ["features", "options", "version"]
    class OptionsEntry(_message.Message):
        __slots__ = ["key", "value"]
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: str
        value: str
        def __init__(self, key: _Optional[str] = ..., value: _Optional[str] = ...) -> None: ...
    FEATURES_FIELD_NUMBER: _ClassVar[int]
    OPTIONS_FIELD_NUMBER: _ClassVar[int]
    VERSION_FIELD_NUMBER: _ClassVar[int]
    features: _containers.RepeatedScalarFieldContainer[str]
    options: _containers.ScalarMap[str, str]
    version: int
    def __init__(self, version: _Optional[int] = ..., features: _Optional[_Iterable[str]] = ..., options: _Optional[_Mapping[str, str]] = ...) -> None: ...

class PackBatch(_message.Message):
    __slots__ = ["packs"]
    PACKS_FIELD_NUMBER: _ClassVar[int]
    packs: _containers.RepeatedCompositeFieldContainer[PackedRule]
    def __init__(self, packs: _Optional[_Iterable[_Union[PackedRule, _Mapping]]] = ...) -> None: ...

class PackedRule(_message.Message):
    __slots__ = ["id", "roots", "source", "target"]
    ID_FIELD_NUMBER: _ClassVar[int]
    ROOTS_FIELD_NUMBER: _ClassVar[int]
    SOURCE_FIELD_NUMBER: _ClassVar[int]
    TARGET_FIELD_NUMBER: _ClassVar[int]
    id: str
    roots: _containers.RepeatedScalarFieldContainer[int]
    source: Side
    target: Side
    def __init__(self, id: _Optional[str] = ..., source: _Optional[_Union[Side, _Mapping]] = ..., target: _Optional[_Union[Side, _Mapping]] = ..., roots: _Optional[_Iterable[int]] = ...) -> None: ...

class Side(_message.Message):
    __slots__ = ["constraints", "deps"]
    CONSTRAINTS_FIELD_NUMBER: _ClassVar[int]
    DEPS_FIELD_NUMBER: _ClassVar[int]
    constraints: _containers.RepeatedCompositeFieldContainer[Constraint]
    deps: _containers.RepeatedCompositeFieldContainer[DependencyRelation]
    def __init__(self, deps: _Optional[_Iterable[_Union[DependencyRelation, _Mapping]]] = ..., constraints: _Optional[_Iterable[_Union[Constraint, _Mapping]]] = ...) -> None: ...

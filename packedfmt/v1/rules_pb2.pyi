from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class Constraint(_message.Message):
    __slots__ = ["atom", "label", "node", "or_labels", "pattern", "relation", "subject", "type"]
    ATOM_FIELD_NUMBER: _ClassVar[int]
    LABEL_FIELD_NUMBER: _ClassVar[int]
    NODE_FIELD_NUMBER: _ClassVar[int]
    OR_LABELS_FIELD_NUMBER: _ClassVar[int]
    PATTERN_FIELD_NUMBER: _ClassVar[int]
    RELATION_FIELD_NUMBER: _ClassVar[int]
    SUBJECT_FIELD_NUMBER: _ClassVar[int]
    TYPE_FIELD_NUMBER: _ClassVar[int]
    atom: str
    label: int
    node: int
    or_labels: _containers.RepeatedScalarFieldContainer[int]
    pattern: str
    relation: str
    subject: int
    type: str
    def __init__(self, label: _Optional[int] = ..., relation: _Optional[str] = ..., subject: _Optional[int] = ..., node: _Optional[int] = ..., atom: _Optional[str] = ..., type: _Optional[str] = ..., pattern: _Optional[str] = ..., or_labels: _Optional[_Iterable[int]] = ...) -> None: ...

class DependencyRelation(_message.Message):
    __slots__ = ["obligatory", "optional", "parent"]
    OBLIGATORY_FIELD_NUMBER: _ClassVar[int]
    OPTIONAL_FIELD_NUMBER: _ClassVar[int]
    PARENT_FIELD_NUMBER: _ClassVar[int]
    obligatory: _containers.RepeatedScalarFieldContainer[int]
    optional: _containers.RepeatedScalarFieldContainer[int]
    parent: int
    def __init__(self, parent: _Optional[int] = ..., optional: _Optional[_Iterable[int]] = ..., obligatory: _Optional[_Iterable[int]] = ...) -> None: ...

class Filter(_message.Message):
    __slots__ = ["constraints"]
    CONSTRAINTS_FIELD_NUMBER: _ClassVar[int]
    constraints: _containers.RepeatedCompositeFieldContainer[Constraint]
    def __init__(self, constraints: _Optional[_Iterable[_Union[Constraint, _Mapping]]] = ...) -> None: ...

class Flag(_message.Message):
    __slots__ = ["name", "value"]
    NAME_FIELD_NUMBER: _ClassVar[int]
    VALUE_FIELD_NUMBER: _ClassVar[int]
    name: str
    value: str
    def __init__(self, name: _Optional[str] = ..., value: _Optional[str] = ...) -> None: ...

class Header(_message.Message):
    __slots__ = ["features", "options", "tables", "types", "version"]
    class OptionsEntry(_message.Message):
        __slots__ = ["key", "value"]
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: str
        value: str
        def __init__(self, key: _Optional[str] = ..., value: _Optional[str] = ...) -> None: ...
    FEATURES_FIELD_NUMBER: _ClassVar[int]
    OPTIONS_FIELD_NUMBER: _ClassVar[int]
    TABLES_FIELD_NUMBER: _ClassVar[int]
    TYPES_FIELD_NUMBER: _ClassVar[int]
    VERSION_FIELD_NUMBER: _ClassVar[int]
    features: _containers.RepeatedScalarFieldContainer[str]
    options: _containers.ScalarMap[str, str]
    tables: _containers.RepeatedCompositeFieldContainer[Table]
    types: _containers.RepeatedCompositeFieldContainer[TypeDeclaration]
    version: int
    def __init__(self, version: _Optional[int] = ..., features: _Optional[_Iterable[str]] = ..., options: _Optional[_Mapping[str, str]] = ..., types: _Optional[_Iterable[_Union[TypeDeclaration, _Mapping]]] = ..., tables: _Optional[_Iterable[_Union[Table, _Mapping]]] = ...) -> None: ...

class NamedValue(_message.Message):
    __slots__ = ["name", "value"]
    NAME_FIELD_NUMBER: _ClassVar[int]
    VALUE_FIELD_NUMBER: _ClassVar[int]
    name: str
    value: str
    def __init__(self, name: _Optional[str] = ..., value: _Optional[str] = ...) -> None: ...

class PackBatch(_message.Message):
    __slots__ = ["packs"]
    PACKS_FIELD_NUMBER: _ClassVar[int]
    packs: _containers.RepeatedCompositeFieldContainer[PackedRule]
    def __init__(self, packs: _Optional[_Iterable[_Union[PackedRule, _Mapping]]] = ...) -> None: ...

class PackedRule(_message.Message):
    __slots__ = ["context", "filters", "flags", "id", "notes", "optional", "roots", "scores", "source", "target", "weight"]
    CONTEXT_FIELD_NUMBER: _ClassVar[int]
    FILTERS_FIELD_NUMBER: _ClassVar[int]
    FLAGS_FIELD_NUMBER: _ClassVar[int]
    ID_FIELD_NUMBER: _ClassVar[int]
    NOTES_FIELD_NUMBER: _ClassVar[int]
    OPTIONAL_FIELD_NUMBER: _ClassVar[int]
    ROOTS_FIELD_NUMBER: _ClassVar[int]
    SCORES_FIELD_NUMBER: _ClassVar[int]
    SOURCE_FIELD_NUMBER: _ClassVar[int]
    TARGET_FIELD_NUMBER: _ClassVar[int]
    WEIGHT_FIELD_NUMBER: _ClassVar[int]
    context: _containers.RepeatedCompositeFieldContainer[Constraint]
    filters: _containers.RepeatedCompositeFieldContainer[Filter]
    flags: _containers.RepeatedCompositeFieldContainer[Flag]
    id: str
    notes: _containers.RepeatedCompositeFieldContainer[NamedValue]
    optional: bool
    roots: _containers.RepeatedScalarFieldContainer[int]
    scores: _containers.RepeatedCompositeFieldContainer[NamedValue]
    source: Side
    target: Side
    weight: str
    def __init__(self, id: _Optional[str] = ..., source: _Optional[_Union[Side, _Mapping]] = ..., target: _Optional[_Union[Side, _Mapping]] = ..., roots: _Optional[_Iterable[int]] = ..., context: _Optional[_Iterable[_Union[Constraint, _Mapping]]] = ..., filters: _Optional[_Iterable[_Union[Filter, _Mapping]]] = ..., optional: bool = ..., weight: _Optional[str] = ..., flags: _Optional[_Iterable[_Union[Flag, _Mapping]]] = ..., scores: _Optional[_Iterable[_Union[NamedValue, _Mapping]]] = ..., notes: _Optional[_Iterable[_Union[NamedValue, _Mapping]]] = ...) -> None: ...

class Row(_message.Message):
    __slots__ = ["cells"]
    CELLS_FIELD_NUMBER: _ClassVar[int]
    cells: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, cells: _Optional[_Iterable[str]] = ...) -> None: ...

class Side(_message.Message):
    __slots__ = ["constraints", "deps"]
    CONSTRAINTS_FIELD_NUMBER: _ClassVar[int]
    DEPS_FIELD_NUMBER: _ClassVar[int]
    constraints: _containers.RepeatedCompositeFieldContainer[Constraint]
    deps: _containers.RepeatedCompositeFieldContainer[DependencyRelation]
    def __init__(self, deps: _Optional[_Iterable[_Union[DependencyRelation, _Mapping]]] = ..., constraints: _Optional[_Iterable[_Union[Constraint, _Mapping]]] = ...) -> None: ...

class Table(_message.Message):
    __slots__ = ["name", "rows"]
    NAME_FIELD_NUMBER: _ClassVar[int]
    ROWS_FIELD_NUMBER: _ClassVar[int]
    name: str
    rows: _containers.RepeatedCompositeFieldContainer[Row]
    def __init__(self, name: _Optional[str] = ..., rows: _Optional[_Iterable[_Union[Row, _Mapping]]] = ...) -> None: ...

class TypeDeclaration(_message.Message):
    __slots__ = ["name", "parents"]
    NAME_FIELD_NUMBER: _ClassVar[int]
    PARENTS_FIELD_NUMBER: _ClassVar[int]
    name: str
    parents: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, name: _Optional[str] = ..., parents: _Optional[_Iterable[str]] = ...) -> None: ...

from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class Block(_message.Message):
    __slots__ = ["pack_count", "rows"]
    PACK_COUNT_FIELD_NUMBER: _ClassVar[int]
    ROWS_FIELD_NUMBER: _ClassVar[int]
    pack_count: int
    rows: _containers.RepeatedCompositeFieldContainer[CompressedRow]
    def __init__(self, pack_count: _Optional[int] = ..., rows: _Optional[_Iterable[_Union[CompressedRow, _Mapping]]] = ...) -> None: ...

class CompressedRow(_message.Message):
    __slots__ = ["array", "data_type", "frame", "width"]
    ARRAY_FIELD_NUMBER: _ClassVar[int]
    DATA_TYPE_FIELD_NUMBER: _ClassVar[int]
    FRAME_FIELD_NUMBER: _ClassVar[int]
    WIDTH_FIELD_NUMBER: _ClassVar[int]
    array: str
    data_type: str
    frame: bytes
    width: int
    def __init__(self, array: _Optional[str] = ..., data_type: _Optional[str] = ..., width: _Optional[int] = ..., frame: _Optional[bytes] = ...) -> None: ...

class Tables(_message.Message):
    __slots__ = ["rows"]
    ROWS_FIELD_NUMBER: _ClassVar[int]
    rows: _containers.RepeatedCompositeFieldContainer[CompressedRow]
    def __init__(self, rows: _Optional[_Iterable[_Union[CompressedRow, _Mapping]]] = ...) -> None: ...

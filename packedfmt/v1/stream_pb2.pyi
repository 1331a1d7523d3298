from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Optional as _Optional

DESCRIPTOR: _descriptor.FileDescriptor

class End(_message.Message):
    __slots__ = ["pack_count"]
    PACK_COUNT_FIELD_NUMBER: _ClassVar[int]
    pack_count: int
    def __init__(self, pack_count: _Optional[int] = ...) -> None: ...

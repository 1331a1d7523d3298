from packedfmt.v1 import rules_pb2 as _rules_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class BlockParcel(_message.Message):
    __slots__ = ["block", "continued", "position", "tables"]
    BLOCK_FIELD_NUMBER: _ClassVar[int]
    CONTINUED_FIELD_NUMBER: _ClassVar[int]
    POSITION_FIELD_NUMBER: _ClassVar[int]
    TABLES_FIELD_NUMBER: _ClassVar[int]
    block: bytes
    continued: bool
    position: int
    tables: bytes
    def __init__(self, tables: _Optional[bytes] = ..., block: _Optional[bytes] = ..., continued: bool = ..., position: _Optional[int] = ...) -> None: ...

class CountRulesRequest(_message.Message):
    __slots__ = ["fingerprint", "max_size"]
    FINGERPRINT_FIELD_NUMBER: _ClassVar[int]
    MAX_SIZE_FIELD_NUMBER: _ClassVar[int]
    fingerprint: str
    max_size: str
    def __init__(self, fingerprint: _Optional[str] = ..., max_size: _Optional[str] = ...) -> None: ...

class CountRulesResponse(_message.Message):
    __slots__ = ["count"]
    COUNT_FIELD_NUMBER: _ClassVar[int]
    count: str
    def __init__(self, count: _Optional[str] = ...) -> None: ...

class DescribeRequest(_message.Message):
    __slots__ = []
    def __init__(self) -> None: ...

class DescribeResponse(_message.Message):
    __slots__ = ["fingerprint", "header", "offers_blocks", "pack_count", "rule_count"]
    FINGERPRINT_FIELD_NUMBER: _ClassVar[int]
    HEADER_FIELD_NUMBER: _ClassVar[int]
    OFFERS_BLOCKS_FIELD_NUMBER: _ClassVar[int]
    PACK_COUNT_FIELD_NUMBER: _ClassVar[int]
    RULE_COUNT_FIELD_NUMBER: _ClassVar[int]
    fingerprint: str
    header: _rules_pb2.Header
    offers_blocks: bool
    pack_count: int
    rule_count: str
    def __init__(self, header: _Optional[_Union[_rules_pb2.Header, _Mapping]] = ..., pack_count: _Optional[int] = ..., rule_count: _Optional[str] = ..., fingerprint: _Optional[str] = ..., offers_blocks: bool = ...) -> None: ...

class Difference(_message.Message):
    __slots__ = ["expected", "id", "message"]
    EXPECTED_FIELD_NUMBER: _ClassVar[int]
    ID_FIELD_NUMBER: _ClassVar[int]
    MESSAGE_FIELD_NUMBER: _ClassVar[int]
    expected: PackClaim
    id: str
    message: str
    def __init__(self, id: _Optional[str] = ..., expected: _Optional[_Union[PackClaim, _Mapping]] = ..., message: _Optional[str] = ...) -> None: ...

class GetPackRequest(_message.Message):
    __slots__ = ["fingerprint", "id", "position"]
    FINGERPRINT_FIELD_NUMBER: _ClassVar[int]
    ID_FIELD_NUMBER: _ClassVar[int]
    POSITION_FIELD_NUMBER: _ClassVar[int]
    fingerprint: str
    id: str
    position: int
    def __init__(self, fingerprint: _Optional[str] = ..., position: _Optional[int] = ..., id: _Optional[str] = ...) -> None: ...

class GetPackResponse(_message.Message):
    __slots__ = ["parcel", "position"]
    PARCEL_FIELD_NUMBER: _ClassVar[int]
    POSITION_FIELD_NUMBER: _ClassVar[int]
    parcel: PackParcel
    position: int
    def __init__(self, parcel: _Optional[_Union[PackParcel, _Mapping]] = ..., position: _Optional[int] = ...) -> None: ...

class LocateRuleRequest(_message.Message):
    __slots__ = ["fingerprint", "max_size", "skip"]
    FINGERPRINT_FIELD_NUMBER: _ClassVar[int]
    MAX_SIZE_FIELD_NUMBER: _ClassVar[int]
    SKIP_FIELD_NUMBER: _ClassVar[int]
    fingerprint: str
    max_size: str
    skip: str
    def __init__(self, fingerprint: _Optional[str] = ..., max_size: _Optional[str] = ..., skip: _Optional[str] = ...) -> None: ...

class LocateRuleResponse(_message.Message):
    __slots__ = ["position", "rules_before"]
    POSITION_FIELD_NUMBER: _ClassVar[int]
    RULES_BEFORE_FIELD_NUMBER: _ClassVar[int]
    position: int
    rules_before: str
    def __init__(self, position: _Optional[int] = ..., rules_before: _Optional[str] = ...) -> None: ...

class PackClaim(_message.Message):
    __slots__ = ["count", "digest", "position"]
    COUNT_FIELD_NUMBER: _ClassVar[int]
    DIGEST_FIELD_NUMBER: _ClassVar[int]
    POSITION_FIELD_NUMBER: _ClassVar[int]
    count: str
    digest: bytes
    position: int
    def __init__(self, position: _Optional[int] = ..., count: _Optional[str] = ..., digest: _Optional[bytes] = ...) -> None: ...

class PackParcel(_message.Message):
    __slots__ = ["continued", "packs", "piece"]
    CONTINUED_FIELD_NUMBER: _ClassVar[int]
    PACKS_FIELD_NUMBER: _ClassVar[int]
    PIECE_FIELD_NUMBER: _ClassVar[int]
    continued: bool
    packs: _containers.RepeatedCompositeFieldContainer[_rules_pb2.PackedRule]
    piece: bytes
    def __init__(self, packs: _Optional[_Iterable[_Union[_rules_pb2.PackedRule, _Mapping]]] = ..., piece: _Optional[bytes] = ..., continued: bool = ...) -> None: ...

class RuleRange(_message.Message):
    __slots__ = ["limit", "max_size", "skip"]
    LIMIT_FIELD_NUMBER: _ClassVar[int]
    MAX_SIZE_FIELD_NUMBER: _ClassVar[int]
    SKIP_FIELD_NUMBER: _ClassVar[int]
    limit: str
    max_size: str
    skip: str
    def __init__(self, max_size: _Optional[str] = ..., skip: _Optional[str] = ..., limit: _Optional[str] = ...) -> None: ...

class StreamPacksRequest(_message.Message):
    __slots__ = ["accept_blocks", "fingerprint", "start", "stop"]
    ACCEPT_BLOCKS_FIELD_NUMBER: _ClassVar[int]
    FINGERPRINT_FIELD_NUMBER: _ClassVar[int]
    START_FIELD_NUMBER: _ClassVar[int]
    STOP_FIELD_NUMBER: _ClassVar[int]
    accept_blocks: bool
    fingerprint: str
    start: int
    stop: int
    def __init__(self, fingerprint: _Optional[str] = ..., start: _Optional[int] = ..., stop: _Optional[int] = ..., accept_blocks: bool = ...) -> None: ...

class StreamPacksResponse(_message.Message):
    __slots__ = ["compressed", "parcel"]
    COMPRESSED_FIELD_NUMBER: _ClassVar[int]
    PARCEL_FIELD_NUMBER: _ClassVar[int]
    compressed: BlockParcel
    parcel: PackParcel
    def __init__(self, parcel: _Optional[_Union[PackParcel, _Mapping]] = ..., compressed: _Optional[_Union[BlockParcel, _Mapping]] = ...) -> None: ...

class StreamRulesRequest(_message.Message):
    __slots__ = ["fingerprint", "range"]
    FINGERPRINT_FIELD_NUMBER: _ClassVar[int]
    RANGE_FIELD_NUMBER: _ClassVar[int]
    fingerprint: str
    range: RuleRange
    def __init__(self, fingerprint: _Optional[str] = ..., range: _Optional[_Union[RuleRange, _Mapping]] = ...) -> None: ...

class StreamRulesResponse(_message.Message):
    __slots__ = ["lines"]
    LINES_FIELD_NUMBER: _ClassVar[int]
    lines: bytes
    def __init__(self, lines: _Optional[bytes] = ...) -> None: ...

class UnpackRequest(_message.Message):
    __slots__ = ["header", "parcel", "range"]
    HEADER_FIELD_NUMBER: _ClassVar[int]
    PARCEL_FIELD_NUMBER: _ClassVar[int]
    RANGE_FIELD_NUMBER: _ClassVar[int]
    header: _rules_pb2.Header
    parcel: PackParcel
    range: RuleRange
    def __init__(self, header: _Optional[_Union[_rules_pb2.Header, _Mapping]] = ..., range: _Optional[_Union[RuleRange, _Mapping]] = ..., parcel: _Optional[_Union[PackParcel, _Mapping]] = ...) -> None: ...

class UnpackResponse(_message.Message):
    __slots__ = ["lines"]
    LINES_FIELD_NUMBER: _ClassVar[int]
    lines: bytes
    def __init__(self, lines: _Optional[bytes] = ...) -> None: ...

class VerifyRequest(_message.Message):
    __slots__ = ["claims", "fingerprint", "max_size"]
    CLAIMS_FIELD_NUMBER: _ClassVar[int]
    FINGERPRINT_FIELD_NUMBER: _ClassVar[int]
    MAX_SIZE_FIELD_NUMBER: _ClassVar[int]
    claims: _containers.RepeatedCompositeFieldContainer[PackClaim]
    fingerprint: str
    max_size: str
    def __init__(self, fingerprint: _Optional[str] = ..., max_size: _Optional[str] = ..., claims: _Optional[_Iterable[_Union[PackClaim, _Mapping]]] = ...) -> None: ...

class VerifyResponse(_message.Message):
    __slots__ = ["agreed", "difference"]
    AGREED_FIELD_NUMBER: _ClassVar[int]
    DIFFERENCE_FIELD_NUMBER: _ClassVar[int]
    agreed: int
    difference: Difference
    def __init__(self, agreed: _Optional[int] = ..., difference: _Optional[_Union[Difference, _Mapping]] = ...) -> None: ...

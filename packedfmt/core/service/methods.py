"""A service's methods, from its descriptor, and a typed stub that calls them."""

from __future__ import annotations

from types import ModuleType
from typing import TYPE_CHECKING, Any, NamedTuple

from packedfmt.v1 import service_pb2 as pb

if TYPE_CHECKING:
    import grpc

_SERVICE = pb.DESCRIPTOR.services_by_name["RuleService"]

SERVICE_NAME: str = _SERVICE.full_name
#: The trailing metadata that holds an error's name.
ERROR_KEY = "packedfmt-error"
TOKEN_VARIABLE = "PACKEDFMT_TOKEN"


class Method(NamedTuple):
    name: str
    #: gRPC's word for what is streamed, such as "unary_stream".
    kind: str
    request: Any
    response: Any
    service: str

    @property
    def path(self) -> str:
        return f"/{self.service}/{self.name}"


def methods_of(schema: ModuleType) -> dict[str, Method]:
    """The methods of the one service in a generated module."""
    from google.protobuf.descriptor_pb2 import FileDescriptorProto

    file = FileDescriptorProto.FromString(schema.DESCRIPTOR.serialized_pb)
    (service,) = file.service
    words = ("unary", "stream")
    return {
        method.name: Method(
            method.name,
            f"{words[method.client_streaming]}_{words[method.server_streaming]}",
            getattr(schema, method.input_type.rpartition(".")[2]),
            getattr(schema, method.output_type.rpartition(".")[2]),
            f"{file.package}.{service.name}",
        )
        for method in service.method
    }


METHODS = methods_of(pb)


class Stub:
    """What gRPC's protoc plug-in would generate."""

    Describe: grpc.UnaryUnaryMultiCallable[pb.DescribeRequest, pb.DescribeResponse]
    StreamPacks: grpc.UnaryStreamMultiCallable[pb.StreamPacksRequest, pb.StreamPacksResponse]
    GetPack: grpc.UnaryStreamMultiCallable[pb.GetPackRequest, pb.GetPackResponse]
    CountRules: grpc.UnaryUnaryMultiCallable[pb.CountRulesRequest, pb.CountRulesResponse]
    StreamRules: grpc.UnaryStreamMultiCallable[pb.StreamRulesRequest, pb.StreamRulesResponse]
    Unpack: grpc.StreamStreamMultiCallable[pb.UnpackRequest, pb.UnpackResponse]
    Verify: grpc.StreamUnaryMultiCallable[pb.VerifyRequest, pb.VerifyResponse]

    def __init__(self, channel: grpc.Channel) -> None:
        for name, method in METHODS.items():
            coders = method.request.SerializeToString, method.response.FromString
            setattr(self, name, getattr(channel, method.kind)(method.path, *coders))

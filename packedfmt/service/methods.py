"""The service's methods, from its descriptor, and a typed stub that calls them."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, NamedTuple

from ..v1 import service_pb2 as pb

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


def _methods() -> dict[str, Method]:
    from google.protobuf.descriptor_pb2 import FileDescriptorProto

    (service,) = FileDescriptorProto.FromString(pb.DESCRIPTOR.serialized_pb).service
    words = ("unary", "stream")
    return {
        method.name: Method(
            method.name,
            f"{words[method.client_streaming]}_{words[method.server_streaming]}",
            getattr(pb, method.input_type.rpartition(".")[2]),
            getattr(pb, method.output_type.rpartition(".")[2]),
        )
        for method in service.method
    }


METHODS = _methods()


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
        for name, kind, request, response in METHODS.values():
            path = f"/{SERVICE_NAME}/{name}"
            call = getattr(channel, kind)(path, request.SerializeToString, response.FromString)
            setattr(self, name, call)

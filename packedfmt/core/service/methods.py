"""A service's methods, from its descriptor, and a stub that calls them."""

from __future__ import annotations

from types import ModuleType
from typing import Any, NamedTuple

from google.protobuf.descriptor_pb2 import FileDescriptorProto

from packedfmt.v1 import service_pb2 as pb

SERVICE_NAME: str = pb.DESCRIPTOR.services_by_name["RuleService"].full_name
#: The trailing metadata that holds an error's name.
ERROR_KEY = "packedfmt-error"
#: Asks `StreamPacks` for nothing, to learn whether the server is alive.
PROBE = pb.StreamPacksRequest(stop=0)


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

    def __init__(self, channel: Any) -> None:
        for name, method in METHODS.items():
            coders = method.request.SerializeToString, method.response.FromString
            setattr(self, name, getattr(channel, method.kind)(method.path, *coders))

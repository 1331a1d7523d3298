"""A server's throughput and latency with 64 clients, a quarter of them stalled.

    python benchmarks/service_load.py rules.zarr

Each client has a connection of its own. Of those that are not stalled, four read the whole set
again and again, and the others ask for random packs, with a pause between two. The peer is a bare
gRPC server that replays our server's answers from memory. Memory is read from Linux's /proc.
"""

from __future__ import annotations

import argparse
import asyncio
import multiprocessing
import random
import re
import statistics
import time
from collections.abc import AsyncIterator
from contextlib import AsyncExitStack
from itertools import cycle
from multiprocessing.connection import Connection
from pathlib import Path

import grpc
from loopback import served

from packedfmt.core.service.methods import METHODS, SERVICE_NAME, Stub
from packedfmt.v1 import service_pb2 as pb

CLIENTS, STALLED, READERS = 64, 16, 4
PAUSE_SECONDS = 0.2
REQUESTS = {
    "StreamRules": pb.StreamRulesRequest(),
    "StreamPacks": pb.StreamPacksRequest(accept_blocks=True),
    "GetPack": pb.GetPackRequest(position=0),
}


def peer(target: str, port: Connection) -> None:
    """Records a server's answers, and serves them. Its stream of rules has no end."""

    def handler(name: str) -> grpc.RpcMethodHandler:
        with grpc.insecure_channel(target) as channel:
            call = channel.unary_stream(METHODS[name].path)(REQUESTS[name].SerializeToString())
            recorded = [next(call)] if name == "StreamRules" else list(call)

        async def replay(request: bytes, context: object) -> AsyncIterator[bytes]:
            for response in cycle(recorded) if name == "StreamRules" else recorded:
                yield response

        return grpc.unary_stream_rpc_method_handler(replay)

    async def serve() -> None:
        handlers = {name: handler(name) for name in REQUESTS}
        generic = grpc.method_handlers_generic_handler(SERVICE_NAME, handlers)
        server = grpc.aio.server(handlers=[generic])
        number = server.add_insecure_port("127.0.0.1:0")
        await server.start()
        port.send(number)
        await server.wait_for_termination()

    asyncio.run(serve())


async def load(target: str, packs: int, seconds: float) -> list[str]:
    """Megabytes a second, calls of GetPack a second, and their median and 99th percentile."""
    received, latencies = 0, []

    async def read(stub: Stub) -> None:
        nonlocal received
        while True:
            async for response in stub.StreamPacks(REQUESTS["StreamPacks"]):
                received += len(response.compressed.block) + len(response.compressed.tables)
                if time.perf_counter() > end:
                    return

    async def fetch(stub: Stub, chance: random.Random) -> None:
        while time.perf_counter() < end:
            await asyncio.sleep(chance.uniform(0, 2 * PAUSE_SECONDS))
            start = time.perf_counter()
            async for _ in stub.GetPack(pb.GetPackRequest(position=chance.randrange(packs))):
                pass
            latencies.append(1000 * (time.perf_counter() - start))

    async with AsyncExitStack() as stack:
        stubs = []
        for _ in range(CLIENTS):
            channel = grpc.aio.insecure_channel(target, [("grpc.use_local_subchannel_pool", 1)])
            stubs.append(Stub(await stack.enter_async_context(channel)))
            await channel.channel_ready()
        stalled = [stub.StreamRules(REQUESTS["StreamRules"]) for stub in stubs[:STALLED]]
        for call in stalled:
            await call.read()
        await asyncio.sleep(1)  # Their buffers fill.
        end = time.perf_counter() + seconds
        await asyncio.gather(
            *map(read, stubs[STALLED : STALLED + READERS]),
            *(fetch(stub, random.Random(n)) for n, stub in enumerate(stubs[STALLED + READERS :])),
        )
        if any(call.done() for call in stalled):
            raise SystemExit("a stalled stream has ended, so the set is too small")
    centiles = statistics.quantiles(latencies, n=100)
    figures = received / seconds / 1e6, len(latencies) / seconds, centiles[49], centiles[98]
    return [f"{figure:.0f}" for figure in figures]


async def compare(servers: dict[str, tuple[str, int]], seconds: float) -> None:
    async with grpc.aio.insecure_channel(servers["packedfmt"][0]) as channel:
        packs = (await Stub(channel).Describe(pb.DescribeRequest())).pack_count
    print(
        "| Server | Blocks, MB/s | `GetPack`s a second | Median, ms | p99, ms | Peak memory, MB |"
    )
    print("| --- |" + " ---: |" * 5)
    for name, (target, pid) in servers.items():
        figures = await load(target, packs, seconds)
        (peak,) = re.findall(r"VmHWM:\s*(\d+)", Path(f"/proc/{pid}/status").read_text())
        print(f"| {name} | {' | '.join(figures)} | {int(peak) / 1000:.0f} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("rules", type=Path)
    parser.add_argument("--seconds", type=float, default=4, help="for each server")
    args = parser.parse_args()

    with served(args.rules) as (address, pid):
        target, context = address.removeprefix("grpc://"), multiprocessing.get_context("spawn")
        ours, theirs = context.Pipe()
        bare = context.Process(target=peer, args=(target, theirs), daemon=True)
        bare.start()
        theirs.close()
        servers = {"packedfmt": (target, pid), "bare gRPC": (f"127.0.0.1:{ours.recv()}", bare.pid)}
        asyncio.run(compare(servers, args.seconds))


if __name__ == "__main__":
    main()

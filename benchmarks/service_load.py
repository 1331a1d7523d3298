"""A server's memory and latency, idle and with stalled streams beside one that never ends.

    python benchmarks/service_load.py rules.zarr

The set needs more rules than can be sent in the time. Memory is read from Linux's /proc.
"""

from __future__ import annotations

import argparse
import re
import statistics
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, suppress
from pathlib import Path

import grpc
from grpc_health.v1 import health_pb2, health_pb2_grpc

from packedfmt.core.service.methods import Stub
from packedfmt.v1 import service_pb2 as pb


class Reader(threading.Thread):
    """Takes lines as fast as they come, until the call is cancelled."""

    def __init__(self, call: Iterator[pb.StreamRulesResponse]) -> None:
        super().__init__(daemon=True)
        self.call, self.bytes = call, 0

    def run(self) -> None:
        with suppress(grpc.RpcError):
            for response in self.call:
                self.bytes += len(response.lines)


def resident_mb(pid: int) -> float:
    return int(re.findall(r"VmRSS:\s*(\d+)", Path(f"/proc/{pid}/status").read_text())[0]) / 1000


def latencies(calls: list[Callable[[], object]], seconds: float) -> list[str]:
    times: list[list[float]] = [[] for _ in calls]
    end = time.perf_counter() + seconds
    while time.perf_counter() < end:
        for call, taken in zip(calls, times, strict=True):
            start = time.perf_counter()
            call()
            taken.append(1000 * (time.perf_counter() - start))
        time.sleep(0.02)
    return [f"{statistics.median(taken):.1f} ({max(taken):.0f})" for taken in times]


def measure(target: str, pid: int, streams: int, seconds: float, stack: ExitStack) -> None:
    def channel() -> grpc.Channel:
        own_connection = [("grpc.use_local_subchannel_pool", 1)]
        return stack.enter_context(grpc.insecure_channel(target, own_connection))

    def report(state: str) -> None:
        cells = [state, *latencies(calls, seconds), f"{resident_mb(pid):.0f}"]
        print(f"| {' | '.join(cells)} | {reader.bytes / 1e9 if reader else 0:.1f} |", flush=True)

    health, stub = health_pb2_grpc.HealthStub(channel()), Stub(channel())
    calls = [
        lambda: health.Check(health_pb2.HealthCheckRequest()),
        lambda: list(stub.GetPack(pb.GetPackRequest(position=0))),
    ]
    calls[1]()
    reader = None
    print(
        "| Load | Health check, ms | `GetPack`, ms | Server, MB | Sent, GB |\n" + "| --- " * 5 + "|"
    )
    report("none")

    # Each starts elsewhere in the set, so that they share little.
    step = int(stub.Describe(pb.DescribeRequest()).rule_count) // (streams + 1)
    requests = [pb.StreamRulesRequest(range={"skip": str(n * step)}) for n in range(streams)]
    stalled = [Stub(channel()).StreamRules(request) for request in requests]
    for call in stalled:
        next(call)
    report(f"{streams} stalled streams")
    reader = Reader(Stub(channel()).StreamRules(pb.StreamRulesRequest()))
    reader.start()
    for period in range(1, 4):
        report(f"and one of all rules, after {period * seconds:g} s")
    if not (reader.is_alive() and all(call.is_active() for call in stalled)):
        sys.exit("a stream has ended, so the set is too small")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("rules")
    parser.add_argument("--streams", type=int, default=50)
    parser.add_argument("--seconds", type=float, default=5, help="for each row")
    args = parser.parse_args()

    command = [sys.executable, "-m", "packedfmt", "serve", args.rules, "--port", "0"]
    with ExitStack() as stack:
        server = stack.enter_context(subprocess.Popen(command, stderr=subprocess.PIPE, text=True))
        stack.callback(server.terminate)
        line = server.stderr.readline()
        if not line.startswith("serving"):
            sys.exit(line)
        measure(line.split("://")[1].strip(), server.pid, args.streams, args.seconds, stack)


if __name__ == "__main__":
    main()

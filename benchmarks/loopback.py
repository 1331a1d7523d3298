"""A server in a process of its own, and a relay that counts the bytes to and from it."""

from __future__ import annotations

import re
import socket
import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path


@contextmanager
def served(path: Path) -> Iterator[tuple[str, int]]:
    """The server's address and its process's id."""
    command = [sys.executable, "-m", "packedfmt", "serve", str(path), "--port", "0"]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True
    ) as server:
        try:
            found = (re.search(r"grpc://[\d.]+:\d+", line) for line in server.stdout)
            address = next(filter(None, found), None) or sys.exit("the server did not start")
            yield address[0], server.pid
        finally:
            server.terminate()


@contextmanager
def relayed(address: str) -> Iterator[tuple[str, list[int]]]:
    """Another address for a server, and the sizes of what has passed it in either direction."""
    host, port = address.removeprefix("grpc://").split(":")
    sizes: list[int] = []

    def pump(source: socket.socket, sink: socket.socket) -> None:
        with source, suppress(OSError):
            while data := source.recv(2**16):
                sizes.append(len(data))
                sink.sendall(data)

    def accept() -> None:
        with suppress(OSError):
            while True:
                ends = listener.accept()[0], socket.create_connection((host, int(port)))
                for pair in (ends, ends[::-1]):
                    threading.Thread(target=pump, args=pair, daemon=True).start()

    with socket.create_server(("127.0.0.1", 0)) as listener:
        threading.Thread(target=accept, daemon=True).start()
        yield f"grpc://127.0.0.1:{listener.getsockname()[1]}", sizes

"""Conformance checks of the Node reader, without a process for each call."""

import json
import subprocess
from pathlib import Path
from threading import Timer

from packedfmt.conformance.calling import Outcome


class NodeProcess:
    """A program for one job. A call that outlasts `timeout` ends the process, and so the test."""

    def __init__(self, node, timeout=300):
        words, pipe = [node, Path(__file__).with_suffix(".mjs")], subprocess.PIPE
        self._process = subprocess.Popen(words, stdin=pipe, stdout=pipe)
        self._timeout = timeout

    def __call__(self, arguments, room):
        timer = Timer(self._timeout, self._process.kill)
        timer.start()
        try:
            self._process.stdin.write(json.dumps([arguments, room]).encode() + b"\n")
            self._process.stdin.flush()
            answer = self._process.stdout.readline()
        finally:
            timer.cancel()
        assert answer, f"Node crashed or hung on {arguments}"
        code, stdout, stderr = json.loads(answer)
        return Outcome(code, stdout.encode(errors="replace"), stderr.encode(errors="replace"))

    def close(self):
        with self._process:
            self._process.kill()

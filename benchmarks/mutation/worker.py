"""The Node process in which the reader runs, and a watch on its CPU time. Needs Linux."""

import json
import os
import select
import subprocess
from base64 import b64decode
from pathlib import Path

from packedfmt.conformance.calling import Outcome

_POLL_SECONDS = 0.1


class ReaderProcess:
    def __init__(self, reader, setup, scratch):
        self._progress, path = scratch / "progress", scratch / "setup.json"
        path.write_text(json.dumps(setup))
        script = Path(__file__).with_suffix(".js")
        self._command = ["node", "--v8-pool-size=1", script, reader, path, self._progress]
        self._process = None

    def close(self):
        if self._process:
            self._process.kill()
            self._process.communicate()
            self._process = None

    def control(self, call):
        """How the right reader ends a call, and the call's digest, seconds and mutants reached."""
        self._send(call=call)
        answer = json.loads(self._process.stdout.readline())
        return _outcome(answer), {key: answer[key] for key in ("digest", "seconds", "reached")}

    def first_difference(self, mutant, queue, allowed):
        """The first place in `queue` at which the mutant differs, and its outcome there, or None.

        `queue` has calls with the control's digests, and `allowed` the CPU seconds for each.
        """
        self._progress.write_text("0")
        self._send(mutant=mutant, queue=queue)
        place, since = None, 0
        while not select.select([self._process.stdout], [], [], _POLL_SECONDS)[0]:
            if place != (now := self._place()):
                place, since = now, self._seconds()
            elif self._seconds() - since > allowed[place]:
                self.close()
                return place, Outcome(None)
        if not (line := self._process.stdout.readline()):
            code = self._process.wait()
            self.close()
            return self._place(), Outcome(code)
        answer = json.loads(line)
        return answer and (answer["place"], _outcome(answer))

    def _send(self, **request):
        self._process = self._process or subprocess.Popen(
            self._command, stdin=subprocess.PIPE, stdout=subprocess.PIPE
        )
        self._process.stdin.write(json.dumps(request).encode() + b"\n")
        self._process.stdin.flush()

    def _place(self):
        return int(self._progress.read_text() or 0)

    def _seconds(self):
        fields = Path(f"/proc/{self._process.pid}/stat").read_text().rpartition(")")[2].split()
        return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def _outcome(answer):
    stderr = answer["stderr"].encode(errors="replace")
    return Outcome(answer["code"], b64decode(answer["stdout"]), stderr)

"""An HTTP server on loopback that serves a folder, counts what it sends, and can misbehave."""

import hashlib
import re
import threading
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import unquote


class Web(ThreadingHTTPServer):
    def __init__(self, root):
        super().__init__(("127.0.0.1", 0), Handler)
        self.root, self.url = root, f"http://127.0.0.1:{self.server_port}"
        self.mode, self.query, self.sent = None, "", []
        #: `label` changes an answer's headers. `fault` may give another answer, or "drop".
        self.label = lambda request, headers: headers
        self.fault = lambda request: None
        self.asked = []
        self.stopping = threading.Event()
        threading.Thread(target=self.serve_forever, args=(0.01,), daemon=True).start()

    def __exit__(self, *error):
        self.stopping.set()
        self.shutdown()
        self.server_close()


class Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True

    def log_message(self, *args):
        pass

    def handle(self):
        with suppress(ConnectionError):
            super().handle()

    def do_GET(self):
        mode = self.server.mode
        path, _, query = self.path.partition("?")
        file = self.server.root / unquote(path).removeprefix("/moved").lstrip("/")
        self.server.asked.append((self.path, self.headers))
        self.dropped = (fault := self.server.fault(self)) == "drop"
        if fault and not self.dropped:
            self.answer(*fault)
        elif mode == "silent":
            self.close_connection = self.server.stopping.wait()
        elif isinstance(mode, int) or query != self.server.query:
            self.answer(mode or 403)
        elif mode == "loop" or (mode == "redirect" and not path.startswith("/moved")):
            self.answer(302, b"", {"Location": f"/moved{self.path}"})
        elif file.is_dir():
            self.answer(200, b"<html>A listing</html>")
        elif file.is_file():
            self.send_file(file.read_bytes(), mode)
        else:
            self.answer(404)

    do_HEAD = do_GET  # Right only for the modes that send no body.

    def send_file(self, data, mode):
        headers = self.server.label(self, {"ETag": hashlib.sha256(data).hexdigest()})
        asked = re.fullmatch(r"bytes=(\d+)-(\d*)", self.headers.get("Range", ""))
        if not asked or mode == "no-range":
            return self.answer(200, data, headers)
        start = int(asked[1]) + (mode == "shifted")
        part = data[start : int(asked[2] or len(data)) + 1][: 999 if mode == "capped" else None]
        headers["Content-Range"] = f"bytes {start}-{start + len(part) - 1}/{len(data)}"
        return self.answer(206, part, headers) if part else self.answer(416)

    def answer(self, status, body=b"", headers=None):
        mode = self.server.mode
        self.server.sent.append(len(body))
        self.send_response_only(status)
        length = {} if mode == "no-length" else {"Content-Length": len(body)}
        for name, value in (length | (headers or {})).items():
            self.send_header(name, value)
        self.end_headers()
        self.close_connection = self.dropped or mode in ("drop", "drop-once", "no-length")
        if mode == "drop-once":
            self.server.mode = None
        self.wfile.write(body[: len(body) // 2] if self.close_connection else body)

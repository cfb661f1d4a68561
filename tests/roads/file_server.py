"""A download site on loopback, with ranges and a checksum, that fails in the ways that real ones do."""

import hashlib
import threading
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer


class FileServer(ThreadingHTTPServer):
    """`faults` holds what the next downloads meet: a status, "damaged", "cut" half way, or "held" until `go_on`."""

    def __init__(self, content):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.url = f"http://127.0.0.1:{self.server_port}/town-latest.osm.pbf"
        self.content, self.faults, self.starts = content, [], []
        self.has_checksum = self.has_ranges = True
        self.go_on = threading.Event()


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        server, content = self.server, self.server.content
        checksum = hashlib.md5(content).hexdigest()
        if self.path.endswith(".md5"):
            body = f"{checksum}  town-latest.osm.pbf\n".encode()
            return self._send(200, body) if server.has_checksum else self._send(404, b"")
        fault = server.faults.pop(0) if server.faults else None
        if isinstance(fault, int):
            return self._send(fault, b"<html>", {"Content-Type": "text/html"})
        resumed = server.has_ranges and self.headers["If-Range"] == f'"{checksum}"'
        start = int(self.headers["Range"].removeprefix("bytes=").rstrip("-")) if resumed else 0
        server.starts.append(start)
        body = content[start:][::-1] if fault == "damaged" else content[start:]
        headers = {"ETag": f'"{checksum}"', "Content-Length": len(body)}
        if resumed:
            headers["Content-Range"] = f"bytes {start}-{len(content) - 1}/{len(content)}"
        self._send(206 if resumed else 200, body[: len(body) // 2], headers)
        if fault == "held":
            server.go_on.wait()
        if fault != "cut":
            with suppress(OSError):
                self.wfile.write(body[len(body) // 2 :])
        return None

    def _send(self, status, body, headers=None):
        self.send_response(status)
        for name, value in (headers or {}).items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        pass


@contextmanager
def file_server(content):
    with FileServer(content) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()
        try:
            yield server
        finally:
            server.go_on.set()
            server.shutdown()

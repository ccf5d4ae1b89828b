import os
import threading
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def shared():
    """The folder of third-party data and reference values, which is not part of the project."""
    folder = Path(os.environ.get("TEXTDSGE_REFERENCE", Path(__file__).parents[2] / "shared"))
    if not (folder / "data").is_dir():
        pytest.skip("third-party data not present")
    return folder


@pytest.fixture
def serve(monkeypatch):
    """Starts a loopback server and gives its address.

    `answer(request)` gets the handler, with its `body` read. It returns (status, headers, content),
    or None if it has written to `request.wfile` itself.
    """
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    servers = []

    def start(answer):
        class Handler(BaseHTTPRequestHandler):
            def respond(self):
                self.body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
                with suppress(ConnectionError):  # the client may have given up
                    if reply := answer(self):
                        status, headers, content = reply
                        self.send_response(status)
                        for name, value in {"Content-Length": len(content), **headers}.items():
                            self.send_header(name, str(value))
                        self.end_headers()
                        self.wfile.write(content)

            do_GET = do_POST = respond

            def log_message(self, *arguments):
                pass

        servers.append(ThreadingHTTPServer(("127.0.0.1", 0), Handler))
        threading.Thread(target=servers[-1].serve_forever, args=(0.01,), daemon=True).start()
        return f"http://127.0.0.1:{servers[-1].server_port}"

    yield start
    for server in servers:
        server.shutdown()
        server.server_close()

"""An HTTP service on loopback that answers as a test tells it to."""
import ssl
import threading
from dataclasses import dataclass
from email.message import Message
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer


@dataclass
class Request:
    method: str
    path: str
    headers: Message
    body: str


class MockService:
    """`answer` takes a Request, and gives a body or (status, headers, pieces of the body)."""

    def __init__(self, test, answer, certificate=None):
        self.answer, self.requests = answer, []
        mock = self

        class Handler(BaseHTTPRequestHandler):
            def do_POST(self):
                body = self.rfile.read(int(self.headers.get("Content-Length", 0))).decode()
                mock.requests.append(
                    request := Request(self.command, self.path, self.headers, body))
                reply = mock.answer(request)
                if isinstance(reply, str):
                    reply = 200, {}, [reply.encode()]
                status, headers, pieces = reply
                self.send_response(status)
                for name, value in headers.items():
                    self.send_header(name, value)
                self.end_headers()
                try:
                    self.wfile.writelines(pieces)
                except OSError:
                    pass  # the caller has had enough

            do_GET = do_POST

            def log_message(self, *_):
                pass

        server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
        if certificate:
            context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
            context.load_cert_chain(*certificate)
            server.socket = context.wrap_socket(server.socket, server_side=True)
        self.url = f"http{'s' if certificate else ''}://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
        test.addCleanup(server.server_close)
        test.addCleanup(server.shutdown)

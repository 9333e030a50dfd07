"""A peer that serves HTTP."""
import http.client
import json
from urllib.parse import urlsplit

from network_driver import PATIENCE, NetworkTest, Peer


class Reply:
    def __init__(self, response):
        self.status, self.headers = response.status, response.headers
        self.text = response.read().decode()

    @property
    def json(self):
        return json.loads(self.text)


class HttpTest(NetworkTest):
    def serve(self, *options):
        self.peer = Peer(self, "p1").start("--http", "127.0.0.1:0", *options)
        self.url = self.peer.process.stdout.readline().decode().split()[1]
        self.writer, self.reader = ((self.folder / f"p1/{role}.token").read_text().strip()
                                    for role in ("writer", "reader"))

    def open(self, method, path, body=None, token=None, **headers):
        connection = http.client.HTTPConnection(urlsplit(self.url).netloc, timeout=PATIENCE)
        self.addCleanup(connection.close)
        headers = {name.replace("_", "-"): value for name, value in headers.items()}
        if token != "":
            headers["Authorization"] = f"Bearer {token or self.writer}"
        connection.request(method, path, body.encode() if isinstance(body, str) else body, headers)
        return self.enterContext(connection.getresponse())

    def http(self, *words, status=200, **options):
        reply = Reply(self.open(*words, **options))
        self.assertEqual(reply.status, status, reply.text)
        return reply

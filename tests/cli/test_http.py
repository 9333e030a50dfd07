"""`pando node --http`."""
import gzip
import http.client
import json
import re
import socket
import ssl
import sys
import urllib.request
from urllib.parse import quote, urlencode, urlsplit

from driver import ROOT
from http_driver import HttpTest
from network_driver import PATIENCE, Peer

LINES = "application/x-ndjson"


class Routes(HttpTest):
    def setUp(self):
        super().setUp()
        self.serve("--http-max-body", "1M", "--http-host", "pando.test")

    def running(self):
        return self.http("GET", "/peers").json["peers"][0]["queries"]

    def test_variables_are_bound_as_values(self):
        value = "a=b&'\"+ é)"
        self.assertEqual(
            self.http("POST", "/query?" + urlencode({"var.x": value}), "$x").text, value + "\n")
        self.assertEqual(self.http("GET", "/query?var.x=1=1&query=" + quote("$x")).text, "1=1\n")
        form = {"Content_Type": "application/x-www-form-urlencoded"}
        self.assertEqual(
            self.http("POST", "/query", urlencode({"query": "$x", "var.x": 20000 * "y"}),
                      **form).text, 20000 * "y" + "\n")
        self.assertEqual(self.http("POST", "/query", "1 + 1", **form).text, "2\n")
        self.assertEqual(self.http("POST", "/query?method=json", "map {'a': 1}").json, {"a": 1})
        self.assertIn("did you mean 'method'",
                      self.http("POST", "/query?methd=json", "1", status=400).text)
        error = self.http("POST", "/query", "1,\n 2 + 'a'", status=400).json["error"]
        self.assertEqual((error["code"], error["line"], error["column"]), ("XPTY0004", 2, 4))
        self.assertIn(
            "FOUT1170",
            self.http("POST", "/query", "unparsed-text('p1/writer.token')", status=400).text)
        self.http("POST", "/query?timeout=0.1", "sum((1 to 100000000000) ! (. mod 7))", status=504)
        self.http("POST", "/query", b"'\xff'", status=400).json

    def test_a_failure_in_mid_stream_cannot_pass_for_a_whole_answer(self):
        late = "(1 to 2000000) ! (if (. = 2000000) then error() else 'é' || .)"
        response = self.open("POST", "/query", late, Accept_Encoding="gzip", Range="bytes=0-9")
        self.assertEqual(response.status, 200)
        self.assertRaises(http.client.IncompleteRead, response.read)
        lines = [
            json.loads(line)
            for line in self.http("POST", "/query", late, Accept=LINES).text.splitlines()]
        self.assertEqual(lines[-1]["error"]["code"], "FOER0000")
        self.assertNotIn("\ufffd", "".join(line["data"] for line in lines[:-1]))
        self.assertEqual(len(self.http("POST", "/query", "1 to 500000").text.split()), 500000)
        self.assertEqual(self.http("POST", "/query", "1 to 3", Range="bytes=0-1").text, "1\n2\n3\n")
        self.assertIn(
            "end", json.loads(self.http("POST", "/query", "1", Accept=LINES).text.splitlines()[-1]))

    def test_a_reader_that_goes_away_cancels_its_query(self):
        for query in ("1 to 1000000000000", "sum((1 to 1000000000000) ! (. mod 7))"):
            response = self.open("POST", "/query", query, Accept=LINES)
            self.eventually(lambda: self.running() == 1)
            response.close()
            self.eventually(lambda: self.running() == 0)

    def test_documents_are_put_got_and_removed_by_their_tags(self):
        path = "/documents/notes/" + quote("é 1.xml")
        self.assertEqual(
            self.http("PUT", path, "<n>1</n>", If_None_Match="*", status=201).headers["ETag"],
            '"1"')
        self.http("PUT", path, "<n>2</n>", If_None_Match="*", status=412)
        self.http("PUT", path, "<n>2</n>", If_Match='"1"')
        self.http("PUT", path, "<n>3</n>", If_Match='"1"', status=412)
        self.assertEqual(self.http("PUT", path, "<n>\n</m>", status=400).json["error"]["line"], 2)
        got = self.http("GET", path)
        self.assertEqual((got.text, got.headers["ETag"]), ("<n>2</n>\n", '"2"'))
        self.assertIn("sandbox", got.headers["Content-Security-Policy"])
        self.http("GET", path, If_None_Match='"2"', status=304)
        self.assertEqual(self.http("GET", path + "?version=1").text, "<n>1</n>\n")
        self.assertEqual([it["name"] for it in self.http("GET", "/documents?prefix=notes").json],
                         ["/notes/é 1.xml"])
        self.assertEqual(
            self.http("GET",
                      path.replace("documents", "diff") + "?from=1&to=2").json[0]["after"], "2")
        self.http("DELETE", path, If_Match='"1"', status=412)
        self.http("DELETE", path, If_Match='"2"', status=204)
        for method in ("GET", "DELETE"):
            self.http(method, path, status=404)
        self.assertEqual(len(self.http("GET", path.replace("documents", "history")).json), 3)
        self.http("GET", "/diff/none.xml?from=1&to=2", status=404)
        for name in ("%2E%2E/x.xml", "%01service/x", "a%0Ab"):
            self.http("PUT", "/documents/" + name, "<n/>", status=400)
        self.http("PUT", "/documents/x.xml",
                  "<!DOCTYPE n [<!ENTITY e SYSTEM 'p1/writer.token'>]><n>&e;</n>", status=400)

    def test_a_view_is_followed_and_resumed(self):
        def next_event(response):
            fields = dict(line.decode().strip().split(": ", 1)
                          for line in iter(response.readline, b"\n"))
            return fields["id"], json.loads(fields["data"])

        self.http("GET", "/views/notes/events", status=404)
        self.http("PUT", "/views/notes", "collection()/n", status=201)
        events = self.open("GET", "/views/notes/events", token=self.reader)
        next_event(events)
        self.http("PUT", "/documents/a.xml", "<n>a\nb</n>", status=201)
        cursor, event = next_event(events)
        self.assertEqual((event["event"], event["item"]), ("add", "<n>a\nb</n>"))
        self.http("DELETE", "/documents/a.xml", status=204)
        resumed = self.open("GET", "/views/notes/events", Last_Event_ID=cursor)
        next_event(resumed)
        self.assertEqual(next_event(resumed)[1]["event"], "retract")
        self.assertEqual(
            (self.http("GET", "/views").json[0]["name"], self.http("GET", "/views/notes").text),
            ("notes", ""))
        self.peer.stop()

    def test_services_are_stored_and_called(self):
        self.http("PUT", "/services/twice", "2 * $n")
        self.assertEqual(self.http("GET", "/services/twice?var.n=4", token=self.reader).text, "8\n")
        self.assertEqual(self.http("GET", "/services").json, [{"name": "twice", "query": "2 * $n"}])
        self.http("DELETE", "/services/twice", status=204)
        self.http("POST", "/services/twice", status=404)

    def test_a_token_is_needed_and_a_readers_cannot_write(self):
        for token in ("", "wrong", self.writer[:-1]):
            self.http("POST", "/query", "1", token=token, status=401)
        self.http("GET", "/metrics", token="", status=401)
        self.assertEqual(self.http("GET", "/health", token="").json, {"status": "ok"})
        update = "pando:put('/a.xml', <a/>)"
        self.http("PUT", "/services/update", update)
        for words in (("PUT", "/documents/a.xml", "<a/>"), ("DELETE", "/documents/a.xml"),
                      ("POST", "/query", update), ("POST", "/services/update"),
                      ("PUT", "/views/v", "collection()/a"), ("DELETE", "/services/update")):
            self.http(*words, token=self.reader, status=403)
        self.http("GET", "/query?query=" + quote(update), status=403)
        self.assertEqual(self.http("GET", "/documents").json, [])
        self.assertEqual((self.folder / "p1/writer.token").stat().st_mode & 0o777, 0o600)
        self.assertNotIn(self.writer, (self.folder / "p1.log").read_text())

    def test_host_origin_and_size_are_checked(self):
        for host in ("evil.test", "127.0.0.1.evil.test:80", "10.0.0.1", ""):
            self.http("GET", "/", Host=host, status=403)
        for host in ("pando.test:8080", "LOCALHOST", "[::1]:1"):
            self.http("GET", "/", Host=host)
        for origin in ("http://evil.test", "null", "http://127.0.0.1:1"):
            self.http("POST", "/query", "1", Origin=origin, status=403)
        self.http("POST", "/query", "1", Origin=self.url)
        self.http("PUT", "/documents/a.xml", Content_Length=str(2 << 20), status=413)
        self.http("PUT", "/documents/a.xml", gzip.compress(b"<a>" + b" " * (2 << 20) + b"</a>"),
                  Content_Encoding="gzip", status=413)
        self.http("PATCH", "/query", status=405)
        self.http("GET", "/nowhere", status=404)
        self.assertIn(
            "in use",
            self.pando("node", "--db", "p2", "--http",
                       urlsplit(self.url).netloc, status=1).err)

    def test_the_description_has_every_route_and_the_metrics_parse(self):
        described = {
            (method.upper(), path.replace("{name}", "*"))
            for path, item in self.http("GET", "/openapi.json", token="").json["paths"].items()
            for method in item
            if method != "parameters"
        }
        tables = "".join(file.read_text() for file in (ROOT / "runtime/http").glob("*_routes.cpp"))
        self.assertEqual(
            set(re.findall(r'\{"([A-Z]+)", "([^"]+)", Access', tables)) - described,
            {("GET", "/"), ("GET", "/console/*"), ("GET", "/openapi.json")})
        self.http("PUT", "/documents/a.xml", "<a/>", status=201)
        metrics = dict(line.split() for line in self.http("GET", "/metrics").text.splitlines()
                       if line[0] != "#")
        self.assertEqual(
            (metrics["pando_documents"], metrics['pando_http_responses_total{class="2xx"}']),
            ("1", "2"))

    def test_the_examples_run(self):
        for command in ([ROOT / "examples/http/client.sh"],
                        [sys.executable, ROOT / "examples/http/client.py"]):
            self.assertIn("Hyperion",
                          self.call_tool(*command, PANDO_URL=self.url, PANDO_TOKEN=self.writer))


class Serving(HttpTest):
    def test_beyond_loopback_it_needs_tls(self):
        self.assertIn(
            "TLS",
            self.pando("node", "--db", "p", "--http", "0.0.0.0:0", "--insecure", status=2).err)
        self.certify()
        self.pando("node", "--db", "p", "--http", ":0", "--http-cert", "key.pem", "--http-key",
                   "key.pem", status=2)
        self.serve("--http-cert", "cert.pem", "--http-key", "key.pem")
        request = urllib.request.Request(self.url + "/query", b"1 to 100000",
                                         {"Authorization": f"Bearer {self.reader}"})
        with urllib.request.urlopen(
                request,
                context=ssl.create_default_context(cafile=self.folder / "cert.pem")) as reply:
            self.assertEqual(len(reply.read().split()), 100000)

    def test_health_fails_while_data_is_out_of_reach(self):
        self.serve("--replicas", 1)
        Peer(self, "p2").start(join=self.peer).kill()
        self.http("GET", "/health", status=503)
        self.http("POST", "/query", "count(collection())", status=503)

    def test_an_old_client_gets_no_stream_that_could_break_off_unseen(self):
        self.serve()
        with socket.create_connection(("127.0.0.1", urlsplit(self.url).port), PATIENCE) as client:
            client.sendall(
                "GET /query?query=1%20to%20999999 HTTP/1.0\r\nHost: localhost\r\nAuthorization: "
                f"Bearer {self.reader}\r\n\r\n".encode())
            self.assertIn(b" 505 ", client.recv(100))

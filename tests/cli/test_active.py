"""Services, and documents that call them."""
import itertools
import json
import time
from xml.etree import ElementTree

from driver import PandoTest
from mock_service import MockService
from network_driver import PATIENCE, NetworkTest

AX = "xmlns:ax='urn:pando:active'"
ASPEN = "<ax:param name='resort'>Aspen</ax:param>"
SOAP = "http://schemas.xmlsoap.org/soap/envelope/"


class Calls(PandoTest):
    def setUp(self):
        super().setUp()
        self.mock = MockService(self, lambda _: f"<n>{len(self.mock.requests)}</n>")

    def put(self, content, *options, **expected):
        file = self.write("d.xml", f"<r {AX}>{content}</r>")
        return self.do("put", file, "--active", *options, **expected)

    def call(self, attributes="", content="", path="/api"):
        return f"<ax:call url='{self.mock.url}{path}' {attributes}>{content}</ax:call>"

    def ask(self, query="doc('/d.xml')/r/n/string()", *options):
        return self.do("query", query, *self.allowance, *options)

    def versions(self):
        return len(self.do("log", "d.xml").lines)


class OnDemand:
    def test_a_service_is_added_called_listed_and_removed(self):
        self.do("put", self.write("h.xml", "<h><hotel in='Aspen'>Inn</hotel></h>"))
        self.write("lib.xqm",
                   "module namespace m = 'urn:m'; declare function m:f($x) { string($x) };")
        query = ("import module namespace m = 'urn:m' at 'lib.xqm'; "
                 "collection()//hotel[@in = $in] ! m:f(.)")
        self.do("service", "add", "hotels", "-f", self.write("q.xq", query))
        (self.folder / "lib.xqm").unlink()
        self.assertEqual(self.do("call", "hotels", "--var", "in=Aspen").lines, ["Inn"])
        self.assertEqual(self.do("call", "hotels", "--var", "in=' or '1").lines, [])
        self.assertIn("$in", self.do("call", "hotels", status=1).err)
        self.assertEqual(json.loads(self.do("service", "ls", "--json").out),
                         [{"name": "hotels", "query": query}])
        self.assertIn("XPST0003", self.do("service", "add", "bad", "1 +", status=1).err)
        self.assertIn("name", self.do("service", "add", "a/b", "1", status=1).err)
        self.do("gc")
        self.do("verify")
        self.assertEqual((self.do("service", "ls").lines, self.do("ls").lines),
                         (["hotels"], ["/h.xml"]))
        self.do("service", "rm", "hotels")
        for words in (["call", "hotels"], ["service", "rm", "hotels"]):
            self.assertIn("no service", self.do(*words, status=1).err)

    def test_a_call_runs_only_for_a_query_that_needs_it(self):
        self.put(f"<name>Aspen</name><snow>{self.call(content=ASPEN)}</snow>")
        self.assertEqual(self.ask("doc('/d.xml')/r/name/string()").lines, ["Aspen"])
        self.ask("doc('/d.xml')", "--no-calls")
        self.ask("doc('/d.xml')", "--explain")
        self.do("get", "d.xml")
        self.assertEqual(self.mock.requests, [])
        self.assertEqual(self.ask("collection()/r[snow/n = '1']/name/string()").lines, ["Aspen"])
        self.assertEqual(self.ask("doc('/d.xml')//n/string(), doc('/d.xml')//n/string()").lines,
                         ["2", "2"])
        request = self.mock.requests[0]
        self.assertEqual((request.method, ElementTree.fromstring(request.body).findtext("resort")),
                         ("POST", "Aspen"))

    def test_without_the_flag_a_call_is_plain_data(self):
        self.put(self.call())
        self.do("put", "d.xml")
        self.assertEqual((self.ask().out, self.mock.requests), ("", []))

    def test_validity(self):
        for validity, expected in [("last", ["1", "2", "3"]), ("accumulate", ["1", "1 2", "1 2 3"]),
                                   ("PT1H", ["1", "1", "1"])]:
            self.mock.requests.clear()
            self.put(self.call(f"validity='{validity}'"))
            self.assertEqual([" ".join(self.ask().lines) for _ in expected], expected)
        self.put(self.call("validity='PT0.1S'"))
        self.assertEqual(self.ask().lines, ["2"])
        time.sleep(0.2)
        self.assertEqual(self.ask().lines, ["3"])

    def test_text_answers_replace_only_themselves_and_the_same_answer_adds_no_version(self):
        self.put(f"snow: {self.call()}!")
        for answer, versions in [("good", 2), ("good", 2), ("a &amp; b", 3), ("", 4), ("bad", 5)]:
            self.mock.answer = lambda _: answer
            self.assertEqual(self.ask("string(doc('/d.xml'))").out, f"snow: {answer}!\n")
            self.assertEqual(self.versions(), versions)

    def test_answers_keep_their_namespaces_and_edited_ones_stay(self):
        self.put(f"<in xmlns='urn:other'>{self.call()}</in>")
        query = "doc('/d.xml')//n/string()"
        self.assertEqual([self.ask(query).out for _ in range(2)], ["1\n", "2\n"])
        self.do("query", "replace value of node doc('/d.xml')//n with 'mine'", "--no-calls")
        self.assertEqual(self.ask(query).lines, ["mine", "3"])
        self.assertEqual(
            self.pando("query", "count(//n)", "-", stdin=self.do("get", "d.xml").out).out, "2\n")

    def test_parameters_are_values_and_may_hold_calls(self):
        self.do("service", "add", "echo", "<n>{$text}</n>, <n>{sum($nodes)}</n>, $text")
        text = "<ax:param name='text'>'), &lt;b/>, {1 + 1}</ax:param>"
        self.put(f"<ax:call service='echo'>{text}"
                 f"<ax:param name='nodes'><v>10</v>{self.call()}</ax:param></ax:call>")
        self.assertEqual(self.ask("doc('/d.xml')/r/(n | text() | b)/string()").lines,
                         ["'), <b/>, {1 + 1}", "11", "'), <b/>, {1 + 1}"])
        self.put(self.call("protocol='get'", "<ax:param name='q'>a&amp;b=c\n</ax:param>"))
        self.ask()
        self.assertEqual(self.mock.requests[-1].path, "/api?q=a%26b%3Dc%0A")

    def test_soap(self):
        envelope = f"<s:Envelope xmlns:s='{SOAP}'><s:Body>{{}}</s:Body></s:Envelope>"
        self.mock.answer = lambda _: envelope.format("<n>good</n>")
        self.put(self.call(
            "protocol='soap' service='Snow' namespace='urn:w' action='urn:w#&#10;\"'", ASPEN))
        self.assertEqual(self.ask().lines, ["good"])
        request, = self.mock.requests
        self.assertEqual(request.headers["SOAPAction"], '"urn:w#%0A%22"')
        self.assertEqual(ElementTree.fromstring(request.body).findtext(
            f"{{{SOAP}}}Body/{{urn:w}}Snow/{{urn:w}}resort"), "Aspen")
        fault = envelope.format("<s:Fault><faultstring>No such resort</faultstring></s:Fault>")
        self.mock.answer = lambda _: (500, {}, [fault.encode()])
        self.assertIn("No such resort", self.ask().err)

    def test_calls_in_an_answer_are_inert_unless_allowed(self):
        self.mock.answer = lambda request: (
            f"<n {AX}>{self.call(path='/api/inner')}</n>" if request.path == "/api" else "inner")
        self.put(self.call())
        self.assertEqual([self.ask().out for _ in range(2)], ["\n", "\n"])
        self.assertEqual([request.path for request in self.mock.requests], ["/api"] * 2)
        self.put(self.call("nested='run'"))
        self.assertEqual(self.ask().lines, ["inner"])
        endless = self.call("nested='run'")
        self.mock.answer = lambda _: f"<n {AX}>{endless}</n>"
        self.assertIn("8 deep", self.ask().err)

    def test_a_failed_call_keeps_the_last_good_answer_and_backs_off(self):
        self.put(self.call())
        self.assertEqual(self.ask().lines, ["1"])
        self.mock.answer = lambda _: (503, {}, [])
        failed = self.ask()
        self.assertEqual((failed.lines, "503" in failed.err), (["1"], True))
        self.assertEqual([self.ask().lines for _ in range(8)], [["1"]] * 8)
        self.assertLess(len(self.mock.requests), 8)

    def test_guards(self):
        other = MockService(self, lambda _: "<n>other</n>")
        host = self.mock.url.removeprefix("http://")

        def redirect(url):
            return 307, {"Location": url}, []

        for number, (url, answer, cause) in enumerate([
                (f"{other.url}/api", None, "--allow-call"),
                (f"https://{host}/api", None, "--allow-call"),
                (f"{self.mock.url}/api2", None, "--allow-call"),
                (None, redirect(f"{other.url}/api"), "redirect"),
                (None, redirect("/secret"), "redirect"),
                (None, redirect("/api/..;/secret"), "segment"),
                (None, redirect("/api"), "5 redirects"),
                (None, (200, {}, itertools.repeat(b" " * 65536, 1000)), "16 MiB"),
                (None, "<n>", "FODC0002"), (None, "\x01", "character"),
                (None, f"<!DOCTYPE n [<!ENTITY e SYSTEM '{other.url}/'>]><n>&e;</n>", "entit")]):
            self.mock.answer = lambda _: answer
            self.put(f"<ax:call url='{url or self.mock.url + '/api'}' try='{number}'/>")
            result = self.ask()
            self.assertEqual(result.out, "")
            self.assertIn(cause, result.err)
        self.assertEqual((other.requests, {it.path for it in self.mock.requests}), ([], {"/api"}))
        self.mock.answer = lambda it: redirect("/api/b") if it.path == "/api" else "<n>moved</n>"
        self.put(self.call())
        self.assertEqual(self.ask().lines, ["moved"])

    def test_faulty_calls_are_refused_at_the_put(self):
        deep = ""
        for _ in range(10):
            deep = f"<ax:call service='s'><ax:param name='p'>{deep}</ax:param></ax:call>"
        for content, cause in [
                ("<ax:call/>", "service or a url"), (self.call("frequency='hourly'"), "frequency"),
                (self.call("validity='-PT1S'"), "validity"),
                (self.call("", ASPEN * 2), "parameter"),
                (self.call("", "<param/>"), "ax:param"),
                (self.call("protocol='soap'"), "operation"),
                ("<ax:call url='file:///a.xml'/>", "http"),
                (self.call(path="/api/../b"), "segment"),
                ("<ax:call url='http://user@127.0.0.1/'/>", "host"), (deep, "8 others"),
                (self.call() * 1001, "1000 calls")]:
            self.assertIn(cause, self.put(content, status=1).err)
        self.assertEqual(self.do("ls").out, "")

    def test_a_query_goes_on_after_output_when_it_meets_a_call(self):
        self.put(self.call())
        lines = self.ask("1 to 100000, doc('/d.xml')/r/n/string()").lines
        self.assertEqual(lines, [*map(str, range(1, 100001)), "1"])

    def test_views_follow(self):
        self.do("view", "create", "all", "collection()/r/n")
        self.put(self.call())
        for expected, query in enumerate(
                ["collection()/r/n/string()", "doc('/d.xml')/r/n/string()"] * 2, 1):
            self.assertEqual(self.ask(query).lines, [str(expected)])


class InAFolder(OnDemand, Calls):
    @property
    def allowance(self):
        return "--allow-call", f"{self.mock.url}/api"

    def test_no_url_is_allowed_unasked(self):
        self.put(self.call("frequency='PT1H'"))
        self.assertIn("--allow-call", self.do("query", "doc('/d.xml')").err)
        self.assertEqual(self.mock.requests, [])
        self.do("query", "1", "--allow-call", "127.0.0.1", status=2)

    def test_a_call_that_an_update_adds_runs(self):
        self.put("")
        self.ask("declare namespace ax = 'urn:pando:active'; "
                 f"insert node {self.call()} into doc('/d.xml')/r")
        self.assertEqual(self.ask().lines, ["1"])

    def test_an_answer_that_drips_is_cut_off(self):
        self.mock.answer = lambda _: (200, {}, (time.sleep(0.2) or b" " for _ in range(100)))
        self.put(self.call())
        self.assertIn("within 10 seconds", self.ask().err)

    def test_https_needs_a_certificate_that_is_trusted(self):
        self.mock = MockService(self, lambda _: "<n>safe</n>", self.certify())
        self.put(self.call())
        self.assertIn("certificate", self.ask().err)
        self.put(self.call("validity='last'"))
        self.assertEqual(self.do("query", "doc('/d.xml')/r/n/string()", *self.allowance,
                                 env={"SSL_CERT_FILE": "cert.pem"}).lines, ["safe"])


class OverPeers(OnDemand, Calls, NetworkTest):
    allowance = ()

    def setUp(self):
        super().setUp()
        self.options = ("--allow-call", f"{self.mock.url}/api")
        self.peers = self.network(3, *self.options)
        self.place = ("--peer", ",".join(peer.address for peer in self.peers))

    def failing(self):
        return json.loads(self.do("status", "--json").out)["failing_calls"]

    def test_one_holder_runs_each_scheduled_call_through_failover_and_restart(self):
        times = []
        self.mock.answer = lambda _: times.append(time.monotonic()) or f"<n>{len(times)}</n>"
        self.put(self.call("frequency='PT1S' validity='accumulate'"))
        for peer in self.peers:
            count = len(times)
            self.eventually(lambda: len(self.ask().lines) > count)
            peer.kill()
            self.eventually(lambda: len(self.ask().lines) > count + 1)
            peer.start(*self.options)
        self.assertGreater(min(later - earlier for earlier, later in zip(times, times[1:])), 0.5)
        answers = self.ask().lines
        self.assertEqual(answers, sorted(set(answers), key=int))

    def test_a_schedule_outlasts_a_restart_and_feeds_indexes_and_views(self):
        self.do("view", "create", "all", "collection()/r/n")
        self.do("put", self.write("other.xml", "<r><n>0</n></r>"))
        self.put(self.call("frequency='PT1H'"))
        self.eventually(lambda: self.do("view", "read", "all").out.count("</n>") == 2)
        for peer in self.peers:
            peer.stop()
        for peer in self.peers:
            peer.start(*self.options)
        time.sleep(1)
        found = self.ask("count(collection()/r[n = '0'])", "--stats", "--no-views")
        self.assertEqual((found.stats["documents_read"], len(self.mock.requests)), (1, 1))
        self.put(self.call("frequency='PT1H'"))
        self.eventually(lambda: self.ask().lines == ["2"])

    def test_a_failing_call_shows_in_the_status_until_it_recovers(self):
        self.put("<ax:call peer='p2' service='snow' frequency='PT0.2S'/>")
        self.eventually(self.failing)
        self.assertRegex(self.do("status").out, "snow in /d.xml has failed .*no service")
        self.do("service", "add", "snow", "<n>good</n>")
        self.eventually(lambda: not self.failing())
        time.sleep(1)
        self.assertEqual((self.ask().lines, self.versions()), (["good"], 2))
        self.do("service", "rm", "snow")
        self.eventually(self.failing)
        self.do("rm", "d.xml")
        self.eventually(lambda: not self.failing())
        self.do("gc")
        self.do("verify")

    def test_rival_queries_wait_for_one_call(self):
        self.mock.answer = lambda _: time.sleep(0.5) or "<n>slow</n>"
        self.put(self.call("validity='PT1H'"))
        queries = [self.start("query", "string(doc('/d.xml'))", "--peer", it.address)
                   for it in self.peers]
        self.assertEqual([query.communicate(timeout=PATIENCE)[0] for query in queries],
                         [b"slow\n"] * 3)
        self.assertEqual(len(self.mock.requests), 1)

    def test_a_client_cannot_allow_a_url(self):
        self.do("query", "1", "--allow-call", self.mock.url, status=2)

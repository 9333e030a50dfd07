"""External edges, location qualifiers and `replicate`."""
import random
from pathlib import Path

from driver import SEED, PandoTest
from edge_generator import AX, Cutting, edge
from mock_service import MockService
from network_driver import NetworkTest, Peer

HOTELS = "<hotel ax:id='inn'><name>Inn</name></hotel><hotel><name>Lodge</name></hotel>"
NAMES = "doc('/center.xml')/center/resort/hotels/hotel/name/string()"


class Edges:
    def do(self, *words, at=0, **options):
        return self.pando(*words, *self.places[at % len(self.places)], **options)

    def put(self, name, content, at=0, root=None, active=("--active",), **expected):
        root = root or Path(name).stem
        file = self.write(name, f"<{root} {AX}>{content}</{root.split()[0]}>")
        return self.do("put", file, *active, "--place", "here", at=at, **expected)

    def ask(self, query, *options, at=1):
        return self.do("query", query, *options, at=at).lines

    def fault(self, query):
        return self.do("query", query, at=1, status=1).err

    def portal_and_center(self, own="", status="master", marks=""):
        self.put(
            "center.xml", f"<resort><name>Aspen</name><hotels ax:id='h' {marks}>{own}"
            f"{edge('pando://p1/portal.xml', status)}</hotels></resort>", at=1)
        self.put("portal.xml", f"<state><hotels ax:id='h' stars='4'>{HOTELS}</hotels></state>")

    def test_navigation_goes_down_and_up_as_in_one_document(self):
        self.portal_and_center()
        self.assertEqual(self.ask(NAMES), ["Inn", "Lodge"])
        self.assertEqual(self.ask("doc('/center.xml')//hotel[2]/ancestor::*/name()"),
                         ["center", "resort", "hotels"])
        self.assertEqual(
            self.ask("doc('/center.xml')//hotels/@stars/string(), count(collection()//ax:*)"),
            ["4", "0"])
        self.assertEqual(self.ask("collection()//resort[hotels/hotel/name = 'Inn']/name/string()"),
                         ["Aspen"])
        self.assertEqual(self.ask("//hotel[1]/name/string()", "--context", "center.xml"), ["Inn"])
        [reference] = self.ask("pando:ref(doc('/center.xml')//hotel[2]/name)")
        self.assertEqual(self.ask(f"string(pando:value('{reference}'))"), ["Lodge"])
        self.assertIn("ax:external", self.do("get", "center.xml").out)
        self.do("view", "create", "all", "collection()//hotel/name")
        self.assertEqual(self.ask("count(collection()//hotel/name)"), ["4"])

    def test_a_part_climbs_its_inverse_edges(self):
        self.put("top.xml", f"<a/><middle ax:id='m'>{edge('/middle.xml')}</middle><z/>")
        self.put("middle.xml", f"<leaf ax:id='l'>{edge('leaf.xml')}</leaf>", at=1,
                 root="middle ax:id='m'")
        self.put("leaf.xml", "<x/>", at=2, root="leaf ax:id='l'")
        self.assertEqual(self.ask("doc('/leaf.xml')/leaf/x/(ancestor::*, following::*)/name()"),
                         ["top", "middle", "leaf", "z"])
        self.assertEqual(self.ask("distinct-values(collection()/leaf/../name())"), ["middle"])
        self.assertEqual(self.ask("doc('/leaf.xml')/leaf/../leaf is doc('/leaf.xml')/leaf"),
                         ["true"])
        self.assertRegex(self.ask("ax:referrers(doc('/leaf.xml')/leaf)")[0], "/middle.xml$")
        self.put("middle.xml", "", at=1)
        self.assertEqual(self.ask("doc('/leaf.xml')/leaf/.. instance of document-node()"), ["true"])

    def test_each_qualifier_chooses_its_replicas(self):
        self.portal_and_center(
            "<hotel ax:id='inn'><name>Old</name></hotel><hotel><name>Lodge</name></hotel>"
            "<hotel><name>Gone</name></hotel>", marks="ax:status='stale'")
        own, master = ["Old", "Lodge", "Gone"], ["Inn", "Lodge"]
        for qualifier, names in {
            "any": own,
            "local": own,
            "localORany": own,
            "master": master,
            "masterORlocalORany": master,
            "p1": master,
            "'p1'": master,
            "all": ["Old", "Inn", "Lodge", "Gone"]
        }.items():
            for query in (f"{{{NAMES}}}@{qualifier}",
                          f"doc('/center.xml')//resort/{{hotels}}@{qualifier}/hotel/name/string()",
                          "let $h := doc('/center.xml')//hotels return "
                          f"{{$h/hotel/name}}@{qualifier}/string()",
                          f"{{collection()/center//hotel/name}}@{qualifier}/string()"):
                self.assertEqual(self.ask(query), names, query)
        self.assertEqual(self.ask(f"{{{NAMES}}}@p3"), [])
        self.assertEqual(
            self.ask(
                "let $own := doc('/center.xml')//hotel[1], $master := "
                "{doc('/center.xml')//hotel[1]}@master "
                "return ($own is $master, ax:same-node($own, $master), ax:same-node($own/name, "
                "$master/name), "
                "ax:same-node($own, $master/..), $master is doc('/portal.xml')//hotel[1], "
                "$own is {doc('/center.xml')//hotel[1]}@local)"),
            ["false", "true", "true", "false", "true", "true"])

    def test_a_partial_replica_is_completed(self):
        self.portal_and_center("<hotel><name>Lodge</name></hotel><hotel><name>Own</name></hotel>",
                               marks="ax:status='partial'")
        self.assertEqual(self.ask(NAMES), ["Inn", "Lodge", "Own"])
        self.assertEqual(self.ask(f"{{{NAMES}}}@localORany"), ["Lodge", "Own"])

    def test_a_dangling_edge_and_a_cycle_are_errors_where_they_are_met(self):
        self.put("a.xml", f"<ok/><x ax:id='x'>{edge('/b.xml')}</x>")
        self.assertRegex(self.fault("doc('/a.xml')"),
                         "'x' in /a.xml is dangling: there is no document /b.xml")
        for query in ("count(doc('/a.xml')/a/ok)", "count({doc('/a.xml')//x}@local)"):
            self.assertEqual(self.ask(query), ["1"])
        self.put("b.xml", "<y/>", at=1)
        self.assertIn("no element has that ax:id in /b.xml", self.fault("doc('/a.xml')"))
        self.put("b.xml", f"<x ax:id='x'>{edge('/a.xml')}</x>", at=1)
        self.assertIn("form a cycle: /a.xml -> /b.xml -> /a.xml", self.fault("doc('/a.xml')"))
        self.put("b.xml", f"<x ax:id='x'><y ax:id='y'>{edge('/c.xml')}</y></x>", at=1)
        self.put("c.xml", f"<y ax:id='y'><x ax:id='x'>{edge('/b.xml')}</x></y>", at=2)
        self.assertIn("cycle", self.fault("count(doc('/a.xml')//*)"))
        self.put("c.xml", f"<y ax:id='y'>end{edge('/b.xml')}</y>", at=2)
        self.assertEqual(self.ask("string(doc('/a.xml')), string({doc('/a.xml')}@all)"),
                         ["end", "end"])

    def test_faulty_edges_are_refused_and_plain_ones_are_data(self):
        for content, cause in ((f"<x>{edge('/b.xml')}</x>",
                                "ax:id"), ("<x ax:id='x'><ax:external/></x>", "href"),
                               (f"<x ax:id='x'>{edge('http://example.org/b')}</x>",
                                "href"), (f"<x ax:id='x'>{edge('/b.xml', 'best')}</x>", "status"),
                               (f"<x ax:id='x'>{edge('/b.xml')}</x><y ax:id='x'/>",
                                "two elements")):
            self.assertIn(cause, self.put("a.xml", content, status=1).err)
        self.put("a.xml", f"<x ax:id='x'>{edge('/b.xml')}</x>", active=())
        self.assertEqual(self.ask("count(doc('/a.xml')//ax:external)"), ["1"])
        self.assertIn("@local", self.fault("{doc('/a.xml')}"))

    def test_an_update_goes_to_the_document_that_holds_its_target(self):
        self.portal_and_center()
        self.ask("insert node <hotel><name>New</name></hotel> into doc('/center.xml')//hotels")
        self.ask("replace value of node doc('/center.xml')//resort/name with 'Vail'")
        self.assertEqual(
            self.ask("count(doc('/portal.xml')//hotel), {doc('/center.xml')//name}@local/string()"),
            ["3", "Vail"])
        self.ask("delete node doc('/center.xml')//hotels")
        self.assertEqual(self.ask("count(collection()//hotel)"), ["3"])
        self.ask(f"insert node <hotels ax:id='h'>{edge('/portal.xml')}</hotels> into "
                 "doc('/center.xml')//resort")
        self.assertEqual(self.ask(NAMES), ["Inn", "Lodge", "New"])

    def test_replicate_keeps_ids_and_fuses_by_them(self):
        self.put(
            "portal.xml", "<resort ax:id='r'><name>Aspen</name><snow>good</snow><hotels ax:id='h'>"
            f"{HOTELS}</hotels></resort>"
            "<resort><name>Vail</name><hotels/></resort>")
        copy = "doc('/p2/portal.xml')/portal/resort"
        each = "for $r in doc('/portal.xml')//resort "
        self.ask(each +
                 "where $r/@ax:id replicate $r with name//* hotels as external link at peer 'p2'")
        self.assertEqual(
            self.ask(f"count({{{copy}//hotel}}@local), count({copy}//hotel), count({copy}/snow)"),
            ["0", "2", "0"])
        for _ in range(2):
            self.ask(each + "replicate $r with snow, name at peer 'p2'")
        self.assertEqual(len(self.do("log", "p2/portal.xml").lines), 2)
        self.assertEqual(self.ask(f"{copy}/string-join(*/name(), ' ')"),
                         ["name snow hotels", "name"])
        self.assertEqual(
            self.ask(f"for-each-pair({copy}, doc('/portal.xml')//resort, ax:same-node#2)"),
            ["true", "true"])
        self.assertEqual(self.ask("count(doc('pando://p2/portal.xml')//snow)"), ["1"])
        self.ask("replicate doc('/portal.xml') at peer 'pando://p3/all.xml'")
        self.assertEqual(self.ask("count({doc('/all.xml')/portal//hotel}@local)"), ["2"])
        self.assertIn("ax:id",
                      self.fault(each + "replicate $r with hotels as external link at peer 'p2'"))
        self.assertIn("within", self.fault(each + "replicate $r with .. at peer 'p2'"))

    def test_a_replicate_that_fails_in_a_try_keeps_no_other_update(self):
        self.put("portal.xml", "<resort><hotels/></resort>")
        self.ask("try { for $r in doc('/portal.xml')//resort return (delete node $r/hotels, "
                 "replicate $r with hotels as external link at peer 'p2') } catch * { () }")
        self.assertEqual(self.ask("count(collection()//hotels)"), ["1"])

    def test_plain_calls_and_answered_edges_do_not_come_alive(self):
        self.put("plain.xml", "<x><ax:call service='s'/></x>", active=())
        self.do("service", "add", "s", f"<x ax:id='x'>{edge('/missing.xml')}</x>")
        self.ask("replicate doc('/plain.xml')//x at peer 'pando://p2/copy.xml'")
        self.assertEqual(self.ask("doc('/copy.xml')//ax:call/@inert/string()"), ["true"])
        self.put("asks.xml", "<y ax:id='y'><ax:call service='s'/></y>")
        self.put("far.xml", f"<y ax:id='y'>{edge('/asks.xml')}</y>", at=2)
        self.assertEqual(self.ask("doc('/far.xml')/far/y/x/ax:external/@inert/string()"), ["true"])

    def test_a_document_cut_at_random_answers_as_the_whole(self):
        for seed in range(SEED, SEED + 3):
            cutting = Cutting(seed)
            whole = self.write(f"whole{seed}.xml", cutting.whole)
            for number, (name, xml) in enumerate(cutting.parts.items()):
                self.do("put", self.write(name, xml), "--active", "--place",
                        "here" if number % 4 else "ring", at=number)
            for number in range(45):
                query = cutting.query()
                expected = self.pando("query", query, whole, "--var", "v=1").out
                found = self.do("query", query, "--context", cutting.top, "--var", "v=1",
                                at=number).out
                self.assertEqual(found, expected, f"seed {seed}: {query}")


class InAFolder(Edges, PandoTest):
    places = [("--db", "db")]

    def test_qualifiers_change_nothing_over_files(self):
        file = self.write("a.xml", "<a><replicate>2</replicate></a>")
        self.assertEqual(self.pando("query", "{/a}@local/replicate div 2", file).lines, ["1"])
        self.assertIn(
            "database",
            self.pando("query", "for $a in /a replicate $a at peer 'p'", file, status=1).err)


class OverPeers(Edges, NetworkTest):
    def setUp(self):
        super().setUp()
        first = Peer(self, "p1").start("--replicas", 3, "--weights", "out=0.1")
        self.peers = [first] + [Peer(self, name).start(join=first) for name in ("p2", "p3")]
        self.places = [("--peer", peer.address) for peer in self.peers]

    def mirrored_hotels(self):
        pick = random.Random(1)
        hotels = "".join(f"<hotel><name>H{n}</name><text>{pick.getrandbits(800)}</text></hotel>"
                         for n in range(500))
        for name, at in (("first.xml", 2), ("second.xml", 0)):
            self.put(name, f"<hotels ax:id='h'>{hotels}</hotels>", at=at)
        self.put(
            "center.xml", "<resort><name>Aspen</name><hotels ax:id='h'>"
            f"{edge('/first.xml')}{edge('/second.xml')}</hotels></resort>"
            f"<resort><name>Vail</name><hotels ax:id='v'>{edge('/missing.xml')}</hotels></resort>",
            at=1)
        return "doc('/center.xml')/center/resort[name = 'Aspen']/hotels/hotel[name = 'H7']"

    def test_the_rest_of_a_path_is_shipped_to_the_cheapest_replica(self):
        query = self.mirrored_hotels()
        self.assertRegex(
            self.do("query", query, "--explain", at=1).out,
            r"start in /center.xml here .*\n.*1 exit point: go on in /second.xml at p1 .*\n"
            r".*rather than in /first.xml at p3")
        first, again = (self.do("query", query, "--stats", at=1) for _ in range(2))
        self.assertEqual(len(first.lines), 1)
        self.assertLess(first.stats["bytes_received"], 5000)
        self.assertLess(again.stats["messages"], first.stats["messages"], "the analysis is cached")
        self.peers[0].kill()
        self.assertEqual(self.ask(query), first.lines)

    def test_an_edge_to_a_lost_peer_fails_and_says_which(self):
        self.portal_and_center()
        self.peers[0].kill()
        self.assertIn("/portal.xml",
                      self.do("query", f"try {{ {NAMES} }} catch * {{ }}", at=1, status=3).err)
        self.assertEqual(self.ask(f"count({{{NAMES}}}@local)"), ["0"])

    def test_a_replica_that_cannot_be_looked_up_is_warned_of(self):
        first, second = self.network(2, replicas=1, prefix="q")
        for number in range(40):
            self.write(f"many/{number}.xml", "<a/>")
        first.run("put", "many")
        second.kill()
        # One of the names that q1 holds has the name of its replica at q2.
        query = "doc('pando://q1/{}.xml')"
        answers = (self.pando("query", query.format(number), "--peer", first.address, status=None)
                   for number in range(40))
        warned = next(answer for answer in answers if "warning: the holders of /q1/" in answer.err)
        self.assertEqual(warned.lines, ["<a/>"])

    def test_replicated_calls_run_at_their_new_peer(self):
        mock = MockService(self, lambda _: f"<n>{len(mock.requests)}</n>")
        self.peers[1].stop()
        self.peers[1].start("--allow-call", mock.url, join=self.peers[0])
        self.places[1] = ("--peer", self.peers[1].address)
        self.put("portal.xml",
                 f"<snow ax:id='s'><ax:call url='{mock.url}' frequency='PT0.2S'/></snow>")
        self.assertIn("no peer", self.fault("replicate doc('/portal.xml')//snow at peer 'p9'"))
        self.ask("replicate doc('/portal.xml')//snow at peer 'p2'")
        self.do("rm", "portal.xml")
        self.eventually(lambda: self.ask("doc('/p2/portal.xml')//n > 3") == ["true"])

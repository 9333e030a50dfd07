"""Documents put in at one peer, and queried at another."""
import json
import os
import signal
import socket
import time
from concurrent.futures import ThreadPoolExecutor
from xml.etree import ElementTree

from driver import SANITIZED
from network_driver import BOOKS, CHAPTERS, PATIENCE, NetworkTest, Peer, free_port

LIBRARY_QUERIES = [
    "for $b in collection()/book group by $a := string($b/author) order by $a "
    "return <author name='{$a}' pages='{sum($b/chapter/@pages)}'/>",
    "for $a in collection()/book, $b in collection()/book where $a/@cites = $b/@id "
    "return $a/@id || ' cites ' || $b/author",
    "for $c in collection()//chapter order by xs:integer($c/@pages) descending, $c return $c",
    "collection()//chapter[@pages > 50]/../author",
    "(collection()//chapter)[position() = 3 to 12]",
    "distinct-values(collection()//author)",
]
PLAY_QUERIES = [
    "for $s in collection()//SPEECH group by $who := string($s/SPEAKER[1]) "
    "order by count($s) descending, $who return $who || ' ' || count($s)",
    "for $p in collection()//PERSONA, $t in collection()//PGROUP/PERSONA "
    "where string($p) = string($t) return <same>{string($p), root($t)/PLAY/TITLE}</same>",
    "for $l in collection()//LINE[contains(., 'crown')] order by string($l) return $l",
]


class OneAnswer(NetworkTest):
    def assert_as_over_files(self, queries, folder, peers):
        for query in queries:
            expected = self.pando("query", query, folder).bytes
            self.assertTrue(expected)
            for peer in peers:
                self.assertEqual(peer.query(query).bytes, expected, query)

    def test_shakespeare_put_at_one_peer_is_at_the_others_also_after_a_restart(self):
        plays = self.data("shakespeare")
        peers = self.network()
        peers[0].run("put", plays)
        for peer in peers[1:]:
            self.assertEqual(peer.query("count(collection()//SPEECH)").lines, ["31014"])
        for peer in peers:
            peer.stop()
        for peer in reversed(peers):
            peer.start()
        for peer in peers[1:]:
            self.assertEqual(peer.query("count(collection()//SPEECH)").lines, ["31014"])
        self.assert_as_over_files(PLAY_QUERIES, plays, peers[1:])

    def test_xmark_gives_the_w3c_results_everywhere(self):
        catalog = self.data("qt3/app/XMark.xml")
        auction = catalog.parent / "XMark/XMarkAuction.xml"
        peers = self.network(replicas=2)
        peers[0].run("put", auction)
        self.pando("put", auction, "--db", "db")
        stored = ("--context", "/XMarkAuction.xml")
        places = [(auction,), ("--db", "db", *stored)]
        places += [("--peer", peer.address, *stored) for peer in peers]
        for number in range(1, 21):
            case = ElementTree.parse(catalog).find(f"{{*}}test-case[@name='XMark-Q{number}']")
            result = case.find(".//{*}assert-xml")
            expected = result.text or (catalog.parent / result.get("file")).read_text()
            for place in places:
                with self.subTest(query=number, place=place):
                    answer = self.pando("query", case.findtext("{*}test"), *place).out
                    self.assertEqual(ElementTree.canonicalize(answer),
                                     ElementTree.canonicalize(expected))

    def test_any_number_of_replicas_gives_the_bytes_of_the_files(self):
        library = self.library()
        for replicas in (1, 2, 3):
            with self.subTest(replicas=replicas):
                first = Peer(self, f"a{replicas}").start("--replicas", replicas)
                others = [Peer(self, f"{name}{replicas}").start(join=first) for name in "bc"]
                first.run("put", library)
                self.assertEqual(sum(p["documents"] for p in first.peers()), replicas * BOOKS)
                self.assert_as_over_files(LIBRARY_QUERIES, library, others)

    def test_listings_longer_than_a_page(self):
        for number in range(5000):
            self.write(f"many/{number}.xml", f"<n>{number}</n>")
        first = Peer(self, "p1").start("--replicas", 1)
        first.run("put", "many")
        second = Peer(self, "p2").start(join=first)
        self.assertEqual(second.run("ls").lines, sorted(f"/{n}.xml" for n in range(5000)))
        self.assertEqual(second.query("sum(collection()/n ! xs:integer(.))").lines, ["12497500"])


class Documents(NetworkTest):
    def test_get_ls_export_and_rm(self):
        peers = self.network(replicas=1)
        peers[0].run("put", self.library(), "--to", "/shelf")
        self.assertEqual(len(peers[1].run("ls", "/shelf").lines), BOOKS)
        peers[2].run("export", "/shelf", "copy")
        for original in (self.folder / "library").iterdir():
            self.assertEqual((self.folder / "copy" / original.name).read_text().strip(),
                             original.read_text())
        self.assertIn('<book id="b7"', peers[1].run("get", "/shelf/book07.xml").out)
        peers[1].run("rm", "/shelf/book07.xml")
        peers[2].run("get", "/shelf/book07.xml", status=1)
        peers[2].run("rm", "/shelf/book07.xml", status=1)
        self.assertIn("FODC0002", peers[0].query("doc('/shelf/book07.xml')", status=1).err)

    def test_only_blocks_that_holders_lack_are_sent(self):
        peers = self.network()
        first = peers[0].run("put", self.library(), "--stats")
        self.assertGreater(first.stats["blocks_written"], 0)
        again = peers[1].run("put", "library", "--to", "/again", "--stats")
        self.assertEqual(again.stats["blocks_written"], 0)

    def test_one_of_many_writers_that_expect_a_version_wins(self):
        peers = self.network()

        def put(writer):
            self.write(f"{writer}/a.xml", f"<a>{writer}</a>")
            return peers[writer % 3].run("put", f"{writer}/a.xml", "--if-version", 0, status=None)

        with ThreadPoolExecutor(6) as pool:
            statuses = [result.status for result in pool.map(put, range(6))]
        self.assertEqual(sorted(statuses), [0, 4, 4, 4, 4, 4])
        for peer in peers:
            self.assertEqual(peer.query("data(doc('/a.xml'))").lines, [str(statuses.index(0))])

    def test_concurrent_updates_lose_nothing(self):
        peers = self.network()
        peers[0].run("put", self.write("n.xml", "<n>0</n>"))
        add = "let $n := doc('/n.xml')/n return replace value of node $n with $n + 1"
        with ThreadPoolExecutor(8) as pool:
            list(pool.map(lambda turn: peers[turn % 3].query(add), range(800)))
        self.assertEqual(peers[1].run("get", "/n.xml").lines, ["<n>800</n>"])
        self.assertEqual(json.loads(peers[2].run("ls", "--json").out)[0]["version"], 801)
        true_history = "every $n in 0 to 800 satisfies pando:version('/n.xml', $n + 1) = $n"
        self.assertEqual(peers[0].query(true_history).lines, ["true"])

    def test_an_update_of_several_documents_is_refused_whole(self):
        peer, = self.network(1)
        peer.run("put", self.library())
        self.assertIn("only one", peer.query("delete nodes collection()//chapter", status=1).err)
        self.assert_whole_library(peer)


class Queries(NetworkTest):
    ENDLESS = "for $c in collection()//chapter, $i in 1 to 100000000 return $c || $i"

    def setUp(self):
        super().setUp()
        self.peers = self.filled(replicas=1)

    def at_work(self):
        return sum(peer["queries"] + peer["stages"] for peer in self.peers[0].peers())

    def test_stages_run_where_the_documents_are(self):
        query = "count(collection()//chapter)"
        runs = [self.peers[1].query(query, "--stats").stats for _ in range(3)]
        for stats in runs:
            self.assertEqual((stats["documents_read"], stats["peers_contacted"]), (BOOKS, 2))
        # A stage that is held up sends what it has, so one run may take more messages.
        self.assertLess(min(stats["messages"] for stats in runs), BOOKS)
        self.assertIn(self.peers[2].address, self.peers[1].query(query, "--explain").out)

    def test_the_error_of_the_first_document_arrives_with_its_place(self):
        query = "collection()/book[@id != 'b0']\n  /xs:integer(@id)"
        expected = self.pando("query", query, "library", status=1).err
        self.assertRegex(expected, r"query:2:\d+: .*FORG0001.*'b1'")
        for peer in self.peers:
            self.assertEqual(peer.query(query, status=1).err, expected)

    def test_variables_modules_and_traces(self):
        self.write("m.xq", "module namespace m = 'm'; declare function m:id($b) { data($b/@id) };")
        result = self.peers[1].query(
            "import module namespace m = 'm' at 'm.xq';"
            "collection()/book[m:id(.) = $id]/trace(m:id(.), 'seen')", "--var", "id=b3")
        self.assertEqual(result.lines, ["b3"])
        self.assertIn("seen", result.err)

    def test_a_peer_reads_no_file_and_no_environment(self):
        uri = self.write("local.xml", "<local/>").as_uri()
        for query in (f"unparsed-text('{uri}')", f"doc('{uri}')"):
            self.assertEqual(self.peers[0].query(query, status=1).out, "")
        self.assertEqual(self.peers[0].query("available-environment-variables()").out, "")

    def test_a_stalled_client_holds_memory_flat_and_a_vanished_one_ends_everything(self):
        client = self.start("query", self.ENDLESS, "--peer", self.peers[1].address)
        self.assertTrue(client.stdout.read(1 << 20))
        for _ in range(30):
            self.assertGreater(self.at_work(), 0)
        if not SANITIZED:  # A sanitizer's own memory would be counted.
            self.assertLess(max(peer.resident_megabytes() for peer in self.peers), 100)
        client.kill()
        self.eventually(lambda: self.at_work() == 0)

    def test_a_timeout_ends_every_stage(self):
        query = "sum(collection()/book/count((1 to 100000000000)[. mod 7 = 8]))"
        self.assertIn("time", self.peers[1].query(query, "--timeout", 1, status=1).err)
        self.eventually(lambda: self.at_work() == 0)

    def test_a_peer_stops_cleanly_in_the_middle_of_a_query(self):
        client = self.start("query", self.ENDLESS, "--peer", self.peers[1].address)
        self.assertTrue(client.stdout.read(1 << 20))
        self.peers[1].stop(signal.SIGINT)
        client.communicate(timeout=PATIENCE)
        self.assertEqual(client.returncode, 3)
        self.eventually(lambda: not any(peer.get("stages") for peer in self.peers[0].peers()))


class Running(NetworkTest):
    def test_the_ring_links_each_peer_to_the_next(self):
        first, *_ = self.network(5)

        def linked():
            ring = first.peers()
            return all(left["successor"] == right["id"] and right["predecessor"] == left["id"]
                       for left, right in zip(ring, ring[1:] + ring[:1]))

        self.eventually(linked)
        status = first.status()
        self.assertEqual((status["name"], status["reachable"], status["complete"]), ("p1", 5, True))

    def test_a_cluster_leaves_no_process_behind_and_keeps_its_data(self):
        for ending in (signal.SIGINT, signal.SIGKILL):
            cluster = self.start("cluster", 3, "--db", "grove")
            addresses = [cluster.stdout.readline().decode().split()[1] for _ in range(3)]
            if ending == signal.SIGINT:
                self.pando("put", self.library(), env={"PANDO_PEER": addresses[0]})
            answer = self.pando("query", "count(collection()//chapter)", "--peer", addresses[2])
            self.assertEqual(answer.lines, [str(CHAPTERS)])
            os.kill(cluster.pid, ending)
            # Standard error ends only when the peers, which share it, have all gone.
            cluster.communicate(timeout=PATIENCE)
            self.pando("ls", "--peer", ",".join(addresses), status=3)

    def test_the_first_peer_that_answers_is_used(self):
        peer, = self.network(1)
        with socket.create_server(("127.0.0.1", 0)) as silent:
            others = f"127.0.0.1:{free_port()},127.0.0.1:{silent.getsockname()[1]}"
            self.assertEqual(self.pando("query", "1", "--peer", f"{others},{peer.address}").lines,
                             ["1"])

    def test_a_peer_that_is_slow_to_answer_is_asked_again(self):
        peer, = self.network(1)
        peer.process.send_signal(signal.SIGSTOP)
        client = self.start("query", "1", "--peer", peer.address)
        time.sleep(4.5)  # past the first attempt
        peer.process.send_signal(signal.SIGCONT)
        self.assertEqual(client.communicate(timeout=PATIENCE), (b"1\n", b""))

    def test_a_request_in_another_protocol_harms_nothing(self):
        peer, = self.network(1)
        host, port = peer.address.split(":")
        with socket.create_connection((host, port)) as browser:
            browser.sendall(b"GET / HTTP/1.1\r\nHost: localhost\r\nAccept: text/html\r\n\r\n")
            self.assertEqual(peer.query("1").lines, ["1"])
        peer.stop()

    def test_refusals(self):
        peer, = self.network(1)
        stranger = Peer(self, "stranger").start()
        stranger.stop()
        self.pando("put", self.library(), "--db", "embedded")
        join = ("--join", peer.address)
        for status, words, cause in [
            (2, ("--db", "x", "--listen", "0.0.0.0:0"), "--insecure"),
            (2, ("--db", "x", "--listen", "nonsense"), "not an address"),
            (2, (), "--db"),
            (1, ("--db", "p1"), "another peer is running"),
            (1, ("--db", "x", "--listen", peer.address), "in use"),
            (1, ("--db", "x", "--replicas", 1, *join), "--replicas 3"),
            (1, ("--db", "stranger", *join), "another network"),
            (1, ("--db", "embedded", *join), "empty folder"),
        ]:
            self.assertIn(cause, self.pando("node", *words, status=status).err)
        self.assertEqual(len(peer.peers()), 1)

    def test_an_embedded_database_can_found_a_network(self):
        self.pando("put", self.library(), "--db", "p1")
        self.assert_whole_library(*self.network(replicas=2))

"""An answer is complete, or an error: while peers join, die, freeze and return."""
import signal
import time
from concurrent.futures import ThreadPoolExecutor

from network_driver import BOOKS, CHAPTERS, NetworkTest, Peer, free_port

COUNT = "count(collection()//chapter)"


class Joins(NetworkTest):
    def test_peers_that_join_late_are_handed_their_ranges(self):
        for replicas in (1, 2, 3):
            with self.subTest(replicas=replicas):
                first = Peer(self, f"a{replicas}").start("--replicas", replicas)
                first.run("put", self.library())
                others = [Peer(self, f"{name}{replicas}").launch(join=first) for name in "bcd"]
                self.assert_whole_library(*[peer.ready() for peer in others])
                self.assertEqual(sum(p["documents"] for p in first.peers()), replicas * BOOKS)
                if replicas == 3:
                    first.kill()
                    self.assert_whole_library(*others)

    def test_writes_and_reads_go_on_during_joins(self):
        first = Peer(self, "p1").start("--replicas", 1)
        first.run("put", self.library())
        with ThreadPoolExecutor(1) as pool:
            joining = pool.submit(lambda: [Peer(self, f"q{i}").start(join=first) for i in range(4)])
            shelves = 1
            while not joining.done():
                first.run("put", "library", "--to", f"/{shelves}")
                shelves += 1
                self.assertEqual(first.query(COUNT).lines, [str(shelves * CHAPTERS)])
        self.assertEqual(joining.result()[-1].query(COUNT).lines, [str(shelves * CHAPTERS)])

    def test_all_restart_on_other_ports(self):
        peers = self.filled(replicas=1)
        for peer in peers:
            peer.kill()
        peers[2].start(port=free_port())
        peers[0].start(port=free_port(), join=peers[2])
        peers[1].start(port=free_port(), join=peers[0])
        self.assert_whole_library(*peers)
        self.assertEqual({p["address"] for p in peers[0].peers()}, {p.address for p in peers})


class Failures(NetworkTest):
    def assert_out_of_reach(self, peer, *missing):
        start = time.monotonic()
        result = peer.query(COUNT, status=3)
        self.assertLess(time.monotonic() - start, 20)
        self.assertEqual(result.out, "")
        for other in missing:
            self.assertIn(f"{other.name} ({other.address})", result.err)

    def test_one_of_three_killed_or_frozen_stops_nothing(self):
        first, second, third = self.filled(replicas=3)
        first.process.send_signal(signal.SIGSTOP)
        self.assert_whole_library(second)
        third.run("put", self.write("a.xml", "<a/>"))
        first.kill()
        self.assert_whole_library(third)
        second.run("rm", "/a.xml")
        self.assertEqual(len(third.run("ls").lines), BOOKS)

    def test_a_peer_that_missed_writes_never_answers_from_what_it_had(self):
        first, second, third = self.filled(replicas=3)
        third.kill()
        first.run("rm", "/book00.xml")
        first.run("put", self.write("book01.xml", "<book/>"), self.write("new.xml", "<chapter/>"))
        first.kill()
        second.kill()
        # Alone, it has nobody to catch up from; and then a majority has one old and one new copy.
        self.assert_out_of_reach(third.start(), first, second)
        second.start()
        self.assertEqual(third.query(COUNT).lines, [str(CHAPTERS - 9)])
        third.run("get", "/book00.xml", status=1)
        self.assertEqual(third.run("get", "/book01.xml").lines, ["<book/>"])

    def test_a_returning_peer_catches_up(self):
        first, second, third = self.network()
        third.kill()
        first.run("put", self.library())
        self.assertEqual([peer["documents"] for peer in third.start().peers()], [BOOKS] * 3)

    def test_a_lost_only_copy_is_an_error_however_long_it_is_lost(self):
        first, second, third = self.filled(replicas=1)
        lost = next(peer for peer in first.peers() if peer["name"] == "p3")
        third.kill()
        self.assert_out_of_reach(first, third)
        self.eventually(lambda: lost["id"] not in [peer.get("successor") for peer in first.peers()])
        self.assert_out_of_reach(second, third)
        first.run("ls", status=3)
        self.assertIn("partly out of reach", first.run("status").out)
        partial = first.query("count(collection())", "--allow-partial")
        self.assertEqual(partial.lines, [str(BOOKS - lost["documents"])])
        self.assertIn("warning", partial.err)
        self.assert_whole_library(third.start(), first)

    def test_a_frozen_only_copy_is_an_error_until_it_thaws(self):
        first, second, third = self.filled(replicas=1)
        third.process.send_signal(signal.SIGSTOP)
        self.assert_out_of_reach(first, third)
        third.process.send_signal(signal.SIGCONT)
        self.assert_whole_library(first, second, third)

    def test_without_a_majority_nothing_is_read_or_written(self):
        first, second, third = self.filled(replicas=3)
        second.kill()
        third.kill()
        self.assert_out_of_reach(first, second, third)
        self.assertIn("/a.xml", first.run("put", self.write("a.xml", "<chapter/>"), status=3).err)
        first.run("rm", "/book00.xml", status=3)
        first.run("get", "/book00.xml", status=3)
        first.query("try { doc('/book00.xml') } catch * { 0 }", status=3)
        self.assertEqual(first.query(COUNT, "--allow-partial").lines, [str(CHAPTERS)])
        self.assert_whole_library(second.start(), first)

    def test_a_stage_that_dies_ends_the_query(self):
        first, second, third = self.filled(replicas=1)
        # Nobody reads the output yet, so each stage is held up in its first document.
        long = "collection()/book ! (1 to 500000) ! string()"
        client = self.start("query", long, "--peer", first.address)
        self.eventually(lambda: all(peer["stages"] for peer in first.peers()))
        third.kill()
        _, err = client.communicate(timeout=120)
        self.assertEqual(client.returncode, 3)
        self.assertIn(b"p3", err)
        self.eventually(lambda: not any(peer.get("stages") for peer in first.peers()))

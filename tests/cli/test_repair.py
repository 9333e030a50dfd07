"""Members come and go, and the copies come back unaided."""
import signal

from network_driver import BOOKS, PATIENCE, NetworkTest, Peer

# Nobody reads its output at first, so each stage is held up in the middle of a document.
LONG_QUERY = "for $book in collection()/book for $i in 1 to 100000 return $book/@id || $i"


class Repair(NetworkTest):
    def copies(self, peer):
        return sum(member.get("documents", 0) for member in peer.peers())

    def test_peers_leave_one_by_one_the_first_first(self):
        peers = self.filled(4, replicas=1)
        peers[0].run("put", self.write("book00.xml", "<book>" + "<chapter/>" * 5 + "</book>"))
        for leaver in peers[:-1]:
            leaver.run("leave")
            self.assertEqual(leaver.process.wait(PATIENCE), 0)
            self.assert_whole_library(peers[-1])
        self.assertEqual(len(peers[-1].run("log", "/book00.xml").lines), 2)
        self.assertIn("last peer", peers[-1].run("leave", status=1).err)
        self.assertIn("has left", self.pando("node", "--db", "p1", status=1).err)
        self.assert_whole_library(peers[0].start(join=peers[-1]))

    def test_a_peer_with_the_only_copy_of_a_document_stays(self):
        first, _ = self.filled(2)
        first.run("put", self.write("mine.xml", "<a/>"), "--place", "here")
        self.assertIn("/mine.xml", first.run("leave", status=1).err)
        self.assertEqual(len(first.peers()), 2)

    def test_lost_peers_are_replaced_and_may_return(self):
        peers = self.filled(5, "--repair-after", 2)
        for lost, remaining in ((peers[0], 4), (peers[1], 3)):
            lost.kill()
            self.assertGreater(peers[-1].status()["under_replicated"], 0)
            self.eventually(lambda: peers[-1].status()["peers"] == remaining
                            and peers[-1].status()["under_replicated"] == 0)
            self.assertEqual(self.copies(peers[-1]), 3 * BOOKS)
        peers[-1].run("rm", "/book00.xml")
        peers[0].start(join=peers[-1])
        self.assertEqual(len(peers[0].run("ls").lines), BOOKS - 1)
        self.eventually(lambda: peers[-1].status()["peers"] == 4
                        and self.copies(peers[-1]) == 3 * (BOOKS - 1))

    def test_a_throttled_hand_over_shows_in_the_status_while_writes_go_on(self):
        first, _ = self.filled(2)
        newcomer = Peer(self, "p3").launch("--repair-rate", "2K", join=first)
        first.run("put", self.write("a.xml", "<a/>"))
        self.assertIsNone(newcomer.process.poll())
        status = newcomer.ready().status()
        self.assertEqual(status["documents"], BOOKS + 1)
        # A write that is under way may be copied both before and after it is chosen.
        self.assertGreaterEqual(status["repair"]["names"], BOOKS)
        self.assertGreater(status["repair"]["bytes"], 2048)

    def test_a_running_query_goes_on_elsewhere_without_duplicates(self):
        for how in (signal.SIGKILL, signal.SIGSTOP):
            with self.subTest(how=how):
                self.setUp()
                first, second, third = self.filled(3, replicas=3)
                fourth = Peer(self, "p4").start(join=first)
                expected = self.pando("query", LONG_QUERY.replace("()", "('library')")).bytes
                client = self.start("query", LONG_QUERY, "--peer", first.address)
                self.eventually(lambda: first.status()["queries"] and any(
                    peer.status()["stages"] for peer in (second, third, fourth)))
                victim = next(it for it in (second, third, fourth) if it.status()["stages"])
                victim.process.send_signal(how)
                out, err = client.communicate(timeout=120)
                self.assertEqual(client.returncode, 0, err)
                self.assertTrue(out == expected)

    def test_sigterm_lets_running_queries_end_and_refuses_new_ones(self):
        peer, = self.filled(1, "--drain", PATIENCE)
        client = self.start("query", LONG_QUERY, "--peer", peer.address)
        self.eventually(lambda: peer.status()["queries"])
        peer.process.send_signal(signal.SIGTERM)
        self.eventually(lambda: "stopping" in peer.query("1", status=None).err)
        out, _ = client.communicate(timeout=120)
        self.assertEqual((client.returncode, out.count(b"\n")), (0, BOOKS * 100000))
        self.assertEqual(peer.process.wait(PATIENCE), 0)

    def test_an_overloaded_peer_refuses_new_queries_and_recovers(self):
        peer = Peer(self, "p1").start()
        words = "query", "(1 to 10000000) ! $text", "--var", "text=" + "x" * 9999
        stalled = []
        while len(stalled) < 128:
            stalled += [self.start(*words, "--peer", peer.address) for _ in range(16)]
            self.assertTrue(all(client.stdout.read(1) for client in stalled[-16:]))
        self.assertIn("128 queries", peer.query("1", status=3).err)
        stalled[0].send_signal(signal.SIGINT)
        self.eventually(lambda: peer.query("1", status=None).lines == ["1"])

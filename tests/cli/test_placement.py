"""Where blocks lie, how few of them a peer fetches, and what mends and limits them."""
import json
import subprocess
import sys

from driver import DATA, document
from network_driver import NetworkTest, Peer

COUNT = "count(doc('/a.xml')//i), count(collection()//i)"


class Placement(NetworkTest):
    def sizes(self, peer):
        return {entry["name"]: entry["bytes"] for entry in peer.peers()}

    def test_a_peer_fetches_only_the_blocks_on_a_path_and_caches_them(self):
        self.data("../xmark.py")
        subprocess.run([sys.executable, DATA / "../xmark.py", "document", "10", "x.xml"],
                       cwd=self.folder, check=True)
        peers = self.network(2, replicas=1)
        blocks = peers[0].run("put", "x.xml", "--place", "here", "--stats").stats["blocks_written"]
        title = "(doc('x.xml')/site/regions/*/item)[1]/name"
        first, second = (peers[1].query(title, "--stats") for _ in range(2))
        self.assertEqual(first.out, self.pando("query", title).out)
        self.assertLess(first.stats["blocks_read"], blocks / 50)
        self.assertLess(second.stats["bytes_received"], first.stats["bytes_received"] / 20)

        edit = peers[1].query(f"replace value of node {title} with 'new'", "--stats").stats
        self.assertLess(edit["bytes_written"] + edit["bytes_received"], 256 << 10)
        self.assertEqual(peers[0].query(title).lines, ["<name>new</name>"])

    def test_a_pinned_document_lies_only_at_its_peer(self):
        first, second, third = self.network()
        second.run("put", self.write("a.xml", document(1, 30000)), "--place", "here")
        third.query("insert node <i/> into doc('/a.xml')/r")
        first.run("gc", "--keep", 1)
        self.assertEqual(first.query(COUNT).lines, ["30001"] * 2)
        self.assertEqual([name for name, size in self.sizes(first).items() if size > 100_000],
                         ["p2"])
        second.kill()
        for query in COUNT.split(", "):
            self.assertIn("p2", third.query(query, status=3).err)
        self.assertIn("every peer", first.run("gc", status=3).err)

    def test_a_scattered_document_outlives_a_peer_a_join_and_gc(self):
        peers = self.network(5)
        put = peers[0].run("put", self.write("a.xml", document(1, 200000)), "--place", "scatter",
                           "--stats")
        sizes = self.sizes(peers[0]).values()
        self.assertGreater(min(sizes), put.stats["bytes_written"] * 0.15)
        self.assertLess(sum(sizes), put.stats["bytes_written"] * 3.5)
        peers[1].query("delete node doc('/a.xml')/r/i[100000]")
        late = Peer(self, "late").start(join=peers[0])
        self.assertGreater(json.loads(late.run("gc", "--keep", 1, "--json").out)["blocks"], 0)
        late.run("verify")
        self.assertGreater(self.sizes(late)["late"], put.stats["bytes_written"] * 0.15)
        peers[2].kill()
        self.assertEqual(late.query(COUNT).lines, ["199999"] * 2)
        peers[0].run("put", "a.xml", "--place", "scatter")
        self.assertTrue(peers[3].run("get", "a.xml").lines == [document(1, 200000)])

    def test_history_is_handed_over_and_caught_up_with(self):
        first = Peer(self, "p1").start()
        for number in range(3):
            first.run("put", self.write("a.xml", document(number, 3000)))
        second, third = (Peer(self, name).start(join=first) for name in ("p2", "p3"))
        third.kill()
        for number in range(3, 6):
            first.run("put", self.write("a.xml", document(number, 3000)))
        third.start()
        first.kill()
        self.assertEqual(len(second.run("log", "a.xml").lines), 6)
        third.stop()
        for number in range(6):
            old = self.pando("get", "a.xml", "--version", number + 1, "--db", "p3")
            self.assertTrue(old.lines == [document(number, 3000)])
        self.assertIn("--peer", self.pando("gc", "--db", "p3", status=2).err)

    def test_gc_frees_what_a_peer_no_longer_holds_but_not_what_a_query_reads(self):
        first = Peer(self, "p1").start("--replicas", 1)
        for number in range(16):
            self.write(f"in/{number:02}.xml", document(number, 6000))
        first.run("put", "in")
        before = self.sizes(first)["p1"]
        second = Peer(self, "p2").start(join=first)
        second.run("gc")
        self.assertLess(sum(self.sizes(first).values()), before * 1.15)

        # Its output is not read yet, so it waits before it opens the first document.
        slow = "let $all := uri-collection() return (count($all), 1 to 900000, $all ! doc(.)//i[1])"
        client = self.start("query", slow, "--peer", second.address)
        client.stdout.readline()
        first.run("rm", *first.run("ls").lines)
        self.assertEqual(json.loads(first.run("gc", "--keep", 1, "--json").out)["blocks"], 0)
        out, _ = client.communicate(timeout=120)
        self.assertEqual((client.returncode, out.count(b"<i>")), (0, 16))
        first.run("gc")
        self.assertLess(sum(self.sizes(first).values()), before / 10)

    def test_a_damaged_block_is_read_from_a_replica_and_fetched_again(self):
        peers = self.network()
        peers[0].run("put", self.write("a.xml", document(1, 30000)))
        self.damage(self.folder / "p2/data.mdb", 150_000)
        self.assertEqual(peers[1].query(COUNT).lines, ["30000"] * 2)
        self.assertIn("1 did not match; fetched 1", peers[0].run("verify").out)
        self.assertNotIn("fetched", peers[0].run("verify").out)

        peers[0].run("put", self.write("b.xml", "<b>the only copy</b>"), "--place", "here")
        data = self.folder / "p1/data.mdb"
        self.damage(data, data.read_bytes().index(b"the only copy"))
        self.assertIn("/b.xml is damaged", peers[2].run("verify", status=1).err)
        self.assertIn("/b.xml is damaged", peers[2].run("get", "b.xml", status=1).err)

    def test_a_peer_refuses_what_would_pass_its_quota(self):
        peer = Peer(self, "p1").start("--quota", "1M")
        peer.run("put", self.write("a.xml", document(1, 40000)))
        self.write("b.xml", document(2, 40000))
        self.assertIn("quota", peer.run("put", "b.xml", status=1).err)
        self.assertEqual(peer.query(COUNT).lines, ["40000"] * 2)
        self.assertEqual(peer.status()["quota"], 1 << 20)
        peer.run("rm", "a.xml")
        peer.run("gc", "--keep", 1)
        peer.run("put", "b.xml")
        self.pando("node", "--db", "p2", "--quota", "much", status=2)

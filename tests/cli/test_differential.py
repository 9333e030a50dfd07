"""One answer: over files, a folder and any number of peers, with and without indexes."""
import threading

from collection_generator import Generator
from driver import SEED
from network_driver import NetworkTest

QUERIES_A_COMMAND = 8


class Differential(NetworkTest):
    def setUp(self):
        super().setUp()
        self.generator = Generator(SEED)
        self.names = [f"{side}/{number}.xml" for side in "lr" for number in range(20)]
        for name in self.names:
            self.write(f"files/{name}", self.generator.document())

    def over_files(self, query):
        located = query.replace("collection('", "collection('files/")
        return self.pando("query", located, "files", "--disable-rewrite", "all").bytes

    def compare(self, places, rounds):
        """A query that stands alone is planned otherwise than one among others."""
        answered = 0
        for number in range(rounds):
            count = QUERIES_A_COMMAND if number % 4 == 0 else 1
            query = ", '|', ".join(f"({self.generator.query()})" for _ in range(count))
            expected = self.over_files(query)
            answered += len(expected) > 2
            for place in places:
                for options in [(), ("--no-index",)][:1 + number % 2]:
                    found = self.pando("query", query, *place, *options).bytes
                    self.assertEqual(found, expected, (query, place, options))
        self.assertGreater(answered, rounds // 4)

    def change(self, places):
        for name in self.generator.random.sample(self.names, 6):
            file = self.folder / "files" / name
            if file.exists() and self.generator.random.random() < 0.4:
                file.unlink()
                words = ("rm", name)
            else:
                file.write_text(self.generator.document())
                words = ("put", file, "--to", name[0])
            for place in places:
                self.pando(*words, *place)

    def test_the_same_bytes_everywhere_through_changes_and_a_failure(self):
        one, three, seven = (self.network(size, prefix=f"n{size}-") for size in (1, 3, 7))
        places = [("--db", "db")] + [("--peer", peers[-1].address) for peers in (one, three, seven)]
        for place in places:
            self.pando("put", "files", *place)
        self.compare(places, 32)
        self.change(places)
        self.compare(places, 16)
        three[0].kill()
        seven[2].kill()
        self.change(places)
        self.compare(places, 16)

    def test_a_document_that_keeps_changing_is_seen_once_in_one_version(self):
        peers = self.network(7)
        peers[0].run("put", "files")
        peers[0].run("put", "-", stdin="<flip><x0><on/></x0></flip>")
        done = threading.Event()

        def flip():
            for turn in range(1, 10_000):
                if done.is_set():
                    return
                inner = "<off/>" if turn % 2 else "<on/>"
                peers[1].run("put", "-", stdin=f"<flip><x{turn}>{inner}</x{turn}></flip>")
                peers[2].run("put", self.write("brief.xml", f"<brief{turn}/>"))
                peers[1].run("rm", "brief.xml")

        writer = threading.Thread(target=flip)
        writer.start()
        self.addCleanup(writer.join)
        self.addCleanup(done.set)
        for turn in range(24):
            if turn == 12:
                peers[6].kill()
            asked = peers[turn % 6]
            for query in ("count(collection()//on) + count(collection()//off)",
                          "count(collection()/flip/*/(on | off))", "count(collection()/flip/*)"):
                self.assertEqual(asked.query(query).lines, ["1"], query)
            self.assertEqual(len(asked.run("paths", "/flip/*").lines), 1)
            query = self.generator.query()
            self.assertEqual(asked.query(query).bytes, self.over_files(query), query)
        self.assertTrue(writer.is_alive())

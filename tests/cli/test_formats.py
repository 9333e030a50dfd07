"""What each release stored, in tests/fixtures, opens whole in this one."""
import json

from network_driver import NetworkTest, Peer


class Formats(NetworkTest):
    def test_what_the_first_format_stored_opens_whole(self):
        self.unpack(1)
        for place in (("--db", "db"), ("--peer", Peer(self, "p1").start().address)):
            self.place = place
            self.assertEqual(self.do("ls").lines, ["/long.xml", "/note.xml"])
            self.assertEqual(self.do("get", "note.xml", "--version", 1).lines, ["<note>1</note>"])
            self.assertEqual(len(self.do("log", "gone.xml").lines), 2)
            self.do("query", "delete node doc('/long.xml')/r/i[9000]")
            self.assertEqual(self.do("query", "count(doc('/long.xml')//i), //note/data()",
                                     "--context", "note.xml").lines, ["19999", "2"])
            self.do("verify")
        self.assertIn("format 5", (self.folder / "db/format").read_text())

    def test_a_peer_of_format_1_takes_its_share_of_the_ring(self):
        self.unpack(1)
        old = Peer(self, "p1").start()
        new = Peer(self, "p2").start(join=old)
        self.eventually(lambda: new.status()["ranges"] == 2 * 64)
        old.run("leave")
        self.assertEqual(new.run("get", "note.xml", "--version", 1).lines, ["<note>1</note>"])
        self.assertEqual(new.query("count(doc('/long.xml')//i)").lines, ["20000"])

    def assert_notes_take(self, documents):
        result = self.do("query", "collection()/note/data()", "--stats")
        self.assertEqual((result.lines, result.stats["documents_read"]), (["3", "2"], documents))

    def test_a_folder_of_format_2_is_scanned_until_gc_indexes_it(self):
        self.unpack(2)
        self.do("put", self.write("new.xml", "<note>3</note>"))
        self.assert_notes_take(3)
        self.assertEqual(self.do("paths", "i").lines, ["/long.xml\t/r/i"])
        self.do("gc")
        self.assert_notes_take(2)

    def test_a_peer_of_format_2_builds_its_index_unaided(self):
        self.unpack(2, "fixture")
        (self.folder / "fixture/p1").rename(self.folder / "old")
        old = Peer(self, "old").start()
        self.eventually(
            lambda: old.query("collection()/note", "--stats").stats["documents_read"] == 1)
        self.assertEqual(old.run("paths", "i").lines, ["/long.xml\t/r/i"])

    def test_the_views_and_series_of_format_4_open_whole(self):
        self.unpack(4, "old")
        self.place = ("--db", "old/db")
        events = self.do("view", "watch", "notes", "--from", "start", "--count", 3).lines
        self.assertEqual([json.loads(event)["event"] for event in events],
                         ["add", "retract", "add"])
        self.do("put", self.write("other.xml", "<note>2</note>"))
        self.assertEqual(self.do("view", "read", "pairs").lines, ["2"] * 4)
        self.assertEqual(self.do("series", "get", "doubles").lines[1:],
                         ["2020-01-01,0.1234567890123", "2020-01-02,!", "2020-01-05,"])
        self.assertEqual(self.do("query", "ts:sum(ts:series('cents'))").lines, ["12748.5"])

    def test_all_that_format_5_stored_opens_whole(self):
        self.unpack(5)
        for place in (("--db", "p1"), ("--peer", Peer(self, "p1").start().address)):
            self.place = place
            self.assertEqual(self.do("ls").lines, ["/hotels.xml", "/note.xml", "/resort.xml"])
            self.assertEqual([self.do("get", "note.xml", "--version", n).out for n in (1, 2)],
                             ["<note>1</note>\n", "<note>2</note>\n"])
            self.assertEqual(len(self.do("log", "gone.xml").lines), 2)
            self.assertEqual(self.do("view", "read", "notes").lines, ["<note>2</note>"])
            self.assertEqual(self.do("call", "twice", "--var", "n=4").lines, ["<n>8</n>"])
            query = ("ts:sum(ts:series('depth')), doc('/resort.xml')//(n, hotel)/string(), "
                     "doc('/hotels.xml')/hotels/../name()")
            self.assertEqual(self.do("query", query).lines, ["3.75", "42", "Inn", "resort"])
            self.do("verify")

    def test_a_newer_format_is_refused(self):
        self.do("put", self.write("a.xml", "<a/>"))
        self.write("db/format", "Pando database format 99\n")
        self.assertIn("format 99", self.do("ls", status=1).err)

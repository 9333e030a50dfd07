"""History, references, encryption and upkeep: the same in a folder and over peers."""
import json
import threading
from concurrent.futures import ThreadPoolExecutor

from driver import PANDO, document
from network_driver import NetworkTest

EDIT_BYTES = 256 << 10


class Versions:
    """Each command goes to another of `places`."""

    def do(self, *words, **options):
        self.turn = getattr(self, "turn", 0) + 1
        return self.pando(*words, *self.places[self.turn % len(self.places)], **options)

    def put(self, name, text, *words, **options):
        return self.do("put", self.write(name, text), *words, **options)

    def stored_bytes(self):
        return b"".join(path.read_bytes() for folder in self.folders
                        for path in (self.folder / folder).rglob("*") if path.is_file())

    def test_every_version_can_be_listed_got_and_queried(self):
        self.put("a.xml", "<a>1</a>")
        self.do("query", "replace value of node doc('/a.xml')/a with 2")
        self.do("rm", "a.xml")
        self.put("a.xml", "<a>1</a>", "--if-version", 0)
        log = [line.split("\t") for line in self.do("log", "/a.xml").lines]
        self.assertEqual([entry[0] for entry in log], ["1", "2", "3", "4"])
        self.assertEqual((log[2][2], log[3][2]), ("removed", log[0][2]))
        self.assertEqual(self.do("get", "a.xml", "--version", 2).out, "<a>2</a>\n")
        self.assertEqual(self.do("query", "(1, 2, 4) ! data(pando:version('/a.xml', .))").lines,
                         ["1", "2", "1"])
        self.assertIn("removal", self.do("get", "a.xml", "--version", 3, status=1).err)
        self.assertIn("last is 4", self.do("query", "pando:version('a.xml', 5)", status=1).err)
        self.assertIn("no document", self.do("log", "b.xml", status=1).err)

    def test_a_diff_prints_paths_with_what_changed(self):
        self.put("a.xml", "<a x='1'><b>old</b><c/><b>same</b></a>")
        self.put("a.xml", "<a x='2'><b>new\nline</b><b>same</b><d y='1'/></a>")
        self.assertEqual(self.do("diff", "a.xml", 1, 2).lines,
                         ['~ /a/@x "1" -> "2"', r'~ /a/b[1]/text() "old" -> "new\nline"',
                          "- /a/c <c/>", '+ /a/d <d y="1"/>'])
        self.assertEqual(json.loads(self.do("diff", "a.xml", 2, 1, "--json").out)[0],
                         {"change": "changed", "path": "/a/@x", "before": "2", "after": "1"})
        self.assertEqual(self.do("diff", "a.xml", 2, 2).out, "")
        self.do("diff", "a.xml", 1, 3, status=1)
        self.do("diff", "a.xml", 1, "x", status=2)

    def test_an_edit_among_a_million_children_costs_a_few_blocks(self):
        items = [f"<i>{number}</i>" for number in range(1_000_000)]
        blocks = self.put("a.xml", f"<r>{''.join(items)}</r>", "--stats").stats["blocks_written"]
        edit = self.do("query", "insert node <new/> after doc('/a.xml')/r/i[654321]", "--stats")
        self.assertLess(edit.stats["bytes_written"], EDIT_BYTES)
        self.assertLess(edit.stats["blocks_read"], blocks / 10)
        items[654320] += "<new/>"
        self.assertIn("unchanged", self.put("a.xml", f"<r>{''.join(items)}</r>").out)
        items[17] = "<i>changed</i>"
        again = self.put("a.xml", f"<r>{''.join(items)}</r>", "--stats")
        self.assertLess(again.stats["bytes_written"], EDIT_BYTES)
        diff = self.do("diff", "a.xml", 1, 3, "--stats")
        self.assertEqual(diff.lines, ['~ /r/i[18]/text() "17" -> "changed"', "+ /r/new <new/>"])
        self.assertLess(diff.stats["blocks_read"], blocks / 10)

    def test_a_reference_names_equal_content_until_gc_drops_its_version(self):
        self.put("a.xml", "<a xmlns:p='urn:p'><b p:c='1'>x</b></a>")
        refs = self.do("query", "doc('/a.xml') ! (., //b, //@*, <new/>) ! pando:ref(.)").lines
        self.assertEqual(refs[0], json.loads(self.do("ls", "--json").out)[0]["hash"])
        self.assertEqual(self.pando("query", "pando:ref(//b)", "a.xml").lines, [refs[1]])
        self.put("a.xml", "<other/>")
        self.do("gc")
        for _ in self.places:
            self.assertEqual(self.do("query", f"pando:value('{refs[1]}')").lines,
                             ['<b xmlns:p="urn:p" p:c="1">x</b>'])
            self.assertEqual(self.do("query", f"{tuple(refs)} ! name(pando:value(.))").lines,
                             ["", "b", "p:c", "new"])
        self.assertEqual(self.do("query", "count(collection())").lines, ["1"])
        self.do("gc", "--keep", 1)
        self.assertIn("no value", self.do("query", f"pando:value('{refs[1]}')", status=1).err)
        self.assertEqual(self.do("query", f"pando:value('{refs[3]}')").lines, ["<new/>"])
        self.assertIn("FODC0005", self.do("query", "pando:value('x')", status=1).err)

    def test_an_encrypted_document_is_read_only_with_its_key(self):
        key, other = self.write("key", "k" * 32), self.write("other", "short")
        secret = "<secret>" + "<word>hidden</word>" * 20000 + "</secret>"
        self.put("s.xml", secret, "--encrypt", key)
        self.put("plain.xml", "<plain/>")
        self.do("query", "insert node <word>hidden</word> into doc('/s.xml')/*", "--key", key)
        self.do("query", "pando:put('/t.xml', <secret>hidden</secret>)", "--key", key)
        self.assertEqual(self.do("query", "count(collection()//word)", "--key", key).lines,
                         ["20001"])
        self.assertEqual(self.do("get", "s.xml", "--version", 1, "--key", key).lines, [secret])
        self.assertEqual(len(self.do("diff", "s.xml", 1, 2, "--key", key).lines), 1)
        self.do("verify")
        self.assertNotRegex(self.stored_bytes(), b"hidden|secret")

        without = self.do("query", "collection()/*/name()")
        self.assertEqual(without.lines, ["plain"])
        self.assertIn("leaves out 2 encrypted", without.err)
        self.assertIn("--key", self.do("get", "s.xml", status=1).err)
        self.assertIn("another key", self.do("query", "doc('s.xml')", "--key", other, status=1).err)
        self.do("query", "pando:put('/s.xml', <plain/>)", status=1)
        self.assertIn("key file", self.do("get", "s.xml", "--key", "absent", status=1).err)

    def test_gc_keeps_the_last_versions_and_gives_the_space_back(self):
        for number in range(4):
            self.put("a.xml", document(number, 30000))
        self.put("b.xml", document(9, 30000))
        self.do("rm", "b.xml")
        before = len(self.stored_bytes())
        self.assertEqual(json.loads(self.do("gc", "--json").out)["blocks"], 0)
        self.assertGreater(json.loads(self.do("gc", "--keep", 2, "--json").out)["blocks"], 0)
        self.assertEqual([line[0] for line in self.do("log", "a.xml").lines], ["3", "4"])
        self.assertIn("gc has dropped", self.do("get", "a.xml", "--version", 2, status=1).err)
        self.assertTrue(self.do("get", "b.xml", "--version", 1).lines == [document(9, 30000)])
        self.do("gc", "--keep", 1)
        self.assertLess(len(self.stored_bytes()), before * 0.7)
        self.assertTrue(self.do("get", "a.xml").lines == [document(3, 30000)])
        self.assertIn("whole", self.do("verify").out)

    def test_gc_beside_puts_updates_and_queries_takes_nothing_that_they_need(self):
        done = threading.Event()

        def collect():
            while not done.is_set():
                self.do("gc", "--keep", 1)

        def work(place):
            name = f"{place}.xml"
            for number in range(12):
                # Content comes back, so a put may find blocks that are about to be freed.
                self.put(name, document(number % 2, 9000), "--place", place)
                self.do("query", f"insert node <i/> into doc('{name}')/r")
                self.assertEqual(self.do("query", f"count(doc('{name}')//i)").lines, ["9001"])

        self.put("first.xml", "<first/>")
        with ThreadPoolExecutor(4) as pool:
            collector = pool.submit(collect)
            try:
                list(pool.map(work, ["ring", "here", "scatter"]))
            finally:
                done.set()
            collector.result()
        self.do("verify")

    def test_the_mailbox_example_loses_no_mail(self):
        def mailbox(*words):
            program = PANDO.with_name("mailbox")
            return self.call_tool(program, *self.places[-1], *words).splitlines()

        with ThreadPoolExecutor(4) as pool:
            list(pool.map(lambda n: mailbox("send", "ada", "bo,cy", n, "<&>" * 4000), range(12)))
        self.assertEqual(sorted(int(line.split()[2]) for line in mailbox("list", "bo", "inbox")),
                         list(range(12)))
        for words in (("send", "ada", "bo,a/b", "x", "y"), ("delete", "bo", "1x")):
            self.assertRaises(AssertionError, mailbox, *words)
        mailbox("reply", "cy", 3, "Yes")
        mailbox("delete", "cy", 3)
        self.assertEqual(mailbox("read", "ada", 1), ["Yes"])
        self.assertEqual(self.do("query", "collection('/mail') ! count(//inbox/email)").lines,
                         ["1", "12", "11"])


class InAFolder(Versions, NetworkTest):
    places = [("--db", "db")]
    folders = ["db"]

    def test_equal_content_under_a_second_name_writes_no_block(self):
        for options in ((), ("--encrypt", self.write("key", "k" * 32))):
            self.put("a.xml", document(1, 9000), *options)
            again = self.put("b.xml", document(1, 9000), *options, "--stats")
            self.assertEqual(again.stats["blocks_written"], 0)

    def test_verify_rebuilds_a_table_and_names_a_damaged_document(self):
        self.put("a.xml", document(1, 20000))
        self.put("b.xml", "<b/>")
        table, = (self.folder / "db/tables").glob("?" * 64)
        self.damage(table, 90_000)
        self.assertIn("rebuilt 1 table", self.do("verify").out)
        self.damage(self.folder / "db/data.mdb", 100_000)
        for _ in range(2):
            self.assertRegex(self.do("verify", status=1).err, r"^pando: /a.xml is damaged.*\n$")
        self.put("a.xml", document(1, 20000))
        self.do("verify")


class OverPeers(Versions, NetworkTest):
    def setUp(self):
        super().setUp()
        peers = self.network(4, replicas=2)
        self.places = [("--peer", peer.address) for peer in peers]
        self.folders = [peer.name for peer in peers]

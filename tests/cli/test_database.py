"""The commands on a database in a folder."""
import json
import shutil

from driver import PandoTest


class DatabaseTest(PandoTest):
    def put(self, name, text, *words, **options):
        return self.do("put", self.write(name, text), *words, **options)


class Documents(DatabaseTest):
    def test_a_document_comes_back_as_it_went_in(self):
        text = '<?pi x?><!--c--><a xmlns="urn:a" xmlns:p="urn:p" p:x="&lt;"> ü <b/>\n</a>'
        self.put("ü a.xml", text, "--to", "d/")
        self.assertEqual(self.do("ls").lines, ["/d/ü a.xml"])
        self.assertEqual(self.do("get", "/d/ü a.xml").out, text + "\n")
        uris = self.do("query", "doc('/d/ü a.xml') ! (document-uri(), base-uri())")
        self.assertEqual(uris.lines, ["/d/ü a.xml"] * 2)

    def test_versions(self):
        self.assertIn("version 1", self.put("a.xml", "<one/>").out)
        again = self.put("a.xml", "<one ></one>", "--stats")
        self.assertIn("version 1 (unchanged)", again.out)
        self.assertEqual(again.stats["blocks_written"], 0)
        self.put("a.xml", "<two/>")
        self.assertEqual(json.loads(self.do("ls", "--json").out)[0]["version"], 2)
        self.do("rm", "/a.xml")
        self.assertEqual(json.loads(self.do("ls", "--json").out), [])
        self.assertEqual(self.do("get", "/a.xml", "--version", 1).out, "<one/>\n")
        for words in (["get", "/a.xml"], ["get", "/a.xml", "--version", 9], ["rm", "/a.xml"]):
            self.assertIn("no document /a.xml", self.do(*words, status=1).err)

    def test_if_version(self):
        self.put("a.xml", "<one/>", "--if-version", 0)
        self.assertIn("version 1", self.put("a.xml", "<two/>", "--if-version", 0, status=4).err)
        self.put("a.xml", "<two/>", "--if-version", 2, status=4)
        self.do("rm", "/a.xml", "--if-version", 2, status=4)
        self.assertEqual(self.do("get", "/a.xml").out, "<one/>\n")
        self.assertIn("version 2", self.put("a.xml", "<two/>", "--if-version", 1).out)

    def test_a_malformed_file_keeps_no_other_out(self):
        self.write("in/good.xml", "<a/>")
        self.write("in/sub/bad.xml", "<a>\n<b></a>")
        result = self.do("put", "in", "absent.xml", status=1)
        self.assertRegex(result.err, r"bad\.xml:2:\d+")
        self.assertIn("2 of 3 files not stored:\n  absent.xml\n  in/sub/bad.xml\n", result.err)
        self.assertEqual(self.do("ls").lines, ["/good.xml"])

    def test_files_that_cannot_be_named_are_refused(self):
        self.write("x/a.xml", "<first/>")
        self.write("y/a.xml", "<second/>")
        self.assertIn("both be named /a.xml", self.do("put", "x", "y", status=1).err)
        self.assertEqual(self.do("get", "/a.xml").out, "<first/>\n")
        self.assertIn("control character", self.put("a\tb.xml", "<a/>", status=1).err)
        self.assertIn("limit is 500", self.put("a.xml", "<a/>", "--to", "p" * 497, status=1).err)

    def test_reading_makes_no_database(self):
        for words in (["ls"], ["get", "/a"], ["rm", "/a"], ["export", "/", "out"], ["query", "1"]):
            self.assertIn("no database in db", self.do(*words, status=1).err)
        self.assertEqual(list(self.folder.iterdir()), [])

    def test_the_default_database(self):
        self.write("a.xml", "<a/>")
        self.pando("put", "a.xml")
        self.pando("put", "a.xml", "--to", "/other", env={"PANDO_DB": "db"})
        self.assertEqual(self.pando("ls", "--db", "pando.db").lines, ["/a.xml"])
        self.assertEqual(self.do("ls").lines, ["/other/a.xml"])


class Export(DatabaseTest):
    def setUp(self):
        super().setUp()
        self.write("in/a.xml", "<a>&#13;</a>")
        self.write("in/sub/b.xml", "<b c='&#10;'/>")
        self.do("put", "in", "--to", "/p")

    def test_what_is_exported_is_what_was_stored(self):
        self.put("c.xml", "<c/>", "--to", "/prefix")
        self.assertEqual(self.do("export", "/p", "out").out, "exported 2 documents\n")
        self.assertIn("2 documents (2 unchanged)", self.do("put", "out", "--to", "/p").out)

    def test_a_name_that_put_would_pass_over_is_warned_of(self):
        self.assertEqual(self.do("export", "/p", "plain").err, "")
        self.put("icon.svg", "<svg/>", "--to", "/p")
        self.assertIn("1 other document, such as /p/icon.svg", self.do("export", "/p", "out").err)
        self.put("._hidden.xml", "<a/>", "--to", "/p")
        self.assertIn("2 other documents", self.do("export", "/p", "more").err)

    def test_a_link_does_not_lead_out_of_the_folder(self):
        outside = self.write("outside/a.xml", "untouched")
        (self.folder / "out").mkdir()
        (self.folder / "out/sub").symlink_to(outside.parent)
        (self.folder / "out/a.xml").symlink_to(outside)
        self.assertIn("cannot write out/sub/b.xml", self.do("export", "/p", "out", status=1).err)
        self.assertEqual(list(outside.parent.iterdir()), [outside])
        self.assertEqual(outside.read_text(), "untouched")


class Queries(DatabaseTest):
    def test_collections_take_whole_segments(self):
        self.put("a.xml", "<n>1</n>", "--to", "/p")
        self.put("b.xml", "<n>2</n>", "--to", "/p/q")
        self.put("c.xml", "<n>4</n>", "--to", "/pq")
        sums = self.do("query", "sum(collection()), ('distributed', '/p', '/p/q/', '/none') "
                                "! sum(collection(.))")
        self.assertEqual(sums.lines, ["7", "7", "3", "2", "0"])
        self.assertEqual(self.do("query", "/n", "--context", "/pq/c.xml").out, "<n>4</n>\n")
        self.assertIn("FODC0002", self.do("query", "doc('/absent.xml')", status=1).err)

    def test_text_comes_from_files(self):
        self.put("a.xml", "<a/>")
        self.write("note.txt", "aspen")
        self.assertEqual(self.do("query", "unparsed-text('note.txt')").out, "aspen\n")

    def test_an_update_makes_one_version_of_each_document(self):
        self.put("a.xml", "<n>1</n>")
        self.put("b.xml", "<n>2</n>")
        update = "for $n in collection()/n return replace value of node $n with 10 idiv ($n - {})"
        self.do("query", update.format(2), status=1)
        result = self.do("query", update.format(0), "--repeat", 3, "--stats")
        self.assertEqual((result.out, result.stats["blocks_written"]), ("", 2))
        self.assertEqual(self.do("query", "collection()").lines, ["<n>10</n>", "<n>5</n>"])
        listing = json.loads(self.do("ls", "--json").out)
        self.assertEqual([row["version"] for row in listing], [2, 2])

    def test_the_plays_give_the_same_bytes_as_their_files(self):
        plays = self.data("shakespeare")
        self.do("put", plays)
        size = sum(path.stat().st_size for path in plays.glob("*.xml"))
        self.assertLess((self.folder / "db/data.mdb").stat().st_size, size / 2)
        query = """count(collection()//SPEECH),
                   for $speech in collection()//SPEECH group by $who := $speech/SPEAKER[1]
                   order by count($speech) descending, $who
                   return <who n="{count($speech)}">{$who, $speech[1]/LINE[1]}</who>"""
        expected = self.pando("query", query, plays)
        self.assertEqual(expected.lines[0], "31014")
        cached = self.do("query", query, "--stats")
        shutil.rmtree(self.folder / "db/tables")
        rebuilt = self.do("query", query, "--stats")
        self.assertEqual([cached.bytes, rebuilt.bytes], [expected.bytes] * 2)
        self.assertEqual(cached.stats["blocks_read"], 0)
        self.assertGreater(rebuilt.stats["blocks_read"], 0)

"""What a query reads, in a folder and over peers."""
import json
from statistics import mean

from driver import PandoTest
from network_driver import NetworkTest, Peer

NEEDLES = (17, 130, 299)


def record(number):
    needle = number in NEEDLES
    apart = "<a><b/><c/></a>" if needle else "<a><b/></a><a><c/></a>"
    return (f'<record id="r{number}" kind="{"rare" if needle else "usual"}"><n>{number}</n>{apart}'
            f"<note>{'A Needle here' if needle else 'only hay'}</note></record>")


class Indexes:
    def stock(self, count=300):
        for number in range(count):
            self.write(f"records/{number}.xml", record(number))
        self.do("put", "records", "--to", "/records")

    def assert_reads(self, query, lines, documents, *options):
        result = self.do("query", query, "--stats", *options)
        self.assertEqual((result.lines, result.stats["documents_read"]), (lines, documents), query)

    def test_only_the_documents_that_match_are_read(self):
        self.stock()
        for nodes in ("collection()//a[b]/c", "collection()/record[@kind = 'rare']",
                      "collection()//note[pando:contains-word(., 'NEEDLE')]",
                      "collection('/' || 'records')//record[n = (17, 130, 299)]",
                      "collection()//record[@id = 'r17' or note = 'A Needle here']",
                      "for $r in collection()/record, $a in $r/a where $a/c and $a/b return $r"):
            self.assert_reads(f"count({nodes})", ["3"], 3)
            self.assert_reads(f"count({nodes})", ["3"], 300, "--no-index")
        self.assert_reads("collection()/*[@id = $id]/n/data()", ["8"], 1, "--var", "id=r8")
        self.assert_reads("for $id in ('r1', 'r2') return collection()/record[@id = $id]/n/data()",
                          ["1", "2"], 2)
        self.assert_reads("count(collection()//absent)", ["0"], 0)
        self.assert_reads("count(collection()//record[not(a/b/c)])", ["300"], 300)

    def test_three_are_read_among_a_hundred_thousand(self):
        self.stock(100_000)
        self.assert_reads("count(collection()//a[b]/c)", ["3"], 3)
        self.assert_reads("collection()/record[@id = 'r99999']/n/data()", ["99999"], 1)
        self.assertEqual(len(self.do("paths", "record/@id").lines), 100_000)

    def test_removals_and_updates_withdraw_entries(self):
        self.stock()
        query = "collection()/record[@kind = 'rare']/n/data()"
        self.do("rm", "/records/17.xml")
        self.do("query", "replace value of node collection()/*[@id = 'r130']/@kind with 'usual'")
        self.do("query", "replace value of node doc('/records/5.xml')/*/@kind with 'rare'")
        self.assert_reads(query, ["299", "5"], 2)
        self.do("gc")
        self.assert_reads(query, ["299", "5"], 2)

    def test_what_no_index_covers_is_scanned(self):
        self.stock(20)
        self.write("key", "a secret of some length")
        self.do("put", self.write("here.xml", "<a><b/><c/></a>"), "--place", "here")
        self.do("put", self.write("apart.xml", "<a><b/><c/></a>"), "--place", "scatter")
        self.do("put", self.write("hidden.xml", "<a><b/><c/></a>"), "--encrypt", "key")
        result = self.do("query", "count(collection()//a[b]/c)")
        self.assertEqual(result.lines, ["3"])
        self.assertIn("1 encrypted document", result.err)
        self.assertEqual(self.do("query", "count(collection()//a[b]/c)", "--key", "key").out, "4\n")
        listing = self.do("paths", "/a/c")
        self.assertEqual(listing.lines, ["/apart.xml\t/a/c", "/here.xml\t/a/c"])
        self.assertIn("encrypted", listing.err)

    def test_paths_are_listed_without_reading_a_document(self):
        self.do("put", self.write("1.xml", '<a><b><c><d/><e x="1"/></c></b><c><d/><d/></c></a>'),
                self.write("2.xml", '<r xmlns:p="urn:p"><a><p:c><f/></p:c></a></r>'))
        result = self.do("paths", "a//c/*", "--stats")
        self.assertEqual(result.lines, ["/1.xml\t/a/b/c/d", "/1.xml\t/a/b/c/e", "/1.xml\t/a/c/d",
                                        "/2.xml\t/r/a/p:c/f"])
        self.assertEqual(result.stats["documents_read"], 0)
        self.assertEqual(json.loads(self.do("paths", "/a//@*", "--json").out),
                         [{"name": "/1.xml", "path": "/a/b/c/e/@x"}])
        self.do("rm", "1.xml")
        self.do("put", self.write("3.xml", "<a><c><new/></c></a>"))
        self.assertEqual(self.do("paths", "a//c/*").lines,
                         ["/2.xml\t/r/a/p:c/f", "/3.xml\t/a/c/new"])
        self.assertIn("'c[1]' is not a name", self.do("paths", "a/c[1]", status=2).err)

    def test_explain_gives_the_pattern_the_method_and_an_estimate(self):
        self.stock()
        for query, text in [("collection()//a[b]/c", "that matches //a[b]/c"),
                            ("collection()//a[b]/c", "by index lists: 3 of about 300 documents"),
                            ("collection()/record/a/*", "by path index: 300 "),
                            ("collection() ! 1", "by scan: all 300 documents")]:
            self.assertIn(text, self.do("query", query, "--explain").out)

    def test_the_hint_at_a_namespace_survives(self):
        self.do("put", self.write("n.xml", '<title xmlns="urn:n"/>'))
        self.assertIn("*:title", self.do("query", "collection()//title").err)


class InAFolder(Indexes, PandoTest):
    def test_all_is_local_and_there_are_no_peers(self):
        self.stock(3)
        counts = "count(collection('local')), count(collection('remote')//n)"
        self.assertEqual(self.do("query", counts).lines, ["3", "0"])
        self.assertEqual(self.pando("query", counts, "records").lines, ["3", "0"])
        self.assertIn("no peer", self.do("query", "doc('pando://p1/records/1.xml')", status=1).err)


class OverPeers(Indexes, NetworkTest):
    def setUp(self):
        super().setUp()
        self.peers = self.network(3, replicas=2)
        self.place = ("--peer", self.peers[0].address)

    def test_local_and_remote_follow_the_peer_that_published(self):
        first, second, _ = self.peers
        first.run("put", self.write("1.xml", "<a>1</a>"))
        second.run("put", self.write("2.xml", "<a>2</a>"))
        self.assertIn("unchanged", second.run("put", "1.xml").out)
        second.query("replace value of node doc('/1.xml')/a with 'one'")
        query = "string-join(collection('local')/a), string-join(collection('remote') ! string())"
        self.assertEqual([peer.query(query).lines for peer in self.peers],
                         [["one", "2"], ["2", "one"], ["", "one2"]])

    def test_a_document_is_read_as_one_peer_holds_it(self):
        self.do("put", self.write("1.xml", "<a>1</a>"))
        for peer in ("p1", "p2", "p3", self.peers[1].address):
            self.assertEqual(self.do("query", f"string(doc('pando://{peer}/1.xml'))").lines, ["1"])
        self.assertEqual(self.do("query", "doc-available('pando://p2/2.xml')").lines, ["false"])
        self.assertIn("no peer 'p9'", self.do("query", "doc('pando://p9/1.xml')", status=1).err)
        self.do("query", "delete node doc('pando://p2/1.xml')/a/text()", status=1)
        self.peers[2].kill()
        self.do("query", "doc('pando://p3/1.xml')", status=3)


class Shipping(NetworkTest):
    def setUp(self):
        super().setUp()
        self.peers = self.network(3, replicas=1)

    def assert_moves_little(self, query, folder, share):
        """The asking peer holds a third of the documents."""
        result = self.peers[0].query(query, "--stats")
        self.assertEqual(result.bytes, self.pando("query", query, folder).bytes)
        size = sum(file.stat().st_size for file in (self.folder / folder).rglob("*.xml"))
        self.assertLess(result.stats["bytes_received"], share * size, query)
        return result

    def test_aggregates_groups_and_the_first_few_move_under_a_hundredth_of_the_plays(self):
        plays = self.data("shakespeare")
        self.peers[0].run("put", plays)
        for query in (
                "sum(collection()//LINE/string-length())",
                "distinct-values(collection()//SPEAKER)",
                "for $s in collection()//SPEECH group by $n := count($s/SPEAKER) "
                "return [$n, count($s/LINE)]",
                "subsequence(for $l in collection()//LINE order by string-length($l) descending "
                "return $l, 1, 5)"):
            self.assert_moves_little(query, plays, 0.01)

    def test_a_join_broadcasts_a_small_side_and_repartitions_large_ones(self):
        padding = "<text>" + "x" * 400 + "</text>"
        for number in range(12):
            rows = range(500 * number, 500 * number + 500)
            self.write(f"rows/{number}.xml", "<rows>" + "".join(
                f'<a id="{row}">{padding}</a>'
                f'<b n="{row}"><to>{row * 50}</to><to>{row * 70}</to></b>'
                for row in rows) + "</rows>")
        self.peers[0].run("put", "rows")
        join = "for $a in collection()//a{}, $b in collection()//b where $a/@id = $b/to return "
        small = self.assert_moves_little(
            join.format("[@id = ('350', '700')]") + "$a/@id || '-' || $b/@n", "rows", 0.01)
        self.assertEqual(small.lines, ["350-5", "350-7", "700-10", "700-14"])
        large = [join.format("") + "$a/@id || '-' || $b/@n",
                 "for $b in collection()//b return count(collection()//a[@id = $b/to])"]
        for query in large:
            self.assertIn("repartition", self.peers[0].query(query, "--explain").out)
            self.assertGreater(self.assert_moves_little(query, "rows", 0.5).stats["messages"], 50)

    def test_the_path_index_spares_the_peers_that_have_no_match(self):
        self.peers += [Peer(self, f"p{number}").start(join=self.peers[0]) for number in range(4, 9)]
        for number in range(40):
            self.write(f"all/{number}.xml", f"<t{number}><common><u{number}/></common></t{number}>")
        self.peers[0].run("put", "all")
        query = "count(collection()//t7/common/u7)"
        self.eventually(lambda: self.peers[1].query(query, "--stats").stats["peers_contacted"] < 6)
        self.peers[2].run("put", self.write("new.xml", "<n><t7><common><u7/></common></t7></n>"))
        self.assertEqual(self.peers[1].query(query).lines, ["2"])
        self.assertEqual(len(self.peers[3].run("paths", "common/*").lines), 41)

    def test_the_trie_is_balanced_anew_as_data_and_members_change(self):
        first = self.peers[0]

        def is_balanced(members):
            self.assertEqual(len(first.run("paths", "leaf").lines), 300)
            loads = [peer["path_entries"] for peer in first.peers()]
            return len(loads) == members and min(loads) > 0 and max(loads) < 2.5 * mean(loads)

        first.run("put", self.write("one.xml", "<one/>"))
        self.assertEqual(first.run("paths", "one").lines, ["/one.xml\t/one"])
        first.run("put", self.write("many.xml", "<r>" + "".join(
            f"<a{n}><b{n}><c{n}><leaf/></c{n}></b{n}></a{n}>" for n in range(300)) + "</r>"))
        self.eventually(lambda: is_balanced(3))
        Peer(self, "p4").start(join=first)
        self.eventually(lambda: is_balanced(4))

"""Views as users meet them, in a folder and over peers."""
import json
import select
import signal
from collections import Counter

from driver import PandoTest, document
from network_driver import PATIENCE, NetworkTest, Peer

TITLES = "for $b in collection()//book, $t in $b/title return <t>{string($t)}</t>"
LOANS = ("for $b in collection('/books')/book, $l in collection('/loans')/loan "
         "where $b/@id = $l/@book return <lent>{string($b), data($l/@to)}</lent>")

# Figure 6 of ViP2P. Its first view has `$p/affiliation`, which does not embed in the query.
FIGURE_QUERY = """
for $p in doc("confs")//confs//SIGMOD/paper, $y1 in $p/year, $a in $p//author[email],
    $c1 in $a/affiliation//country, $b in doc("books")//book, $y2 in $b/year, $e in $b/editor,
    $t in $b//title, $c2 in $b//country
where $e = 'ACM' and $y1 = $y2 and $c1 = $c2
return <res><tval>{string($t)}</tval></res>"""
FIGURE_V1 = """
for $p in doc("confs")//confs//paper, $a in $p//affiliation
return <v1><pid>{pando:id($p)}</pid><aid>{pando:id($a)}</aid><acont>{$a}</acont></v1>"""
FIGURE_V2 = """
for $b in doc("books")//book, $c in $b//country, $e in $b/editor, $t in $b//title, $y1 in $b/year,
    $p in doc("confs")//SIGMOD/paper, $y2 in $p/year, $a in $p//author[email]
where $e = 'ACM' and $y1 = $y2
return <v2><cval>{string($c)}</cval><tval>{string($t)}</tval>
           <pid>{pando:id($p)}</pid><aid>{pando:id($a)}</aid></v2>"""


class Watch:
    def __init__(self, test, *words):
        self.test = test
        self.process = test.start("view", "watch", *words)
        self.process.stdout = self.process.stdout.detach()
        test.assertIn(b"watching", self.process.stderr.readline())

    def events(self, count):
        events = []
        for _ in range(count):
            self.test.assertTrue(select.select([self.process.stdout], [], [], PATIENCE)[0])
            events.append(json.loads(self.process.stdout.readline()))
        return events

    def changes(self, count):
        return sorted((event["event"], event["item"]) for event in self.events(count))


class Views:
    def put(self, name, content, *options):
        folder, _, file = name.rpartition("/")
        self.do("put", self.write(file, content), "--to", folder or "/", *options)

    def book(self, name, *titles):
        self.put(name, f"<book>{''.join(f'<title>{title}</title>' for title in titles)}</book>")

    def status(self, name):
        status, = (it for it in json.loads(self.do("view", "ls", "--json").out)
                   if it["name"] == name)
        return status

    def assert_answers(self, query, views, *options):
        result = self.do("query", query, "--stats", *options)
        self.assertEqual(result.stats["views_used"], views, query)
        plain = self.do("query", query, "--stats", "--no-views", *options)
        self.assertEqual((result.bytes, plain.stats["views_used"]), (plain.bytes, []), query)
        return result

    def test_a_view_is_filled_read_listed_used_and_dropped(self):
        self.book("a.xml", "One", "Two")
        self.do("view", "create", "titles", TITLES)
        self.book("b.xml", "Three")
        self.assertEqual(self.do("view", "read", "titles").lines,
                         ["<t>One</t>", "<t>Two</t>", "<t>Three</t>"])
        self.assertRegex(self.do("view", "ls").out, r"^titles\t\w+\t3 tuples\t\d+ bytes\tlag 0\n$")
        result = self.assert_answers("collection()//book/title/string()", ["titles"])
        self.assertEqual(result.stats["documents_read"], 0)
        self.assert_answers("collection()//title/string()", [])
        self.assertIn("already", self.do("view", "create", "titles", TITLES, status=4).err)
        self.do("view", "drop", "titles")
        self.assert_answers("collection()//book/title/string()", [])
        self.assertEqual(self.do("view", "ls").out, "")
        self.assertIn("no view", self.do("view", "read", "titles", status=1).err)
        self.assertEqual(self.do("ls").lines, ["/a.xml", "/b.xml"])

    def test_what_is_beyond_the_dialect_is_refused_by_name(self):
        books = "for $b in collection()//book"
        for query, construct in [
                (f"{books} order by $b return $b", "order by"),
                (f"{books} group by $k := $b/@k return $k", "group by"),
                (f"{books} return count($b/title)", "count()"),
                (f"{books} where $b/price > '5' return $b", "'>'"),
                (f"{books} where $b/year = 2008 return $b", "number"),
                (f"{books} where $b/a or $b/b return $b", "'or'"),
                (f"{books} where not($b/a) return $b", "not()"),
                (f"{books} return if ($b/a) then $b else ()", "'if'"),
                ("for $b at $i in collection()//book return $b", "'at'"),
                ("collection()//book[1]", "positional"), ("collection()//book/..", "parent::"),
                ("collection()//(a | b)", "union"), ("collection('local')//a", "local"),
                ("count(collection()//a)", "count()"), ("//book", "context item"), ("1 + 1", "'+'"),
                ("delete node collection()//a", "delete"), ("collection()//a[", "XPST0003"),
                ("collection()" + "/a" * 64, "64 steps")]:
            self.assertIn(construct, self.do("view", "create", "v", query, status=1).err, query)
        self.assertEqual(self.do("view", "ls").out, "")
        for words in (["create", "a/b", TITLES], ["create", "v"], ["frob"], ["ls", "--from", "x"]):
            self.do("view", *words, status=2)

    def test_figure_6_of_the_paper(self):
        def author(country, email="<email/>"):
            return (f"<author>{email}<affiliation><address><country>{country}</country></address>"
                    "</affiliation></author>")

        paper = (f"<paper><year>2008</year>{author('France')}{author('Peru', '')}"
                 f"<group>{author('Chile')}</group></paper>")
        self.put("confs", f"<all><confs><SIGMOD>{paper}{paper}</SIGMOD><VLDB>{paper}</VLDB></confs>"
                          f"<SIGMOD>{paper}</SIGMOD></all>")
        self.put("books", "<books>" + "".join(
            f"<book><year>{year}</year><editor>{editor}</editor><title>{country} {year}</title>"
            f"<country>{country}</country></book>" for year in (2008, 2009)
            for editor in ("ACM", "IEEE") for country in ("Chile", "France", "Peru")) + "</books>")
        self.do("view", "create", "v2", FIGURE_V2)
        self.do("view", "create", "v1", FIGURE_V1)
        self.do("view", "create", "idle", "doc('books')//book/year")
        for strategy in ("li", "rli", "lpi", "rpi"):
            result = self.assert_answers(FIGURE_QUERY, ["v1", "v2"], "--view-lookup", strategy)
            self.assertEqual(result.lines, [f"<res><tval>{country} 2008</tval></res>"
                                            for country in ("France", "Chile") * 2])
        plan = self.do("query", FIGURE_QUERY, "--explain").out
        for step in ("navigate affiliation//country", "by id: paper", "by value: country = country",
                     "author is the parent of affiliation"):
            self.assertIn(step, plan)

    def test_a_rewriting_is_taken_only_if_it_is_equivalent(self):
        self.put("d.xml", "<a><b k='1'><c>x</c></b><b><a><c>y</c></a></b><c>z</c></a>")
        self.do("view", "create", "ids", "for $b in collection()//b return pando:id($b)")
        self.do("view", "create", "values", "for $c in collection()//a//c return string($c)")
        for query, views in [
                ("count(collection()//b)", ["ids"]), ("collection()//b", []),
                ("count(collection()//b[@k])", []), ("collection()//c/string()", []),
                ("collection()//a//c[. = 'y']/string()", ["values"]),
                ("collection()//a//b/c/string()", ["ids", "values"]),
                ("collection()//a//b//c/string()", []), ("collection()//a//c/name(..)", []),
                ("for $b in collection()//b[.//c] return $b is $b", [])]:
            self.assert_answers(query, views)
        self.assert_answers("//a//c/string()", ["values"], "--context", "d.xml")
        self.assertIn("FODC0002", self.do("query", "count(doc('none')//b)", status=1).err)

    def test_a_view_that_would_read_more_than_an_index_is_left_alone(self):
        self.put("big.xml",
                 "<r>" + "".join(f"<p id='{n}'>{'text ' * 30}</p>" for n in range(40_000)) + "</r>")
        self.do("view", "create", "all", "collection()//p")
        self.assert_answers("collection()//p[@id = '7']", [])
        self.assert_answers("collection()//p[contains(@id, '777')]", ["all"])

    def test_a_watcher_sees_what_changes_and_resumes_anywhere(self):
        self.book("a.xml", "Old")
        self.do("view", "create", "titles", TITLES)
        watch = Watch(self, "titles", *self.place)
        self.book("b.xml", "Kept", 'A "new"\nline', "Kept")
        seen = watch.events(3)
        self.assertEqual([(it["event"], it["documents"], it["item"]) for it in seen[:2]],
                         [("add", ["/b.xml"], "<t>Kept</t>"),
                          ("add", ["/b.xml"], '<t>A "new"\nline</t>')])
        self.do("query", "replace value of node doc('/b.xml')/book/title[2] with 'Newer'")
        seen += watch.events(2)
        self.put("a.xml", "<other/>")
        seen += watch.events(1)
        self.do("rm", "b.xml")
        seen += watch.events(3)
        self.assertEqual([it["event"] for it in seen[3:]], ["retract", "add"] + ["retract"] * 4)
        for last in range(len(seen) - 1):
            rest = self.do("view", "watch", "titles", "--from", seen[last]["cursor"],
                           "--count", len(seen) - last - 1)
            self.assertEqual([json.loads(line) for line in rest.lines], seen[last + 1:])
        self.assertIn("Old",
                      self.do("view", "watch", "titles", "--from", "start", "--count", 1).out)
        self.assertIn("not a cursor",
                      self.do("view", "watch", "titles", "--from", "7", status=1).err)
        self.do("view", "drop", "titles")
        self.assertEqual(watch.process.wait(PATIENCE), 1)
        self.do("view", "create", "titles", TITLES)
        self.do("view", "watch", "titles", "--from", seen[0]["cursor"], status=1)

    def test_a_join_across_documents_is_maintained(self):
        self.do("view", "create", "loans", LOANS)
        watch = Watch(self, "loans", *self.place)
        self.put("loans/1.xml", "<loan book='b' to='Ada'/>")
        self.put("loans/2.xml", "<loan book='b' to='Bo'/>")
        self.put("books/b.xml", "<book id='b'>Emma</book>")
        self.assertEqual(watch.changes(2),
                         [("add", "<lent>Emma Ada</lent>"), ("add", "<lent>Emma Bo</lent>")])
        self.do("rm", "loans/1.xml")
        self.assertEqual(watch.events(1)[0]["documents"], ["/books/b.xml", "/loans/1.xml"])
        self.put("books/b.xml", "<book id='c'>Emma</book>")
        self.assertEqual(watch.changes(1), [("retract", "<lent>Emma Bo</lent>")])
        self.assertEqual(self.assert_answers(LOANS, ["loans"]).out, "")

    def test_encrypted_documents_stay_out_of_views(self):
        self.book("a.xml", "Open")
        self.do("view", "create", "titles", TITLES)
        key = self.write("key", "k" * 32)
        self.put("a.xml", "<book><title>Secret</title></book>", "--encrypt", key)
        self.assertEqual(self.do("view", "read", "titles").out, "")
        self.assertEqual(self.assert_answers(TITLES, [], "--key", key).lines, ["<t>Secret</t>"])

    def test_views_of_the_plays_and_the_articles(self):
        self.do("put", self.data("shakespeare"), "--to", "plays")
        self.do("view", "create", "speeches", "collection('/plays')//SPEECH")
        self.do("view", "create", "refs",
                "for $a in collection()//article, $r in $a//ref return $r")
        self.do("view", "create", "whole",
                "for $d in collection('/jats'), $a in $d/article return $d")
        self.do("put", self.data("jats"), "--to", "jats")
        for query, view in [
                ("collection('/plays')//SPEECH[SPEAKER = 'HAMLET']"
                 "/LINE[pando:contains-word(., 'to be')]",
                 "speeches"),
                ("for $s in collection('/plays')//SPEECH where count($s/LINE) > 50 "
                 "order by $s/SPEAKER[1] return <s id='{pando:id($s)}'>{$s/LINE[last()]}</s>",
                 "speeches"),
                ("collection('/jats')//article//ref//surname/pando:id(.)", "refs"),
                ("collection('/jats')/article/front", "whole")]:
            self.assertGreater(len(self.assert_answers(query, [view]).lines), 3)


class InAFolder(Views, PandoTest):
    def test_a_cursor_that_the_log_has_passed_is_refused(self):
        self.do("view", "create", "all", "collection()/r")
        self.put("d.xml", "<r/>")
        first = json.loads(self.do("view", "watch", "all", "--from", "start", "--count", 1).out)
        for turn in range(5):
            self.put("d.xml", f"<r>{'x' * 24_000_000}{turn}</r>")
        self.assertIn("--from start",
                      self.do("view", "watch", "all", "--from", first["cursor"], status=1).err)
        events = self.do("view", "watch", "all", "--from", "start", "--count", 5).lines
        self.assertEqual([(it["event"], it["item"][-5]) for it in map(json.loads, events)],
                         [("add", "2"), ("retract", "2"), ("add", "3"), ("retract", "3"),
                          ("add", "4")])

    def test_a_view_that_is_too_large_is_refused_and_stops_no_put(self):
        self.do("view", "create", "pairs",
                "for $r in collection()/r, $a in $r/i, $b in $r/i return 1")
        self.put("d.xml", document(1, 20_000))
        self.assertEqual(self.status("pairs")["lag"], 1)
        self.assertIn("more than", self.do("view", "read", "pairs", status=1).err)
        self.do("view", "create", "again", self.status("pairs")["query"], status=1)
        self.assertEqual(len(self.do("view", "ls").lines), 1)


class OverPeers(Views, NetworkTest):
    def setUp(self):
        super().setUp()
        self.peers = self.network(3)
        self.place = ("--peer", self.peers[0].address)

    def test_a_join_runs_at_the_keeper_of_its_larger_input(self):
        first, second, third = self.peers
        first.run("put", self.library())
        second.run("view", "create", "authors",
                   "for $b in collection()/book, $a in $b/author return string($a)")
        third.run("view", "create", "chapters", "collection()/book/chapter")
        query = ("for $b in collection()/book, $a in $b/author, $c in $b/chapter "
                 "return <c by='{$a}'>{$c}</c>")
        self.assertEqual(
            self.assert_answers(query, ["authors", "chapters"]).stats["documents_read"], 0)
        self.assertRegex(first.query(query, "--explain").out,
                         r"(?s)join at p3.*by id: book.*view chapters at p3.*view authors at p2")
        second.kill()
        self.assertNotIn("authors", first.query(query, "--stats").stats["views_used"])
        self.assertIsNone(self.status("authors")["lag"])
        first.run("view", "read", "authors", status=3)
        first.run("view", "drop", "authors")
        second.start()
        self.eventually(lambda: first.query(query, "--stats").stats["views_found"] == 1)
        self.assertIn("keeps the view chapters", third.run("leave", status=1).err)

    def test_views_are_priced_at_the_weights_of_the_peer_that_is_asked(self):
        idle = Peer(self, "p4").start("--weights", "cpu=0", join=self.peers[0])
        self.put("big.xml",
                 "<r>" + "".join(f"<p id='{n}'>{'text ' * 30}</p>" for n in range(40_000)) + "</r>")
        self.do("view", "create", "all", "collection()//p")
        query = "collection()//p[@id = '7']"
        plain, viewed = (peer.query(query, "--stats") for peer in (self.peers[1], idle))
        self.assertEqual((plain.stats["views_used"], viewed.stats["views_used"]), ([], ["all"]))
        self.assertEqual(plain.out, viewed.out)
        plan = self.do("query", "collection()//p", "--explain").out
        self.assertIn("receives at most 0 bytes", plan)

    def test_what_is_put_while_the_keeper_is_down_counts_once(self):
        first, _, keeper = self.peers
        keeper.run("view", "create", "titles", TITLES)
        for turn, how in enumerate([signal.SIGKILL, signal.SIGSTOP, signal.SIGKILL]):
            self.book(f"before{turn}.xml", f"before {turn}")
            keeper.process.send_signal(how)
            self.book(f"during{turn}.xml", f"during {turn}")
            self.book("changing.xml", f"changing {turn}")
            keeper.process.send_signal(signal.SIGCONT) if how == signal.SIGSTOP else keeper.start()
            self.eventually(lambda: self.status("titles")["lag"] == 0)
        self.book("after.xml", "after")
        first.kill()
        self.place = ("--peer", keeper.address)
        events = Counter(Watch(self, "titles", "--from", "start", *self.place).changes(12))
        self.assertEqual(set(events.values()), {1})
        self.assertEqual(len(self.assert_answers(TITLES, ["titles"]).lines), 8)

    def test_a_keeper_that_is_lost_in_mid_answer_changes_nothing(self):
        first, _, keeper = self.peers
        self.put("d.xml", document(1, 400_000))
        keeper.run("view", "create", "items", "collection()//i")
        query = self.start("query", "collection()//i", "--stats", *self.place)
        start = query.stdout.read(100_000)
        keeper.kill()
        self.assertEqual(start + query.stdout.read(),
                         first.query("collection()//i", "--no-views").bytes)
        self.assertEqual((query.wait(), json.loads(query.stderr.read())["views_used"]), (0, []))

    def test_documents_that_lie_here_or_scattered_are_in_views(self):
        self.peers[1].run("view", "create", "titles", TITLES)
        watch = Watch(self, "titles", *self.place)
        for place in ("here", "scatter"):
            self.put(f"{place}.xml", f"<book><title>{place}</title></book>", "--place", place)
            self.assertEqual(watch.changes(1), [("add", f"<t>{place}</t>")])
        self.peers[1].stop()
        self.assertEqual(watch.process.wait(PATIENCE), 3)

    def test_a_folder_that_founds_a_network_brings_its_views(self):
        self.pando("put", self.write("a.xml", "<book><title>A</title></book>"), "--db", "old")
        self.pando("view", "create", "titles", TITLES, "--db", "old")
        other = Peer(self, "other").start(join=Peer(self, "old").start())
        self.eventually(lambda: other.query(TITLES, "--stats").stats["views_used"] == ["titles"])
        self.eventually(
            lambda: other.run("view", "read", "titles", status=None).lines == ["<t>A</t>"])

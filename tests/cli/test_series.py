"""Stored series, in a folder and over peers."""
import datetime
import json

from driver import ROOT, PandoTest
from network_driver import PATIENCE, NetworkTest, Peer
from series_data import SEGMENT, START, as_csv, as_xml, walk

ROWS = walk(1, 6 * SEGMENT + 100)
SIGNAL = "ts:count(ts:select(ts:macd(ts:series('s')), function($v) { $v > 0 }))"


class Series:
    def store(self, verb, rows, *options, name="s", **expected):
        return self.do("series", verb, name, self.write("s.csv", as_csv(rows)), *options,
                       **expected)

    def test_a_series_is_stored_listed_printed_and_removed(self):
        self.assertEqual(self.store("put", ROWS).out,
                         f"stored /s as version 1, with {len(ROWS)} points\n")
        self.assertIn("unchanged", self.store("put", ROWS, name="/s").out)
        self.assertEqual(self.do("series", "get", "s").out, as_csv(ROWS))
        self.assertEqual(
            self.do("series", "get", "s", "--method", "xml", "--from", ROWS[SEGMENT - 2][0],
                    "--to", ROWS[SEGMENT + 1][0]).out,
            as_xml(ROWS[SEGMENT - 2:SEGMENT + 2]))
        self.assertEqual(json.loads(self.do("series", "ls", "--json").out), [{
            "name": "/s", "version": 1, "points": len(ROWS), "segments": 7,
            "first": ROWS[0][0], "last": ROWS[-1][0]}])
        self.assertEqual((self.do("ls").out, self.do("query", "count(collection())").out),
                         ("", "0\n"))
        self.do("gc", "--keep", 1)
        self.do("verify")
        self.assertEqual(self.do("query", "ts:length(ts:series('s'))").lines, [str(len(ROWS))])
        self.do("series", "rm", "s")
        self.assertEqual(self.do("series", "ls").out, "")
        for words in (["series", "rm", "s"], ["series", "get", "s"], ["query", "ts:series('s')"],
                      ["series", "append", "s", "s.csv"]):
            self.assertIn("no series", self.do(*words, status=1).err)
        self.assertEqual(self.do("series", "get", "s", "--version", 1, status=None).status, 0)

    def test_an_empty_series_grows(self):
        self.do("series", "put", "s", self.write("s.xml", "<timeseries/>"))
        self.assertEqual(self.do("query", f"{SIGNAL}, ts:sum(ts:series('s'))").lines, ["0"])
        self.store("append", ROWS[:3])
        self.assertEqual(self.do("series", "get", "s").out, as_csv(ROWS[:3]))

    def test_an_append_writes_the_tail_and_leaves_no_stale_result(self):
        ends = [2 * SEGMENT - 1, 2 * SEGMENT, 2 * SEGMENT + 1, 5 * SEGMENT + 7, len(ROWS)]
        self.store("put", ROWS[:ends[0]])
        query = "let $s := ts:series('s') return (ts:length($s), ts:last(ts:mavg($s, 1)))"
        for start, end, blocks in zip(ends, ends[1:], [2, 2, 5, 3]):
            self.do("query", query)
            self.assertEqual(
                self.store("append", ROWS[start:end], "--stats").stats["blocks_written"], blocks)
            self.assertEqual(self.do("query", query).lines, [str(end), ROWS[end - 1][1]])
        self.do("gc", "--keep", 1)
        self.assertIn("unchanged", self.store("put", ROWS).out)

    def test_an_append_that_overlaps_needs_a_flag(self):
        self.store("put", ROWS[::2])
        news = [(time, "7") for time, _ in ROWS[2 * SEGMENT + 1:2 * SEGMENT + 4]]
        self.assertRegex(self.store("append", news, status=1).err, "line 2.*--duplicates")
        span = ["--from", news[0][0], "--to", news[-1][0]]
        self.store("append", news, "--duplicates", "first")
        self.assertEqual(self.do("series", "get", "s", *span).out,
                         as_csv([news[0], ROWS[2 * SEGMENT + 2], news[2]]))
        self.store("append", news, "--duplicates", "last")
        self.assertEqual(self.do("series", "get", "s").out,
                         as_csv(sorted(dict(ROWS[::2] + news).items())))

    def test_rival_appends_all_count(self):
        self.store("put", ROWS[:10])
        rivals = [self.start("series", "append", "s", self.write(f"{n}.csv", as_csv([ROWS[n]])),
                             "--duplicates", "last", *self.place) for n in range(10, 16)]
        self.assertEqual([rival.wait(PATIENCE) for rival in rivals], [0] * 6)
        self.assertEqual(self.do("series", "get", "s").out, as_csv(ROWS[:16]))

    def test_a_slice_reads_only_its_segments(self):
        self.store("put", ROWS)
        times = f"'{ROWS[3 * SEGMENT + 5][0]}', '{ROWS[3 * SEGMENT + 50][0]}'"
        for series in ("$s", "ts:macd($s)", "ts:rsi($s)"):
            result = self.do(
                "query", f"let $s := ts:series('s') return ts:values(ts:slice({series}, {times}))",
                "--stats")
            self.assertEqual(len(result.lines), 46)
            self.assertLessEqual(result.stats["blocks_read"], 4)

    def test_functions_of_every_kind_and_their_errors(self):
        self.store("put", ROWS)
        self.do("put", self.write("limit.xml", "<limit>5000</limit>"))
        expected = [str(sum(float(value) > 5000 for _, value in ROWS))]
        for prolog, test in [
                ("", "function($v) { $v > 5000 }"), ("", "function($v) { $v > doc('/limit.xml') }"),
                ("declare variable $l := number(doc('/limit.xml'));",
                 "function($v) { $v - $l > 0 }"),
                ("declare function local:f($v) { $v * 1 > 5000 };", "local:f#1"),
                ("let $n := <n>5000</n> return", "function($v) { $v > $n }"),
                ("for $m in map { 1: 5000 } return", "function($v) { $v > $m?1 }"),
                ("", "function($l, $v) { $v > $l }(5000, ?)")]:
            self.assertEqual(
                self.do("query", f"{prolog} ts:count(ts:select(ts:series('s'), {test}))").lines,
                expected, test)
        failing = "ts:sum(ts:project(ts:series('s'), function($v) { $v idiv 0 }))"
        self.assertIn("FOAR0001", self.do("query", failing, status=1).err)
        self.assertEqual(self.do("query", f"try {{ {failing} }} catch * {{ 'caught' }}").lines,
                         ["caught"])

    def test_the_strategy_of_the_paper(self):
        example = ROOT / "examples/series"
        self.do("series", "put", "quotes", example / "quotes.csv", "--column", "Close")
        signals = self.pando("query", "string-join(//value ! substring(., 1, 1))", "-",
                             stdin=self.do("query", "-f", example / "strategy.xq").out).out
        closes = [float(line.split(",")[1])
                  for line in (example / "quotes.csv").read_text().split()[1:]]

        def mavg(values, width):
            return [sum(values[max(at - back, 0)] for back in range(width)) / width
                    for at in range(len(values))]

        macd = mavg([fast - slow for fast, slow in zip(mavg(closes, 12), mavg(closes, 26))], 9)
        self.assertEqual(signals, "".join("b" if value > 0 else "s" for value in macd) + "\n")


class InAFolder(Series, PandoTest):
    """The same tests, with no peer."""


class OverPeers(Series, NetworkTest):
    def setUp(self):
        super().setUp()
        self.peers = self.network(4)
        self.place = ("--peer", self.peers[0].address)

    def test_an_aggregate_moves_no_segment_and_is_cached(self):
        self.store("put", ROWS)
        query = "ts:avg(ts:macd(ts:series('s')))"
        first = self.peers[0].query(query, "--stats")
        self.assertLess(first.stats["bytes_received"], 10_000)
        self.assertGreaterEqual(first.stats["blocks_read"], 7)
        for peer in self.peers:
            again = peer.query(query, "--stats")
            self.assertEqual((again.out, again.stats["blocks_read"]), (first.out, 1))
        self.assertGreaterEqual(
            self.peers[1].query(query, "--stats", "--repeat", 2).stats["blocks_read"], 7)

    def test_a_peer_that_is_lost_in_mid_answer_changes_nothing(self):
        self.store("put", walk(2, 40 * SEGMENT, start=START - datetime.timedelta(days=999)))
        text = "ts:values(ts:ema(ts:series('s'), 3000))"
        query = self.start("query", text, *self.place)
        start = query.stdout.read(100_000)
        self.peers[3].kill()
        self.pando("series", "put", "s", "s.csv", "--db", "db")
        expected = self.pando("query", text, "--db", "db").bytes
        self.assertTrue(start + query.stdout.read() == expected)
        self.assertTrue(self.peers[1].query(text).bytes == expected)

    def test_segments_that_are_out_of_reach_are_an_error(self):
        first, second = self.network(2, replicas=1, prefix="q")
        self.place = ("--peer", first.address)
        self.store("put", walk(3, 30 * SEGMENT))
        second.kill()
        self.assertIn("the series /s", first.query(SIGNAL, status=3).err)

    def test_a_folder_that_founds_a_network_brings_its_series(self):
        self.pando("series", "put", "s", self.write("s.csv", as_csv(ROWS[:-5])), "--db", "old")
        self.place = ("--peer", Peer(self, "other").start(join=Peer(self, "old").start()).address)
        self.store("append", ROWS[-5:])
        self.assertEqual(self.do("query", "ts:count(ts:mavg(ts:series('s'), 5))").lines,
                         [str(len(ROWS))])
        self.do("verify")

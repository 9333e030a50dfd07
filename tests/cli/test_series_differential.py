"""Random expressions over series: the same bytes everywhere, and the values of plain XQuery."""
import datetime
import math
import random
import re

from driver import ROOT, SEED
from network_driver import NetworkTest
from series_data import SEGMENT, START, as_xml, walk

AGGREGATES = ["length", "count", "sum", "avg", "min", "max", "first", "last", "stddev"]
MODULE = (ROOT / "examples/series/plain.xqm").as_uri()
POINTS = "for $p in ({}) return $p?time || ' ' || $p?value"


class Expressions:
    """`@` stands for the prefix, and `«»` for the brackets around a list of series."""

    def __init__(self, widths, minutes):
        self.random, self.widths, self.minutes = random.Random(SEED), widths, minutes

    def time(self):
        return (
            START + datetime.timedelta(minutes=self.random.randrange(-2, self.minutes))).isoformat()

    def series(self, depth):
        pick = self.random.choice
        if depth == 0:
            return pick(["$a", "$b", "$c"])
        s, other, width = self.series(depth - 1), self.series(pick(range(depth))), pick(self.widths)
        return "@" + pick([
            f"{pick(['madd', 'msub', 'mmul', 'mdiv', 'union'])}({s}, {other})",
            f"madd({s}, {other})",
            f"intersect({s}, @union({other}, {s}))", f"scale({s}, -0.5)", f"known({s})",
            f"pad({s}, {pick(['1e0', 'number(())'])}, {other})", f"mavg({s}, {width})",
            f"ema({s}, {pick(self.widths + [3000])})", f"rsi({s}, {pick([2, 14, 2000])})",
            f"macd({s})",
            f"window({s}, {width}, {pick(['max#1', 'function($w) { $w[1] + count($w) }'])})",
            f"select({s}, function($v) {{ {pick(['$v > 4990.005', '$v * 2 <= 10001.001'])} }})",
            f"project({s}, {pick(['abs#1', 'math:sqrt#1'])})",
            f"join(«{s}, {other}», function($x, $y) {{ $x + 2 * $y }})",
            "slice({}, '{}', '{}')".format(s, *sorted([self.time(), self.time()])),
            f"resample({s}, '{pick(['PT7M', 'PT5H', 'P1D'])}', '{pick(AGGREGATES)}')"])


class SeriesDifferential(NetworkTest):
    def prepare(self, count, nulls, places):
        later = START + datetime.timedelta(minutes=count // 3)
        for name, rows in (("a", walk(SEED, count)),
                           ("b", walk(SEED + 1, count, later, (30, 60, 90), nulls)),
                           ("c", walk(SEED + 2, count // 7, seconds=(60, 600), nulls=nulls))):
            for place in places:
                self.pando("series", "put", name, self.write(f"{name}.xml", as_xml(rows)), *place)

    def native(self, body, opener, *options):
        body = body.replace("@", "ts:").translate(str.maketrans("«»", "()"))
        lets = "".join(f"let ${name} := {opener.format(name)} " for name in "abc")
        return self.pando("query", f"{lets}return {body}", *options).out

    def plain(self, body):
        body = body.replace("@", "plain:").translate(str.maketrans("«»", "[]"))
        variables = "".join(f"declare variable ${name} := plain:from-xml(doc('{name}.xml'));"
                            for name in "abc")
        return self.pando(
            "query", f"import module namespace plain = 'urn:pando:examples:series' at '{MODULE}';"
            f"{variables} {body}").lines

    def assert_close(self, found, expected, expression):
        self.assertEqual(len(found), len(expected), expression)
        for (time, value), line in zip(found, expected):
            other_time, other = line.split()
            same = value == other or (value not in "!?" and other not in "!?" and math.isclose(
                float(value), float(other), rel_tol=1e-9, abs_tol=1e-6))
            self.assertTrue(same and other_time.startswith(time), (expression, time, value, line))

    def check(self, series, aggregate, places):
        query = f"let $s := {series} return (ts:to-xml($s), (ts:{aggregate}($s), '!')[1])"
        answer = self.native(query, "doc('{}.xml')", "--threads", 1)
        for place in places:
            self.assertTrue(self.native(query, "ts:series('{}')", *place) == answer,
                            (series, place))
        found = re.findall("<time>(.*?)</time><value>(.*?)<", answer)
        total = answer.split()[-1].replace("NaN", "?")
        self.assert_close(found + [("all", total)], self.plain(
            f"let $s := {series} return ({POINTS.format('$s')}, "
            f"'all ' || @aggregate($s, '{aggregate}'))"), series)

    def test_short_series_with_many_nulls(self):
        self.prepare(40, 0.2, [("--db", "db")])
        expressions = Expressions([1, 2, 5, 70], 70)
        for turn in range(150):
            self.check(expressions.series(1 + turn % 2), AGGREGATES[turn % len(AGGREGATES)],
                       [("--db", "db")])

    def test_series_of_several_segments(self):
        peers = self.network(3, replicas=1)
        places = [("--db", "db"), ("--peer", peers[0].address)]
        self.prepare(2 * SEGMENT + 500, 0.001, places)
        expressions = Expressions([2, 9], 3 * SEGMENT)
        for turn in range(16):
            self.check(expressions.series(2), AGGREGATES[turn % len(AGGREGATES)], places)

    def test_windows_wider_than_a_segment_and_an_average_that_remembers_a_spike(self):
        rows = walk(SEED, 5 * SEGMENT)
        rows[SEGMENT - 2000] = (rows[SEGMENT - 2000][0], "1e200")
        place = ("--peer", self.network(3, replicas=1)[0].address)
        self.pando("series", "put", "a", self.write("a.xml", as_xml(rows)), *place)
        values = [float(value) for _, value in rows]
        found = self.pando("query", "ts:values(ts:ema(ts:series('a'), 26))", *place).lines
        level = values[0]
        for value, line in zip(values, found, strict=True):
            level += 2 / 27 * (value - level)
            self.assertTrue(math.isclose(level, float(line), rel_tol=1e-14))
        for width in (1025, 1026, 20_000, 200_000):
            found = self.pando("query", f"ts:values(ts:mavg(ts:series('a'), {width}))",
                               *place).lines
            padded = values[:1] * (width - 1) + values
            for at in [*range(0, len(rows), SEGMENT), *range(7, len(rows), 3001)]:
                self.assertTrue(
                    math.isclose(math.fsum(padded[at:at + width]) / width, float(found[at]),
                                 rel_tol=1e-11), (width, at))

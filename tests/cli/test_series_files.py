"""Series as people save them."""
import gzip

from driver import PandoTest

DAYS = ["2020-01-13,1234.5", "2020-01-14,", "2020-01-15,-2"]
PLAIN = "time,value\n" + "\n".join(DAYS) + "\n"


class SeriesFiles(PandoTest):
    def stored(self, content, *options):
        self.pando("series", "put", "s", self.write("s.csv", content), *options)
        return self.pando("series", "get", "s").lines[1:]

    def assert_refused(self, content, *parts, options=()):
        error = self.pando("series", "put", "bad", self.write("s.csv", content), *options,
                           status=1).err
        for part in parts:
            self.assertIn(part, error, content)
        self.assertNotIn("bad", self.pando("series", "ls", status=None).out)

    def test_the_same_points_in_many_forms(self):
        for content in [
                PLAIN.encode("utf-8-sig"), PLAIN.encode("utf-16"), PLAIN.encode("utf-16-be"),
                PLAIN.replace("\n", "\r\n"), PLAIN.replace("\n", "\r"), PLAIN.replace(",", "\t"),
                gzip.compress(PLAIN.encode()), "\n".join(DAYS), "\n".join(reversed(DAYS)),
                "Prices, 2020\nStation,17\nExported,2020-02-01\n\n,\n" + PLAIN + "\n,\n# the end\n",
                PLAIN + PLAIN.splitlines()[0],
                "sep=;\nZeit;Wärme\n13.01.2020;1.234,5\n14.01.2020;\n15.01.2020;-2\n".encode(
                    "cp1252"),
                '"Date","Close"\n"01/13/2020","1,234.50"\n"01/14/2020","N/A"\n"1/15/2020"," -2 "\n',
                'day,price\n13/01/2020,"1234,5"\n14/01/2020,?\n15/01/2020,\u22122\n',
                ',note,day,price\n0,"a,\n""b""",13-Jan-20,1 234.5\n'
                '1,,"Jan 14, 2020",\n2,,2020/01/15,-2\n',
                "2020-01-13   1234.5\n2020-01-14   NaN\n2020-01-15   -2e0\n",
                "<t:s xmlns:t='urn:x'>" + "".join(
                    "<t:e><t:date>{}</t:date><t:value> {} </t:value></t:e>".format(*day.split(","))
                    for day in DAYS) + "</t:s>"]:
            self.assertEqual(self.stored(content), DAYS, content)
        self.assertEqual(self.stored(self.pando("series", "get", "s", "--method", "xml").out), DAYS)
        self.pando("series", "put", "piped", "-", stdin=PLAIN)
        self.assertEqual(self.pando("series", "get", "piped").out, PLAIN)

    def test_times(self):
        for cell, time, options in [
                ("2020-01-31T09:30:00.25+01:00", "2020-01-31T08:30:00.25Z", []),
                ("2020-01-31 09:30", "2020-01-31T09:30:00", []), ("2020-01", "2020-01-01", []),
                ("1/31/2020 12:05:00 AM", "2020-01-31T00:05:00", []),
                ("2020-01-31,9:30 pm", "2020-01-31T21:30:00", []), ("1659-01-01", "1659-01-01", []),
                ("1580463000", "2020-01-31T09:30:00Z", []), ("-0.5", "1969-12-31T23:59:59.5Z", []),
                ("1580463000500", "2020-01-31T09:30:00.5Z", ["--dates", "epoch-ms"]),
                ("20200131", "2020-01-31", ["--dates", "ymd"]), ("01/01/2020", "2020-01-01", []),
                ("43861.39583", "2020-01-31T09:30:00", ["--dates", "serial"]),
                ("03/04/2020", "2020-04-03", ["--dates", "dmy"]),
                ("03/04/98", "1998-03-04", ["--dates", "mdy"])]:
            self.assertEqual(self.stored(f"{cell},7\n", *options), [f"{time},7"], cell)
        self.assertEqual(self.stored("t,v\n03/04/2020,1\n03/14/2020,2\n"),
                         ["2020-03-04,1", "2020-03-14,2"])

    def test_leading_rows_with_no_value_are_points(self):
        self.assertEqual(self.stored("t,v\n2020-01-01,\n2020-01-02,!\n2020-01-03,1\n"),
                         ["2020-01-01,", "2020-01-02,!", "2020-01-03,1"])

    def test_columns(self):
        quotes = "Open,Day,Close,Until\n1,2020-01-01,2,2020-01-02\n"
        self.assert_refused(quotes, "--column", "Open, Close")
        self.assert_refused(quotes, "'Low'", "Open, Close", options=["--column", "Low"])
        self.assertEqual(self.stored(quotes, "--column", "close"), ["2020-01-01,2"])
        self.assertEqual(self.stored(quotes, "--column", 1, "--time-column", "Until"),
                         ["2020-01-02,1"])

    def test_what_is_ambiguous_names_its_line_and_its_flag(self):
        self.assert_refused("t,v\n\n03/04/2020,1\n", "line 3", "03/04/2020", "--dates dmy")
        self.assert_refused("t,v\n43861,1\n", "line 2", "--dates serial")
        self.assert_refused("t,v\n20200131,1\n", "line 2", "--dates ymd")
        self.assert_refused("t,v\n1580463000500,1\n", "line 2", "--dates epoch-ms")
        self.assert_refused('t,v\n2020-01-01,"1,234"\n', "line 2", "--decimal")
        self.assertEqual(self.stored('2020-01-01,"1,234"', "--decimal", "point"),
                         ["2020-01-01,1234"])
        twice = PLAIN + "2020-01-13,9\n"
        self.assert_refused(twice, "line 5", "line 2", "2020-01-13", "--duplicates")
        self.assert_refused(
            "<s>\n<!-- <time> -->\n" + "<time>2020-01-01</time><value>1</value>\n" * 2 + "</s>",
            "line 4", "--duplicates")
        self.assertEqual(self.stored(twice, "--duplicates", "first"), DAYS)
        self.assertEqual(self.stored(twice, "--duplicates", "last"), ["2020-01-13,9"] + DAYS[1:])

    def test_no_faulty_row_is_passed_over(self):
        for content, parts in [
                (PLAIN + "Total,5\n", ["line 5", "'Total'"]),
                (PLAIN + "2020-01-16,abc\n", ["line 5", "'abc'"]),
                (PLAIN + "2020-01-16,1e999\n", ["finite"]),
                (PLAIN + "2020-01-16,1,5\n", ["more cells"]),
                ("t,v\n2020-02-30,1\n2020-03-01,1\n", ["line 2", "2020-02-30"]),
                ("t,v\nyesterday,1\n2020-03-01,1\n", ["line 2", "yesterday"]),
                ("2020-03-01,oops\n2020-03-02,1\n", ["line 1", "oops"]),
                ("t;v\n2020-03-01;1,5\n2020-03-02;2.5\n", ["line 3", "--decimal"]),
                ("13/01/2020,1\n01/13/2020,2\n", ["line 2", "--dates"]),
                ("", ["a time and a value"]), ("time,value\n", ["a time and a value"]),
                (bytes(range(256)), ["s.csv"]), ("<s><time>2020-01-01</time></s>", ["no value"]),
                ("<s><time>", ["s.csv:1"])]:
            self.assert_refused(content, *parts)
        self.assertIn("none.csv", self.pando("series", "put", "s", "none.csv", status=1).err)

    def test_wrong_usage(self):
        for words in (["put", "s"], ["frob"], ["ls", "--column", "a"],
                      ["put", "s", "f", "--dates", "x"]):
            self.pando("series", *words, status=2)
        self.assertIn("name", self.pando("series", "put", "a/../b", "f", status=1).err)

"""How the flags and the prolog shape what `pando query` prints."""
import csv
import io
import json

from driver import PandoTest


class OutputMethods(PandoTest):
    def test_by_default_any_item_is_one_line(self):
        query = "'a<b', 1e0, <e k='v'>&lt;</e> ! (., @k, text()), map{'a': (1, 'b')}, true#0"
        self.assertEqual(self.pando("query", query).lines, [
            "a<b", "1", '<e k="v">&lt;</e>', 'k="v"', "&lt;", 'map{"a":(1,"b")}', "fn:true#0"])

    def test_flags_win_over_the_prolog(self):
        query = "declare option output:method 'text'; <a><b>x</b></a>"
        self.assertEqual(self.pando("query", query).out, "x\n")
        self.assertEqual(self.pando("query", query, "--method", "xml", "--indent").out,
                         "<a>\n  <b>x</b>\n</a>\n")

    def test_json(self):
        result = self.pando("query", "map { 'a': [1] }", "--method", "json")
        self.assertEqual(json.loads(result.out), {"a": [1]})

    def test_the_output_is_in_the_encoding_that_is_asked_for(self):
        query = "declare option output:encoding '{}'; <a>é€</a>"
        self.assertEqual(self.pando("query", query.format("latin1")).bytes,
                         b"<a>\xe9&#x20AC;</a>\n")
        self.assertEqual(self.pando("query", query.format("UTF-16")).bytes.decode("utf-16"),
                         "<a>é€</a>\n")

    def test_csv_reads_back_as_its_cells(self):
        query = """[1, 'x,y', 'a"b'], ['two&#10;lines', (), ' é ']"""
        result = self.pando("query", query, "--method", "csv")
        self.assertEqual(result.lines[0], '1,"x,y","a""b"')
        self.assertEqual(list(csv.reader(io.StringIO(result.out))),
                         [["1", "x,y", 'a"b'], ["two\nlines", "", " é "]])

    def test_csv_formulas_are_neutralized_unless_asked(self):
        words = "query", "['=1+1', -2]", "--method", "csv"
        self.assertEqual(self.pando(*words).out, "'=1+1,-2\n")
        self.assertEqual(self.pando(*words, "--csv-raw").out, "=1+1,-2\n")

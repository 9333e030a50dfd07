"""`pando query` over files and over nothing, and the command line itself."""
from driver import TIMEOUT, PandoTest

STATS_KEYS = {"ms", "documents_read", "peers_contacted", "messages", "bytes_received",
              "views_used", "views_found", "blocks_read", "blocks_written", "bytes_written"}


class CommandLine(PandoTest):
    def test_version(self):
        self.assertRegex(self.pando("--version").out, r"^pando \d+\.\d+\.\d+\n$")

    def test_each_command_has_help_with_an_example(self):
        overview = self.pando("--help").out
        for command in ("query", "put", "get", "ls", "rm", "export"):
            self.assertIn(f"pando {command} ", overview)
            text = self.pando(command, "--help").out
            self.assertIn(f"Example:\n  pando {command} ", text)
            self.assertIn("--db DIR", text)
            self.assertEqual(self.pando("help", command).out, text)

    def test_wrong_usage_names_its_cause(self):
        for words, cause in [
            ([], "no command"),
            (["frob"], "'frob'"),
            (["query"], "needs an expression"),
            (["query", "1", "--frob"], "--frob"),
            (["query", "1", "--method"], "--method needs a value"),
            (["query", "1", "--method", "yaml"], "'yaml'"),
            (["query", "1", "--disable-rewrite", "all", "--disable-rewrite", "frob"], "joins"),
            (["query", "1", "--repeat", "0"], "--repeat"),
            (["query", "1", "--timeout", "soon"], "'soon'"),
            (["query", "1", "--var", "x"], "--var"),
            (["query", "1", "--var", "p:x=1"], "--ns"),
            (["query", "1", "--db", "a", "--db", "b"], "--db"),
            (["query", "1", "--db", "a", "--peer", "b"], "not both"),
            (["query", "1", "a.xml", "--db", "a"], "not both"),
            (["get"], "needs NAME"),
            (["get", "/a", "/b"], "'/b'"),
            (["put", "a.xml", "--to", "/../a"], "--to"),
        ]:
            with self.subTest(words):
                result = self.pando(*words, status=2)
                self.assertIn(cause, result.err)
                self.assertEqual(result.out, "")

    def test_options_stand_anywhere(self):
        self.write("a.xml", "<a>1</a>")
        for words in (["--var", "x=2", "/a + $x", "a.xml"], ["/a + $x", "--var=x=2", "a.xml"],
                      ["/a + $x", "a.xml", "--var", "x=2"]):
            self.assertEqual(self.pando("query", *words).out, "3\n")

    def test_a_query_may_look_like_an_option_or_a_list(self):
        for query, answer in [("-1 + 2", "1"), ("-floor(1.5)", "-1"), ("--1", "1"),
                              ("[1, 2]", "[1,2]")]:
            self.assertEqual(self.pando("query", query).lines, [answer])
        self.write("a.xml", "<x>4</x>")
        self.assertEqual(self.pando("query", "--", "-x", "a.xml").lines, ["-4"])

    def test_a_closed_pipe_is_quiet(self):
        process = self.start("query", "1 to 1000000000")
        self.assertEqual(process.stdout.readline(), b"1\n")
        process.stdout.close()
        self.assertEqual(process.wait(TIMEOUT), 0)
        self.assertEqual(process.stderr.read(), b"")

    def test_a_full_disk_is_an_error(self):
        with open("/dev/full", "wb") as full:
            self.assertIn("No space left", self.pando("query", "1", stdout=full, status=1).err)


class Query(PandoTest):
    def test_inputs_are_the_collection_in_name_order(self):
        self.write("in/b.xml", "<n>2</n>")
        self.write("in/a/c.xml", "<n>1</n>")
        result = self.pando("query", "collection()/n/string()", "in", "--stats")
        self.assertEqual(result.lines, ["1", "2"])
        self.assertEqual(set(result.stats), STATS_KEYS)
        self.assertEqual(result.stats["documents_read"], 2)
        self.assertEqual([path.name for path in self.folder.iterdir()], ["in"])

    def test_standard_input(self):
        self.assertEqual(self.pando("query", "/a/b", "-", stdin="<a><b/></a>").out, "<b/>\n")
        self.assertEqual(self.pando("query", "-f", "-", stdin="6 * 7").out, "42\n")

    def test_a_query_file_finds_its_modules_and_documents(self):
        self.write("q/m.xqm", "module namespace m = 'urn:m'; declare variable $m:v := 40;")
        self.write("q/a.xml", "<a>2</a>")
        self.write("q/main.xq", "import module namespace m = 'urn:m' at 'm.xqm';\n"
                                "$m:v + doc('a.xml')")
        self.assertEqual(self.pando("query", "-f", "q/main.xq").out, "42\n")

    def test_a_variable_is_a_value_and_never_code(self):
        value = "'), error(), ('<&=[1,2]"
        result = self.pando("query", "$x, $x instance of xs:untypedAtomic, $Q{urn:a=b}y",
                            "--var", f"x={value}", "--var", "Q{urn:a=b}y=")
        self.assertEqual(result.lines, [value, "true", ""])

    def test_namespaces(self):
        self.write("a.xml", "<a xmlns='urn:x'><b>1</b></a>")
        for query, binding in [("string(//x:b)", "x=urn:x"), ("string(//b)", "=urn:x")]:
            self.assertEqual(self.pando("query", query, "a.xml", "--ns", binding).out, "1\n")

    def test_an_error_has_a_code_a_place_and_a_caret(self):
        self.write("bad.xq", "1 +\n  $nothing")
        result = self.pando("query", "-f", "bad.xq", status=1)
        self.assertRegex(result.err, r"bad\.xq:2:3.*XPST0008.*\n.*\$nothing\n *\^")

    def test_repeat_prints_and_traces_once(self):
        result = self.pando("query", "trace(count(/a/b), 'seen')", "-", "--repeat", 5, "--stats",
                            stdin="<a><b/></a>")
        self.assertEqual(result.out, "1\n")
        self.assertEqual(result.err.count("seen"), 1)
        self.assertGreater(result.stats["ms"], 0)

    def test_explain_does_not_run(self):
        self.assertNotEqual(self.pando("query", "doc('absent.xml')//a", "--explain").out, "")

    def test_limits_stop_a_query(self):
        endless = "declare function local:f($n) { local:f($n + 1) }; local:f(0)"
        self.assertIn("time", self.pando("query", endless, "--timeout", "0.2", status=1).err)
        greedy = "count(sort((1 to 100000000) ! concat('a long enough text ', .)))"
        self.assertIn("XPDY0130", self.pando("query", greedy, "--memory", 8, status=1).err)

    def test_the_timezone_is_the_machine_s(self):
        result = self.pando("query", "implicit-timezone()", env={"TZ": "IST-5:30"})
        self.assertEqual(result.out, "PT5H30M\n")

    def test_an_update_prints_the_document_and_leaves_the_file(self):
        path = self.write("a.xml", "<a><b/></a>")
        result = self.pando("query", "delete node //b", "a.xml")
        self.assertEqual(result.out, "<a/>\n")
        self.assertEqual(path.read_text(), "<a><b/></a>")

    def test_a_name_that_is_only_in_a_default_namespace_gets_one_hint(self):
        for name in ("a", "b"):
            self.write(f"feeds/{name}.xml", "<feed xmlns='urn:f'><title>t</title></feed>")
        result = self.pando("query", "count(collection()//title)", "feeds")
        self.assertEqual(result.out, "0\n")
        self.assertEqual(len(result.err.splitlines()), 1)
        self.assertIn("*:title", result.err)
        self.assertIn("--ns", result.err)
        found = self.pando("query", "count(collection()//*:title)", "feeds")
        self.assertEqual((found.out, found.err), ("2\n", ""))

    def test_the_context_may_be_a_relative_file(self):
        self.write("books.xml", "<books/>")
        self.assertEqual(self.pando("query", "/*", "--context", "books.xml").lines, ["<books/>"])

    def test_stored_indexes_change_no_answer(self):
        rows = "".join(f"<row id='r{n}'><v>{n % 7}</v></row>" for n in range(3000))
        self.pando("put", self.write("rows.xml", f"<rows>{rows}</rows>"), "--db", "db")
        words = ["query", "//row[@id = 'r10']/v, count(/rows/row[v = '3'])", "--db", "db",
                 "--context", "/rows.xml"]
        for flags in ([], ["--no-index"]):
            self.assertEqual(self.pando(*words, *flags).lines, ["<v>3</v>", "429"])
            plan = self.pando(*words, *flags, "--explain").out
            self.assertEqual("value index" in plan, not flags)

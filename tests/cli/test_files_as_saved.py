"""XML and query files as people have them: encodings, names, DTDs, catalogs and schemas."""
import codecs
import gzip
import os
import shutil
import socket

from driver import PandoTest

TEXT = "Müller – “red” fox"
CATALOG = '<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog">{}</catalog>'
ENTITY = '<!ENTITY uuml "&#252;">'
XSD = '<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema" {}>{}</xs:schema>'


def declared(encoding, text=TEXT):
    return f'<?xml version="1.0" encoding="{encoding}"?>\n<r>{text}</r>\n'.encode(encoding)


class FilesTest(PandoTest):
    def text_of(self, *words, **options):
        return self.pando("query", "string(/*)", *words, **options).out.removesuffix("\n")

    def refusal(self, *words, **options):
        result = self.pando("query", "string(/*)", *words, status=1, **options)
        self.assertEqual(result.out, "")
        return result.err


class Encodings(FilesTest):
    def test_each_form_reads_as_its_clean_form_from_a_file_or_standard_input(self):
        plain = f"<r>{TEXT}</r>"
        forms = {
            "bom": (codecs.BOM_UTF8 + declared("utf-8"), TEXT),
            "utf-16": (declared("utf-16"), TEXT),
            "utf-16 undeclared": (codecs.BOM_UTF16_BE + plain.encode("utf-16-be"), TEXT),
            "utf-16 unmarked": (declared("utf-16le"), TEXT),
            "utf-16 declared as utf-8": (declared("utf-8").decode().encode("utf-16"), TEXT),
            "latin-1": (declared("iso-8859-1", "Müller"), "Müller"),
            "windows-1252": (declared("windows-1252"), TEXT),
            "shift_jis": (declared("Shift_JIS", "日本語の表"), "日本語の表"),
            "crlf": (b"<r>a\r\nb</r>\r\n", "a\nb"),
            "gzip": (gzip.compress(declared("utf-16")), TEXT),
            "gzip in two members": (gzip.compress(b"<r>a") + gzip.compress(b"b</r>"), "ab"),
        }
        for name, (content, expected) in forms.items():
            with self.subTest(name):
                self.assertEqual(self.text_of(self.write("a.xml", content)), expected)
                self.assertEqual(self.text_of("-", stdin=content), expected)

    def test_undeclared_bytes_name_the_flag_that_mends_them(self):
        content = f"<r>\n{TEXT}</r>".encode("windows-1252")
        self.write("a.xml", content)
        self.assertRegex(self.refusal("a.xml"), r"a\.xml:2:2: .*not valid UTF-8.*--encoding")
        for source in ("a.xml", "-"):
            self.assertEqual(self.text_of(source, "--encoding", "windows-1252", stdin=content),
                             "\n" + TEXT)

    def test_the_flag_leaves_the_sound_files_of_a_folder_alone(self):
        self.write("in/a.xml", "<r>é</r>".encode("latin-1"))
        self.write("in/b.xml", "<r>é</r>")
        self.write("in/c.xml", declared("Shift_JIS", "日本"))
        result = self.pando("query", "collection() ! string()", "in", "--encoding", "latin1")
        self.assertEqual(result.lines, ["é", "é", "日本"])

    def test_blank_lines_before_the_declaration_are_named(self):
        self.assertRegex(self.refusal("-", stdin=b"\n\n" + declared("utf-8")),
                         ":3:1: .*blank lines.*XML declaration")

    def test_a_cut_gzip_file_is_an_error(self):
        self.write("a.xml.gz", gzip.compress(b"<r/>")[:-4])
        self.assertRegex(self.refusal("a.xml.gz"), r"a\.xml\.gz.*gzip")

    def test_query_files(self):
        query = f"(: first :)\r\n'{TEXT}\r\n!'\r\n"
        for encoding in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be"):
            with self.subTest(encoding):
                self.write("q.xq", query.encode(encoding))
                self.assertEqual(self.pando("query", "-f", "q.xq").out, f"{TEXT}\n!\n")
        self.write("q.xq", query.encode("windows-1252"))
        self.assertRegex(self.pando("query", "-f", "q.xq", status=1).err, r"q\.xq:2:3.*--encoding")


class Names(FilesTest):
    def test_a_folder_is_in_the_order_of_its_stored_names(self):
        names = ["B.XML", "a b.xml", "a!.xml", "a#%41?.xml", "a.xml", "a/z.xml", "z.xml",
                 "é ü/è.xml"]
        for name in names:
            self.write(f"my fïles/{name}", f"<r>{name}</r>")
        self.write("my fïles/z.xml.gz",
                   gzip.compress((self.folder / "my fïles/z.xml").read_bytes()))
        os.remove(self.folder / "my fïles/z.xml")
        self.write("my fïles/notes.txt", "not XML")
        self.pando("put", "my fïles", "--db", "db")
        for query in ("collection() ! string()", "(reverse(collection())/r) ! string()"):
            self.assertEqual(self.pando("query", query, "my fïles").lines, names)
            self.assertEqual(self.pando("query", query, "--db", "db").lines, names)

    def test_several_inputs_are_in_the_order_of_their_stored_names(self):
        self.write("one/b.xml", "<r>b</r>")
        self.write("two/a.xml", "<r>a</r>")
        result = self.pando("query", "reverse(collection())/r ! string()", "one/b.xml", "two")
        self.assertEqual(result.lines, ["a", "b"])

    def test_doc_and_modules_are_relative_to_the_query(self):
        self.write("q é/data/a b.xml", "<r>found</r>")
        self.write("q é/m.xq", "module namespace m = 'm'; declare variable $m:v := 'module';")
        self.write("q é/q.xq", "import module namespace m = 'm' at 'm.xq';"
                   "$m:v, string(doc('data/a b.xml')), doc('data/a%20b.xml') is collection('data')")
        self.assertEqual(self.pando("query", "-f", "q é/q.xq").lines, ["module", "found", "true"])


class Dtds(FilesTest):
    def test_dblp_needs_the_dtd_beside_it(self):
        dblp = self.data("dblp/dblp.xml")
        self.assertIn("ü", self.text_of(dblp))
        shutil.copy(dblp, self.folder)
        self.assertRegex(self.refusal("dblp.xml"), r"dblp\.xml:\d+:\d+: .*entity '\w+'.*dblp\.dtd")

    def test_the_articles_load_without_their_dtd(self):
        result = self.pando("query", "count(collection()/article)", self.data("jats"))
        self.assertEqual(result.out, "28\n")

    def test_standard_input_finds_its_dtd_in_the_working_directory(self):
        self.write("r.dtd", ENTITY)
        self.assertEqual(self.text_of("-", stdin='<!DOCTYPE r SYSTEM "r.dtd"><r>&uuml;</r>'), "ü")

    def test_documents_get_their_own_dtd_and_no_other(self):
        document = '<!DOCTYPE r SYSTEM "{}"{}><r>&e;</r>'
        for folder in "ab":
            self.write(f"in/{folder}/dtd/r.dtd", '<!ENTITY % m SYSTEM "../m.ent"> %m;')
            self.write(f"in/{folder}/m.ent", f'<!ENTITY e "{folder}">')
            self.write(f"in/{folder}/1.xml", document.format("dtd/r.dtd", ""))
            self.write(f"in/{folder}/2.xml", document.format("dtd/r.dtd", '[<!ENTITY e "own">]'))
            self.write(f"in/{folder}/3.xml", document.format("dtd/r.dtd", ""))
        result = self.pando("query", "collection() ! string()", "in", "--threads", 1)
        self.assertEqual(result.lines, ["a", "own", "a", "b", "own", "b"])

    def test_a_fault_in_a_dtd_is_located_there(self):
        self.write("r.dtd", "\n<!ENTITY broken>")
        self.write("a.xml", '<!DOCTYPE r SYSTEM "r.dtd"><r/>')
        self.assertRegex(self.refusal("a.xml"), r"r\.dtd:2:")

    def test_a_dtd_outside_the_folder_is_not_read(self):
        outside = self.write("private/r.dtd", ENTITY)
        self.write("in/chain.dtd", '<!ENTITY % m SYSTEM "../private/r.dtd"> %m;')
        (self.folder / "in/link.dtd").symlink_to(outside)
        (self.folder / "in/linked").symlink_to(outside.parent)
        for system in ("../private/r.dtd", "%2E%2E/private/r.dtd", outside, outside.as_uri(),
                       "link.dtd", "linked/r.dtd", "linked/../private/r.dtd", "chain.dtd"):
            for subset in ("", "[]"):
                with self.subTest(system=system, subset=subset):
                    self.write("in/a.xml", f'<!DOCTYPE r SYSTEM "{system}" {subset}><r>&uuml;</r>')
                    self.assertRegex(self.refusal("in/a.xml"), "'uuml'.*outside")

    def test_external_entities_are_off_unless_asked_for(self):
        document = '<!DOCTYPE r [<!ENTITY part SYSTEM "{}">]><r>&part;</r>'
        self.write("in/part.txt", "<b>inside</b>")
        self.write("in/a.xml", document.format("part.txt"))
        self.assertRegex(self.refusal("in/a.xml"), r"part\.txt.*--external-entities")
        self.assertEqual(self.text_of("in/a.xml", "--external-entities"), "inside")

        self.write("private.txt", "private")
        self.write("in/a.xml", document.format("../private.txt"))
        self.assertIn("outside", self.refusal("in/a.xml", "--external-entities"))

    def test_parse_xml_has_the_same_rules(self):
        self.write("in/r.dtd", ENTITY)
        self.write("private.dtd", ENTITY)
        (self.folder / "in/link.dtd").symlink_to(self.folder / "private.dtd")
        self.write("in/q.xq", "declare variable $xml external; string(parse-xml($xml))")

        def parse(xml, status):
            return self.pando("query", "-f", "in/q.xq", "--var", f"xml={xml}", status=status)

        self.assertEqual(parse('<!DOCTYPE r SYSTEM "r.dtd"><r>&uuml;</r>', 0).out, "ü\n")
        for system in ("../private.dtd", "link.dtd"):
            self.assertIn("outside", parse(f'<!DOCTYPE r SYSTEM "{system}"><r>&uuml;</r>', 1).err)
        self.assertIn("--external-entities",
                      parse('<!DOCTYPE r [<!ENTITY e SYSTEM "r.dtd">]><r>&e;</r>', 1).err)

    def test_a_catalog_maps_ids_to_local_files(self):
        self.write("shelf/dtd/r.dtd", '<!ENTITY % m SYSTEM "../entities/m.ent"> %m;')
        self.write("shelf/entities/m.ent", ENTITY)
        self.write("shelf/next.xml",
                   CATALOG.format('<public publicId="-//R//EN" uri="dtd/r.dtd"/>'))
        self.write("in/a.xml", '<!DOCTYPE r PUBLIC "-//R//EN" "urn:dtds:r.dtd"><r>&uuml;</r>')
        self.assertRegex(self.refusal("in/a.xml"), "'uuml'.*--catalog")
        for entry in ('<public publicId="-//R//EN" uri="dtd/r.dtd"/>',
                      '<group xml:base="dtd/">'
                      '<system systemId="urn:dtds:r.dtd" uri="r.dtd"/></group>',
                      '<rewriteSystem systemIdStartString="urn:dtds:" rewritePrefix="dtd/"/>',
                      '<systemSuffix systemIdSuffix="r.dtd" uri="dtd/r.dtd"/>',
                      '<nextCatalog catalog="catalog.xml"/><nextCatalog catalog="next.xml"/>'):
            with self.subTest(entry):
                self.write("shelf/catalog.xml", CATALOG.format(entry))
                self.assertEqual(self.text_of("in/a.xml", "--catalog", "shelf/catalog.xml"), "ü")
        self.assertIn("none.xml", self.refusal("in/a.xml", "--catalog", "none.xml"))


class Network(FilesTest):
    def test_nothing_makes_a_request(self):
        mock = self.enterContext(socket.create_server(("127.0.0.1", 0)))
        url = f"http://127.0.0.1:{mock.getsockname()[1]}/x"
        hint = 'xmlns:i="http://www.w3.org/2001/XMLSchema-instance" i:noNamespaceSchemaLocation'
        self.write("s.xsd", XSD.format("", '<xs:element name="r" type="xs:string"/>'))
        for document in (f'<!DOCTYPE r PUBLIC "-//R//EN" "{url}"><r>read</r>',
                         f'<!DOCTYPE r SYSTEM "{url}" [<!ENTITY % m SYSTEM "{url}"> %m;]>'
                         '<r>read</r>',
                         f'<r {hint}="{url}">read</r>'):
            self.assertEqual(self.text_of(self.write("a.xml", document)), "read")
            self.pando("put", "a.xml", "--schema", "s.xsd", "--db", "db")

        self.write("e.xml", f'<!DOCTYPE r [<!ENTITY e SYSTEM "{url}">]><r>&e;</r>')
        self.write("remote.xsd",
                   XSD.format("", f'<xs:import namespace="n" schemaLocation="{url}"/>'))
        for words in (("query", "/", "e.xml", "--external-entities"),
                      ("put", "a.xml", "--schema", "remote.xsd", "--db", "db"),
                      ("query", f"doc('{url}')"),
                      ("query", f"unparsed-text('{url}')"),
                      ("query", f"import module namespace m = 'm' at '{url}'; 1")):
            self.assertIn("network", self.pando(*words, status=1).err)

        mock.setblocking(False)
        self.assertRaises(BlockingIOError, mock.accept)


class Schemas(FilesTest):
    def setUp(self):
        super().setUp()
        namespace = 'targetNamespace="u" xmlns="u" elementFormDefault="qualified"'
        self.write("types/count.xsd", XSD.format(namespace, """
            <xs:complexType name="count"><xs:simpleContent><xs:extension base="xs:integer">
              <xs:attribute name="unit" default="kg"/>
            </xs:extension></xs:simpleContent></xs:complexType>"""))
        self.write("schema/s.xsd", XSD.format(namespace, """
            <xs:include schemaLocation="../types/count.xsd"/>
            <xs:element name="r"><xs:complexType><xs:sequence>
              <xs:element name="n" type="count"/>
            </xs:sequence></xs:complexType></xs:element>"""))

    def put(self, *words, **options):
        return self.pando("put", *words, "--schema", "schema/s.xsd", "--db", "db", **options)

    def test_only_valid_documents_go_in_and_they_go_in_unchanged(self):
        valid = '<r xmlns="u">\n <n> 07 </n>\n</r>'
        self.write("in/a.xml", valid)
        self.write("in/b.xml", '<r xmlns="u">\n<n>many</n></r>')
        self.write("in/c.xml", "<r/>")
        self.write("in/d.xml", '<!DOCTYPE r [<!ENTITY n "1">]><r xmlns="u"><n>&n;</n></r>')
        errors = self.put("in", status=1).err
        self.assertRegex(errors, r"b\.xml:2:\d+: .*not valid.*many")
        self.assertRegex(errors, r"c\.xml:1:\d+: .*not valid")
        self.assertEqual(self.pando("ls", "--db", "db").lines, ["/a.xml", "/d.xml"])
        self.assertEqual(self.pando("get", "/a.xml", "--db", "db").out, valid + "\n")

    def test_standard_input_is_validated_too(self):
        self.put("-", stdin='<r xmlns="u"><n>1</n></r>')
        self.put("-", stdin='<r xmlns="u"/>', status=1)

    def test_a_broken_schema_is_named(self):
        self.write("a.xml", "<r/>")
        for schema in ("<r/>", XSD.format("", '<xs:element name="r" type="unknown"/>')):
            self.write("schema/s.xsd", schema)
            self.assertRegex(self.put("a.xml", status=1).err, r"s\.xsd:1:")

// Documents and queries as bytes in memory. What needs files and folders is tested through the
// program, in tests/cli/test_files_as_saved.py.

#include "xquery/formats/xml_reader.hpp"

#include <thread>

#include <catch2/catch.hpp>
#include <rapidcheck/catch.h>

#include "tests/support/repeated.hpp"
#include "xquery/formats/converter.hpp"
#include "xquery/formats/query_file.hpp"
#include "xquery/formats/serializer.hpp"
#include "xquery/formats/utf16.hpp"
#include "xquery/model/error.hpp"
#include "xquery/model/tree_builder.hpp"
#include "xquery/model/unicode.hpp"

namespace pando {
namespace {

using Catch::Contains;

std::string xml_of(const TableRef& table) {
  const Item root = root_of(table);
  return serialize({&root, 1});
}

/// The document as it serializes, or the report of its error.
std::string read(std::string_view bytes, XmlOptions options = {}) {
  try {
    return xml_of(XmlReader(std::move(options)).read_bytes(bytes));
  } catch (const Error& error) {
    return error.report();
  }
}

std::string encoded(std::string_view text, std::string_view encoding) {
  std::string bytes;
  REQUIRE(Converter(encoding).encode(text, bytes, true));
  return bytes;
}

/// Entities `e0` to `eN`, each of which refers `width` times to the one before.
std::string entity_chain(int levels, std::size_t width, std::string_view leaf, bool parameter) {
  const char* const mark = parameter ? "% " : "";
  std::string dtd = fmt::format("<!ENTITY {}e0 '{}'>", mark, leaf);
  for (int level = 1; level <= levels; ++level) {
    const std::string reference = fmt::format("{}e{};", parameter ? "&#37;" : "&", level - 1);
    dtd += fmt::format("<!ENTITY {}e{} '{}'>", mark, level, repeated(reference, width));
  }
  return dtd;
}

rc::Gen<std::string> xml_text() {
  const auto character = rc::gen::weightedOneOf<char32_t>({
      {12, rc::gen::inRange<char32_t>(' ', 0x7F)},
      {3, rc::gen::element<char32_t>('\t', '\n', '\r', '<', '>', '&', '"', ']', 0x85, 0x2028)},
      {1, rc::gen::inRange<char32_t>(0x7F, 0xD800)},
      {1, rc::gen::inRange<char32_t>(0x10000, 0x110000)},
  });
  return rc::gen::map(rc::gen::container<std::vector<char32_t>>(character), [](const auto& all) {
    std::string text;
    for (const char32_t c : all) {
      append_character(text, c);
    }
    return text;
  });
}

TEST_CASE("every kind of node is kept, with all whitespace inside the root") {
  CHECK(
      read("<?xml version='1.0'?>\n<!--a--> <?p d?>\n<r k=' 1\t2'> <e/><![CDATA[<]]>&#65;</r>\n") ==
      "<!--a--><?p d?><r k=\" 1 2\"> <e/>&lt;A</r>");
  CHECK(root_of(XmlReader().read_bytes("<p><b>red</b> <i>fox</i></p>")).value() == "red fox");
  CHECK(read("<!DOCTYPE r [<!ELEMENT r (e)*><!--in the DTD--><?too?>]><r> <e/> </r>") ==
        "<r> <e/> </r>");
  CHECK(read("<r>a\r\nb\rc</r>") == "<r>a\nb\nc</r>");
}

TEST_CASE("names are resolved in the namespaces that are in scope") {
  const TableRef table = XmlReader().read_bytes(
      "<a xmlns='u' xmlns:p='v' a='' p:a=''><a xmlns=''/><p:a xmlns:p='w'/><p:a/><a/></a>");
  std::string names;
  for (Row row{1}; row < table->end(); ++row) {
    names += table->kind(row) == NodeKind::namespace_ ? "" : table->name(row).expanded();
  }
  CHECK(names == "Q{u}aQ{}aQ{v}aQ{}aQ{w}aQ{v}aQ{u}a");

  CHECK_THAT(read("<r><a xmlns:p='u'/>\n<p:b/></r>"), Contains(":2:") && Contains("prefix 'p'"));
  CHECK_THAT(read("<r xmlns:p='u' xmlns:q='u' p:a='' q:a=''/>"), Contains("given twice"));
  CHECK_THAT(read("<r xmlns:p=''/>"), Contains("empty namespace"));
  CHECK_THAT(read("<r xmlns:xml='u'/>"), Contains("reserved"));
  CHECK_THAT(read("<a:b:c/>"), Contains("colon"));
}

TEST_CASE("a DTD gives defaults, namespaces and attribute types") {
  const TableRef table = XmlReader().read_bytes(
      "<!DOCTYPE r [<!ATTLIST r xmlns CDATA #FIXED 'u' id ID #IMPLIED to IDREFS #IMPLIED"
      " size CDATA 'small'>]><r id=' a ' to='a  b'/>");
  CHECK(xml_of(table) == R"(<r xmlns="u" id="a" to="a b" size="small"/>)");
  const Node root = *root_of(table).children().begin();
  CHECK(root.attribute("", "id").annotation() == Annotation::id);
  CHECK(root.attribute("", "to").annotation() == Annotation::idrefs);
  CHECK(root.attribute("", "size").annotation() == Annotation::none);
}

TEST_CASE("a malformed document is an error with its line, column and cause") {
  CHECK_THAT(read("<a>\n  <b></a>"),
             Contains("document:2:") && Contains("FODC0002") && Contains("'b'"));
  CHECK_THAT(read(""), Contains("empty"));
  CHECK_THAT(read("{\"a\": 1}"), Contains("not XML"));
  CHECK_THAT(read("\n\n<?xml version='1.0'?><a/>"), Contains(":3:1:") && Contains("blank lines"));
  CHECK_THAT(read("<a/><b/>"), Contains("FODC0002"));
  CHECK_THAT(read("<a b='1' b='2'/>"), Contains("FODC0002"));
  CHECK_THAT(read("<!DOCTYPE a SYSTEM><a/>"), Contains("FODC0002"));
}

TEST_CASE("characters survive the ends of buffers in every encoding") {
  const auto [encoding, sample] = GENERATE(table<std::string, std::string>({
      {"UTF-8", "aé€𝄞"},
      {"UTF-16LE", "aé€𝄞"},
      {"UTF-16BE", "aé€𝄞"},
      {"UTF-32LE", "aé€𝄞"},
      {"Shift_JIS", "a日本"},
      {"windows-1252", "aé€"},
  }));
  for (std::size_t shift = 0; shift < 4; ++shift) {
    const std::string xml = "<r>" + std::string(shift, ' ') + repeated(sample, 30'000) + "</r>";
    const std::string declaration = "<?xml version='1.0' encoding='" + encoding + "'?>";
    CHECK((read(encoded(declaration + xml, encoding)) == xml));
  }
}

TEST_CASE("a surrogate pair survives the end of the scanner's text buffer") {
  for (const char* start : {"<r>", "<r>a"}) {
    const std::string xml = start + repeated("𝄞", 600'000) + "</r>";
    CHECK((read(xml) == xml));
  }
}

TEST_CASE("bytes that are not in the encoding are an error that says where, and how to mend it") {
  const std::string latin = "<r>" + repeated("text\n", 20'000) + "caf\xE9</r>";
  CHECK_THAT(read(latin), Contains(":20001:4:") && Contains("0xE9") && Contains("--encoding"));
  CHECK_THAT(read(latin, {.encoding = "latin1"}), Catch::EndsWith("café</r>"));
  CHECK_THAT(read("<r/>\xC3"), Contains("0xC3"));
  CHECK_THAT(read("<?xml version='1.0' encoding='Shift_JIS'?><r>\x81 </r>"), Contains("Shift_JIS"));
  CHECK_THAT(read("<?xml version='1.0' encoding='klingon'?><r/>"), Contains("'klingon'"));
}

TEST_CASE("an encoding that is given mends only the documents that need it") {
  CHECK(read("<r>é</r>", {.encoding = "latin1"}) == "<r>é</r>");
  CHECK(read("<?xml version='1.0' encoding='UTF-8'?><r>\xE9</r>", {.encoding = "latin1"}) ==
        "<r>é</r>");
  const std::string declaration = "<?xml version='1.0' encoding='latin1'?>";
  CHECK(read(declaration + "<r>é</r>", {.encoding = "utf-8"}) == "<r>é</r>");
  CHECK(read(declaration + "<r>\xE9</r>", {.encoding = "utf-8"}) == "<r>é</r>");
}

TEST_CASE("an entity that is not declared is never dropped") {
  const std::string doctype = GENERATE(
      "", "<!DOCTYPE r SYSTEM 'gone.dtd'>", "<!DOCTYPE r SYSTEM 'gone.dtd' []>",
      "<!DOCTYPE r [<!ENTITY % p ''> %p;]>", "<!DOCTYPE r [<!ENTITY % p SYSTEM 'x'> %p;]>");
  for (const char* root : {"<r>&uuml;</r>", "<r a='&uuml;'/>", "<r><e a='&uuml;'/></r>"}) {
    CHECK_THAT(read(doctype + root), Contains("FODC0002") && Contains("'uuml'"));
  }
  CHECK_THAT(read("<!DOCTYPE r SYSTEM 'gone.dtd' [<!ATTLIST r a CDATA '&uuml;'>]><r/>"),
             Contains("'uuml'"));
}

TEST_CASE("entity expansion has limits") {
  const auto document = [](const std::string& dtd, const std::string& root) {
    return read("<!DOCTYPE r [" + dtd + "]>" + root);
  };
  const auto refused = Contains("entity expansion is past its limit");
  const std::string big = repeated("x", 100'000);
  for (const char* leaf : {"", "lol"}) {
    CHECK_THAT(document(entity_chain(9, 10, leaf, false), "<r>&e9;</r>"), refused);
    CHECK_THAT(document(entity_chain(9, 10, leaf, false), "<r a='&e9;'/>"), refused);
  }
  CHECK_THAT(document(entity_chain(9, 10, "x", false) + "<!ATTLIST r a CDATA '&e9;'>", "<r/>"),
             refused);
  CHECK_THAT(document(entity_chain(9, 10, "<!---->", true) + "%e9;", "<r/>"), refused);
  CHECK_THAT(document(entity_chain(1, 20'000, big, false), "<r>&e1;</r>"), refused);
  CHECK_THAT(document(entity_chain(1, 20'000, big, false), "<r a='&e1;'/>"), refused);
  CHECK_THAT(
      document("<!ATTLIST e a CDATA '" + big + "'>", "<r>" + repeated("<e/>", 20'000) + "</r>"),
      refused);
  CHECK_THAT(document(entity_chain(100, 1, "x", false), "<r>&e100;</r>"), refused);
  CHECK_THAT(document("<!ENTITY e '&e;'>", "<r>&e;</r>"), Contains("recursive"));

  CHECK_THAT(document(entity_chain(2, 20'000, std::string(100'000, ' '), false) +
                          "<!ATTLIST e a NMTOKENS #IMPLIED>",
                      "<r><e a='&e2;'/></r>"),
             refused);

  // Any number of references is fine while the document grows with them.
  CHECK((document("<!ENTITY u '&#252;'><!ENTITY w 'word'>",
                  "<r a='" + repeated("&u;&w;", 100'000) + "'/>") ==
         "<r a=\"" + repeated("üword", 100'000) + "\"/>"));
  CHECK((document("<!ENTITY u '&#252;'>", "<r>" + repeated("&u;", 500'000) + "</r>") ==
         "<r>" + repeated("ü", 500'000) + "</r>"));
}

TEST_CASE("depth and the number of attributes have limits") {
  const auto nested = [](std::size_t depth) {
    return repeated("<a>", depth) + "x" + repeated("</a>", depth);
  };
  CHECK((read(nested(100'000)) == nested(100'000)));
  CHECK_THAT(read(nested(100'001)), Contains("nested more than") && Contains("document:1:"));

  const auto with_attributes = [](int count) {
    std::string xml = "<r";
    for (int i = 0; i < count; ++i) {
      xml += fmt::format(" a{}=\"\"", i);
    }
    return xml + "/>";
  };
  CHECK((read(with_attributes(10'000)) == with_attributes(10'000)));
  CHECK_THAT(read(with_attributes(10'001)), Contains("more than 10000 attributes"));
  CHECK_THAT(read(with_attributes(500'000)), Contains("more than 10000 attributes"));
}

TEST_CASE("one reader serves many threads, and no document affects the next") {
  const XmlReader reader;
  std::atomic<int> wrong = 0;
  const auto result = [&](std::string_view bytes) {
    try {
      return xml_of(reader.read_bytes(bytes));
    } catch (const Error&) {
      return std::string("error");
    }
  };
  const auto work = [&] {
    static constexpr std::pair<std::string_view, std::string_view> documents[] = {
        {"<!DOCTYPE a [<!ENTITY e 'x'><!ATTLIST a b CDATA 'c'>]><a>&e;</a>", "<a b=\"c\">x</a>"},
        {"<!DOCTYPE a []><a/>", "<a/>"},
        {"<p:a xmlns:p='u'/>", "<p:a xmlns:p=\"u\"/>"},
        {"<p:a/>", "error"},
        {"<!DOCTYPE a [<!ENTITY e 'y'>]><a>&e;</a>", "<a>y</a>"},
        {"<!DOCTYPE a []><a>&e;</a>", "error"},
    };
    for (int round = 0; round < 50; ++round) {
      for (const auto& [bytes, expected] : documents) {
        wrong += result(bytes) == expected ? 0 : 1;
      }
    }
  };
  { const std::jthread first(work), second(work), third(work); }
  CHECK(wrong == 0);
}

TEST_CASE("what is serialized reads back the same") {
  rc::prop("UTF-16 is a round trip", [] {
    const std::string text = *xml_text();
    RC_ASSERT(to_utf8(to_utf16(text)) == text);
  });
  rc::prop("text and attributes, in any encoding, with or without CDATA", [] {
    const std::string text = *xml_text();
    const QName name("r");
    TreeBuilder builder;
    builder.start_element(name, {});
    builder.attribute(name, text, {});
    builder.text(text);
    builder.close();

    SerializationOptions options;
    options.set("omit-xml-declaration", "no");
    options.set("encoding",
                *rc::gen::element<std::string>("UTF-8", "UTF-16", "US-ASCII", "latin1"));
    options.set("cdata-section-elements", *rc::gen::element<std::string>("", "r"));
    std::string bytes;
    Serializer serializer(options, Framing::standard,
                          [&](std::string_view part) { bytes += part; });
    serializer.item(root_of(builder.finish()));
    serializer.finish();

    const TableRef table = XmlReader().read_bytes(bytes);
    const Node element = *root_of(table).children().begin();
    RC_ASSERT(std::string(element.value()) == text);
    RC_ASSERT(std::string(element.attribute("", "r").value()) == text);
  });
}

TEST_CASE("a query file is decoded as it is marked") {
  const std::string query = "'é'\n";
  CHECK(decode_query("\xEF\xBB\xBF'é'\r\n", "q") == query);
  CHECK(decode_query("'é'\r", "q") == query);
  for (const char* encoding : {"UTF-16", "UTF-16LE", "UTF-16BE", "UTF-32"}) {
    CHECK(decode_query(encoded(query, encoding), "q") == query);
  }
  CHECK(
      decode_query("(: a :) xquery version '3.1' encoding 'latin1'; '\xE9'", "q").ends_with("'é'"));
  CHECK(decode_query("xquery encoding 'UTF-16'; 'é'", "q").ends_with("'é'"));
  CHECK(decode_query("'\xE9'\n", "q", "latin1") == query);
  CHECK_THROWS_WITH(decode_query("'\xE9'", "q"), Contains("--encoding"));
}

}  // namespace
}  // namespace pando

// The direct scanner builds what Xerces builds, and takes nothing that Xerces refuses.

#include "xquery/formats/input/direct_scanner.hpp"

#include <random>

#include <catch2/catch.hpp>

#include "tests/support/seeds.hpp"
#include "xquery/formats/input/xml_parser.hpp"
#include "xquery/formats/serializer.hpp"
#include "xquery/model/error.hpp"
#include "xquery/model/sequence.hpp"

namespace pando {
namespace {

const std::string sample =
    "\xEF\xBB\xBF<?xml version='1.0' encoding=\"UTF-8\" standalone='no' ?>\r\n<!-- a\r\nb --><?p  "
    "d?>"
    "<r xmlns='urn:a' xmlns:p=\"urn:p\" "
    "xmlns:q='urn:q'>t&amp;&#xe9;&#10;\xC3\xA9\xE2\x82\xAC\r\r\n]] >"
    "<p:e p:a='1\t&lt;\r\n\xF0\x9F\x8C\xB3' q:a = \"'\" a=''/><![CDATA[<&\r]]]><e xmlns=''>x</e >"
    "<?q?><a-b.c_1 xml:lang='en'></a-b.c_1></r>\n<!---->";

std::string describe_table(const TableRef& table) {
  return fmt::format("{} rows: {}", index_of(table->end()), serialize(Sequence(root_of(table))));
}

std::optional<std::string> directly(const std::string& xml) {
  const TableRef table = scan_directly(*open_bytes(xml), {});
  return table ? std::optional(describe_table(table)) : std::nullopt;
}

std::string by_xerces(const std::string& xml) {
  const FileAccess access({}, false);
  try {
    return describe_table(XmlParser().parse(*open_bytes(xml), {.access = access}, {}));
  } catch (const Error& error) {
    return error.message();
  }
}

}  // namespace

TEST_CASE("the direct scanner reads a document wherever its window ends") {
  const std::size_t root = sample.find("<r ");
  for (std::size_t cut = 0; cut <= sample.size() - root + 20; ++cut) {
    std::string xml = sample;
    xml.insert(root, (64 << 10) - root - cut, ' ');
    REQUIRE(directly(xml) == by_xerces(sample));
  }
  const std::string long_value = "<a b='" + std::string(200'000, 'x') + "'/>";
  CHECK(directly(long_value) == by_xerces(long_value));
}

TEST_CASE("the direct scanner agrees with Xerces on damaged documents") {
  std::mt19937 random(1);
  const unsigned rounds = seed_count(4000);
  unsigned taken = 0;
  for (unsigned round = 0; round < rounds; ++round) {
    std::string xml = sample;
    for (auto edits = 1 + random() % 2; edits > 0; --edits) {
      const std::string piece = random() % 4 == 0
                                    ? std::string(1, static_cast<char>(random()))
                                    : sample.substr(random() % sample.size(), random() % 4);
      xml.replace(random() % xml.size(), random() % 3, piece);
    }
    if (const std::optional<std::string> table = directly(xml)) {
      CAPTURE(xml);
      REQUIRE(*table == by_xerces(xml));
      ++taken;
    }
  }
  CHECK(taken > rounds / 20);
}

TEST_CASE("the direct scanner leaves the rest to Xerces") {
  for (const char* xml :
       {"", " ", "<a>", "<a/><a/>", "<a/>x", "<!DOCTYPE a><a/>", "<?xml version='1.1'?><a/>",
        "<?xml version='1.0' encoding='latin1'?><a/>", " <?xml version='1.0'?><a/>", "<a>]]></a>",
        "<a>&b;</a>", "<a>&#0;</a>", "<a>\xED\xA0\x80</a>", "<a>\xEF\xBF\xBE</a>", "<p:a/>",
        "<a b='' b=''/>", "<a xmlns:p='u' xmlns:q='u' p:b='' q:b=''/>", "<\xC3\xA9/>"}) {
    CAPTURE(xml);
    CHECK(!directly(xml));
  }
}

}  // namespace pando

// The rewrites and the indexes change no answer. The oracle is the plain evaluator.

#include <map>

#include <catch2/catch.hpp>

#include "index/structure/index_builder.hpp"
#include "tests/optimizer/query_generator.hpp"
#include "tests/support/seeds.hpp"
#include "xquery/compile/optimize.hpp"
#include "xquery/formats/serializer.hpp"
#include "xquery/formats/xml_reader.hpp"
#include "xquery/query.hpp"

namespace pando::testing {
namespace {

class Documents final : public Source {
public:
  void add(const std::string& name, const std::string& xml) {
    const auto parsed = std::make_shared<TableRef>(XmlReader().read_bytes(xml, {name}));
    const NodeTable& table = **parsed;
    tables_[name] =
        make_ref<NodeTable>(table.columns(), table.names(), table.has_namespaces(), table.origin(),
                            parsed, structure::build_index(table, 4096));
  }

  std::string resolve(std::string_view uri, std::string_view /*base_uri*/) override {
    return std::string(uri);
  }
  TableRef open(const std::string& name) override { return tables_.at(name); }
  std::vector<std::string> collection(std::optional<std::string_view> /*uri*/,
                                      std::string_view /*base_uri*/) override {
    std::vector<std::string> names;
    for (const auto& [name, table] : tables_) {
      names.push_back(name);
    }
    return names;
  }

private:
  std::map<std::string, TableRef> tables_;
};

Query compile(const std::string& text, std::vector<std::string> disabled) {
  return Query::compile({.main = {.text = text}, .disabled_rewrites = std::move(disabled)});
}

std::string answer(const Query& query, Source& source) {
  std::string output;
  Evaluation evaluation(query, source, {.context_document = "/1", .threads = 2});
  Serializer serializer({}, Framing::lines, [&output](std::string_view bytes) { output += bytes; });
  try {
    evaluation.run(serializer);
  } catch (const Error& error) {
    return "error " + error.message();
  }
  serializer.finish();
  return output;
}

}  // namespace

TEST_CASE("a query gives the same answer with all rewrites, without any one, and with none") {
  const std::vector<std::string_view> rewrites = ast::rewrite_names();
  const unsigned seeds = seed_count(400);
  unsigned answered = 0;
  unsigned joins = 0;
  for (unsigned seed = 0; seed < seeds; ++seed) {
    QueryGenerator generator(seed);
    Documents documents;
    documents.add("/1", generator.document(7));
    documents.add("/2", generator.document(2));
    const std::string text = generator.query();
    const std::string left_out(rewrites[seed % rewrites.size()]);
    CAPTURE(seed, text, left_out);

    // XQuery lets an optimizer avoid an error, by not computing what the result does not need.
    const std::string expected = answer(compile(text, {"all"}), documents);
    if (!expected.starts_with("error")) {
      const Query optimized = compile(text, {});
      REQUIRE(answer(optimized, documents) == expected);
      REQUIRE(answer(compile(text, {left_out}), documents) == expected);
      answered += expected.empty() ? 0 : 1;
      joins += optimized.explain().find(" join ") != std::string::npos ? 1 : 0;
    }
  }
  CHECK(answered > seeds / 6);
  CHECK(joins > seeds / 10);
}

TEST_CASE("a path gives the same nodes from the indexes as from the table") {
  QueryGenerator generator(1);
  Documents documents;
  documents.add("/1", generator.document(1000));
  REQUIRE(documents.open("/1")->index() != nullptr);
  const unsigned seeds = seed_count(150);
  unsigned by_value = 0;
  for (unsigned round = 0; round < seeds; ++round) {
    const std::string text = generator.lookup();
    CAPTURE(text);
    const std::string expected = answer(compile(text, {"indexes"}), documents);
    const Query indexed = compile(text, {});
    REQUIRE(answer(indexed, documents) == expected);
    by_value += indexed.explain().find("value index") != std::string::npos ? 1 : 0;
  }
  CHECK(by_value > seeds / 4);
}

TEST_CASE("TwigStack finds the same nodes as navigation") {
  std::string xml = "<r>";
  for (unsigned i = 0; i < 3000; ++i) {
    xml += i % 499 == 0   ? "<a k='1'><b><c/></b><a><d/></a></a>"
           : i % 701 == 0 ? "<a><c/><b><a><b><c k='2'/></b></a></b></a>"
                          : "<a><b/><a/></a>";
  }
  Documents documents;
  documents.add("/1", xml + "</r>");
  const std::string text =
      fmt::format("{}[{}] ! count(preceding::*)", GENERATE("//a", "/r/a", "//b"),
                  GENERATE("b/c", ".//c", "b/c and .//d", "*/c", "b][.//@k", "a/d", "none"));
  CAPTURE(text);
  const Query indexed = compile(text, {});
  CHECK_THAT(indexed.explain(), Catch::Contains("TwigStack"));
  CHECK(answer(indexed, documents) == answer(compile(text, {"indexes"}), documents));
}

TEST_CASE("TwigStack keeps every node that has a value that is sought") {
  std::string xml = "<r>";
  for (unsigned i = 0; i < 9000; ++i) {
    const std::string_view mixed = i % 997 == 0 ? "<m>v<i/>7</m>" : "<m>v7<i/>x</m>";
    xml += fmt::format("<a><b k='v{}'><c>v{}</c></b><b k='v{}'/>{}<d><c>v{}</c><c/></d></a>",
                       i % 500, i % 701, i % 3, i % 100 == 0 ? mixed : "", i % 811);
  }
  Documents documents;
  documents.add("/1", xml + "</r>");
  const std::string text = fmt::format(
      "{}[{}] ! count(preceding-sibling::*[position() < 9]/b[@k = 'v1'])", GENERATE("//a", "/r/a"),
      GENERATE(".//c = 'v7'", "b[@k = 'v7']/c", "b/@k = 'v7' and b/@k = 'v1'", ".//c/text() = 'v7'",
               "b/@k = 'v7' or b/@k = 'v8'", "*[. = 'v7']", "m[text() = 'v7']", "d[c = '']",
               "not(.//@k = 'v7')", "b[@k != 'v7']", ".//@k = 'none'", "b[@k = 'v7'][c = 'v7']",
               "some $x in b[@k = 'v7'], $y in b[@k = 'v1'] satisfies $x << $y",
               "every $x in b[@k = 'v7'] satisfies $x/c = 'v7'", "b/string(@k) = 'v7'"));
  CAPTURE(text);
  CHECK(answer(compile(text, {}), documents) == answer(compile(text, {"indexes"}), documents));
}

TEST_CASE("a child step finds only children, whether or not the summary has deeper matches") {
  std::string xml = "<r>";
  for (unsigned i = 0; i < 1000; ++i) {
    xml += "<a><b><c/></b><c><d/></c><d/></a><b><d/><b><d/></b></b>";
  }
  Documents documents;
  documents.add("/1", xml + "</r>");
  REQUIRE(documents.open("/1")->index() != nullptr);
  const std::string text =
      fmt::format("sum(for $x in //{} return count($x/{}))", GENERATE("*", "a", "b", "c"),
                  GENERATE("b", "c", "d", "d[2]", "c[last()]/d", "b/d"));
  CAPTURE(text);
  CHECK(answer(compile(text, {}), documents) == answer(compile(text, {"all"}), documents));
}

}  // namespace pando::testing

// Queries and updates that load or write only some blocks. The oracle works on the whole table.

#include <random>

#include <catch2/catch.hpp>
#include <fmt/core.h>

#include "index/database/embedded_database.hpp"
#include "index/store/cipher.hpp"
#include "index/value/diff.hpp"
#include "tests/support/documents.hpp"
#include "tests/support/temporary_folder.hpp"
#include "xquery/formats/serializer.hpp"
#include "xquery/formats/xml_reader.hpp"

namespace pando::store::test {
namespace {

class Generator {
public:
  explicit Generator(unsigned seed) : random_(seed) {}

  /// Some lists have too many names for a census, and some elements a long attribute.
  std::string document() {
    std::string xml = "<r xmlns:p='urn:p'>";
    for (int part = 0; part < 4; ++part) {
      const std::string name = one_of({"a", "b"});
      xml += fmt::format("<{} k='{}'>", name, letters(below(6) == 0 ? 50'000 : 3));
      const std::size_t names = below(4) == 0 ? 30 : 1;
      for (std::size_t left = below(700); left > 0; --left) {
        const std::string child = one_of({"a", "b", "b", "p:c", fmt::format("n{}", below(names))});
        xml += fmt::format("<{0} k='{1}'><a>{2}</a><b/></{0}>{3}", child, below(300),
                           letters(below(300) == 0 ? 40'000 : below(600)), one_of({"", " "}));
      }
      xml += fmt::format("</{}>", name);
    }
    return xml + "</r>";
  }

  std::string query() {
    return fmt::format(fmt::runtime(one_of(
                           {"{0}", "count({0}), {1}", "{0}/@k/string()", "({0})[2]", "head({0})",
                            "for $x in {0} where $x/@k = '7' return $x/a", "{0} | {1}",
                            "{0}/text()", "{0}[/r/*[2]/@k]/name()", "let $x := {0} return $x[1]//b",
                            "{0}/../@k/string()", "{0} ! in-scope-prefixes(.)"})),
                       path(), path());
  }

  std::string update() {
    const std::string edit = one_of(
        {"delete node $x", "insert node <new/> before $x", "insert node 'text' after $x",
         "insert node <new>{(1 to 9000) ! string()}</new> as first into $x",
         "insert node (/r/*[1]/*[2], 'end') into $x", "replace node $x with 'text'",
         "replace value of node $x with 'value'", "rename node $x as QName('urn:d', 'd')",
         "insert node attribute {QName('urn:q', 'q:z' || count($x/@*))} {1} into $x",
         "$x/@k ! (replace value of node . with 'key')", "delete node $x/*[position() > 3]"});
    return fmt::format("for $x in ({})[position() <= 3] return ({})", path(), edit);
  }

private:
  std::size_t below(std::size_t bound) { return random_() % bound; }
  std::string one_of(const std::vector<std::string>& texts) { return texts[below(texts.size())]; }

  std::string letters(std::size_t length) {
    std::string text(length, ' ');
    std::ranges::generate(text, [this] { return static_cast<char>('a' + below(26)); });
    return text;
  }

  std::string path() {
    std::string steps = "/r/" + one_of({"a", "b[1]", "*[2]", "*[4]", "*"});
    if (below(6) != 0) {
      steps += "/" + one_of({"a", "b", "*", "*:c", "n0", "n7"}) +
               one_of({"[1]", fmt::format("[{}]", 1 + below(150)),
                       fmt::format("[{}]", 1 + below(9)), "[@k = '7']", "[last()]"});
      steps += one_of({"", "", "/a", "/*[2]"});
    }
    return steps;
  }

  std::mt19937_64 random_;
};

class OneTable final : public Source {
public:
  explicit OneTable(TableRef only) : table(std::move(only)) {}
  TableRef open(const std::string& /*name*/) override { return table; }

  TableRef table;
};

std::string answer(const Query& query, TableRef table) {
  OneTable source(std::move(table));
  Evaluation evaluation(query, source, {.context_document = "/d"});
  return serialize(evaluation.run(), {}, Framing::lines);
}

TableRef parsed(const std::string& xml) {
  return XmlReader().read_bytes(xml, {"/d", "/d"});
}

TEST_CASE("a query has the same result on the blocks that its projection needs") {
  unsigned queries = 0;
  unsigned narrow = 0;
  for (unsigned seed = 0; seed < seed_count(10); ++seed) {
    Generator generator(seed);
    const TableRef whole = parsed(generator.document());
    const EncodedDocument encoded = encode_document(whole);
    Blocks blocks;
    blocks.add(encoded);
    for (int round = 0; round < 40; ++round, ++queries) {
      const std::string text = generator.query();
      CAPTURE(seed, text);
      const Query query = Query::compile({.main = {.text = text}});
      blocks.loads = 0;
      const TableRef part =
          decode_document(*blocks.tree(encoded.root), {"/d", "/d"}, query.projection()).table;
      REQUIRE((answer(query, part) == answer(query, whole)));
      narrow += blocks.loads < encoded.blocks.size() / 2 ? 1 : 0;
    }
  }
  CHECK(narrow > queries / 4);
}

TEST_CASE_METHOD(TemporaryFolder, "an update gives the blocks that a put of its result would") {
  EmbeddedDatabase database(folder, Store::Mode::create);
  const QueryOutput ignored{[](std::string_view) {}};
  for (unsigned seed = 0; seed < seed_count(8); ++seed) {
    Generator generator(seed);
    const auto key = seed % 4 == 3 ? std::make_shared<Cipher>(std::string(32, 'k')) : nullptr;
    OneTable model(parsed(generator.document()));
    Statistics cost;
    database.write({{"/d", encode_document(model.table, {key.get()}), std::nullopt,
                     key ? Fields{{field::key, key->id()}} : Fields()}},
                   cost);
    for (int round = 0; round < 20; ++round) {
      const QueryRequest request{{.main = {.text = generator.update()}}, "/d"};
      CAPTURE(seed, round, request.text.main.text);
      Evaluation evaluation(Query::compile(request.text), model, {.context_document = "/d"});
      evaluation.run();
      model.table = evaluation.changes().empty() ? model.table : evaluation.changes()[0].table();

      database.query(request, {}, ignored, key);
      const std::shared_ptr<Checkout> checkout = database.checkout();
      const Binding stored = existing(*checkout, "/d");
      REQUIRE(stored.version.root == encode_document(model.table, {key.get()}).root);
      const bool rebuilds = !key && round % 5 == 4;
      REQUIRE(same_tree(*(rebuilds ? checkout->table(stored, TableEffort::lasting)
                                   : read_table(*checkout, stored, key)),
                        *model.table));
    }
  }
}

TEST_CASE("a diff loads only the blocks that differ, and its paths lead to its nodes") {
  for (unsigned seed = 0; seed < seed_count(25); ++seed) {
    Generator generator(seed);
    OneTable before(parsed(generator.document()));
    const std::string update = generator.update();
    CAPTURE(seed, update);
    Evaluation evaluation(Query::compile({.main = {.text = update}}), before,
                          {.context_document = "/d"});
    evaluation.run();
    const TableRef after =
        evaluation.changes().empty() ? before.table : evaluation.changes()[0].table();
    Blocks blocks;
    const std::array versions{encode_document(before.table), encode_document(after)};
    blocks.add(versions[0]);
    blocks.add(versions[1]);

    std::size_t differences = 0;
    const auto check = [&](const Difference& difference) {
      ++differences;
      const TreeNode& node = difference.after != nullptr ? *difference.after : *difference.before;
      if (node.kind() != NodeKind::namespace_ && update.find("QName") == std::string::npos) {
        const Query query = Query::compile(
            {.main = {.text = "string(" + difference.path + ")"}, .namespaces = {{"p", "urn:p"}}});
        CAPTURE(difference.path);
        REQUIRE((answer(query, difference.after != nullptr ? after : before.table) ==
                 node.value() + '\n'));
      }
    };
    const auto tree = [&](int version) { return load_tree(blocks.tree(versions[version].root)); };
    diff(*tree(0), *tree(1), [](const Difference&) {});
    const std::size_t in_one_only =
        2 * blocks.bytes.size() - versions[0].blocks.size() - versions[1].blocks.size();
    CHECK(blocks.loads <= in_one_only + 8);
    diff(*tree(0), *tree(1), check);
    CHECK((differences == 0) == (versions[0].root == versions[1].root));
  }
}

TEST_CASE("encrypted blocks are equal under one key, and useless without it") {
  const auto key = std::make_shared<Cipher>(std::string(32, 'a'));
  const auto other = std::make_shared<Cipher>(std::string(32, 'b'));
  const TableRef table = random_document(5, 3000);
  const EncodedDocument sealed = encode_document(table, {key.get()});
  CHECK(sealed.root == encode_document(table, {key.get()}).root);
  CHECK_FALSE(sealed.table);

  Blocks blocks;
  for (const EncodedDocument& document :
       {sealed, encode_document(table, {other.get()}), encode_document(table)}) {
    const std::size_t before = blocks.bytes.size();
    blocks.add(document);
    CHECK(blocks.bytes.size() == before + document.blocks.size());
  }
  CHECK(same_tree(*decode_document(*blocks.tree(sealed.root, key)), *table));
  CHECK_THROWS_WITH(decode_document(*blocks.tree(sealed.root, other)), Catch::Contains("this key"));
  CHECK_THROWS_WITH(blocks.decode(sealed.root), Catch::Contains("is encrypted"));
  for (Block block : sealed.blocks) {
    CHECK(is_sound(block.hash, block.bytes));
    block.bytes.back() = static_cast<char>(~block.bytes.back());
    CHECK_FALSE(is_sound(block.hash, block.bytes));
  }
}

}  // namespace
}  // namespace pando::store::test

#include <unordered_set>

#include <catch2/catch.hpp>
#include <rapidcheck.h>

#include "index/store/content.hpp"
#include "index/store/failure.hpp"
#include "tests/support/any_below.hpp"
#include "tests/support/documents.hpp"
#include "xquery/formats/packing.hpp"
#include "xquery/model/fingerprint.hpp"
#include "xquery/model/limits.hpp"

namespace pando::store::test {
namespace {

constexpr std::size_t edit_budget = 256 << 10;

bool round_trips(const TableRef& table) {
  const EncodedDocument encoded = encode_document(table);
  Blocks blocks;
  blocks.add(encoded);
  return same_tree(*table, *blocks.decode(encoded.root));
}

void add_item(TreeBuilder& builder, std::string_view text) {
  static const QName item("item");
  builder.start_element(item, {});
  builder.text(text);
  builder.close();
}

TableRef decode_content(std::string_view content) {
  const Block block = pack_block({}, content);
  Blocks blocks;
  blocks.add({block.hash, {block}});
  return blocks.decode(block.hash);
}

TEST_CASE("any document reads back, and equal content has an equal hash") {
  REQUIRE(rc::check([] {
    const TableRef table = random_document(any_below(1'000'000), any_below(4000));
    const EncodedDocument encoded = encode_document(table);
    Blocks blocks;
    blocks.add(encoded);
    const TableRef decoded = blocks.decode(encoded.root);
    RC_ASSERT(same_tree(*table, *decoded));

    // Another table of the same tree, whose names have other ids.
    TreeBuilder builder;
    builder.intern(QName("unused"));
    builder.start_document();
    builder.copy_children(root_of(decoded));
    builder.end_document();
    RC_ASSERT(encode_document(builder.finish(), {.threads = 1}).root.hex() == encoded.root.hex());
  }));
}

TEST_CASE("the root hash of a known document is that of format 1") {
  CHECK(encode_document(text_document("aspen")).root.hex() ==
        "7a86848939e1e39ba1c1526c6eb73bd6aae3a88e28b1fcb8d9d76f18399a0219");
  const TableRef large = list_document(200'000, [](TreeBuilder& builder, std::size_t child) {
    add_item(builder, random_text(child + 1, child == 7 ? 300'000 : child % 40));
  });
  CHECK(encode_document(large).root.hex() ==
        "b556513c9a4e73bb1cb927b104cd182d28adaf8bcb6256b5e6a49bbe8fcd0d20");
}

TEST_CASE("blocks come once each, children first") {
  const TableRef table =
      list_document(300'000, [](TreeBuilder& builder, std::size_t) { add_item(builder, "same"); });
  const EncodedDocument encoded = encode_document(table);
  std::unordered_set<Hash> seen;
  for (const Block& block : encoded.blocks) {
    for (const Hash& child : block_children(block.bytes)) {
      CHECK(seen.contains(child));
    }
    CHECK(seen.insert(block.hash).second);
  }
  CHECK(encoded.blocks.back().hash == encoded.root);
  CHECK(encoded.blocks.size() < 10);
  CHECK(round_trips(table));
}

TEST_CASE("documents of extreme shapes read back") {
  TreeBuilder builder;
  SECTION("as deep as is allowed") {
    builder.start_document();
    const NameId name = builder.intern(QName("a"));
    for (std::size_t depth = 0; depth < limits::document_depth; ++depth) {
      builder.start_element(name);
      builder.text("x");
    }
    for (std::size_t depth = 0; depth <= limits::document_depth; ++depth) {
      builder.close();
    }
  }
  SECTION("with many attributes") {
    builder.start_element(QName("a"), {});
    for (int number = 0; number < 30'000; ++number) {
      builder.attribute(QName("a" + std::to_string(number)), "value", {});
    }
    builder.close();
  }
  SECTION("one text node that needs two levels of links") {
    builder.text(random_text(1, 6'000'000));
  }
  SECTION("an empty document") {
    builder.start_document();
    builder.end_document();
  }
  CHECK(round_trips(builder.finish()));
}

TEST_CASE("an edit among a million children writes few blocks") {
  constexpr std::size_t children = 1'000'000;
  // With two distinct children, no child on its own can tell where to cut.
  const std::uint64_t distinct = GENERATE(2, 1'000'000'000);
  const auto list_without = [&](std::size_t left_out) {
    return encode_document(list_document(children, [&](TreeBuilder& builder, std::size_t child) {
      if (child != left_out) {
        add_item(builder, std::to_string(mix(mix(child, 0), 0) % distinct));
      }
    }));
  };
  Blocks blocks;
  const std::size_t whole = blocks.add(list_without(children));
  for (const std::size_t left_out : {0, 400'000}) {
    CHECK(blocks.add(list_without(left_out)) < std::min(edit_budget, whole / 20));
  }
}

TEST_CASE("an edit to a long text writes few blocks") {
  const std::string text = random_text(1, 6'000'000);
  Blocks blocks;
  CHECK(blocks.add(encode_document(text_document(text))) > 4 * edit_budget);
  CHECK(blocks.add(encode_document(text_document("new " + text))) < edit_budget / 2);
}

TEST_CASE("a link tells what lies behind it") {
  const EncodedDocument encoded =
      encode_document(list_document(20'000, [](TreeBuilder& builder, std::size_t) {
        add_item(builder, "four");
        builder.text("\n");
      }));
  const UnpackedBlock root = unpack_block(encoded.root, encoded.blocks.back().bytes);
  Tally tally;
  for (const Summary& link : Content::read(root.content).links) {
    tally.link(link);
  }
  CHECK(tally.summary() == Summary{40'000, 60'000, 100'000, {{QName("item"), 20'000}}});
}

TEST_CASE("a block that is changed, cut short or missing is refused") {
  const EncodedDocument encoded = encode_document(random_document(5, 3000));
  REQUIRE(encoded.blocks.size() > 3);
  REQUIRE(rc::check([&] {
    Blocks blocks;
    blocks.add(encoded);
    const Hash& victim = encoded.blocks[any_below(encoded.blocks.size())].hash;
    std::string& bytes = blocks.bytes.at(victim);
    const std::size_t at = any_below(bytes.size());
    switch (any_below(3)) {
      case 0: bytes[at] = static_cast<char>(~bytes[at]); break;
      case 1: bytes.resize(at); break;
      default: blocks.bytes.erase(victim);
    }
    RC_ASSERT_THROWS_AS(blocks.decode(encoded.root), Damaged);
  }));
}

TEST_CASE("malformed content under a right hash is refused, or is a sound tree") {
  const Block block = encode_document(random_document(3, 6)).blocks.back();
  const std::string content = unpack_block(block.hash, block.bytes).content;
  std::size_t refused = 0;
  for (std::size_t at = 0; at < content.size(); ++at) {
    for (const int byte : {0, 1, 2, 3, 4, 5, 6, 0x7F, 0x90, 0xC0, 0xDD}) {
      std::string changed = content;
      changed[at] = static_cast<char>(byte);
      try {
        const TableRef accepted = decode_content(changed);
        REQUIRE(round_trips(accepted));
      } catch (const Damaged&) {
        ++refused;
      }
    }
  }
  CHECK(refused > content.size());
}

TEST_CASE("entries that make no tree are refused") {
  NameDictionary names;
  const Tag element = Tag::of(NodeKind::element, names.intern(QName("a")));
  const Tag attribute = Tag::of(NodeKind::attribute, element.name());
  const Tag text = Tag::of(NodeKind::text);
  ContentWriter writer(names);
  writer.open(element);
  writer.leaf(text, "x");
  SECTION("an attribute after a child") {
    writer.leaf(attribute, "x");
  }
  SECTION("adjacent text") {
    writer.leaf(text, "y");
  }
  SECTION("two roots") {
    writer.close();
    writer.open(element);
  }
  SECTION("a node that is not closed") {
    writer.open(element);
  }
  SECTION("a stray piece") {
    writer.piece("x");
  }
  SECTION("a link with no child") {
    writer.link({1, 1, 1});
  }
  writer.close();
  CHECK_THROWS_AS(decode_content(writer.content()), Damaged);
}

TEST_CASE("a link that misstates its block is refused") {
  const Block child = encode_document(random_document(1, 0)).blocks.back();
  const NameDictionary names;
  ContentWriter writer(names);
  writer.link({2, 1, 0});
  const Block parent = pack_block({&child.hash, 1}, writer.content());
  Blocks blocks;
  blocks.add({parent.hash, {child, parent}});
  CHECK_THROWS_WITH(blocks.decode(parent.hash), Catch::Contains("not what its parent says"));
}

TEST_CASE("sizes that are only claimed are refused at once") {
  CHECK_THROWS_AS(Unpacker("\xDD\xFF\xFF\xFF\xFF"), Damaged);
  CHECK_THROWS_AS(Unpacker("\xC6\xFF\xFF\xFF\xFF"), Damaged);
  const Block huge = pack_block({}, std::string(block_content_limit + 1, 'x'));
  CHECK_FALSE(is_sound(huge.hash, huge.bytes));
}

}  // namespace
}  // namespace pando::store::test

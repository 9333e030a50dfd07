#include <catch2/catch.hpp>

#include "xquery/model/error.hpp"
#include "xquery/model/memory_budget.hpp"
#include "xquery/model/tree_builder.hpp"

using namespace pando;

namespace {

// <p xmlns:x="urn:x" id="1">red <b>fox</b><!--nnn...--> runs</p>
TableRef paragraph() {
  TreeBuilder builder;
  builder.start_element(QName("p"), {});
  builder.declare_namespace("x", "urn:x");
  builder.attribute(QName("id"), "1", Annotation::id);
  builder.text("red");
  builder.text(" ");
  builder.start_element(QName("b"), {});
  builder.text("fox");
  builder.close();
  builder.comment(std::string(300, 'n'));
  builder.text(" runs");
  builder.close();
  return builder.finish();
}

Sequence integers(std::int64_t count) {
  Sequence sequence;
  for (std::int64_t i = 0; i < count; ++i) {
    sequence.push_back(Item::integer(i));
  }
  return sequence;
}

}  // namespace

TEST_CASE("an element's string value is its text alone") {
  const TableRef table = paragraph();
  const Node p = root_of(table);
  CHECK(p.value() == "red fox runs");
  CHECK(p.attribute("", "id").value() == "1");
  CHECK(p.attribute("", "id").annotation() == Annotation::id);
  CHECK(p.namespace_for("x") == "urn:x");
  std::vector<NodeKind> kinds;
  for (const Node child : p.children()) {
    kinds.push_back(child.kind());
    CHECK(child.parent() == p);
  }
  CHECK(kinds == std::vector{NodeKind::text, NodeKind::element, NodeKind::comment, NodeKind::text});
}

TEST_CASE("copied children join the text around them") {
  const TableRef source = paragraph();
  TreeBuilder builder;
  builder.start_element(QName("q"), {});
  builder.text("a ");
  builder.copy_children(root_of(source));
  builder.text(" off");
  builder.close();
  const TableRef copy = builder.finish();
  std::vector<std::string_view> values;
  for (const Node child : root_of(copy).children()) {
    values.push_back(child.value());
    CHECK(child.parent() == root_of(copy));
  }
  const std::string note(300, 'n');
  CHECK(values == std::vector<std::string_view>{"a red ", "fox", note, " runs off"});
}

TEST_CASE("a large tree keeps its contents as its columns move") {
  TreeBuilder builder;
  builder.start_document();
  for (int i = 0; i < 400'000; ++i) {
    builder.start_element(QName("n" + std::to_string(i % 100)), {});
    builder.text(std::to_string(i));
    builder.close();
  }
  builder.close();
  const TableRef table = builder.finish();
  CHECK(table->names().entries().size() == 100);
  CHECK(table->value(Row{1}) == "0");
  CHECK(table->value(table->end() - 2) == "399999");
  CHECK(table->name(table->end() - 2).local() == "n99");
}

TEST_CASE("a sequence is a value") {
  const Sequence all = integers(5);
  Sequence part = all.slice(1, 2);
  part.push_back(Item::string("a string too long to lie in the item"));
  part.append(part);
  part.edit()[0] = Item::integer(9);
  CHECK(all[1].as_integer() == 1);
  CHECK(all[3].as_integer() == 3);
  REQUIRE(part.size() == 6);
  CHECK(part[3].as_integer() == 1);
  CHECK(part.back().as_text() == "a string too long to lie in the item");
  CHECK_FALSE(all.slice(7).front());
}

TEST_CASE("a long chain of values dies without deep recursion") {
  const Item last = Item::boxed(Type::array, Item());
  Item chain = last;
  for (int i = 0; i < 1'000'000; ++i) {
    chain = Item::boxed(Type::array, std::move(chain));
  }
  CHECK_FALSE(last.as<Object>().unique());
  chain = Item();
  CHECK(last.as<Object>().unique());
}

TEST_CASE("a budget bounds what is held, not what has been used") {
  MemoryBudget budget(16 << 20);
  const MemoryBudget::Scope scope(budget);
  for (int round = 0; round < 20; ++round) {
    CHECK(integers(100'000).size() == 100'000);
  }
  CHECK_THROWS_WITH(integers(2'000'000), Catch::Contains("16 MB"));
}

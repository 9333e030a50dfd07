// The public values, against a plain tree in memory.

#include <random>
#include <thread>

#include <catch2/catch.hpp>
#include <pando/store.hpp>

#include "index/database/embedded_database.hpp"
#include "index/database/putting.hpp"
#include "tests/support/documents.hpp"
#include "tests/support/temporary_folder.hpp"
#include "xquery/formats/xml_reader.hpp"

namespace pando::value {
namespace {

using store::test::TemporaryFolder;

/// An element, or text if it has no name.
struct Model {
  std::string xml() const {
    std::string content = text;
    for (const Model& child : children) {
      content += child.xml();
    }
    return name.empty()      ? content
           : content.empty() ? "<" + name + "/>"
                             : "<" + name + ">" + content + "</" + name + ">";
  }

  Node node() const {
    std::vector<Node> nodes;
    for (const Model& child : children) {
      nodes.push_back(child.node());
    }
    return name.empty() ? Node::text(text) : Node::element(name, ChildList(nodes));
  }

  void join_text() {
    for (std::size_t i = children.size(); i-- > 1;) {
      if (children[i].name.empty() && children[i - 1].name.empty()) {
        children[i - 1].text += children[i].text;
        children.erase(children.begin() + static_cast<std::ptrdiff_t>(i));
      }
    }
  }

  std::string name;
  std::string text;
  std::vector<Model> children;
};

class Editor {
public:
  explicit Editor(unsigned seed) : random_(seed) {}

  /// Lists lie around the sizes at which they gain or lose a level of runs.
  Model tree(unsigned depth) {
    Model model{"e" + std::to_string(below(depth == 0 ? 20 : 3))};
    const std::size_t count = depth == 0 ? 1 : depth == 1 ? below(4) : below(4) * below(60);
    for (std::size_t i = 0; i < count; ++i) {
      model.children.push_back(
          depth == 0 || below(3) == 0 ? text() : tree(depth == 3 && below(40) == 0 ? 2 : below(2)));
    }
    model.join_text();
    return model;
  }

  /// Makes the same edit, somewhere, to both.
  Node edit(Model& model, const Node& node) {
    const ChildList list = node.children();
    REQUIRE(list.size() == model.children.size());
    const std::size_t index = below(4) == 0 ? below(2) * list.size() : below(list.size() + 1);
    const auto place = model.children.begin() + static_cast<std::ptrdiff_t>(index);
    const std::size_t choice = index == list.size() ? 0 : below(5);
    ChildList edited;
    if (choice <= 1) {
      const Model added = below(3) == 0 ? text() : tree(below(3));
      edited = list.insert(index, added.node());
      model.children.insert(place, added);
    } else if (choice <= 3 || place->name.empty()) {
      edited = list.erase(index);
      model.children.erase(place);
    } else {
      edited = list.replace(index, edit(*place, list.get(index)));
    }
    model.join_text();
    return node.with_children(edited);
  }

  std::size_t below(std::size_t bound) { return random_() % bound; }

private:
  Model text() {
    std::string letters(1 + below(below(60) == 0 ? 70'000 : 900), ' ');
    std::minstd_rand pick(random_());
    std::ranges::generate(letters, [&pick] { return static_cast<char>('a' + pick() % 26); });
    return {"", letters};
  }

  std::mt19937_64 random_;
};

std::string root_hash_of(const std::string& xml) {
  return store::encode_document(XmlReader().read_bytes(xml)).root.hex();
}

Node numbered_list(std::size_t size, std::size_t padding = 0) {
  std::vector<Node> items;
  while (items.size() < size) {
    items.push_back(
        Node::element("item", std::to_string(items.size()) + std::string(padding, '.')));
  }
  return Node::document({Node::element("list", ChildList(items))});
}

TEST_CASE_METHOD(TemporaryFolder, "an edge that a value adds to an active document is live") {
  const auto open = [this] { return store::EmbeddedDatabase(folder, store::Store::Mode::create); };
  {
    store::EmbeddedDatabase database = open();
    store::put_text(database, {.name = "/a", .xml = "<a/>", .is_active = true});
  }
  {
    const Store values = Store::open(folder);
    const Node linked =
        Node::parse("<a xmlns:ax='urn:pando:active' ax:id='a'><ax:external href='/b'/></a>");
    values.update("/a", linked, values.lookup("/a").value());
  }
  CHECK(open().checkout()->current("/a").fields.contains(store::field::edges));
}

TEST_CASE_METHOD(TemporaryFolder, "after any edits a value is its model, and has the same hash") {
  const Store store = Store::open(folder);
  for (unsigned seed = 0; seed < seed_count(12); ++seed) {
    CAPTURE(seed);
    Editor editor(seed);
    Model model = editor.tree(3);
    const std::string name = "/" + std::to_string(seed);
    Node document = Node::parse(model.xml());
    std::vector<std::pair<Ref, std::string>> versions{{store.bind(name, document), model.xml()}};
    for (int step = 0; step < 25; ++step) {
      document = Node::document({editor.edit(model, document.children().get(0))});
      const std::string xml = model.xml();
      REQUIRE((document.xml() == xml));
      REQUIRE(document.ref().text() == root_hash_of(xml));
      if (editor.below(3) == 0) {
        versions.emplace_back(store.update(name, document, versions.back().first), xml);
        REQUIRE(store.lookup(name) == document.ref());
        REQUIRE((store.load(versions.back().first) == document));
        document = store.load(versions.back().first);
      }
    }
    for (const auto& [ref, xml] : versions) {
      REQUIRE((store.load(ref).xml() == xml));
    }
  }
}

TEST_CASE("a list that is three levels deep is cut as if it had been made at once") {
  const Node whole = numbered_list(3000, 2000);
  REQUIRE(whole.ref().text() == root_hash_of(whole.xml()));
  const Node extra = Node::element("item", std::string(20'000, 'x'));
  for (const char* path : {"list/item[1]", "list/item[1500]", "list/item[3000]"}) {
    const Node longer = insert_before(whole, path, extra);
    CHECK(longer.ref().text() == root_hash_of(longer.xml()));
    CHECK(remove(longer, path).ref() == whole.ref());
  }
}

TEST_CASE("paths select and edit all that they match, and leave the old value") {
  const Node play = Node::parse("<p><act><s/><s n='2'/></act>, <act><s/></act></p>");
  const Node line = Node::element("l", "<Ay>");
  CHECK(select(play, "p/act/s").size() == 3);
  CHECK(select(play, "p/*[1]/s[2]").at(0).attribute("n") == "2");
  CHECK(select(play, "p/act[3]").empty());
  CHECK(append(play, "p/act[2]/s", line).xml() ==
        R"(<p><act><s/><s n="2"/></act>, <act><s><l>&lt;Ay&gt;</l></s></act></p>)");
  CHECK(insert_before(play, "p/act", Node::text("!")).value() == "!, !");
  CHECK(replace(play, "p/act", Node::comment("cut")).xml() == "<p><!--cut-->, <!--cut--></p>");
  CHECK(remove(play, "p/act/s[1]").xml() == R"(<p><act><s n="2"/></act>, <act/></p>)");
  CHECK(select(play, "p").at(0).children().index_of(Node::text(", ")) == 1);
  CHECK(select(play, "p/act/s").size() == 3);
}

TEST_CASE("a node keeps its namespaces wherever it is put") {
  const Node from = Node::parse("<a xmlns='urn:a' xmlns:p='urn:p'><b p:c='1'/></a>");
  const Node moved = select(from, "a/Q{urn:a}b").at(0);
  CHECK(moved.name() == "Q{urn:a}b");
  CHECK(moved.attribute("Q{urn:p}c") == "1");
  CHECK(Node::element("x", {moved}).xml() ==
        R"(<x><b xmlns="urn:a" xmlns:p="urn:p" p:c="1"/></x>)");
  CHECK(append(from, "a/b", Node::element("plain", "")).xml() ==
        R"(<a xmlns="urn:a" xmlns:p="urn:p"><b p:c="1"><plain xmlns=""/></b></a>)");
  CHECK((replace(from, "a/b", moved) == from));
  CHECK(Node::element("Q{urn:a}b", {}, {{"Q{urn:p}p:c", "1"}}).ref() == moved.ref());
}

TEST_CASE("what would make no XML is refused") {
  CHECK_THROWS_AS(Node::element("a b", ""), std::invalid_argument);
  CHECK_THROWS_AS(Node::element("p:a", ""), std::invalid_argument);
  CHECK_THROWS_AS(Node::element("a", {}, {{"b", "1"}, {"b", "2"}}), std::invalid_argument);
  CHECK_THROWS_AS(Node::text("\x01"), std::invalid_argument);
  CHECK_THROWS_AS(Node::comment("--"), std::invalid_argument);
  CHECK_THROWS_AS(Node::parse("<a>"), std::invalid_argument);
  CHECK_THROWS_AS(ChildList().append(Node::parse("<a/>")), std::invalid_argument);
  CHECK_THROWS_AS(ChildList().get(0), std::out_of_range);
  CHECK_THROWS_AS(ChildList().erase(0), std::out_of_range);
  CHECK_THROWS_AS(select(Node::parse("<a/>"), "a[0]"), std::invalid_argument);
  CHECK_THROWS_AS(select(Node::parse("<a/>"), "a//b"), std::invalid_argument);
  CHECK_THROWS_AS(Ref("abc"), std::invalid_argument);
}

TEST_CASE_METHOD(TemporaryFolder, "a name changes only from the value that is expected") {
  const Store store = Store::open(folder);
  const Ref zero = store.save(Node::parse("<n>0</n>"));
  CHECK(store.load(Ref(zero.text())).value() == "0");
  CHECK_FALSE(store.lookup("/n"));
  store.bind("/n", zero);
  CHECK_THROWS_AS(store.bind("/n", zero), Conflict);

  const auto add_fifty = [&store] {
    for (int added = 0; added < 50;) {
      const Ref seen = store.lookup("/n").value();
      const std::string next = std::to_string(std::stoi(store.load(seen).value()) + 1);
      try {
        store.update("/n", Node::document({Node::element("n", next)}), seen);
        ++added;
      } catch (const Conflict&) {
        continue;
      }
    }
  };
  std::thread other(add_fifty);
  add_fifty();
  other.join();
  const Ref last = store.lookup("/n").value();
  CHECK(store.load(last).value() == "100");
  CHECK_THROWS_AS(store.unbind("/n", zero), Conflict);
  store.unbind("/n", last);
  CHECK_FALSE(store.lookup("/n"));
}

}  // namespace
}  // namespace pando::value

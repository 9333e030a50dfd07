// The index lists find just the documents in which navigation finds a pattern.

#include <map>
#include <random>

#include <catch2/catch.hpp>
#include <fmt/core.h>

#include "index/store/name.hpp"
#include "index/structure/census.hpp"
#include "index/structure/list_editor.hpp"
#include "index/structure/sifting.hpp"
#include "index/upkeep/indexing.hpp"
#include "tests/support/documents.hpp"
#include "tests/support/seeds.hpp"
#include "tests/support/temporary_folder.hpp"
#include "xquery/formats/xml_reader.hpp"
#include "xquery/model/keywords.hpp"

namespace pando::structure {
namespace {

using Random = std::mt19937_64;
using Names = std::vector<std::string>;
using store::Store;

std::string pick(Random& random, std::string_view letters) {
  return {letters[random() % letters.size()]};
}

std::string random_element(Random& random, unsigned depth) {
  const std::string name = pick(random, "abc");
  std::string xml = '<' + name + (random() % 3 == 0 ? " k='" + pick(random, "xyz") + "'>" : ">");
  for (std::size_t left = depth == 0 ? 0 : random() % 4; left > 0; --left) {
    xml += random_element(random, depth - 1);
  }
  return xml + (xml.back() == '>' && random() % 2 == 0 ? pick(random, "xyz") : "") + "</" + name +
         '>';
}

TreePattern random_pattern(Random& random, bool with_content) {
  TreePattern pattern;
  std::vector<std::uint32_t> elements{0};
  for (std::size_t left = 1 + random() % 4; left > 0; --left) {
    const bool attribute = random() % 5 == 0;
    TreePattern::Node node{elements[random() % elements.size()], random() % 2 == 0, attribute,
                           attribute ? "k" : pick(random, "abc")};
    if (with_content && random() % 4 == 0) {
      node.values.push_back({{pick(random, "xyz"), pick(random, "xyz")}});
    }
    if (with_content && random() % 5 == 0) {
      node.words.push_back(pick(random, "xyz"));
    }
    if (!attribute) {
      elements.push_back(pattern.nodes.size());
    }
    pattern.nodes.push_back(node);
  }
  return pattern;
}

/// Whether a node of the pattern, with all below it, matches at a row.
bool matches(const NodeTable& table, Row row, const TreePattern& pattern, std::size_t index) {
  const TreePattern::Node& node = pattern.nodes[index];
  const auto any_row = [&](auto passes) {
    for (Row at = row; at < table.end(row); ++at) {
      if (passes(at)) {
        return true;
      }
    }
    return false;
  };
  bool all = true;
  for (const TreePattern::Values& values : node.values) {
    all = all && any_row([&](Row at) {
            const bool own =
                at == row || (table.kind(at) == NodeKind::text && table.parent(at) == row);
            return own && std::ranges::count(values.texts, table.value(at)) > 0;
          });
  }
  for (const std::string& word : node.words) {
    all = all && any_row([&](Row at) {
            return (node.attribute || table.kind(at) == NodeKind::text) &&
                   std::ranges::count(keywords_of(table.value(at)), word) > 0;
          });
  }
  for (std::size_t child = index + 1; child < pattern.nodes.size(); ++child) {
    const TreePattern::Node& wanted = pattern.nodes[child];
    all = all && (wanted.parent != index || any_row([&](Row at) {
                    return at != row && (wanted.deep || table.parent(at) == row) &&
                           table.name(at).local() == wanted.name &&
                           matches(table, at, pattern, child);
                  }));
  }
  return all;
}

struct Library {
  void put(const std::map<std::string, std::string>& documents, bool with_digest = true) {
    std::vector<store::Write> writes;
    for (const auto& [name, xml] : documents) {
      tables[name] = XmlReader().read_bytes(xml, {name});
      writes.push_back({name, store::encode_document(tables[name], {.with_digest = with_digest})});
    }
    store.commit(writes);
  }

  void remove(const std::string& name) {
    store.commit(std::vector<store::Write>{{name}});
    tables.erase(name);
  }

  Names navigated(const TreePattern& pattern) const {
    Names names;
    for (const auto& [name, table] : tables) {
      if (matches(*table, Row{}, pattern, 0)) {
        names.push_back(name);
      }
    }
    return names;
  }

  Names sifted(const TreePattern& pattern, const std::string& prefix = "") const {
    Names names;
    Question question{prefix, "", {pattern}};
    for (bool more = true; more;) {
      const Sifting page = sift(store.snapshot().records(), question).value();
      for (const Finding& finding : page.findings) {
        names.push_back(finding.document.name);
      }
      more = page.horizon.has_value();
      question.after = page.horizon.value_or("");
    }
    return names;
  }

  Directory directory() const { return Directory::load(store.snapshot().records()); }

  store::test::TemporaryFolder folder;
  Store store{folder.folder, Store::Mode::scratch};
  std::map<std::string, TableRef> tables;
};

TreePattern any(const std::string& name) {
  return {{{}, {0, true, false, name}}};
}

}  // namespace

TEST_CASE("a posting list skips to where stepping leads") {
  Random random(1);
  PostingWriter writer;
  std::vector<Ordinal> documents;
  for (Ordinal document = 0; documents.size() < 1000; document += 1 + random() % 9) {
    writer.add(document, document % 3 == 0 ? "" : std::to_string(document));
    documents.push_back(document);
  }
  const std::string list(writer.finish());
  PostingCursor cursor(list);
  CHECK(cursor.size() == 1000);
  for (Ordinal wanted = 0; wanted <= documents.back(); wanted += random() % 400) {
    cursor.seek(wanted);
    REQUIRE(cursor.document() == *std::ranges::lower_bound(documents, wanted));
    REQUIRE(cursor.places() ==
            (cursor.document() % 3 == 0 ? "" : std::to_string(cursor.document())));
  }
  cursor.seek(documents.back() + 1);
  CHECK(cursor.document() == no_document);
}

TEST_CASE("the lists stay exact through puts, replacements, removals and merges") {
  Random random(2);
  Library library;
  std::size_t found = 0;
  const unsigned rounds = seed_count(300);
  for (unsigned round = 0; round < rounds; ++round) {
    const std::string name = fmt::format("/{}.xml", random() % 40);
    random() % 5 == 0 ? library.remove(name) : library.put({{name, random_element(random, 3)}});
    const TreePattern pattern = random_pattern(random, true);
    CAPTURE(round, pattern.text());
    REQUIRE(library.sifted(pattern) == library.navigated(pattern));
    found += library.navigated(pattern).empty() ? 0 : 1;
  }
  CHECK(found > rounds / 4);
  CHECK(library.directory().segments.size() < 16);
  store::purge_lists(library.store);
  for (const Directory::Entry& segment : library.directory().segments) {
    CHECK(segment.withdrawn == 0);
  }
}

TEST_CASE("a large document is exact in its structure, and loses no value or word") {
  Random random(3);
  Library library;
  for (const std::string name : {"/1", "/2", "/3", "/4"}) {
    const std::vector<std::string> kinds{random_element(random, 2), random_element(random, 3)};
    std::string xml = "<a>";
    for (unsigned child = 0; child < 2500; ++child) {
      xml += kinds[random() % kinds.size()];
    }
    library.put({{name, xml + "</a>"}});
  }
  for (unsigned round = 0; round < 40; ++round) {
    const bool with_content = round % 2 == 0;
    const TreePattern pattern = random_pattern(random, with_content);
    CAPTURE(pattern.text());
    const Names expected = library.navigated(pattern);
    const Names found = library.sifted(pattern);
    REQUIRE((with_content ? std::ranges::includes(found, expected) : found == expected));
  }
}

TEST_CASE("a document with too many values or too deep a tree is always a candidate") {
  Library library;
  std::string many = "<r>";
  for (unsigned value = 0; value < 40'000; ++value) {
    many += fmt::format("<v>{}</v>", value);
  }
  std::string deep;
  for (const std::string_view tag : {"<d>", "</d>"}) {
    for (unsigned level = 0; level < 3000; ++level) {
      deep += tag;
    }
  }
  library.put({{"/many", many + "</r>"}, {"/deep", deep}, {"/one", "<r><v>7</v></r>"}});
  TreePattern pattern = any("v");
  pattern.nodes[1].values.push_back({{"39999"}});
  CHECK(library.sifted(pattern) == Names{"/deep", "/many"});
  CHECK(library.sifted(any("w")) == Names{"/deep"});
}

TEST_CASE("prose that a large document does not list is still found") {
  Library library;
  std::string lines = "<play>";
  for (unsigned line = 0; line < 2000; ++line) {
    lines += fmt::format("<v>this is line number {}</v>", line);
  }
  library.put({{"/play", lines + "</play>"}, {"/one", "<v>this is line number 7</v>"}});
  TreePattern pattern = any("v");
  pattern.nodes[1].values.push_back({{"this is line number 1999"}});
  CHECK(library.sifted(pattern) == Names{"/play"});
}

TEST_CASE("a number finds its other spellings, and the values that are no number") {
  Library library;
  library.put(
      {{"/1", "<v> 7.0 </v>"}, {"/2", "<v>8</v>"}, {"/3", "<v>n/a</v>"}, {"/4", "<v>7e0</v>"}});
  TreePattern pattern = any("v");
  pattern.nodes[1].values.push_back({{}, {7}});
  CHECK(library.sifted(pattern) == Names{"/1", "/3", "/4"});
}

TEST_CASE("pages cover each match once, and only under their prefix") {
  Library library;
  for (unsigned batch = 0; batch < 2; ++batch) {
    std::map<std::string, std::string> documents{{"/in-not/a", "<a/>"}, {"/in", "<a/>"}};
    for (unsigned number = batch; number < 9000; number += 2) {
      documents[fmt::format("/in/{}", number)] = number % 3 == 0 ? "<b/>" : "<a/>";
    }
    library.put(documents);
  }
  Names expected = library.navigated(any("a"));
  std::erase(expected, "/in-not/a");
  CHECK(library.sifted(any("a"), "/in") == expected);
}

TEST_CASE("what is stored without entries is a candidate until it is indexed") {
  Library library;
  library.put({{"/1", "<a/>"}, {"/2", "<b/>"}}, false);
  CHECK(library.sifted(any("a")) == Names{"/1", "/2"});
  CHECK(index_some(library.store));
  CHECK(!index_some(library.store));
  CHECK(library.sifted(any("a")) == Names{"/1"});
}

TEST_CASE("the entries of a version stay until its successor is confirmed") {
  Library library;
  library.put({{"/1", "<a/>"}});
  const store::Binding removal{"/1", {store::VersionNumber{2}}};
  library.store.transact([&](store::Transaction& it) { it.bind(removal.name, removal.version); });
  store::purge_lists(library.store);
  CHECK(library.sifted(any("a")) == Names{"/1"});
  CHECK(take_path_census(library.store.snapshot().records(), 9).paths.contains("/a"));
  library.store.transact([&](store::Transaction& it) { it.lists().confirm(removal); });
  CHECK(library.sifted(any("a")).empty());
  CHECK(library.directory().segments.empty());
}

TEST_CASE("a damaged segment is an error or an answer, and is built again") {
  Random random(4);
  Library library;
  library.put({{"/1", random_element(random, 4)}, {"/2", "<z/>"}});
  const std::string key = segment_key(library.directory().segments.at(0).id);
  const std::string sound = library.store.snapshot().state(key).value();
  for (std::size_t at = 0; at < sound.size(); at += 3) {
    std::string damaged = sound;
    damaged[at] = static_cast<char>(~damaged[at]);
    library.store.transact([&](store::Transaction& it) { it.set_state(key, damaged); });
    try {
      library.sifted(random_pattern(random, true));
    } catch (const store::Damaged& fault) {
      CHECK_THAT(fault.what(), Catch::Contains("pando verify"));
    }
  }
  CHECK(mend_lists(library.store));
  CHECK(!mend_lists(library.store));
  CHECK(library.sifted(any("z")) == Names{"/2"});
}

}  // namespace pando::structure

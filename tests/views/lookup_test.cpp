// Each strategy finds every view that embeds in a query, and the paths find fewer others.

#include "index/views/lookup.hpp"

#include <random>

#include <catch2/catch.hpp>

#include "index/views/embedding.hpp"
#include "tests/support/seeds.hpp"
#include "xquery/compile/view_definition.hpp"

namespace pando::views {
namespace {

JoinedPattern pattern_of(const std::string& query) {
  return resolved(pattern_of_view({.main = {query}}));
}

bool finds(const JoinedPattern& query, const JoinedPattern& view, Strategy strategy) {
  const Keys stored = keys_of_view(view);
  return std::ranges::any_of(keys_of_query(query, strategy),
                             [&stored](const std::string& key) { return stored.contains(key); });
}

std::string random_path(std::mt19937_64& random, std::size_t most_steps) {
  const auto name = [&random] { return std::string(1, "abc*"[random() % 4]); };
  std::string path = "collection()";
  for (std::size_t steps = 1 + random() % most_steps; steps > 0; --steps) {
    path += (random() % 3 == 0 ? "/" : "//") + name() +
            (random() % 4 == 0 ? "[.//" + name() + "]" : "");
  }
  return path;
}

TEST_CASE("every strategy finds each view that embeds") {
  unsigned embedded = 0;
  for (unsigned seed = 0; seed < seed_count(400); ++seed) {
    std::mt19937_64 random(seed);
    const JoinedPattern query = pattern_of(random_path(random, 14));
    const JoinedPattern view = with_kept_columns(pattern_of(random_path(random, 3)));
    const Forest forest(query);
    if (!embeddings(Forest(view), forest, Graph(forest)).empty()) {
      ++embedded;
      for (std::size_t strategy = 0; strategy < strategy_names.size(); ++strategy) {
        CAPTURE(query.text(), view.text(), strategy);
        CHECK(finds(query, view, static_cast<Strategy>(strategy)));
      }
    }
  }
  CHECK(embedded > 50);
}

TEST_CASE("the strategies differ in what else they find") {
  const JoinedPattern query = pattern_of("collection()//book[title]/author/last");
  const auto found_by = [&query](const std::string& view) {
    std::string names;
    for (std::size_t strategy = 0; strategy < strategy_names.size(); ++strategy) {
      if (finds(query, pattern_of(view), static_cast<Strategy>(strategy))) {
        names.append(strategy_names.at(strategy)).append(" ");
      }
    }
    return names;
  };
  CHECK(found_by("collection()//book//last") == "li rli lpi rpi ");
  CHECK(found_by("collection()//book[year]") == "li rli rpi ");
  CHECK(found_by("collection()//book[title]/year") == "li lpi ");
  CHECK(found_by("collection()//paper/author/last") == "li rli ");
  CHECK(found_by("collection()//paper[author]/year") == "li ");
  CHECK(found_by("collection()//paper/year").empty());
}

TEST_CASE("a document finds its views by its labels") {
  const Keys keys = keys_of_document({"a", "b"});
  for (const char* view :
       {"collection()//a/b", "collection()/*/*", "collection()//*[. = 'x']/@b"}) {
    const Keys stored = keys_of_view(pattern_of(view));
    CHECK(std::ranges::any_of(keys,
                              [&stored](const std::string& key) { return stored.contains(key); }));
  }
}

}  // namespace
}  // namespace pando::views

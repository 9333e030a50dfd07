#include <random>

#include <catch2/catch.hpp>

#include "xquery/eval/tag_filter.hpp"

namespace pando::eval {

TEST_CASE("every version of the tag scan finds the rows that pass") {
  std::mt19937 random(1);
  std::vector<Tag> tags(500);
  for (Tag& tag : tags) {
    tag = Tag::of(static_cast<NodeKind>(random() % 7), static_cast<NameId>(random() % 30));
  }
  for (int round = 0; round < 300; ++round) {
    const TagFilter filter{Tag::kind_mask | Tag::name_mask, tags[random() % tags.size()].bits,
                           static_cast<std::uint32_t>(random() % 3)};
    const std::size_t end = random() % (tags.size() + 1);
    const std::size_t begin = random() % (end + 1);
    std::vector<std::size_t> expected;
    for (std::size_t row = begin; row < end; ++row) {
      if (filter.passes(tags[row])) {
        expected.push_back(row);
      }
    }
    const std::uint32_t group =
        filter.passing(tags, static_cast<Row>(begin), static_cast<Row>(end));
    for (std::uint32_t i = 0; i < 32; ++i) {
      const bool passes = i < TagFilter::group_size && std::ranges::count(expected, begin + i) == 1;
      REQUIRE((group >> i & 1) == (passes ? 1 : 0));
    }
    for (const TagScan scan : available_tag_scans()) {
      std::vector<std::size_t> found;
      for (TagHits hits = scan(tags.data(), begin, end, filter); hits.bits != 0;
           hits = scan(tags.data(), hits.base + 64, end, filter)) {
        for (; hits.bits != 0; hits.bits &= hits.bits - 1) {
          found.push_back(hits.base + std::countr_zero(hits.bits));
        }
      }
      REQUIRE(found == expected);
    }
  }
}

}  // namespace pando::eval

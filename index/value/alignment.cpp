#include "index/value/alignment.hpp"

#include <algorithm>
#include <unordered_map>

namespace pando::store {
namespace {

using Keys = std::span<const std::uint64_t>;

std::vector<Match> common_ends(Keys left, Keys right) {
  const std::size_t shorter = std::min(left.size(), right.size());
  std::vector<Match> matches;
  while (matches.size() < shorter && left[matches.size()] == right[matches.size()]) {
    matches.push_back({matches.size(), matches.size()});
  }
  std::size_t tail = 0;
  while (matches.size() + tail < shorter && left.rbegin()[tail] == right.rbegin()[tail]) {
    ++tail;
  }
  for (; tail > 0; --tail) {
    matches.push_back({left.size() - tail, right.size() - tail});
  }
  return matches;
}

/// In the order of the left.
std::vector<Match> unique_pairs(Keys left, Keys right) {
  struct Occurrences {
    std::size_t on_left = 0;
    std::size_t on_right = 0;
    std::size_t right_place = 0;
  };
  std::unordered_map<std::uint64_t, Occurrences> keys;
  for (const std::uint64_t key : left) {
    ++keys[key].on_left;
  }
  for (std::size_t i = 0; i < right.size(); ++i) {
    ++keys[right[i]].on_right;
    keys[right[i]].right_place = i;
  }
  std::vector<Match> pairs;
  for (std::size_t i = 0; i < left.size(); ++i) {
    if (const Occurrences& key = keys[left[i]]; key.on_left == 1 && key.on_right == 1) {
      pairs.push_back({i, key.right_place});
    }
  }
  return pairs;
}

std::vector<Match> longest_rising(const std::vector<Match>& pairs) {
  // For each length, the pair that ends a series of that length lowest; for each pair, its length.
  std::vector<std::size_t> ends;
  std::vector<std::size_t> lengths;
  for (const Match& pair : pairs) {
    const auto place = std::ranges::lower_bound(ends, pair.right);
    lengths.push_back(static_cast<std::size_t>(place - ends.begin()) + 1);
    place == ends.end() ? ends.push_back(pair.right) : void(*place = pair.right);
  }
  std::vector<Match> series(ends.size());
  std::size_t wanted = ends.size();
  for (std::size_t i = pairs.size(); i-- > 0 && wanted > 0;) {
    if (lengths[i] == wanted) {
      series[--wanted] = pairs[i];
    }
  }
  return series;
}

}  // namespace

std::vector<Match> align(Keys left, Keys right) {
  std::vector<Match> ends = common_ends(left, right);
  return ends.empty() ? longest_rising(unique_pairs(left, right)) : ends;
}

}  // namespace pando::store

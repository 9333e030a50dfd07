#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace pando::store {

struct Match {
  std::size_t left;
  std::size_t right;
};

/// Places of equal keys in two lists, rising in both: their common start and end, or if they have
/// neither, the longest such series among the keys that each has once. This is one step of patience
/// diff, and takes O(n log n).
std::vector<Match> align(std::span<const std::uint64_t> left, std::span<const std::uint64_t> right);

}  // namespace pando::store

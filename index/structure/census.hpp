#pragma once

#include <set>
#include <string>

#include "index/store/records.hpp"

namespace pando::structure {

/// The distinct paths that a sifting could find.
struct PathCensus {
  std::set<std::string> paths;
  /// Whether there may be others: some documents are unindexed, or there are too many.
  bool partial = false;
};

PathCensus take_path_census(const store::Records& records, std::size_t most);

}  // namespace pando::structure

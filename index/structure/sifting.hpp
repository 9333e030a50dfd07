#pragma once

#include <set>

#include "index/store/version.hpp"
#include "xquery/model/tree_pattern.hpp"

namespace pando::store {
class Records;
}

/// Asking the index lists of one store which documents may match.
namespace pando::structure {

/// About the names under a prefix that come after one.
struct Question {
  std::string prefix;
  std::string after;
  /// A document passes if it matches any of these; or else, if it has a path that matches this.
  std::vector<TreePattern> patterns;
  std::string path_pattern;
  /// As in Sieve.
  bool alone = false;
};

struct Finding {
  enum class Match : std::uint8_t {
    /// But an earlier version does, which a majority may still have.
    no,
    yes,
    unknown,
  };

  store::Binding document;
  Match match{};
  /// Those that match a `path_pattern`, in order.
  std::vector<std::string> paths;
};

/// A page of the answer.
struct Sifting {
  static constexpr std::size_t page_size = 2048;

  /// In name order.
  std::vector<Finding> findings;
  /// The last name that it covers, unless it is the last page.
  std::optional<std::string> horizon;
  /// About how many documents lie under the prefix; 0 if that is not known.
  std::uint64_t among = 0;
  /// Whether the lists of paths answered it, and not those of names.
  bool by_paths = false;
};

/// Nothing if the store has no index yet, or if so many match that a scan is as quick.
std::optional<Sifting> sift(const store::Records& records, const Question& question);

}  // namespace pando::structure

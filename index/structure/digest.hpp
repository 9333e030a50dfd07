#pragma once

#include <memory>
#include <string>
#include <vector>

#include "index/structure/terms.hpp"
#include "xquery/model/callback.hpp"

namespace pando {
class NodeTable;
}

namespace pando::structure {

/// One document's entries for the index lists. docs/indexes.md gives their form and the limits.
struct Digest {
  struct Entry {
    Term term;
    /// Where its bytes end in `places`.
    std::uint32_t end;
  };

  /// Visits each distinct path, such as `/a/p:b/@c`.
  void for_each_path(Callback<void(std::string_view)> visit) const;

  /// Of distinct terms.
  std::vector<Entry> entries;
  std::string places;
  /// Each ends with a line feed.
  std::string paths;
  /// The document is too irregular to index, and has none of the above.
  bool declined = false;
};

using DigestRef = std::shared_ptr<const Digest>;

DigestRef digest_of(const NodeTable& table);

}  // namespace pando::structure

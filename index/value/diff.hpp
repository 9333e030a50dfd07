#pragma once

#include "index/value/part.hpp"

namespace pando::store {

/// A node that was added or removed, or whose value has changed.
struct Difference {
  /// In the old tree for a removal, and else in the new.
  std::string path;
  /// Null for an addition, and for a removal.
  const TreeNode* before;
  const TreeNode* after;
};

/// Reports the differences between two stored documents, in document order. It loads no block that
/// both have at the same place.
void diff(const TreeNode& before, const TreeNode& after, Callback<void(const Difference&)> report);

}  // namespace pando::store

#pragma once

#include "xquery/model/sequence.hpp"

namespace pando::eval {

inline bool precedes(const Item& left, const Item& right) {
  return left.as_node() < right.as_node();
}

/// Puts nodes in document order and drops duplicates. Nodes that are so already cost one pass.
void sort_nodes(Sequence& nodes);

}  // namespace pando::eval

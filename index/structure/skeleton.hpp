#pragma once

#include <optional>
#include <vector>

#include "xquery/model/node_table.hpp"

namespace pando::structure {

/// An element or attribute, with its region. The children of the root are at level 1.
struct Bone {
  Tag tag;
  std::uint32_t begin = 0;
  std::uint32_t size = 0;
  std::uint32_t level = 0;
};

/// In document order.
using Skeleton = std::vector<Bone>;

/// Those of a table as they are. Their regions are their rows.
void list_bones(const NodeTable& table, Skeleton& bones);

/// The tree that is left when each set of siblings with the same shape is replaced by one. A shape
/// is a name with the set of its children's shapes, so a twig matches this tree just when it
/// matches the table. Nothing if it would have more than `most` nodes.
std::optional<Skeleton> fold_alike(const NodeTable& table, std::size_t most);

}  // namespace pando::structure

#pragma once

#include "index/value/part.hpp"
#include "xquery/model/receiver.hpp"

/// Reading a tree of parts, with no more blocks than it takes.
namespace pando::store {

/// Visits the nodes of a list in order, until `visit` returns false, and says whether it never did.
/// It passes over each run that `enters` declines.
bool for_each_node(const Parts& list, Callback<bool(const Run&)> enters,
                   Callback<bool(const TreeNode&)> visit);
bool for_each_node(const Parts& list, Callback<bool(const TreeNode&)> visit);

/// The namespace declarations and attributes at the start of a list.
std::vector<NodeRef> attached_in(const Parts& list);

/// A node, with the rows that come before it in its list. Past the end there is no node.
struct ListPlace {
  const TreeNode* node = nullptr;
  std::uint64_t row = 0;
};
ListPlace child_at(const Parts& list, std::uint64_t index);

/// The node at a row of the tree's table, after its ancestors. Throws Damaged if there is none.
std::vector<const TreeNode*> path_to_row(const TreeNode& root, std::uint64_t row);

/// Sends a node as it is, with only the namespaces that it declares itself.
void replay(const TreeNode& node, Receiver& out);

}  // namespace pando::store

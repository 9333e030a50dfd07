#pragma once

#include "index/value/part.hpp"

/// What keeps a node's prefixes meaning the same when it is moved.
namespace pando::store {

/// The bindings in scope, outermost first.
using Scope = std::vector<NamespaceBinding>;

/// The scope of a node's children, given that of the node.
Scope scope_inside(const TreeNode& node, Scope around);

/// A node that stood in one scope, with the declarations that it needs in another.
NodeRef moved(const TreeNode& node, const Scope& from, const Scope& to);

/// The node at a row of a tree, as a tree of its own.
NodeRef subtree_at(const TreeNode& root, std::uint64_t row);

}  // namespace pando::store

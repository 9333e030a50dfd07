#pragma once

#include <fmt/core.h>

#include "xquery/model/node.hpp"

namespace pando {

/// A structural id: two of one document tell whether their nodes are parent and child, or ancestor
/// and descendant, and which comes first.
struct NodeId {
  static NodeId of(Node node) {
    return {node.row, node.table->end(node.row), node.table->parent(node.row)};
  }

  bool is_ancestor_of(const NodeId& other) const { return row < other.row && other.row < end; }
  bool is_parent_of(const NodeId& other) const { return row == other.parent && row != other.row; }
  /// What pando:id gives.
  std::string text(std::string_view document) const {
    return fmt::format("{}#{}.{}.{}", document, index_of(row), index_of(end), index_of(parent));
  }

  Row row{};
  /// The first row after the subtree.
  Row end{};
  /// The root is its own.
  Row parent{};
};

}  // namespace pando

#pragma once

#include <optional>
#include <vector>

#include "xquery/model/node_table.hpp"

namespace pando {

/// A row of a table. It owns nothing; the default value is "no node".
struct Node {
  /// The nodes from one row to another, stepping over subtrees.
  class Siblings;

  const NodeTable* table = nullptr;
  Row row{};

  explicit operator bool() const { return table != nullptr; }
  bool operator==(const Node&) const = default;

  NodeKind kind() const { return table->kind(row); }
  const QName& name() const { return table->name(row); }
  std::string_view value() const { return table->value(row); }
  Annotation annotation() const { return table->tag(row).annotation(); }
  Node root() const { return {table, Row{}}; }
  Node parent() const { return row == Row{} ? Node{} : Node{table, table->parent(row)}; }

  Siblings children() const;
  Siblings attributes() const;
  /// The namespace declarations on this element itself.
  Siblings declarations() const;
  Node attribute(std::string_view uri, std::string_view local) const;
  /// No node if there is none.
  Node first_element() const;
  /// Whether a node is this one, or lies below it.
  bool contains(Node other) const {
    return table == other.table && row <= other.row && other.row < table->end(row);
  }

  /// The bindings in scope on an element, outermost first, without `xml`.
  std::vector<NamespaceBinding> in_scope_namespaces() const;
  /// The URI that a prefix has on an element.
  std::optional<std::string_view> namespace_for(std::string_view prefix) const;

  /// Document order.
  bool operator<(const Node& other) const {
    return table == other.table ? row < other.row : table->precedes(*other.table);
  }
};

class Node::Siblings {
public:
  struct Iterator {
    Node node;
    Node operator*() const { return node; }
    void operator++() { node.row = node.table->end(node.row); }
    bool operator==(const Iterator& other) const { return node.row == other.node.row; }
  };

  Siblings(const NodeTable* table, Row first, Row end) : table_(table), first_(first), end_(end) {}
  Iterator begin() const { return {{table_, first_}}; }
  Iterator end() const { return {{table_, end_}}; }
  bool empty() const { return first_ == end_; }

private:
  const NodeTable* table_;
  Row first_;
  Row end_;
};

inline Node::Siblings Node::children() const {
  return {table, table->first_child(row), table->end(row)};
}

inline Node root_of(const TableRef& table) {
  return {table.get(), Row{}};
}

}  // namespace pando

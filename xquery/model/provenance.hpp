#pragma once

#include <string>
#include <unordered_map>
#include <vector>

#include "xquery/model/node.hpp"

namespace pando {

/// Where the nodes of a tree are stored, when it has been put together from several documents.
class Provenance {
public:
  /// From this row on, until the next call, rows are copies of those from `stored` on.
  void resume(Row row, Node stored);
  /// The element in this row stands where its parent's document has `stub`.
  void join(Row row, Node stub);

  Node stored(Row row) const;
  /// The same, but as a child of its parent.
  Node in_parent(Row row) const;
  /// The row that a stored node has, or stands for.
  std::optional<Row> find(Node stored, Row end) const;
  /// The documents, in no order.
  std::vector<std::string> documents() const;

private:
  struct Run {
    Row row;
    Node stored;
  };

  void keep(Node stored);

  std::vector<Run> runs_;
  std::unordered_map<Row, Node> stubs_;
  std::unordered_map<const NodeTable*, TableRef> tables_;
};

/// The stored node that this one shows, which is itself outside such a tree.
Node replica_of(Node node);

/// The operator `is`.
bool is_same_replica(Node left, Node right);

/// The `ax:id` of an element; empty without one.
std::string_view id_of(Node node);

/// What all replicas of a node share: its id; or else the way to it from the nearest id or document
/// above, as in `h1/hotel[2]`. Empty if there is neither.
std::string identity_of(Node node);

}  // namespace pando

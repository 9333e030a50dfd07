#pragma once

#include <map>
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
  /// The tree ends before this row.
  void finish(Row end);

  Node stored(Row row) const;
  /// The same, but as a child of its parent.
  Node in_parent(Row row) const;
  /// The row that a stored node has, or stands for.
  std::optional<Row> find(Node stored) const;
  /// The documents, in no order.
  std::vector<std::string> documents() const;

private:
  struct Run {
    Row row;
    Node stored;
  };

  /// Some stored rows, by their document and their first.
  using Place = std::pair<std::string_view, Row>;
  struct Copy {
    Row row;
    std::uint32_t rows = 0;
  };

  void keep(Node stored);

  std::vector<Run> runs_;
  std::unordered_map<Row, Node> stubs_;
  std::map<Place, Copy> copies_;
  std::unordered_map<const NodeTable*, TableRef> tables_;
};

/// The stored node that this one shows, which is itself outside such a tree.
Node replica_of(Node node);

/// The operator `is`.
bool is_same_replica(Node left, Node right);

}  // namespace pando

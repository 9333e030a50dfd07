#pragma once

#include <span>

#include "xquery/model/callback.hpp"
#include "xquery/model/node_id.hpp"
#include "xquery/model/tree_pattern.hpp"

namespace pando {

/// What is kept or wanted of a node besides its id. A subtree gives the value too.
enum class Aspect : std::uint8_t { id, value, subtree };

/// Tree patterns over stored documents, with equal values between their nodes: a view, or the part
/// of a query that views may answer. It stands for the distinct tuples of the nodes in its columns.
struct JoinedPattern {
  static constexpr std::size_t most_nodes = 64;

  /// The documents of one tree.
  struct Origin {
    enum class Kind : std::uint8_t { collection, document, context };

    Kind kind{};
    std::optional<std::string> uri;
    std::string base_uri;

    bool operator==(const Origin&) const = default;
  };

  struct Tree {
    Origin origin;
    TreePattern pattern;

    bool operator==(const Tree&) const = default;
  };

  struct Column {
    std::uint32_t tree = 0;
    std::uint32_t node = 0;
    Aspect aspect{};

    bool operator==(const Column&) const = default;
  };

  /// Two columns whose string values are equal.
  using Join = std::pair<std::uint32_t, std::uint32_t>;

  /// The column of a node, which is added if there is none.
  std::uint32_t column_of(std::uint32_t tree, std::uint32_t node);
  std::size_t node_count() const;
  std::string text() const;
  bool operator==(const JoinedPattern&) const = default;

  std::vector<Tree> trees;
  std::vector<Column> columns;
  std::vector<Join> joins;
  /// The columns of the `for` variables. A query sees one tuple for each binding of these, sorted
  /// by their document order.
  std::vector<std::uint32_t> order;
};

/// One node of a tuple.
struct Cell {
  explicit operator bool() const { return document != nullptr; }
  bool is(const Cell& other) const { return document == other.document && id.row == other.id.row; }

  /// Within one run of tuples, a name has one address.
  const std::string* document = nullptr;
  NodeId id;
  std::string_view value;
  /// A copy, from which nothing above or beside the node can be seen.
  Node subtree;
};

using Tuple = std::span<const Cell>;
/// Returns false to ask for no more.
using TupleSink = Callback<bool(Tuple)>;

/// A part of a query that views may answer. Equal query texts give equal lists of them.
struct ViewSite {
  JoinedPattern pattern;
  /// The number of the site that takes this one's place, if it is answered.
  std::optional<std::uint32_t> within;
  /// Whether the query tests other values or words too, for which an index may find a few nodes.
  bool has_other_keys = false;
  /// As in Sieve.
  bool alone = false;
};

}  // namespace pando

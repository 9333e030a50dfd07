#pragma once

#include "index/views/tuples.hpp"
#include "index/views/view.hpp"

/// A rewriting as it runs. All tuples of one plan have the same **slots**, each for one node of the
/// query. The first are the query's columns.
namespace pando::views {

using Slot = std::uint32_t;

/// A test of two cells.
struct Condition {
  /// What the left is to the right.
  enum class Kind : std::uint8_t {
    same_node,
    same_value,
    parent,
    child,
    same_document,
    ancestor,
    descendant,
  };

  bool holds(Tuple with_left, Tuple with_right) const;

  Kind kind{};
  Slot left = 0;
  Slot right = 0;
};

/// Reads a view, and leaves out the tuples of all documents but the query's.
struct Scan {
  ViewId view{};
  std::string name;
  /// For each column of the view. Columns that share a slot must have the same node.
  std::vector<std::optional<Slot>> slots;
  /// For each tree of the view, that of the query.
  std::vector<std::uint32_t> trees;
  bool with_subtrees = false;
};

struct Selection {
  Slot slot = 0;
  TreePattern::Node test;
  /// Else only the value is tested.
  bool in_subtree = false;
};

/// Matches a pattern in the subtree of a slot, and gives a tuple for each match.
struct Navigation {
  Slot from = 0;
  TreePattern pattern;
  /// Nodes of the pattern, and the slots that they fill or must equal.
  std::vector<std::uint32_t> nodes;
  std::vector<Slot> slots;
};

/// A scan with what follows it, or a join. It runs at one peer.
struct Plan {
  PeerId site{};
  std::optional<Scan> scan;
  std::vector<Selection> selections;
  std::vector<Navigation> navigations;
  /// For a join: the larger, which streams and keeps its order, and the one that is held.
  std::vector<Plan> inputs;
  /// In a join, each is between the first input and the second.
  std::vector<Condition> conditions;
  Shape output;
};

/// For each tree of a query, the documents that may match it, in order.
using Documents = std::vector<std::vector<store::Binding>>;

/// How the tuples of a plan become those of a query.
struct Ordering {
  /// They are sorted by these, and those that agree in all are one.
  std::vector<Slot> keys;
  /// A slot in whose order they come, and in whose subtree the first key lies.
  std::optional<Slot> guide;
  /// Whether only the documents of the guide come in order.
  bool by_document = false;
};

}  // namespace pando::views

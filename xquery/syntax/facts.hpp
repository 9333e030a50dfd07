#pragma once

#include "xquery/model/sequence_type.hpp"

namespace pando::ast {

/// What evaluating an expression may do besides giving its value.
enum class Effects : std::uint8_t {
  none = 0,
  new_nodes = 1,
  new_functions = 2,
  reads_data = 4,
  /// fn:trace and fn:error.
  observable = 8,
  updates = 16,
  /// It tells one node from an equal one by an atomic value, as fn:generate-id does.
  shows_identity = 32,
  all = 63,
};

constexpr Effects operator|(Effects left, Effects right) {
  return static_cast<Effects>(static_cast<int>(left) | static_cast<int>(right));
}
constexpr Effects without(Effects effects, Effects dropped) {
  return static_cast<Effects>(static_cast<int>(effects) & ~static_cast<int>(dropped));
}

/// What is known of an expression's value before the query runs. The default knows nothing.
struct Facts {
  /// Every item is of this type or a subtype; Type::none stands for `item()`.
  Type type = Type::none;
  /// For nodes that are all of one kind.
  std::optional<NodeKind> kind;
  Occurrence occurrence = Occurrence::any;
  /// Any nodes are distinct and in document order.
  bool ordered = false;
  /// No node lies in the subtree of another.
  bool disjoint = false;
  Effects effects = Effects::none;

  bool is_empty() const { return occurrence == Occurrence::zero; }
  bool at_most_one() const { return !allows_many(occurrence); }
  bool is_nodes() const { return type == Type::node; }
  bool is_atomics() const { return is_atomic(type); }
  bool has(Effects any_of) const { return without(effects, any_of) != effects; }
};

}  // namespace pando::ast

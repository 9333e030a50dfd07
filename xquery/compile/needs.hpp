#pragma once

#include <unordered_set>

#include "xquery/compile/dialect.hpp"

namespace pando::ast {

/// What may stand for the nodes of a value without the query's noticing. The first three are in the
/// order of Aspect.
enum class Need : std::uint8_t {
  /// Any one item for each.
  presence,
  /// Their string values, untyped.
  value,
  /// Copies that have no parents, and no order among themselves.
  subtree,
  /// Only they themselves.
  identity,
};

/// Follows needs from results to operands, and through variables to their values.
class Needs {
public:
  explicit Needs(const LetValues& lets) : lets_(lets) {}

  /// The uses of a variable must be visited before the clause that binds it.
  void visit(const Expr& expr, Need need);

  /// Nothing for the value of a `let` variable that is not used.
  std::optional<Need> of(const Expr& expr) const;
  /// Apart from `pando:id($variable)`. Nothing if it has no other use.
  std::optional<Need> of(const Variable* variable) const;
  bool is_id_taken(const Variable* variable) const { return ids_.contains(variable); }

private:
  Need of_operand(const Expr& expr, std::size_t index, Need result) const;
  Need of_path_operand(const Focused& path, std::size_t index, Need result) const;
  /// Of the value that a variable is bound to.
  Need of_bound(const Variable* variable) const;
  bool lies_in_one_tree(const Expr& nodes) const;

  const LetValues& lets_;
  std::unordered_map<const Expr*, Need> expressions_;
  std::unordered_map<const Variable*, Need> variables_;
  std::unordered_set<const Variable*> ids_;
};

/// A path that gives atomic values, or a `!`: neither sorts.
inline bool maps_each(const Expr& expr) {
  return expr.kind == Kind::simple_map ||
         (expr.kind == Kind::path && expr[0].facts.is_nodes() && expr[1].facts.is_atomics());
}

}  // namespace pando::ast

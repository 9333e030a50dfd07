#pragma once

#include <bit>
#include <unordered_map>

#include "xquery/syntax/program.hpp"

namespace pando::ast {

/// How many loops enclose a place. A function's body is in one loop: that of its callers.
using Level = int;

/// For the expressions of one body, which of the loops around them change their value.
class LoopLevels {
public:
  /// Bit n is set if the loop at level n does.
  using Set = std::uint64_t;

  LoopLevels(const Expr& body, Level level, const std::vector<Variable*>& parameters);

  Set of(const Expr& expr) const { return sets_.at(&expr); }
  static Set just(Level level) { return Set{1} << level; }
  /// The innermost loop of a set; 0 if it is empty.
  static Level innermost(Set set) { return static_cast<Level>(std::bit_width(set | 1)) - 1; }
  /// The level inside a loop at `level`. Loops past the last that a Set can hold count as one.
  static Level deeper(Level level) { return level < 63 ? level + 1 : level; }

private:
  Set visit(const Expr& expr, Level level);
  void bind(const Expr& binder, Set set);

  std::unordered_map<const Expr*, Set> sets_;
  std::unordered_map<const Variable*, Set> variables_;
};

/// Visits each body with its levels and the level at which it starts.
void for_each_body(Program& program, Callback<void(ExprPtr&, const LoopLevels&, Level)> visit);

/// Whether it leads to parents, ancestors or a root, which many nodes share.
bool goes_up(const Expr& expr);

}  // namespace pando::ast

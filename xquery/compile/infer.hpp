#pragma once

#include "xquery/compile/static_type.hpp"
#include "xquery/syntax/program.hpp"

namespace pando::ast {

/// Works out the facts of every expression and variable of a normalized program.
void infer(Program& program);

/// Works out one expression's facts from those of its operands.
void infer_node(Expr& expr);

inline ExprPtr inferred(ExprPtr expr) {
  infer_node(*expr);
  return expr;
}

/// Applies a rule to every expression, operands first. The facts of what the rule sees are up to
/// date, and it keeps them so for the parts that it makes.
void rewrite_bottom_up(Program& program, Callback<void(ExprPtr&)> rule);

/// How far from the node in a variable the nodes of an expression can lie.
enum class Reach : std::uint8_t { subtree, tree, anywhere };
Reach reach_from(const Variable& start, const Expr& expr);

/// Whether a path's result is in document order as it comes, with no sort.
bool needs_no_sort(const Focused& path);

/// A general or a value comparison, and not one of nodes.
inline bool compares_atoms(const Expr& expr) {
  return expr.kind == Kind::general_comparison || expr.kind == Kind::value_comparison;
}

/// Whether its second operand uses `position()` or `last()`.
inline bool counts_items(const Focused& loop) {
  return loop.focus.position != nullptr || loop.focus.size != nullptr;
}
/// Whether a filter may select by position.
bool is_positional(const Focused& filter);

/// Whether computing it once serves as well as computing it again from the same variables.
bool is_repeatable(const Expr& expr);

}  // namespace pando::ast

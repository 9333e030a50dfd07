#include "xquery/compile/infer.hpp"
#include "xquery/compile/loop_levels.hpp"
#include "xquery/compile/optimize.hpp"
#include "xquery/compile/scope.hpp"
#include "xquery/model/limits.hpp"

namespace pando::ast {
namespace {

/// Leaves cost less than remembering them, and a range is best left to stream.
bool is_worth_keeping(const Expr& expr) {
  const bool is_leaf = expr.operands.empty() && expr.kind != Kind::call;
  return !is_leaf && expr.kind != Kind::range && !is_clause(expr.kind) && is_repeatable(expr);
}

/// `expr` stands in `level` loops, and is evaluated for each round of the one at level `rate`.
void hoist_from(ExprPtr& expr, const LoopLevels& levels, Level level, Level rate) {
  check_stack();
  const Level changes = LoopLevels::innermost(levels.of(*expr));
  const bool keep = changes < rate && is_worth_keeping(*expr);
  rate = keep ? changes : rate;

  Level inner = level;
  Level inner_rate = rate;
  for (std::size_t i = 0; i < expr->operands.size(); ++i) {
    if (opens_loop(*expr, i)) {
      inner = LoopLevels::deeper(inner);
      inner_rate = inner;
    }
    if (expr->kind == Kind::join && i != 1) {
      // A join keeps its own input, and evaluates its probe once.
      const Level input_rate = std::min(rate, LoopLevels::innermost(levels.of((*expr)[0])));
      hoist_from(expr->operands[i], levels, inner, i == 0 ? input_rate : rate);
    } else {
      hoist_from(expr->operands[i], levels, inner, inner_rate);
    }
  }
  if (keep) {
    const Expr& near = *expr;
    expr = inferred(make(Kind::invariant, near, std::move(expr)));
  }
}

}  // namespace

// for $x in X return f($x, E)  ->  the same, with E computed on first use and kept, when E does not
// depend on $x. It stays in its place, so an error in it arises only if it would have anyway.
void hoist_invariants(Program& program) {
  for_each_body(program, [](ExprPtr& body, const LoopLevels& levels, Level level) {
    hoist_from(body, levels, level, level);
  });
}

}  // namespace pando::ast

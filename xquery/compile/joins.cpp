#include <algorithm>

#include "xquery/compile/infer.hpp"
#include "xquery/compile/loop_levels.hpp"
#include "xquery/compile/optimize.hpp"
#include "xquery/compile/scope.hpp"
#include "xquery/model/limits.hpp"

namespace pando::ast {
namespace {

class JoinPlanner {
public:
  JoinPlanner(const LoopLevels& levels, bool in_function)
      : levels_(levels), in_function_(in_function) {}

  void visit(ExprPtr& expr, Level level) {
    check_stack();
    const std::optional<std::size_t> key = key_side(*expr, level);
    Level inner = level;
    for (std::size_t i = 0; i < expr->operands.size(); ++i) {
      inner = opens_loop(*expr, i) ? LoopLevels::deeper(inner) : inner;
      visit(expr->operands[i], inner);
    }
    if (key) {
      expr = join_from(expr->as<Focused>(), *key);
    }
  }

private:
  /// For a filter that is worth an index: which side of its comparison is the key.
  std::optional<std::size_t> key_side(const Expr& expr, Level level) const {
    if (expr.kind != Kind::filter || !opens_loop(expr, 1) || is_positional(expr.as<Focused>()) ||
        !is_repeatable(expr)) {
      return std::nullopt;
    }
    const Expr& test = expr[1];
    if ((test.kind != Kind::general_comparison && test.kind != Kind::value_comparison) ||
        test.as<Comparison>().comparator == Comparator::not_equal) {
      return std::nullopt;
    }
    const Variable* item = expr.as<Focused>().focus.item;
    const std::size_t key = uses(test[0], item) ? 0 : 1;
    const bool splits = uses(test[key], item) && !uses(test[1 - key], item);
    return splits && is_probed_often(expr, test[key], test[1 - key], level) ? std::optional(key)
                                                                            : std::nullopt;
  }

  /// Whether the probe may change while the input and its keys stay the same.
  bool is_probed_often(const Expr& filter, const Expr& key, const Expr& probe, Level level) const {
    const LoopLevels::Set own_loop = LoopLevels::just(LoopLevels::deeper(level));
    const Level indexed =
        LoopLevels::innermost(levels_.of(filter[0]) | (levels_.of(key) & ~own_loop));
    const Level probed = LoopLevels::innermost(levels_.of(probe));
    if (!in_function_ || indexed != 1 || probed != 1) {
      return indexed < probed;
    }
    // Both change from call to call; but callers often pass one table and many values to find.
    return std::ranges::any_of(free_variables(probe), [&](const Variable* variable) {
      return !uses(filter[0], variable) && !uses(key, variable);
    });
  }

  static ExprPtr join_from(Focused& filter, std::size_t key) {
    auto& test = filter[1].as<Comparison>();
    auto join = make<Join>(Kind::join, test, std::move(filter.operands[0]),
                           std::move(test.operands[key]), std::move(test.operands[1 - key]));
    join->focus = filter.focus;
    join->comparator = key == 0 ? test.comparator : mirrored(test.comparator);
    join->general = test.kind == Kind::general_comparison;
    return inferred(std::move(join));
  }

  const LoopLevels& levels_;
  bool in_function_;
};

// E[A and B]  ->  E[A][B], so that either may become a join
void split_predicate(Program& program, ExprPtr& expr) {
  while (expr->kind == Kind::filter && (*expr)[1].kind == Kind::and_ &&
         !is_positional(expr->as<Focused>())) {
    const auto as_predicate = [](ExprPtr& condition) {
      return may_be_numeric(condition->facts) ? make_call("boolean", std::move(condition))
                                              : std::move(condition);
    };
    const ExprPtr both = std::move(expr->operands[1]);
    const Variable& shared = *expr->as<Focused>().focus.item;
    Variable& item = make_variable(program, *both);
    item.facts = shared.facts;
    substitute(both->operands[0], shared,
               [&](const Expr& use) { return make_reference(item, use); });
    auto first = make<Focused>(Kind::filter, *both, std::move(expr->operands[0]),
                               as_predicate(both->operands[0]));
    first->focus.item = &item;
    expr->operands[0] = inferred(std::move(first));
    expr->operands[1] = as_predicate(both->operands[1]);
    split_predicate(program, expr->operands[0]);
  }
}

}  // namespace

// for $a in A return B[key(.) = probe($a)]  ->  a lookup in an index on B, when B does not depend
// on $a. Earlier rewrites have brought `where` clauses and quantifiers to this form.
void plan_joins(Program& program) {
  rewrite_bottom_up(program, [&program](ExprPtr& expr) { split_predicate(program, expr); });
  for_each_body(program, [](ExprPtr& body, const LoopLevels& levels, Level level) {
    JoinPlanner(levels, level > 0).visit(body, level);
  });
}

}  // namespace pando::ast

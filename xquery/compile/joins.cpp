#include <algorithm>

#include "xquery/compile/forms.hpp"
#include "xquery/compile/infer.hpp"
#include "xquery/compile/loop_levels.hpp"
#include "xquery/compile/optimize.hpp"
#include "xquery/compile/predicates.hpp"
#include "xquery/compile/scope.hpp"
#include "xquery/model/limits.hpp"

namespace pando::ast {
namespace {

class JoinPlanner {
public:
  JoinPlanner(Program& program, const LoopLevels& levels, bool in_function)
      : program_(program), levels_(levels), in_function_(in_function) {}

  void visit(ExprPtr& expr, Level level) {
    check_stack();
    const std::optional<std::size_t> key = key_side(*expr, level);
    const std::optional<std::size_t> set = set_side(*expr);
    Level inner = level;
    for (std::size_t i = 0; i < expr->operands.size(); ++i) {
      inner = opens_loop(*expr, i) ? LoopLevels::deeper(inner) : inner;
      if (key && i == 1) {
        visit((*expr)[1].operands[0], inner);
        visit((*expr)[1].operands[1], inner);
      } else {
        visit(expr->operands[i], inner);
      }
    }
    if (key) {
      expr = join_from(expr->as<Focused>(), *key);
    } else if (set) {
      // A = B  ->  exists(B[. = A])
      expr = make_semi_join(program_, std::move(expr->operands[*set]),
                            std::move(expr->operands[1 - *set]), *expr);
    }
  }

private:
  /// For a filter that is worth an index: which side of its comparison is the key.
  std::optional<std::size_t> key_side(const Expr& expr, Level level) const {
    const std::optional<std::size_t> key = side_of_key(expr);
    const bool pays = key && opens_loop(expr, 1) && is_repeatable(expr) &&
                      is_probed_often(expr, expr[1][*key], expr[1][1 - *key], level);
    return pays ? key : std::nullopt;
  }

  /// For `A = B`: the side that may be long, and stays the same while the other changes.
  std::optional<std::size_t> set_side(const Expr& expr) const {
    if (expr.kind != Kind::general_comparison ||
        expr.as<Comparison>().comparator != Comparator::equal || !is_repeatable(expr)) {
      return std::nullopt;
    }
    const Level left = LoopLevels::innermost(levels_.of(expr[0]));
    const Level right = LoopLevels::innermost(levels_.of(expr[1]));
    const std::size_t side = left < right ? 0 : 1;
    const Expr& set = expr[side];
    const bool is_short = set.facts.at_most_one() || set.kind == Kind::range ||
                          (set.kind == Kind::sequence && set.operands.size() < 8 &&
                           std::ranges::all_of(set.operands, [](const ExprPtr& part) {
                             return part->facts.at_most_one();
                           }));
    return left != right && !is_short ? std::optional(side) : std::nullopt;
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

  Program& program_;
  const LoopLevels& levels_;
  bool in_function_;
};

}  // namespace

// for $a in A return B[key(.) = probe($a)]  ->  a lookup in an index on B, when B does not depend
// on $a. Earlier rewrites have brought `where` clauses and quantifiers to this form.
void plan_joins(Program& program) {
  expose_lookups(program);
  for_each_body(program, [&program](ExprPtr& body, const LoopLevels& levels, Level level) {
    JoinPlanner(program, levels, level > 0).visit(body, level);
  });
}

}  // namespace pando::ast

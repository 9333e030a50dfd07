#include <algorithm>

#include "xquery/compile/clone.hpp"
#include "xquery/compile/infer.hpp"
#include "xquery/compile/loop_levels.hpp"
#include "xquery/compile/optimize.hpp"
#include "xquery/compile/scope.hpp"
#include "xquery/model/limits.hpp"

namespace pando::ast {
namespace {

constexpr std::size_t largest_split = 64;

/// For a test `key OP probe`, in either order: which side uses the item.
std::optional<std::size_t> side_of_key(const Expr& test, const Variable* item) {
  if (!compares_atoms(test) || test.as<Comparison>().comparator == Comparator::not_equal) {
    return std::nullopt;
  }
  const std::size_t key = uses(test[0], item) ? 0 : 1;
  return uses(test[key], item) && !uses(test[1 - key], item) ? std::optional(key) : std::nullopt;
}

/// The same for a filter with such a test.
std::optional<std::size_t> side_of_key(const Expr& filter) {
  if (filter.kind != Kind::filter || is_positional(filter.as<Focused>())) {
    return std::nullopt;
  }
  return side_of_key(filter[1], filter.as<Focused>().focus.item);
}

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

/// Whether it only fetches values and tidies their text.
bool is_plain_probe(const Expr& probe) {
  bool is_plain = true;
  for_each_subexpression(probe, [&is_plain](const Expr& part) {
    is_plain =
        is_plain && (part.operands.empty() || part.kind == Kind::step ||
                     part.kind == Kind::sequence || part.kind == Kind::concatenate ||
                     is_among(called_builtin(part), {"data", "string", "concat", "lower-case",
                                                     "upper-case", "normalize-space"}));
  });
  return is_plain;
}

/// Whether a filter's test, or a part of it, looks nodes up by a path. That computes nothing which
/// another test could be there to guard, such as a division.
bool is_plain_lookup(const Focused& filter, const Expr& test) {
  const std::optional<std::size_t> side = side_of_key(test, filter.focus.item);
  if (!side || test.kind != Kind::general_comparison ||
      test.as<Comparison>().comparator != Comparator::equal || is_positional(filter)) {
    return false;
  }
  const Expr* key = &test[*side];
  while (key->kind == Kind::step) {
    key = key->operands[0].get();
  }
  return key->kind == Kind::variable && filter[0].facts.is_nodes() &&
         is_plain_probe(test[1 - *side]) && !free_variables(test[1 - *side]).empty();
}

bool are_plain_lookups(const Focused& filter, const Expr& test) {
  return test.kind == Kind::or_
             ? are_plain_lookups(filter, test[0]) && are_plain_lookups(filter, test[1])
             : is_plain_lookup(filter, test);
}

// E[a = $x or b = $y]  ->  E[a = $x] | E[b = $y], so that each may become a join
void split_alternatives(Program& program, ExprPtr& expr) {
  if (expr->kind != Kind::filter || (*expr)[1].kind != Kind::or_ || !(*expr)[0].facts.ordered ||
      !is_repeatable(*expr) || !Cloner::takes(*expr, largest_split) ||
      !are_plain_lookups(expr->as<Focused>(), (*expr)[1])) {
    return;
  }
  ExprPtr either = make(Kind::union_, *expr);
  for (const std::size_t side : {0, 1}) {
    ExprPtr filter = Cloner(program)(*expr);
    hoist(filter->operands[1], (*filter)[1].operands[side]);
    split_alternatives(program, filter);
    either->operands.push_back(std::move(filter));
  }
  expr = inferred(std::move(either));
}

/// Whether a filter's predicate uses a variable that its input does not.
bool is_correlated(const Focused& filter) {
  return std::ranges::any_of(free_variables(filter[1]), [&filter](const Variable* variable) {
    return variable != filter.focus.item && !uses(filter[0], variable);
  });
}

// E[P($a)][key = $a]  ->  E[key = $a][P($a)], so that the index is built on all of E, once
void put_lookup_first(Expr& expr) {
  if (expr[0].kind != Kind::filter || !is_plain_lookup(expr.as<Focused>(), expr[1]) ||
      !is_repeatable(expr)) {
    return;
  }
  auto& outer = expr.as<Focused>();
  auto& inner = expr[0].as<Focused>();
  const bool is_lookup =
      side_of_key(inner) && inner[1].as<Comparison>().comparator == Comparator::equal;
  if (!is_positional(inner) && !is_lookup && is_correlated(inner)) {
    std::swap(outer.operands[1], inner.operands[1]);
    std::swap(outer.focus, inner.focus);
    infer_node(inner);
    put_lookup_first(inner);
  }
}

void order_predicates(Expr& expr) {
  if (expr.kind == Kind::filter) {
    order_predicates(expr[0]);
    put_lookup_first(expr);
  }
}

}  // namespace

// for $a in A return B[key(.) = probe($a)]  ->  a lookup in an index on B, when B does not depend
// on $a. Earlier rewrites have brought `where` clauses and quantifiers to this form.
void plan_joins(Program& program) {
  rewrite_bottom_up(program, [&program](ExprPtr& expr) {
    split_predicate(program, expr);
    order_predicates(*expr);
    split_alternatives(program, expr);
  });
  for_each_body(program, [&program](ExprPtr& body, const LoopLevels& levels, Level level) {
    JoinPlanner(program, levels, level > 0).visit(body, level);
  });
}

}  // namespace pando::ast

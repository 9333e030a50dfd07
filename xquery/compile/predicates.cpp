#include "xquery/compile/predicates.hpp"

#include <algorithm>

#include "xquery/compile/clone.hpp"
#include "xquery/compile/forms.hpp"
#include "xquery/compile/infer.hpp"
#include "xquery/compile/scope.hpp"

namespace pando::ast {

namespace {

constexpr std::size_t largest_split = 64;

/// For a test `key OP probe`, in either order: which side uses the item.
std::optional<std::size_t> side_of_item(const Expr& test, const Variable* item) {
  if (!compares_atoms(test) || test.as<Comparison>().comparator == Comparator::not_equal) {
    return std::nullopt;
  }
  const std::size_t key = uses(test[0], item) ? 0 : 1;
  return uses(test[key], item) && !uses(test[1 - key], item) ? std::optional(key) : std::nullopt;
}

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
  const std::optional<std::size_t> side = side_of_item(test, filter.focus.item);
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

std::optional<std::size_t> side_of_key(const Expr& filter) {
  if (filter.kind != Kind::filter || is_positional(filter.as<Focused>())) {
    return std::nullopt;
  }
  return side_of_item(filter[1], filter.as<Focused>().focus.item);
}

void expose_lookups(Program& program) {
  rewrite_bottom_up(program, [&program](ExprPtr& expr) {
    split_predicate(program, expr);
    order_predicates(*expr);
    split_alternatives(program, expr);
  });
}

}  // namespace pando::ast

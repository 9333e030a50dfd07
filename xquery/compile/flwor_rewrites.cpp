#include <algorithm>

#include "xquery/compile/infer.hpp"
#include "xquery/compile/join_keys.hpp"
#include "xquery/compile/optimize.hpp"
#include "xquery/compile/scope.hpp"
#include "xquery/compile/usage.hpp"
#include "xquery/model/limits.hpp"

namespace pando::ast {
namespace {

/// Larger values stay in their variables, so that inlining cannot nest a query without bound.
constexpr std::size_t largest_inlined = 200;

void erase_operand(Expr& expr, std::size_t index) {
  expr.operands.erase(expr.operands.begin() + static_cast<std::ptrdiff_t>(index));
}

// return R  ->  R;  for $x in E return $x  ->  E
void drop_idle_flwor(ExprPtr& expr) {
  Expr& first = (*expr)[0];
  if (expr->operands.size() == 1) {
    hoist(expr, expr->operands[0]);
  } else if (expr->operands.size() == 2 && is_plain_for(first) &&
             referenced_variable((*expr)[1]) == first.as<ForClause>().variable) {
    hoist(expr, first.operands[0]);
  }
}

// exists(for $x in E return true())  ->  exists(E)
void drop_witness(ExprPtr& expr) {
  if (expr->kind == Kind::flwor && expr->operands.size() == 2 && is_plain_for((*expr)[0]) &&
      (*expr)[1].kind == Kind::literal) {
    hoist(expr, (*expr)[0].operands[0]);
  }
}

/// Another reference to the same value, for an expression that costs no more than a variable.
ExprPtr copy_of_leaf(const Expr& leaf, const Expr& near) {
  switch (leaf.kind) {
    case Kind::literal: return make_literal(leaf.as<Literal>().value, near);
    case Kind::variable: return make_reference(*referenced_variable(leaf), near);
    default: return nullptr;
  }
}

/// Whether the one use of a variable, in operand `first` of `expr` or later, runs at most once and
/// where a value could stand for it unnoticed.
bool may_move_to_use(const Expr& value, const Variable& variable, const Expr& expr,
                     std::size_t first, Usage usage) {
  check_stack();
  if (referenced_variable(expr) == &variable) {
    // New nodes that are made later would also sort later.
    return !value.facts.has(Effects::new_nodes) || usage != Usage::identity;
  }
  for (std::size_t i = first; i < expr.operands.size() && expr.kind != Kind::try_; ++i) {
    if (opens_loop(expr, i)) {
      return false;
    }
    if (uses(expr[i], &variable)) {
      return may_move_to_use(value, variable, expr[i], 0, usage_of_operand(expr, i, usage));
    }
    if (is_clause(expr[i].kind) && !is_pipelined(expr[i].kind)) {
      return false;
    }
  }
  return false;
}

// let $x := E return f($x)  ->  f(E), so that E streams, or is never computed
bool inline_let(Expr& flwor, std::size_t index) {
  const Variable& variable = *flwor[index].as<LetClause>().variable;
  ExprPtr& value = flwor[index].operands[0];
  if (variable.type || value->kind == Kind::convert || value->facts.has(Effects::observable)) {
    return false;
  }
  const bool is_leaf = copy_of_leaf(*value, *value) != nullptr;
  const std::size_t use_count = is_leaf ? 0 : count_uses(flwor, variable);
  if (use_count > 1 ||
      (use_count == 1 && (size_of(*value) > largest_inlined ||
                          !may_move_to_use(*value, variable, flwor, index + 1, Usage::identity)))) {
    return false;
  }
  for (ExprPtr& later : std::span(flwor.operands).subspan(index + 1)) {
    substitute(later, variable, [&](const Expr& use) {
      return is_leaf ? copy_of_leaf(*value, use) : std::move(value);
    });
  }
  erase_operand(flwor, index);
  return true;
}

// where A and B  ->  where A where B
void split_conjunctions(Expr& flwor) {
  for (std::size_t i = 0; i < flwor.operands.size(); ++i) {
    while (flwor[i].kind == Kind::where_clause && flwor[i][0].kind == Kind::and_) {
      ExprPtr& both = flwor[i].operands[0];
      ExprPtr second = inferred(make(Kind::where_clause, *both, std::move(both->operands[1])));
      hoist(both, both->operands[0]);
      flwor.operands.insert(flwor.operands.begin() + static_cast<std::ptrdiff_t>(i + 1),
                            std::move(second));
    }
  }
}

/// The last clause before a `where` that binds one of its variables, if it may move up to there.
/// It never passes another `where`, which may be what guards it from an error.
Expr* clause_to_filter(Expr& flwor, std::size_t where) {
  const Expr& condition = flwor[where][0];
  for (std::size_t i = where; i-- > 0;) {
    if (flwor[i].kind != Kind::for_clause && flwor[i].kind != Kind::let_clause) {
      break;
    }
    bool binds = false;
    for_each_bound(flwor[i], [&](Variable& bound) { binds = binds || uses(condition, &bound); });
    if (binds) {
      return is_plain_for(flwor[i]) ? &flwor[i] : nullptr;
    }
  }
  return nullptr;
}

// return if (C) then R else ()  ->  where C return R
void lift_result_condition(Expr& flwor) {
  ExprPtr& result = flwor.operands.back();
  if (result->kind == Kind::if_ && (*result)[2].kind == Kind::sequence &&
      (*result)[2].operands.empty()) {
    ExprPtr branch = std::move(result->operands[1]);
    result = inferred(make(Kind::where_clause, *result, std::move(result->operands[0])));
    flwor.operands.push_back(std::move(branch));
  }
}

// for $x in E ... where C($x)  ->  for $x in E[C(.)] ...
bool push_down(Program& program, Expr& flwor, std::size_t where) {
  Expr* clause = clause_to_filter(flwor, where);
  if (clause == nullptr || flwor[where][0].facts.has(Effects::observable)) {
    return false;
  }
  ExprPtr condition = std::move(flwor[where].operands[0]);
  erase_operand(flwor, where);
  const Variable& variable = *clause->as<ForClause>().variable;
  Variable& item = make_variable(program, *condition);
  item.facts = variable.facts;
  substitute(condition, variable, [&item](const Expr& use) { return make_reference(item, use); });
  if (may_be_numeric(condition->facts)) {
    condition = make_call("boolean", std::move(condition));
  }
  const Expr& near = *condition;
  auto filter =
      make<Focused>(Kind::filter, near, std::move(clause->operands[0]), std::move(condition));
  filter->focus.item = &item;
  clause->operands[0] = inferred(std::move(filter));
  return true;
}

/// Offers each clause of a kind to a rule, which returns true if it took the clause out.
void consume_clauses(ExprPtr& flwor, Kind kind, Callback<bool(std::size_t index)> rule) {
  for (std::size_t i = 0; i < flwor->operands.size();) {
    i += (*flwor)[i].kind == kind && rule(i) ? 0 : 1;
  }
  infer_node(*flwor);
  drop_idle_flwor(flwor);
}

}  // namespace

// for $a in A return (for $b in B return R)  ->  for $a in A for $b in B return R
void merge_flwors(Program& program) {
  rewrite_bottom_up(program, [](ExprPtr& expr) {
    if (expr->kind != Kind::flwor || expr->operands.back()->kind != Kind::flwor) {
      return;
    }
    const auto pipelined = [](const ExprPtr& clause) { return is_pipelined(clause->kind); };
    if (std::ranges::all_of(clauses_of(*expr->operands.back()), pipelined)) {
      const ExprPtr inner = std::move(expr->operands.back());
      expr->operands.pop_back();
      std::ranges::move(inner->operands, std::back_inserter(expr->operands));
    }
  });
}

void inline_lets(Program& program) {
  rewrite_bottom_up(program, [](ExprPtr& expr) {
    if (expr->kind == Kind::flwor) {
      consume_clauses(expr, Kind::let_clause, [&](std::size_t i) { return inline_let(*expr, i); });
    }
  });
  rewrite_bottom_up(program, [](ExprPtr& /*expr*/) {});  // the values' effects have moved too
}

void push_down_conditions(Program& program) {
  rewrite_bottom_up(program, [&program](ExprPtr& expr) {
    if (expr->kind == Kind::flwor) {
      lift_result_condition(*expr);
      split_conjunctions(*expr);
      expose_join_keys(program, *expr);
      consume_clauses(expr, Kind::where_clause,
                      [&](std::size_t i) { return push_down(program, *expr, i); });
    } else if (called_builtin(*expr) == "exists" || called_builtin(*expr) == "empty") {
      drop_witness(expr->operands[0]);
    }
  });
}

}  // namespace pando::ast

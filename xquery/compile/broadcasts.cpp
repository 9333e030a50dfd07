#include <fmt/core.h>

#include "xquery/compile/infer.hpp"
#include "xquery/compile/loop_levels.hpp"
#include "xquery/compile/optimize.hpp"
#include "xquery/compile/scope.hpp"
#include "xquery/compile/usage.hpp"
#include "xquery/model/limits.hpp"

namespace pando::ast {
namespace {

bool reads_collection(const Expr& expr) {
  bool found = false;
  for_each_subexpression(
      expr, [&found](const Expr& part) { found = found || called_builtin(part) == "collection"; });
  return found;
}

bool is_closed_read(const Expr& expr) {
  return expr.facts.has(Effects::reads_data) && !is_clause(expr.kind) && is_repeatable(expr) &&
         free_variables(expr).empty();
}

class Broadcaster {
public:
  explicit Broadcaster(Program& program) : program_(program) {}

  /// `repeated` says whether it runs for the items of a collection.
  void visit(ExprPtr& expr, Usage usage, bool repeated) {
    check_stack();
    // No `try` catches an error in a global, and a function may be called inside one.
    if (!expr->facts.has(Effects::reads_data) || expr->kind == Kind::try_ ||
        expr->kind == Kind::inline_function) {
      return;
    }
    if (repeated && (usage == Usage::atoms || expr->facts.is_atomics()) && is_closed_read(*expr)) {
      visit(expr, usage, false);
      return make_global(expr);
    }
    if (repeated && called_builtin(*expr) == "exists" && (*expr)[0].kind == Kind::join) {
      keep_only_keys(expr);
    }
    bool after_collection = false;
    for (std::size_t i = 0; i < expr->operands.size(); ++i) {
      repeated = repeated || (after_collection && opens_loop(*expr, i));
      visit(expr->operands[i], usage_of_operand(*expr, i, usage), repeated);
      after_collection = after_collection || (!repeated && reads_collection((*expr)[i]));
    }
    infer_node(*expr);
  }

private:
  // exists(B[key(.) = probe])  ->  probe = B ! key(.)
  void keep_only_keys(ExprPtr& call) {
    auto& join = (*call)[0].as<Join>();
    if (join.tests_only || !join.general || join.comparator != Comparator::equal ||
        !is_closed_read(join[0]) || free_variables(join[1]).size() != 1) {
      return;
    }
    auto keys = make<Focused>(Kind::simple_map, join, std::move(join.operands[0]),
                              make_call("data", std::move(join.operands[1])));
    keys->focus = join.focus;
    call = make_semi_join(program_, inferred(std::move(keys)), std::move(join.operands[2]), join);
  }

  void make_global(ExprPtr& expr) {
    if (expr->kind == Kind::invariant) {
      hoist(expr, expr->operands[0]);
    }
    GlobalVariable& global = program_.globals.emplace_back();
    global.name = QName(ns::pando, fmt::format("values{}", ++count_), "pando");
    global.at = expr->at;
    global.is_private = true;
    global.value = expr->facts.is_atomics() ? std::move(expr) : make_call("data", std::move(expr));
    global.facts = global.value->facts;
    expr = make_reference(global, *global.value);
  }

  Program& program_;
  unsigned count_ = 0;
};

}  // namespace

// collection('/b')//y[@to = collection('/a')//@id]  ->  the same, with the inner values in a global
// variable. The outer loop then reads no other data, so it can be a stage that takes them along.
void broadcast_values(Program& program) {
  Broadcaster(program).visit(program.body, Usage::content, false);
}

}  // namespace pando::ast

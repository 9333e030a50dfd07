#include "xquery/compile/loop_levels.hpp"

#include "xquery/compile/infer.hpp"
#include "xquery/compile/scope.hpp"
#include "xquery/model/limits.hpp"

namespace pando::ast {

LoopLevels::LoopLevels(const Expr& body, Level level, const std::vector<Variable*>& parameters) {
  for (const Variable* parameter : parameters) {
    variables_[parameter] = just(level);
  }
  visit(body, level);
}

void LoopLevels::bind(const Expr& binder, Set set) {
  for_each_bound(binder, [&](const Variable& variable) { variables_[&variable] = set; });
}

LoopLevels::Set LoopLevels::visit(const Expr& expr, Level level) {
  check_stack();
  Set set = expr.kind == Kind::variable ? variables_.at(referenced_variable(expr)) : 0;
  Level inner = level;
  for (std::size_t i = 0; i < expr.operands.size(); ++i) {
    const bool loops = opens_loop(expr, i);
    inner = loops ? deeper(inner) : inner;
    if (loops) {
      bind(expr.kind == Kind::flwor ? expr[i - 1] : expr, just(inner));
    } else if (i == 1 && expr.kind != Kind::flwor) {
      bind(expr, is_repeatable(expr[0]) && expr.kind != Kind::transform ? set : just(level));
    }
    set |= visit(expr[i], inner);
  }
  if (is_clause(expr.kind)) {
    const bool follows_value = expr.kind == Kind::let_clause && is_repeatable(expr[0]);
    // What lies above a node is taken to stay the same. If it does not, what was kept for it is
    // computed again.
    const bool is_steady = follows_value && goes_up(expr[0]);
    bind(expr, is_steady ? 0 : follows_value ? set : just(level));
  }
  return sets_[&expr] = set & (just(level) | (just(level) - 1));
}

void for_each_body(Program& program, Callback<void(ExprPtr&, const LoopLevels&, Level)> visit) {
  for (GlobalVariable& global : program.globals) {
    if (global.value) {
      visit(global.value, LoopLevels(*global.value, 0, {}), 0);
    }
  }
  for (FunctionDeclaration& function : program.functions) {
    visit(function.body, LoopLevels(*function.body, 1, function.parameters), 1);
  }
  visit(program.body, LoopLevels(*program.body, 0, {}), 0);
}

bool goes_up(const Expr& expr) {
  if (expr.kind == Kind::step) {
    return expr.as<Step>().axis == Axis::parent || expr.as<Step>().axis == Axis::ancestor;
  }
  return called_builtin(expr) == "root";
}

}  // namespace pando::ast

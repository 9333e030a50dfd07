#include "xquery/compile/navigation.hpp"

#include "xquery/compile/forms.hpp"
#include "xquery/functions/library.hpp"
#include "xquery/model/limits.hpp"

namespace pando::ast {
namespace {

ExprPtr placed(ExprPtr input) {
  const Expr& near = *input;
  auto call = make<FunctionCall>(Kind::call, near, std::move(input));
  call->name = QName(ns::active, "placed", "ax");
  call->callee.builtin = find_builtin(call->name, 1);
  return call;
}

void visit(Expr& expr, bool climbs_edges, Navigation& found) {
  check_stack();
  if (expr.kind == Kind::step && expr.as<Step>().axis > Axis::self) {
    found.climbs = true;
    if (climbs_edges) {
      expr.operands[0] = placed(std::move(expr.operands[0]));
    }
  }
  found.needs_places = found.needs_places || needs_places(expr);
  found.is_qualified = found.is_qualified || is_among(function_in(ns::active, expr), {"at", "doc"});
  for (const ExprPtr& operand : expr.operands) {
    visit(*operand, climbs_edges, found);
  }
}

}  // namespace

bool needs_places(const Expr& expr) {
  if (expr.kind == Kind::node_comparison) {
    return expr.as<Comparison>().comparator == Comparator::equal;
  }
  const std::string_view active = function_in(ns::active, expr);
  return (!active.empty() && active != "doc") ||
         is_among(function_in(ns::fn, expr), {"function-lookup", "load-xquery-module"});
}

void plan_navigation(Program& program, bool climbs_edges) {
  program.navigation.needs_places = program.updating;
  for_each_body(program, [&](ExprPtr& body) { visit(*body, climbs_edges, program.navigation); });
}

}  // namespace pando::ast

#include "xquery/compile/usage.hpp"

#include <algorithm>

#include "xquery/compile/forms.hpp"
#include "xquery/functions/library.hpp"
#include "xquery/model/limits.hpp"

namespace pando::ast {
namespace {

bool is_switch_result(const Switch& expr, std::size_t index) {
  std::size_t result = 0;
  for (const std::size_t cases : expr.case_counts) {
    result += cases + 1;
    if (index <= result) {
      return index == result;
    }
  }
  return true;
}

Usage usage_of_argument(const FunctionCall& call, std::size_t index, Usage result) {
  const std::string_view name = called_builtin(call);
  if (name == "data") {
    return Usage::atoms;
  }
  if (name == "count" || name == "exists" || name == "empty") {
    return Usage::content;
  }
  if (index == 0 && (name == "head" || name == "tail" || name == "subsequence")) {
    return result == Usage::identity ? result : Usage::content;
  }
  const BuiltinOverload* builtin = call.callee.builtin;
  const bool atomizes = builtin != nullptr && index < builtin->signature.parameters.size() &&
                        is_atomic(builtin->signature.parameters[index].item.type);
  return atomizes ? Usage::atoms : Usage::identity;
}

}  // namespace

bool passes_through(const Expr& expr, std::size_t index) {
  switch (expr.kind) {
    case Kind::sequence: return true;
    case Kind::if_:
    case Kind::typeswitch:
    case Kind::simple_map: return index > 0;
    case Kind::switch_: return index > 0 && is_switch_result(expr.as<Switch>(), index);
    case Kind::flwor: return index + 1 == expr.operands.size();
    default: return false;
  }
}

Usage usage_of_operand(const Expr& expr, std::size_t index, Usage result) {
  switch (expr.kind) {
    case Kind::invariant: return result;
    case Kind::document:
    case Kind::element: return Usage::content;
    case Kind::value_comparison:
    case Kind::general_comparison:
    case Kind::arithmetic:
    case Kind::string_constructor:
    case Kind::concatenate:
    case Kind::cast:
    case Kind::order_by_clause:
    case Kind::attribute:
    case Kind::text: return Usage::atoms;
    case Kind::join:
      return index > 0 || expr.as<Join>().tests_only ? Usage::atoms : Usage::identity;
    case Kind::call: return usage_of_argument(expr.as<FunctionCall>(), index, result);
    default: return passes_through(expr, index) ? result : Usage::identity;
  }
}

Usage Usages::of_operand(const Expr& expr, std::size_t index, Usage result) const {
  switch (expr.kind) {
    case Kind::let_clause: return of(*expr.as<LetClause>().variable);
    // An array would atomize to any number of items.
    case Kind::for_clause:
      return expr[0].facts.is_nodes() ? of(*expr.as<ForClause>().variable) : Usage::identity;
    case Kind::group_by_clause: {
      const auto& clause = expr.as<GroupByClause>();
      return index < clause.keys.size() ? Usage::atoms : of(*clause.results[index]);
    }
    default: return usage_of_operand(expr, index, result);
  }
}

Usage Usages::of(const Variable& variable) const {
  const auto found = variables_.find(&variable);
  return variable.type               ? Usage::identity
         : found == variables_.end() ? Usage::content
                                     : found->second;
}

// Backwards, so that the uses of a variable are met before its value.
void Usages::visit(const Expr& expr, Usage usage) {
  check_stack();
  if (const Variable* variable = referenced_variable(expr)) {
    Usage& least = variables_.try_emplace(variable, usage).first->second;
    least = std::min(least, usage);
  }
  for (std::size_t i = expr.operands.size(); i-- > 0;) {
    visit(expr[i], of_operand(expr, i, usage));
  }
}

}  // namespace pando::ast

#include "xquery/compile/usage.hpp"

#include "xquery/compile/forms.hpp"
#include "xquery/functions/library.hpp"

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
    case Kind::attribute:
    case Kind::text: return Usage::atoms;
    case Kind::call: return usage_of_argument(expr.as<FunctionCall>(), index, result);
    default: return passes_through(expr, index) ? result : Usage::identity;
  }
}

}  // namespace pando::ast

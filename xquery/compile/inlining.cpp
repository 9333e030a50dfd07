#include "xquery/compile/clone.hpp"
#include "xquery/compile/infer.hpp"
#include "xquery/compile/optimize.hpp"
#include "xquery/compile/scope.hpp"

namespace pando::ast {
namespace {

constexpr std::size_t largest_inlined = 48;

/// A function that calls no other declared one is not recursive, and has no tail call to keep.
bool is_small_leaf(const FunctionDeclaration& function) {
  if (function.updating || !function.body || !Cloner::takes(*function.body, largest_inlined)) {
    return false;
  }
  bool calls = false;
  for_each_subexpression(*function.body, [&calls](const Expr& part) {
    calls = calls || declared_callee(part) != nullptr;
  });
  return !calls;
}

ExprPtr converted(ExprPtr value, const SequenceType& type, const FunctionDeclaration& function,
                  std::optional<std::size_t> argument) {
  if (proves(value->facts, type)) {
    return value;
  }
  const Expr& near = *value;
  auto conversion = make<Conversion>(Kind::convert, near, std::move(value));
  conversion->type = type;
  conversion->function = &function.name;
  conversion->argument = argument;
  return inferred(std::move(conversion));
}

ExprPtr inlined(Program& program, Expr& call, const FunctionDeclaration& function) {
  Cloner clone(program);
  ExprPtr flwor = make(Kind::flwor, call);
  for (std::size_t i = 0; i < function.parameters.size(); ++i) {
    Variable* parameter = clone.rename(function.parameters[i]);
    const SequenceType type = std::exchange(parameter->type, std::nullopt).value_or(SequenceType());
    flwor->operands.push_back(
        make_let(*parameter, converted(std::move(call.operands[i]), type, function, i)));
  }
  ExprPtr result = converted(clone(*function.body), function.result, function, std::nullopt);
  if (flwor->operands.empty()) {
    return result;
  }
  flwor->operands.push_back(std::move(result));
  return inferred(std::move(flwor));
}

}  // namespace

// local:f(A)  ->  let $parameter := A return BODY, with the conversions of the call, so that the
// other rewrites see through it
void inline_functions(Program& program) {
  if (program.functions.empty()) {
    return;
  }
  rewrite_bottom_up(program, [&program](ExprPtr& expr) {
    const FunctionDeclaration* callee = expr->kind == Kind::call ? declared_callee(*expr) : nullptr;
    if (callee != nullptr && is_small_leaf(*callee)) {
      expr = inlined(program, *expr, *callee);
    }
  });
}

}  // namespace pando::ast

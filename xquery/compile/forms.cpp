#include "xquery/compile/forms.hpp"

#include "xquery/compile/infer.hpp"
#include "xquery/functions/library.hpp"

namespace pando::ast {

ExprPtr make_literal(Item value, const Expr& near) {
  auto literal = make<Literal>(Kind::literal, near);
  literal->value = std::move(value);
  return inferred(std::move(literal));
}

ExprPtr make_reference(Variable& variable, const Expr& near) {
  auto reference = make<VariableReference>(Kind::variable, near);
  reference->variable = &variable;
  return inferred(std::move(reference));
}

ExprPtr make_reference(GlobalVariable& global, const Expr& near) {
  auto reference = make<GlobalReference>(Kind::global, near);
  reference->global = &global;
  return inferred(std::move(reference));
}

ExprPtr make_call(std::string_view local, ExprPtr argument) {
  const Expr& near = *argument;
  auto call = make<FunctionCall>(Kind::call, near, std::move(argument));
  call->callee.builtin = find_builtin(QName(ns::fn, local), 1);
  call->name = call->callee.builtin->name;
  return inferred(std::move(call));
}

ExprPtr make_let(Variable& variable, ExprPtr value) {
  const Expr& near = *value;
  variable.facts = value->facts;
  auto let = make<LetClause>(Kind::let_clause, near, std::move(value));
  let->variable = &variable;
  return inferred(std::move(let));
}

Variable& make_variable(Program& program, const Expr& near) {
  program.variables.push_back({.at = near.at});
  return program.variables.back();
}

std::string_view called_builtin(const Expr& expr) {
  const BuiltinOverload* builtin =
      expr.kind == Kind::call ? expr.as<FunctionCall>().callee.builtin : nullptr;
  return builtin != nullptr && builtin->name.uri() == ns::fn ? builtin->name.local() : "";
}

Variable* referenced_variable(const Expr& expr) {
  return expr.kind == Kind::variable ? expr.as<VariableReference>().variable : nullptr;
}

bool is_double_slash(const Expr& expr) {
  return expr.kind == Kind::step && expr.as<Step>().axis == Axis::descendant_or_self &&
         expr.as<Step>().test == NodeTest();
}

void for_each_body(Program& program, Callback<void(ExprPtr&)> visit) {
  for (GlobalVariable& global : program.globals) {
    if (global.value) {
      visit(global.value);
    }
  }
  for (FunctionDeclaration& function : program.functions) {
    visit(function.body);
  }
  visit(program.body);
}

}  // namespace pando::ast

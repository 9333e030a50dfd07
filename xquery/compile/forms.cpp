#include "xquery/compile/forms.hpp"

#include <algorithm>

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

ExprPtr make_call(std::string_view local, ExprPtr argument, ExprPtr second, ExprPtr third) {
  const Expr& near = *argument;
  auto call = make<FunctionCall>(Kind::call, near, std::move(argument), std::move(second),
                                 std::move(third));
  std::erase(call->operands, nullptr);
  call->callee.builtin = find_builtin(QName(ns::fn, local), call->operands.size());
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

ExprPtr make_for(Variable& variable, ExprPtr input) {
  const Expr& near = *input;
  variable.facts = with_occurrence(input->facts, Occurrence::one);
  variable.facts.effects = Effects::none;
  auto loop = make<ForClause>(Kind::for_clause, near, std::move(input));
  loop->variable = &variable;
  return inferred(std::move(loop));
}

ExprPtr make_member(Variable& row, std::size_t number, const Expr& near) {
  return inferred(make(Kind::lookup, near, make_reference(row, near),
                       make_literal(Item::integer(static_cast<std::int64_t>(number)), near)));
}

ExprPtr make_semi_join(Program& program, ExprPtr set, ExprPtr value, const Expr& near) {
  Variable& item = make_variable(program, near);
  item.facts = with_occurrence(set->facts, Occurrence::one);
  auto join =
      make<Join>(Kind::join, near, std::move(set), make_reference(item, near), std::move(value));
  join->focus.item = &item;
  join->comparator = Comparator::equal;
  join->general = true;
  join->tests_only = true;
  return make_call("exists", inferred(std::move(join)));
}

Variable& make_variable(Program& program, const Expr& near) {
  program.variables.push_back({.at = near.at});
  return program.variables.back();
}

const BuiltinOverload* builtin_of(const Expr& expr) {
  if (expr.kind == Kind::function_reference) {
    return expr.as<FunctionReference>().callee.builtin;
  }
  return expr.kind == Kind::call ? expr.as<FunctionCall>().callee.builtin : nullptr;
}

std::string_view function_in(std::string_view uri, const Expr& expr) {
  const BuiltinOverload* builtin = builtin_of(expr);
  return builtin != nullptr && builtin->name.uri() == uri ? builtin->name.local() : "";
}

std::string_view called_builtin(const Expr& expr) {
  return expr.kind == Kind::call ? function_in(ns::fn, expr) : "";
}

bool calls_own(const Expr& expr, std::string_view local) {
  return expr.kind == Kind::call && function_in(ns::pando, expr) == local;
}

bool is_among(std::string_view name, std::initializer_list<std::string_view> names) {
  return std::ranges::find(names, name) != names.end();
}

Variable* referenced_variable(const Expr& expr) {
  return expr.kind == Kind::variable ? expr.as<VariableReference>().variable : nullptr;
}

std::optional<std::int64_t> small_count(const Expr& expr) {
  if (expr.kind != Kind::literal || !expr.as<Literal>().value.is_small_integer()) {
    return std::nullopt;
  }
  const std::int64_t count = expr.as<Literal>().value.as_integer();
  return count > 0 && count <= INT32_MAX ? std::optional(count) : std::nullopt;
}

bool is_plain_for(const Expr& clause) {
  if (clause.kind != Kind::for_clause) {
    return false;
  }
  const auto& binding = clause.as<ForClause>();
  return binding.position == nullptr && !binding.allowing_empty && !binding.variable->type;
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

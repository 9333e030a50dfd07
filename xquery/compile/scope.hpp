#pragma once

#include <span>
#include <unordered_set>
#include <vector>

#include "xquery/compile/forms.hpp"

/// Which variables an expression binds and uses, and which of its operands it repeats.
namespace pando::ast {

/// Visits an expression and all that it contains, parents first.
void for_each_subexpression(const Expr& expr, Callback<void(const Expr&)> visit);

/// Visits the variables that this very expression or clause binds.
void for_each_bound(const Expr& expr, Callback<void(Variable&)> visit);

using Variables = std::unordered_set<const Variable*>;
/// Those that it, or any part of it, binds.
Variables variables_bound_in(const Expr& expr);

/// The local variables that these use and do not bind, in order of first use.
std::vector<const Variable*> free_variables(std::span<const ExprPtr> exprs);
std::vector<const Variable*> free_variables(const Expr& expr);

/// How many expressions it is made of.
std::size_t size_of(const Expr& expr);

std::size_t count_uses(const Expr& expr, const Variable& variable);
inline bool uses(const Expr& expr, const Variable* variable) {
  return variable != nullptr && count_uses(expr, *variable) > 0;
}

/// Replaces each reference to a variable.
void substitute(ExprPtr& expr, const Variable& variable,
                Callback<ExprPtr(const Expr&)> replacement);

/// Whether operand `index` opens a loop: it, and the operands after it, may run many times for one
/// run of the operand before it.
bool opens_loop(const Expr& expr, std::size_t index);

/// The globals that an expression reads, in itself or in any function that it may call.
std::vector<const GlobalVariable*> reachable_globals(const Expr& expr);

/// The declared function that a call or a named reference means, if any.
FunctionDeclaration* declared_callee(const Expr& expr);

constexpr bool is_clause(Kind kind) {
  return kind >= Kind::for_clause && kind <= Kind::count_clause;
}

/// A clause that takes each tuple alone, whatever came before or comes after it.
constexpr bool is_pipelined(Kind clause) {
  return clause == Kind::for_clause || clause == Kind::let_clause || clause == Kind::where_clause;
}

}  // namespace pando::ast

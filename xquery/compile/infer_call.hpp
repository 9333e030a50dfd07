#pragma once

#include "xquery/syntax/program.hpp"

/// The part of inference that concerns functions, and the effects that they spread.
namespace pando::ast {

Facts call_facts(const FunctionCall& call);

/// An expression's own effects with those of its operands.
Effects effects_of(const Expr& expr);
/// Whether it has any of these apart from its operands.
bool has_own_effects(const Expr& expr, Effects any_of);

/// Gives each declared function the effects of its body and of all functions that it may call.
void spread_effects(Program& program);

}  // namespace pando::ast

#pragma once

#include "xquery/syntax/program.hpp"

namespace pando::ast {

/// Brings an analyzed program to the core language that rewrites and the evaluator know.
///
/// The focus becomes ordinary variables, so that every dependency of an expression is a variable
/// reference. A step gets its input as an operand and its predicates as filters. Quantifiers become
/// FLWOR expressions.
void normalize(Program& program);

}  // namespace pando::ast

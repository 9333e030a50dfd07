#pragma once

#include "xquery/syntax/program.hpp"

namespace pando::ast {

/// Brings each `where` that compares a loop's variable with an outer one to a form in which it can
/// become a predicate on the loop's input, and so a join.
void expose_join_keys(Program& program, Expr& flwor);

}  // namespace pando::ast

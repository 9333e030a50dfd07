#pragma once

#include "xquery/syntax/ast.hpp"

namespace pando::ast {

/// Visits the calls whose result is the whole result of a function's body, with nothing left to do
/// after them. They replace the caller's frame, and so run in constant stack.
void for_each_tail_call(const Expr& body, Callback<void(const Expr& call)> visit);

}  // namespace pando::ast

#pragma once

#include "xquery/model/callback.hpp"
#include "xquery/syntax/ast.hpp"

namespace pando::ast {

/// Visits references after which a body cannot read their variable again. Such a reference may give
/// its value away, and then `map:put($m, ...)` or `($list, $x)` changes it in place.
///
/// It relies on a static call evaluating the arguments that are plain variables after the others.
void for_each_last_use(const Expr& body, Callback<void(const Expr& reference)> visit);

}  // namespace pando::ast

#pragma once

#include <string>

#include "xquery/query.hpp"
#include "xquery/syntax/program.hpp"

namespace pando::ast {

/// The optimized program as an indented tree, one operator a line. Paths and small expressions are
/// written inline, as XQuery.
std::string explain(const Program& program, const Outlook& outlook);

/// What a plan calls a kind of expression; empty if that depends on more.
std::string_view keyword_of(Kind kind);
/// Empty for anything but an infix operator.
std::string_view infix_symbol(const Expr& expr);
std::string_view name_of_axis(Axis axis);

}  // namespace pando::ast

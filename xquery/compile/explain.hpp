#pragma once

#include <string>

#include "xquery/query.hpp"
#include "xquery/syntax/program.hpp"

namespace pando::ast {

/// The optimized program as an indented tree, one operator a line. Paths and small expressions are
/// written inline, as XQuery.
std::string explain(const Program& program, const Outlook& outlook);

}  // namespace pando::ast

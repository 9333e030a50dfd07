#pragma once

#include <string>

#include "xquery/syntax/program.hpp"

namespace pando::ast {

/// The optimized program as an indented tree, one operator a line. Paths and small expressions are
/// written inline, as XQuery.
std::string explain(const Program& program, std::string_view stage_place);

}  // namespace pando::ast

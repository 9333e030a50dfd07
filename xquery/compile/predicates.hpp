#pragma once

#include <optional>

#include "xquery/syntax/program.hpp"

namespace pando::ast {

/// For a filter whose test is `key OP probe`, in either order: which side uses the item.
std::optional<std::size_t> side_of_key(const Expr& filter);

/// Splits and orders predicates, so that each test that an index could answer has its own filter.
void expose_lookups(Program& program);

}  // namespace pando::ast

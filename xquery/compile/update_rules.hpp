#pragma once

#include "xquery/syntax/program.hpp"

namespace pando::compile {

/// Checks that updating expressions stand only where they may (XQuery Update 2.2.2), and sets
/// `program.updating`. The program's names must be bound.
void check_update_rules(ast::Program& program);

}  // namespace pando::compile

#pragma once

#include <span>

#include "xquery/syntax/module.hpp"

namespace pando::compile {

/// Points every variable reference and function call at what it names, and completes the group by
/// clauses. `externals` are the global variables that the main module need not declare.
void bind_names(ast::Program& program, std::span<const syntax::Module> modules,
                std::span<const QName> externals);

}  // namespace pando::compile

#pragma once

#include "xquery/syntax/module.hpp"

namespace pando::compile {

/// Parses the main module, and the library modules that it imports directly or not, into `program`.
/// The result is indexed as `program.modules` is.
std::vector<syntax::Module> parse_modules(QueryText& text, const ModuleLoader& loader,
                                          ast::Program& program);

}  // namespace pando::compile

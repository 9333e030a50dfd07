#pragma once

#include "xquery/syntax/program.hpp"

namespace pando::compile {

/// Throws an Error that points into the program's text.
template <class... Arguments>
[[noreturn]] void raise_at(const ast::Program& program, ast::Position at, const char* code,
                           fmt::format_string<Arguments...> format, Arguments&&... arguments) {
  throw Error(code, fmt::vformat(format, fmt::make_format_args(arguments...)))
      .locate(program.locate(at));
}

}  // namespace pando::compile

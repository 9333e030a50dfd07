#pragma once

#include "xquery/syntax/program.hpp"

namespace pando::syntax {

struct Import {
  std::string target_namespace;
  /// As written, and so perhaps relative.
  std::vector<std::string> hints;
  ast::Position at;
};

struct Option {
  QName name;
  std::string value;
  ast::Position at;
};

/// What a module says that the Program has no place for, and static analysis needs.
struct Module {
  const StaticContext* statics = nullptr;
  /// Empty for the main module.
  std::string target_namespace;
  std::vector<Import> imports;
  std::vector<Option> options;
};

/// Parses a module into the program: its text, its declarations and, for the main module, which
/// must come first, the body. `namespaces` are bound in addition to the predeclared prefixes.
Module parse_module(const ModuleText& text, const std::vector<NamespaceBinding>& namespaces,
                    ast::Program& program);

}  // namespace pando::syntax

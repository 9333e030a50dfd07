#include "xquery/compile/analyze.hpp"

#include "xquery/compile/bind.hpp"
#include "xquery/compile/imports.hpp"
#include "xquery/compile/output_declarations.hpp"
#include "xquery/compile/update_rules.hpp"

namespace pando {

Analyzed analyze(QueryText& text, const ModuleLoader& loader) {
  auto program = std::make_unique<ast::Program>();
  const std::vector<syntax::Module> modules = compile::parse_modules(text, loader, *program);
  compile::bind_names(*program, modules, text.variables);
  compile::check_update_rules(*program);
  SerializationOptions serialization = compile::declared_output(*program, modules, text, loader);
  return {std::move(program), std::move(serialization)};
}

}  // namespace pando

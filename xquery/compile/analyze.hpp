#pragma once

#include <memory>

#include "xquery/formats/serialization_options.hpp"
#include "xquery/syntax/program.hpp"

namespace pando {

struct Analyzed {
  std::unique_ptr<ast::Program> program;
  SerializationOptions serialization;
};

/// Parses a query with all that it imports, binds its names, and makes every static check. Throws a
/// located Error. What `loader` gives is appended to `text.modules`, so that the text then compiles
/// to the same Program with no loader.
Analyzed analyze(QueryText& text, const ModuleLoader& loader);

}  // namespace pando

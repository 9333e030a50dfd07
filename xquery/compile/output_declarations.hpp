#pragma once

#include <span>

#include "xquery/formats/serialization_options.hpp"
#include "xquery/syntax/module.hpp"

namespace pando::compile {

/// What the prolog's options ask of serialization (XQuery 2.2.4).
///
/// A parameter document travels with the query as its modules do: it is asked of `loader`, and kept
/// in `text.modules`, as the module of the serialization namespace.
SerializationOptions declared_output(const ast::Program& program,
                                     std::span<const syntax::Module> modules, QueryText& text,
                                     const ModuleLoader& loader);

}  // namespace pando::compile

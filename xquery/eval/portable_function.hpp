#pragma once

#include <optional>
#include <string>

#include "xquery/model/item.hpp"

namespace pando {
class Context;
}

/// Function items that can be called away from the thread that made them.
namespace pando::eval {

/// What another evaluation of the same query makes the function from. Nothing if it reads data, or
/// uses a node or a function from outside. Otherwise other threads may now call it too.
std::optional<std::string> export_function(Context& context, const Item& function);
/// Throws Malformed.
Item import_function(Context& context, std::string_view exported);

}  // namespace pando::eval

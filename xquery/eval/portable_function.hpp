#pragma once

#include <optional>
#include <string>

#include "xquery/model/item.hpp"
#include "xquery/model/operators.hpp"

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

/// `function($x) { $x > 0 }`, as a test of doubles.
struct Threshold {
  Comparator comparator{};
  double bound = 0;
};

std::optional<Threshold> as_threshold(Context& context, const Item& function);

}  // namespace pando::eval

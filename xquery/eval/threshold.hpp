#pragma once

#include <optional>

#include "xquery/eval/context.hpp"
#include "xquery/model/operators.hpp"

namespace pando::eval {

/// `function($x) { $x > 0 }`, as a test of doubles.
struct Threshold {
  Comparator comparator{};
  double bound = 0;
};

std::optional<Threshold> as_threshold(Context& context, const Item& function);

}  // namespace pando::eval

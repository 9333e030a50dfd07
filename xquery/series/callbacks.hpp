#pragma once

#include "xquery/model/function.hpp"
#include "xquery/series/kernels.hpp"

/// The operators that call an XQuery function. None calls it with a null. From it, the empty
/// sequence is `!`, and NaN or an infinity is `?`.
namespace pando::series {

class UserFunction {
public:
  UserFunction(Context& context, const Item& function)
      : context_(context), function_(function.as<Function>()) {}

  Values select(Input values) const;
  /// With an argument from each of some points of one calendar.
  Values join(std::span<const Points> inputs) const;
  /// For each `width` neighbours, with those that exist.
  Values window(Input values, std::size_t width) const;

private:
  double value_for(std::span<Sequence> arguments) const;

  Context& context_;
  const Function& function_;
};

}  // namespace pando::series

#pragma once

#include <chrono>

#include "xquery/model/item.hpp"
#include "xquery/model/operators.hpp"

namespace pando {

/// An arithmetic operator on two atomic items (XQuery 3.5): numbers, dates, times and durations.
/// Untyped values are cast to xs:double.
Item calculate(ArithmeticOperator op, const Item& left, const Item& right,
               std::chrono::minutes timezone);

Item negate(const Item& value);
Item unary_plus(const Item& value);

}  // namespace pando

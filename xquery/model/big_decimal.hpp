#pragma once

#include "xquery/model/decimal.hpp"

/// What decimal.cpp falls back on past 64 bits. Operands may be small or boxed, and a result is
/// small wherever it can be.
namespace pando::big {

/// `digits` are those of the coefficient.
Item from_digits(bool negative, std::string_view digits, std::uint32_t scale, Type type);
Item from_wide(Int128 coefficient, std::uint32_t scale, Type type);
Item from_double(double value);

/// The digits of the coefficient, with no sign.
std::string digits(const Item& value);
std::uint32_t scale(const Item& value);
int sign(const Item& value);
std::optional<Int128> to_wide(const Item& integer);

std::strong_ordering compare(const Item& left, const Item& right);
/// A divisor is not zero.
Item calculate(ArithmeticOperator op, const Item& left, const Item& right, Type type);
/// `precision` is less than the value's scale.
Item round(const Item& value, std::int64_t precision, Rounding rounding, Type type);

/// One rule of rounding for integers of every width.
template <class Integer>
Integer divide_rounded(const Integer& dividend, const Integer& divisor, Rounding rounding) {
  Integer quotient = dividend / divisor;
  const Integer remainder = dividend - quotient * divisor;
  if (remainder == 0) {
    return quotient;
  }
  const bool negative = (dividend < 0) != (divisor < 0);
  const Integer lost = remainder < 0 ? -remainder : remainder;
  const Integer gained = (divisor < 0 ? -divisor : divisor) - lost;
  bool away = false;
  switch (rounding) {
    case Rounding::floor: away = negative; break;
    case Rounding::ceiling: away = !negative; break;
    case Rounding::toward_zero: break;
    case Rounding::half_ceiling: away = lost == gained ? !negative : lost > gained; break;
    case Rounding::half_even: away = lost == gained ? quotient % 2 != 0 : lost > gained; break;
  }
  if (away) {
    quotient += negative ? -1 : 1;
  }
  return quotient;
}

}  // namespace pando::big

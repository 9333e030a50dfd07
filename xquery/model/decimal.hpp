#pragma once

#include <compare>
#include <optional>
#include <string>

#include "xquery/model/item.hpp"
#include "xquery/model/operators.hpp"
#include "xquery/model/wide_integer.hpp"

/// Exact arithmetic on items of type xs:decimal, xs:integer and the types derived from them.
///
/// A value is coefficient / 10^scale. It is boxed only if its coefficient, with no trailing zeros
/// in the fraction, needs more than 64 bits. A small decimal may have such zeros.
namespace pando {

namespace limits {
/// A longer integer or decimal is an error.
inline constexpr std::uint32_t decimal_digits = 100'000;
/// A product or quotient is rounded to this many digits after the point.
inline constexpr std::uint32_t decimal_fraction_digits = 10'000;
}  // namespace limits

/// A quotient has this many digits after the point, or as many as an operand has. One that is too
/// small to show in those has this many significant digits.
inline constexpr std::uint32_t quotient_digits = 18;

enum class Rounding : std::uint8_t { floor, ceiling, toward_zero, half_ceiling, half_even };

/// The value of a literal or lexical form, with no surrounding whitespace; "no item" if the text is
/// not one. Past the limit on digits they raise FOCA0003 and FOCA0006.
Item parse_integer(std::string_view text);
Item parse_decimal(std::string_view text);

/// coefficient / 10^scale, as an xs:decimal.
Item make_decimal(Int128 coefficient, std::uint32_t scale);
/// The exact value of a finite double, as an xs:decimal.
Item exact_decimal(double value);
/// The shortest xs:decimal that reads back as this finite xs:double or xs:float.
Item shortest_decimal(const Item& floating);

/// The canonical text.
void append_decimal(std::string& out, const Item& value);
/// The nearest value of that type.
double decimal_to_double(const Item& value);
float decimal_to_float(const Item& value);
/// The whole part, as an xs:integer.
Item truncate_decimal(const Item& value);
/// The value of an integer item; nothing if it is too large.
std::optional<Int128> wide_value(const Item& integer);

/// -1, 0 or 1.
int decimal_sign(const Item& value);
std::strong_ordering compare_decimals(const Item& left, const Item& right);

/// The result is an xs:integer or an xs:decimal, as XQuery 3.5 has it.
Item calculate_decimals(ArithmeticOperator op, const Item& left, const Item& right);
/// Rounds to a multiple of 10^-precision. An integer stays an xs:integer.
Item round_decimal(const Item& value, std::int64_t precision, Rounding rounding);

}  // namespace pando

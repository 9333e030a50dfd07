#include "xquery/model/big_decimal.hpp"

#include <algorithm>
#include <cmath>

#include <boost/multiprecision/cpp_int.hpp>

#include "xquery/model/error.hpp"
#include "xquery/model/limits.hpp"
#include "xquery/model/memory_budget.hpp"

namespace pando::big {
namespace {

namespace mp = boost::multiprecision;
using Integer = mp::number<mp::cpp_int_backend<>, mp::et_off>;

struct Decimal {
  Integer coefficient;
  std::uint32_t scale = 0;
};

struct BoxedDecimal final : Object {
  explicit BoxedDecimal(Decimal number) : value(std::move(number)) {
    charge.add(value.coefficient.backend().size() * sizeof(mp::limb_type));
  }
  Decimal value;
  MemoryCharge charge;
};

Integer power(unsigned base, std::uint64_t exponent) {
  Integer result = 1;
  for (Integer square = base; exponent > 0; exponent /= 2) {
    if (exponent % 2 != 0) {
      result *= square;
    }
    if (exponent > 1) {
      square *= square;
    }
  }
  return result;
}

/// No fewer than the number of decimal digits, and at most two more.
std::uint64_t digit_estimate(const Integer& value) {
  constexpr double digits_per_bit = 0.30103;
  return value == 0 ? 1 : static_cast<std::uint64_t>(mp::msb(abs(value)) * digits_per_bit) + 2;
}

void check_digits(const Integer& coefficient) {
  if (digit_estimate(coefficient) <= limits::decimal_digits) {
    return;
  }
  static const Integer too_large = power(10, limits::decimal_digits);
  if (abs(coefficient) >= too_large) {
    raise("FOAR0002", "the result has more than {} digits", limits::decimal_digits);
  }
}

void drop_trailing_zeros(Decimal& value) {
  for (const std::uint32_t step : {18U, 1U}) {
    while (value.scale >= step && value.coefficient % powers_of_ten[step] == 0) {
      value.coefficient /= powers_of_ten[step];
      value.scale -= step;
    }
  }
}

Item to_item(Decimal value, Type type) {
  if (value.scale > limits::decimal_fraction_digits) {
    const Integer excess = power(10, value.scale - limits::decimal_fraction_digits);
    value = {divide_rounded(value.coefficient, excess, Rounding::half_even),
             limits::decimal_fraction_digits};
  }
  drop_trailing_zeros(value);
  if (value.coefficient >= INT64_MIN && value.coefficient <= INT64_MAX) {
    const auto coefficient = value.coefficient.convert_to<std::int64_t>();
    return Item::decimal(coefficient, value.scale).relabelled(type);
  }
  check_digits(value.coefficient);
  return Item::object(type, make_ref<BoxedDecimal>(std::move(value)));
}

/// The coefficient that the value has at a scale no smaller than its own.
Integer coefficient_at(const Item& value, std::uint32_t target) {
  Integer coefficient =
      value.is_boxed() ? value.as<BoxedDecimal>().value.coefficient : Integer(value.as_integer());
  if (target > scale(value)) {
    coefficient *= power(10, target - scale(value));
  }
  return coefficient;
}

Integer coefficient_of(const Item& value) {
  return coefficient_at(value, scale(value));
}

Decimal divide(const Integer& dividend, const Integer& divisor, std::uint32_t operand_scale) {
  const auto quotient_at = [&](std::uint32_t places) {
    return Decimal{divide_rounded(dividend * power(10, places), divisor, Rounding::half_even),
                   places};
  };
  Decimal quotient = quotient_at(std::max(quotient_digits, operand_scale));
  if (quotient.coefficient != 0 || dividend == 0) {
    return quotient;
  }
  const std::uint64_t leading_zeros = digit_estimate(divisor) - digit_estimate(dividend);
  return quotient_at(static_cast<std::uint32_t>(leading_zeros) + quotient_digits + 1);
}

}  // namespace

Item from_digits(bool negative, std::string_view digits, std::uint32_t scale, Type type) {
  // Boost reads a leading zero as octal.
  const std::size_t first = digits.find_first_not_of('0');
  const Integer magnitude(first == digits.npos ? "0" : std::string(digits.substr(first)).c_str());
  return to_item({negative ? -magnitude : magnitude, scale}, type);
}

Item from_wide(Int128 coefficient, std::uint32_t scale, Type type) {
  const Integer high = static_cast<std::int64_t>(coefficient >> 64);
  const Integer low = static_cast<std::uint64_t>(coefficient);
  return to_item({high * power(2, 64) + low, scale}, type);
}

Item from_double(double value) {
  constexpr int bits = std::numeric_limits<double>::digits;
  int exponent = 0;
  const Integer mantissa =
      static_cast<std::int64_t>(std::ldexp(std::frexp(value, &exponent), bits));
  exponent -= bits;
  if (exponent >= 0) {
    return to_item({mantissa * power(2, exponent)}, Type::decimal);
  }
  // m / 2^n = m * 5^n / 10^n
  const auto places = static_cast<std::uint32_t>(-exponent);
  return to_item({mantissa * power(5, places), places}, Type::decimal);
}

std::string digits(const Item& value) {
  return abs(coefficient_of(value)).str();
}

std::uint32_t scale(const Item& value) {
  return value.is_boxed() ? value.as<BoxedDecimal>().value.scale : value.scale();
}

int sign(const Item& value) {
  return coefficient_of(value).sign();
}

std::optional<Int128> to_wide(const Item& integer) {
  const Integer magnitude = abs(coefficient_of(integer));
  if (magnitude >> 127 != 0) {
    return std::nullopt;
  }
  const Int128 high = (magnitude >> 64).convert_to<std::uint64_t>();
  const Int128 low = (magnitude & UINT64_MAX).convert_to<std::uint64_t>();
  return sign(integer) * (high << 64 | low);
}

std::strong_ordering compare(const Item& left, const Item& right) {
  const std::uint32_t common = std::max(scale(left), scale(right));
  return coefficient_at(left, common).compare(coefficient_at(right, common)) <=> 0;
}

Item calculate(ArithmeticOperator op, const Item& left, const Item& right, Type type) {
  if (op == ArithmeticOperator::multiply) {
    return to_item({coefficient_of(left) * coefficient_of(right), scale(left) + scale(right)},
                   type);
  }
  const std::uint32_t common = std::max(scale(left), scale(right));
  const Integer a = coefficient_at(left, common);
  const Integer b = coefficient_at(right, common);
  switch (op) {
    case ArithmeticOperator::add: return to_item({a + b, common}, type);
    case ArithmeticOperator::subtract: return to_item({a - b, common}, type);
    case ArithmeticOperator::integer_divide: return to_item({a / b}, type);
    case ArithmeticOperator::modulo: return to_item({a % b, common}, type);
    default: return to_item(divide(a, b, common), type);
  }
}

Item round(const Item& value, std::int64_t precision, Rounding rounding, Type type) {
  const Integer coefficient = coefficient_of(value);
  // Dropping more digits than there are, plus one, changes the quotient no further.
  const auto dropped = static_cast<std::uint64_t>(
      std::min<Int128>(Int128{scale(value)} - precision, digit_estimate(coefficient) + 1));
  const Integer kept = divide_rounded(coefficient, power(10, dropped), rounding);
  if (kept == 0) {
    return Item::integer(0, type);
  }
  if (precision >= 0) {
    return to_item({kept, static_cast<std::uint32_t>(precision)}, type);
  }
  return to_item({kept * power(10, -precision)}, type);
}

}  // namespace pando::big

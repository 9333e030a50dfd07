#include "xquery/model/decimal.hpp"

#include <charconv>
#include <cmath>

#include "xquery/model/big_decimal.hpp"
#include "xquery/model/error.hpp"
#include "xquery/model/lexical_scanner.hpp"
#include "xquery/model/limits.hpp"
#include "xquery/model/number_text.hpp"

namespace pando {
namespace {

constexpr std::uint32_t small_digits = powers_of_ten.size() - 1;

Item make_number(Int128 coefficient, std::uint32_t scale, Type type) {
  if (fits_64_bits(coefficient) && scale <= limits::decimal_fraction_digits) {
    return Item::decimal(static_cast<std::int64_t>(coefficient), scale).relabelled(type);
  }
  return big::from_wide(coefficient, scale, type);
}

/// For products and quotients, whose scales would otherwise only grow.
Item make_trimmed(Int128 coefficient, std::uint32_t scale, Type type) {
  for (const std::uint32_t step : {8U, 1U}) {
    while (scale >= step && coefficient % powers_of_ten[step] == 0) {
      coefficient /= powers_of_ten[step];
      scale -= step;
    }
  }
  return make_number(coefficient, scale, type);
}

Item number_from_digits(bool negative, std::string_view whole, std::string_view fraction,
                        Type type) {
  whole.remove_prefix(std::min(whole.find_first_not_of('0'), whole.size()));
  fraction = fraction.substr(0, fraction.find_last_not_of('0') + 1);
  const auto scale = static_cast<std::uint32_t>(fraction.size());
  if (whole.size() + scale <= small_digits) {
    const Int128 magnitude =
        value_of_digits(whole) * powers_of_ten[scale] + value_of_digits(fraction);
    return make_number(negative ? -magnitude : magnitude, scale, type);
  }
  if (scale > limits::decimal_fraction_digits) {
    raise("FOCA0006", "the decimal has {} digits after the point; the limit is {}", scale,
          limits::decimal_fraction_digits);
  }
  if (whole.size() + scale > limits::decimal_digits) {
    raise(type == Type::integer ? "FOCA0003" : "FOCA0006",
          "the number {} has {} digits; the limit is {}", excerpt(whole), whole.size() + scale,
          limits::decimal_digits);
  }
  return big::from_digits(negative, std::string(whole).append(fraction), scale, type);
}

void append_scaled(std::string& out, std::string_view digits, std::size_t scale) {
  while (scale > 0 && digits.ends_with('0')) {
    digits.remove_suffix(1);
    --scale;
  }
  if (scale == 0) {
    out += digits;
  } else if (digits.size() > scale) {
    const std::size_t point = digits.size() - scale;
    out.append(digits.substr(0, point)).append(1, '.').append(digits.substr(point));
  } else {
    out.append("0.").append(scale - digits.size(), '0').append(digits);
  }
}

/// Two small values at one scale.
struct Aligned {
  Int128 left;
  Int128 right;
  std::uint32_t scale;
};

std::optional<Aligned> align(const Item& left, const Item& right) {
  if (left.is_boxed() || right.is_boxed()) {
    return std::nullopt;
  }
  const std::uint32_t scale = std::max(left.scale(), right.scale());
  if (scale - std::min(left.scale(), right.scale()) > small_digits) {
    return std::nullopt;
  }
  return Aligned{Int128{left.as_integer()} * powers_of_ten[scale - left.scale()],
                 Int128{right.as_integer()} * powers_of_ten[scale - right.scale()], scale};
}

/// "No item" where 128 bits do not do.
Item divide_small(const Aligned& operands) {
  if (!fits_64_bits(operands.left) || operands.scale > quotient_digits) {
    return {};
  }
  const Int128 quotient = big::divide_rounded(operands.left * powers_of_ten[quotient_digits],
                                              operands.right, Rounding::half_even);
  const bool underflow = quotient == 0 && operands.left != 0;
  return underflow ? Item() : make_trimmed(quotient, quotient_digits, Type::decimal);
}

/// "No item" where 128 bits do not do.
Item calculate_small(ArithmeticOperator op, const Item& left, const Item& right, Type type) {
  const std::optional<Aligned> aligned = align(left, right);
  if (!aligned) {
    return {};
  }
  const auto [a, b, scale] = *aligned;
  switch (op) {
    case ArithmeticOperator::add: return make_number(a + b, scale, type);
    case ArithmeticOperator::subtract: return make_number(a - b, scale, type);
    case ArithmeticOperator::multiply:
      return make_trimmed(Int128{left.as_integer()} * right.as_integer(),
                          left.scale() + right.scale(), type);
    case ArithmeticOperator::integer_divide: return make_number(a / b, 0, type);
    case ArithmeticOperator::modulo: return make_number(a % b, scale, type);
    default: return divide_small(*aligned);
  }
}

Type result_type(ArithmeticOperator op, Type left, Type right) {
  const bool whole = op == ArithmeticOperator::integer_divide ||
                     (op != ArithmeticOperator::divide && is_integer(left) && is_integer(right));
  return whole ? Type::integer : Type::decimal;
}

/// Dividing two numbers that the type holds exactly rounds once, and so correctly.
template <class Floating>
std::optional<Floating> exact_quotient(const Item& value, std::uint32_t exact_powers) {
  constexpr std::int64_t exact = std::int64_t{1} << std::numeric_limits<Floating>::digits;
  if (value.is_boxed() || value.scale() > exact_powers) {
    return std::nullopt;
  }
  const std::int64_t coefficient = value.as_integer();
  if (value.scale() > 0 && (coefficient > exact || coefficient < -exact)) {
    return std::nullopt;
  }
  return static_cast<Floating>(coefficient) / static_cast<Floating>(powers_of_ten[value.scale()]);
}

std::string text_of(const Item& value) {
  std::string text;
  append_decimal(text, value);
  return text;
}

}  // namespace

Item parse_integer(std::string_view text) {
  LexicalScanner in(text);
  const bool negative = in.take_sign();
  const std::string_view digits = in.take_digits();
  if (digits.empty() || !in.at_end()) {
    return {};
  }
  return number_from_digits(negative, digits, {}, Type::integer);
}

Item parse_decimal(std::string_view text) {
  LexicalScanner in(text);
  const bool negative = in.take_sign();
  const std::string_view whole = in.take_digits();
  const std::string_view fraction = in.take('.') ? in.take_digits() : std::string_view();
  if ((whole.empty() && fraction.empty()) || !in.at_end()) {
    return {};
  }
  return number_from_digits(negative, whole, fraction, Type::decimal);
}

Item make_decimal(Int128 coefficient, std::uint32_t scale) {
  return make_trimmed(coefficient, scale, Type::decimal);
}

Item exact_decimal(double value) {
  if (std::abs(value) < 0x1p63 && value == std::trunc(value)) {
    return Item::decimal(static_cast<std::int64_t>(value), 0);
  }
  return big::from_double(value);
}

Item shortest_decimal(const Item& floating) {
  const ShortestDigits shortest = shortest_digits(floating);
  if (shortest.exponent <= 0) {
    return Item::decimal(shortest.coefficient, -shortest.exponent);
  }
  std::string text = std::to_string(shortest.coefficient);
  return parse_decimal(text.append(shortest.exponent, '0'));
}

void append_decimal(std::string& out, const Item& value) {
  if (value.is_boxed()) {
    out += big::sign(value) < 0 ? "-" : "";
    append_scaled(out, big::digits(value), big::scale(value));
    return;
  }
  const std::int64_t coefficient = value.as_integer();
  char buffer[24];
  std::string_view digits(buffer, std::to_chars(buffer, std::end(buffer), coefficient).ptr);
  if (coefficient < 0) {
    out += '-';
    digits.remove_prefix(1);
  }
  append_scaled(out, digits, coefficient == 0 ? 0 : value.scale());
}

double decimal_to_double(const Item& value) {
  const std::optional<double> quick = exact_quotient<double>(value, small_digits);
  return quick ? *quick : *parse_floating<double>(text_of(value));
}

float decimal_to_float(const Item& value) {
  const std::optional<float> quick = exact_quotient<float>(value, 10);
  return quick ? *quick : *parse_floating<float>(text_of(value));
}

Item truncate_decimal(const Item& value) {
  return round_decimal(value, 0, Rounding::toward_zero).relabelled(Type::integer);
}

std::optional<Int128> wide_value(const Item& integer) {
  return integer.is_boxed() ? big::to_wide(integer) : integer.as_integer();
}

int decimal_sign(const Item& value) {
  if (value.is_boxed()) {
    return big::sign(value);
  }
  return static_cast<int>(std::clamp<std::int64_t>(value.as_integer(), -1, 1));
}

std::strong_ordering compare_decimals(const Item& left, const Item& right) {
  const std::optional<Aligned> aligned = align(left, right);
  return aligned ? aligned->left <=> aligned->right : big::compare(left, right);
}

Item calculate_decimals(ArithmeticOperator op, const Item& left, const Item& right) {
  if (op >= ArithmeticOperator::divide && decimal_sign(right) == 0) {
    raise("FOAR0001", "division by zero: {} {} 0", excerpt(text_of(left)), symbol_of(op));
  }
  const Type type = result_type(op, left.type(), right.type());
  if (Item result = calculate_small(op, left, right, type)) {
    return result;
  }
  return big::calculate(op, left, right, type);
}

Item round_decimal(const Item& value, std::int64_t precision, Rounding rounding) {
  const Type type = is_integer(value.type()) ? Type::integer : Type::decimal;
  const std::int64_t scale = big::scale(value);
  if (precision >= scale) {
    return value.relabelled(type);
  }
  if (value.is_boxed() || precision < scale - small_digits) {
    return big::round(value, precision, rounding, type);
  }
  const Int128 kept =
      big::divide_rounded(value.as_integer(), powers_of_ten[scale - precision], rounding);
  return precision >= 0 ? make_number(kept, static_cast<std::uint32_t>(precision), type)
                        : make_number(kept * powers_of_ten[-precision], 0, type);
}

}  // namespace pando

#include "xquery/model/arithmetic.hpp"

#include <cmath>

#include "xquery/model/calendar.hpp"
#include "xquery/model/cast.hpp"
#include "xquery/model/compare.hpp"
#include "xquery/model/decimal.hpp"
#include "xquery/model/error.hpp"
#include "xquery/model/sequence_type.hpp"

namespace pando {
namespace {

using Op = ArithmeticOperator;

/// "No item" where 64 bits do not do, or the divisor is an edge case.
Item calculate_integers(Op op, std::int64_t left, std::int64_t right) {
  std::int64_t result = 0;
  switch (op) {
    case Op::add:
      return __builtin_add_overflow(left, right, &result) ? Item() : Item::integer(result);
    case Op::subtract:
      return __builtin_sub_overflow(left, right, &result) ? Item() : Item::integer(result);
    case Op::multiply:
      return __builtin_mul_overflow(left, right, &result) ? Item() : Item::integer(result);
    case Op::integer_divide: return right > 0 ? Item::integer(left / right) : Item();
    case Op::modulo: return right > 0 ? Item::integer(left % right) : Item();
    default: return {};
  }
}

Item floating_item(double value) {
  return Item::double_(value);
}

Item floating_item(float value) {
  return Item::float_(value);
}

template <class Floating>
Item integer_quotient(Floating left, Floating right) {
  const Floating quotient = std::trunc(left / right);
  if (!std::isfinite(quotient)) {
    raise(right == 0 ? "FOAR0001" : "FOAR0002", "{} idiv {} has no integer result",
          to_text(floating_item(left)), to_text(floating_item(right)));
  }
  return exact_decimal(quotient).relabelled(Type::integer);
}

template <class Floating>
Item calculate_floating(Op op, Floating left, Floating right) {
  switch (op) {
    case Op::add: return floating_item(left + right);
    case Op::subtract: return floating_item(left - right);
    case Op::multiply: return floating_item(left * right);
    case Op::divide: return floating_item(left / right);
    case Op::modulo: return floating_item(std::fmod(left, right));
    default: return integer_quotient(left, right);
  }
}

Item calculate_numbers(Op op, const Item& left, const Item& right) {
  if (left.type() == Type::double_ || right.type() == Type::double_) {
    return calculate_floating(op, to_double(left), to_double(right));
  }
  if (left.type() == Type::float_ || right.type() == Type::float_) {
    return calculate_floating(op, to_float(left), to_float(right));
  }
  return calculate_decimals(op, left, right);
}

/// The two subtypes of xs:duration, each of which counts in one unit.
bool is_measure(Type type) {
  return in_range(type, Type::year_month_duration, Type::day_time_duration);
}

/// In months or in nanoseconds.
Int128 length_of(const Item& measure) {
  const Duration duration = Duration::of(measure);
  return duration.months + duration.nanoseconds;
}

Item make_measure(Int128 length, Type type) {
  return Duration{length, length}.item(type);
}

/// Multiplies or divides in decimal, so that `* 2.3` has no binary error to tip its rounding.
Item scale_measure(Op op, const Item& measure, const Item& number) {
  if (is_nan(number)) {
    raise("FOCA0005", "a duration cannot be multiplied or divided by NaN");
  }
  const double factor = to_double(number);
  if (op == Op::divide && std::isinf(factor)) {
    return make_measure(0, measure.type());
  }
  std::optional<Int128> length;
  if (op == Op::divide ? factor != 0 : std::isfinite(factor)) {
    const Item scaled =
        calculate_decimals(op, make_decimal(length_of(measure), 0),
                           is_floating(number.type()) ? shortest_decimal(number) : number);
    length = wide_value(truncate_decimal(round_decimal(scaled, 0, Rounding::half_ceiling)));
  }
  if (!length) {
    raise("FODT0002", "{} {} {} is too long for a duration", to_text(measure), symbol_of(op),
          excerpt(to_text(number)));
  }
  return make_measure(*length, measure.type());
}

Item calculate_measures(Op op, const Item& left, const Item& right) {
  switch (op) {
    case Op::add: return make_measure(length_of(left) + length_of(right), left.type());
    case Op::subtract: return make_measure(length_of(left) - length_of(right), left.type());
    case Op::divide:
      if (length_of(right) == 0) {
        raise("FOAR0001", "division by zero: {} div {}", to_text(left), to_text(right));
      }
      return calculate_decimals(op, make_decimal(length_of(left), 0),
                                make_decimal(length_of(right), 0));
    default: return {};
  }
}

/// The calendar types that arithmetic takes.
bool is_moment(Type type) {
  return in_range(type, Type::date_time, Type::time);
}

Item move_moment(const Item& moment, const Item& measure, int direction) {
  if (moment.type() == Type::time && measure.type() == Type::year_month_duration) {
    return {};
  }
  const Duration duration = Duration::of(measure);
  return Calendar::of(moment)
      .plus({direction * duration.months, direction * duration.nanoseconds})
      .item(primitive_of(moment.type()));
}

/// Functions and Operators 8.4 and 9.7; "no item" for operands that the operator does not take.
Item calculate_temporal(Op op, const Item& left, const Item& right, std::chrono::minutes timezone) {
  const Type a = left.type();
  const Type b = right.type();
  if (is_measure(a) && a == b) {
    return calculate_measures(op, left, right);
  }
  if (is_measure(a) && is_numeric(b) && (op == Op::multiply || op == Op::divide)) {
    return scale_measure(op, left, right);
  }
  if (is_numeric(a) && is_measure(b) && op == Op::multiply) {
    return scale_measure(op, right, left);
  }
  if (is_moment(a) && is_measure(b) && (op == Op::add || op == Op::subtract)) {
    return move_moment(left, right, op == Op::add ? 1 : -1);
  }
  if (is_measure(a) && is_moment(b) && op == Op::add) {
    return move_moment(right, left, 1);
  }
  if (is_moment(a) && primitive_of(a) == primitive_of(b) && op == Op::subtract) {
    return make_measure(
        Calendar::of(left).instant(timezone) - Calendar::of(right).instant(timezone),
        Type::day_time_duration);
  }
  return {};
}

Item untyped_to_double(const Item& untyped) {
  return Item::double_(text_to_double(untyped.as_text()));
}

}  // namespace

Item calculate(Op op, const Item& left, const Item& right, std::chrono::minutes timezone) {
  if (left.is_small_integer() && right.is_small_integer()) {
    if (Item result = calculate_integers(op, left.as_integer(), right.as_integer())) {
      return result;
    }
  }
  if (is_numeric(left.type()) && is_numeric(right.type())) {
    return calculate_numbers(op, left, right);
  }
  if (left.type() == Type::untyped_atomic) {
    return calculate(op, untyped_to_double(left), right, timezone);
  }
  if (right.type() == Type::untyped_atomic) {
    return calculate(op, left, untyped_to_double(right), timezone);
  }
  Item result = calculate_temporal(op, left, right, timezone);
  if (!result) {
    raise("XPTY0004", "'{}' is not defined for {} and {}", symbol_of(op), describe(left),
          describe(right));
  }
  return result;
}

Item negate(const Item& value) {
  const Item number = unary_plus(value);
  if (is_floating(number.type())) {
    return Item::double_(-number.as_double()).relabelled(number.type());
  }
  return calculate(Op::subtract, Item::integer(0), number, {});
}

Item unary_plus(const Item& value) {
  if (value.type() == Type::untyped_atomic) {
    return untyped_to_double(value);
  }
  if (!is_numeric(value.type())) {
    raise("XPTY0004", "a sign needs a number, not {}", describe(value));
  }
  return is_integer(value.type()) ? value.relabelled(Type::integer) : value;
}

}  // namespace pando

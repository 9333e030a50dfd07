// Functions on numeric values (Functions and Operators 4.4 and 4.5).

#include <cmath>

#include "xquery/functions/families.hpp"
#include "xquery/model/arithmetic.hpp"
#include "xquery/model/cast.hpp"
#include "xquery/model/decimal.hpp"
#include "xquery/model/number_text.hpp"

namespace pando {
namespace {

double round_to_whole(double value, Rounding rounding) {
  switch (rounding) {
    case Rounding::floor: return std::floor(value);
    case Rounding::ceiling: return std::ceil(value);
    case Rounding::half_even: return std::nearbyint(value);
    default: return value - std::floor(value) >= 0.5 ? std::ceil(value) : std::floor(value);
  }
}

/// It is the exact value that is rounded. The shortest digits round the same way, unless they look
/// like a tie: 35.425e0 is a little less than that.
Item round_floating(const Item& number, std::int64_t precision, Rounding rounding) {
  const double value = number.as_double();
  if (precision == 0) {
    return Item::double_(round_to_whole(value, rounding)).relabelled(number.type());
  }
  if (!std::isfinite(value)) {
    return number;
  }
  const ShortestDigits shortest = shortest_digits(number);
  const bool tie = precision == -shortest.exponent - 1 && shortest.coefficient % 5 == 0;
  const Item decimal = tie ? exact_decimal(value) : shortest_decimal(number);
  const Item rounded = cast(round_decimal(decimal, precision, rounding), number.type());
  return Item::double_(std::copysign(rounded.as_double(), value)).relabelled(number.type());
}

template <Rounding rounding>
Sequence rounded(Call& call) {
  const Item& number = call.item(0);
  if (!number) {
    return {};
  }
  const std::int64_t precision = call.item(1) ? saturated_integer(call.item(1)) : 0;
  return is_floating(number.type()) ? round_floating(number, precision, rounding)
                                    : round_decimal(number, precision, rounding);
}

Sequence absolute(Call& call) {
  const Item& number = call.item(0);
  if (!number) {
    return {};
  }
  const bool negative =
      is_floating(number.type()) ? std::signbit(number.as_double()) : decimal_sign(number) < 0;
  return negative ? negate(number) : unary_plus(number);
}

Sequence number(Call& call) {
  Item value = call.item(0) ? try_cast(call.item(0), Type::double_) : Item();
  return value ? std::move(value) : Item::double_(std::numeric_limits<double>::quiet_NaN());
}

constexpr Builtin functions[] = {
    {"fn:abs(xs:numeric?) as xs:numeric?", absolute},
    {"fn:ceiling(xs:numeric?) as xs:numeric?", rounded<Rounding::ceiling>},
    {"fn:floor(xs:numeric?) as xs:numeric?", rounded<Rounding::floor>},
    {"fn:round(xs:numeric?[, xs:integer]) as xs:numeric?", rounded<Rounding::half_ceiling>},
    {"fn:round-half-to-even(xs:numeric?[, xs:integer]) as xs:numeric?",
     rounded<Rounding::half_even>},
    {"fn:number([xs:anyAtomicType? = .]) as xs:double", number},
};

}  // namespace

Family number_functions() {
  return functions;
}

}  // namespace pando

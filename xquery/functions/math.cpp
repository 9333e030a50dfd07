// Trigonometric and exponential functions (Functions and Operators 4.8). The specification and the
// C library both follow IEEE 754, special cases included.

#include <cmath>
#include <numbers>

#include "xquery/functions/families.hpp"
#include "xquery/model/cast.hpp"

namespace pando {
namespace {

template <double (*function)(double)>
Sequence unary(Call& call) {
  return call.item(0) ? Item::double_(function(call.item(0).as_double())) : Item();
}

template <double (*function)(double, double)>
Sequence binary(Call& call) {
  if (!call.item(0)) {
    return {};
  }
  return Item::double_(function(call.item(0).as_double(), to_double(call.item(1))));
}

Sequence pi(Call& /*call*/) {
  return Item::double_(std::numbers::pi);
}

double power_of_ten(double exponent) {
  return std::pow(10.0, exponent);
}

constexpr Builtin functions[] = {
    {"math:pi() as xs:double", pi},
    {"math:exp(xs:double?) as xs:double?", unary<std::exp>},
    {"math:exp10(xs:double?) as xs:double?", unary<power_of_ten>},
    {"math:log(xs:double?) as xs:double?", unary<std::log>},
    {"math:log10(xs:double?) as xs:double?", unary<std::log10>},
    {"math:pow(xs:double?, xs:numeric) as xs:double?", binary<std::pow>},
    {"math:sqrt(xs:double?) as xs:double?", unary<std::sqrt>},
    {"math:sin(xs:double?) as xs:double?", unary<std::sin>},
    {"math:cos(xs:double?) as xs:double?", unary<std::cos>},
    {"math:tan(xs:double?) as xs:double?", unary<std::tan>},
    {"math:asin(xs:double?) as xs:double?", unary<std::asin>},
    {"math:acos(xs:double?) as xs:double?", unary<std::acos>},
    {"math:atan(xs:double?) as xs:double?", unary<std::atan>},
    {"math:atan2(xs:double, xs:double) as xs:double", binary<std::atan2>},
};

}  // namespace

Family math_functions() {
  return functions;
}

}  // namespace pando

// The components of durations (Functions and Operators 8.3). Each has the sign of the whole.

#include "xquery/functions/families.hpp"
#include "xquery/model/decimal.hpp"
#include "xquery/model/duration.hpp"

namespace pando {
namespace {

/// How many of `unit` there are in a part, once every `larger_unit` is taken out.
template <Int128 Duration::*part, std::int64_t unit, std::int64_t larger_unit = 0>
Sequence component(Call& call) {
  if (!call.item(0)) {
    return {};
  }
  Int128 amount = Duration::of(call.item(0)).*part;
  if constexpr (larger_unit != 0) {
    amount %= larger_unit;
  }
  return Item::integer(static_cast<std::int64_t>(amount / unit));
}

Sequence seconds(Call& call) {
  if (!call.item(0)) {
    return {};
  }
  return make_decimal(Duration::of(call.item(0)).nanoseconds % nanoseconds_per_minute,
                      second_digits);
}

constexpr Builtin functions[] = {
    {"fn:years-from-duration(xs:duration?) as xs:integer?", component<&Duration::months, 12>},
    {"fn:months-from-duration(xs:duration?) as xs:integer?", component<&Duration::months, 1, 12>},
    {"fn:days-from-duration(xs:duration?) as xs:integer?",
     component<&Duration::nanoseconds, nanoseconds_per_day>},
    {"fn:hours-from-duration(xs:duration?) as xs:integer?",
     component<&Duration::nanoseconds, nanoseconds_per_hour, nanoseconds_per_day>},
    {"fn:minutes-from-duration(xs:duration?) as xs:integer?",
     component<&Duration::nanoseconds, nanoseconds_per_minute, nanoseconds_per_hour>},
    {"fn:seconds-from-duration(xs:duration?) as xs:decimal?", seconds},
};

}  // namespace

Family duration_functions() {
  return functions;
}

}  // namespace pando

#include "xquery/model/duration.hpp"

#include <span>

#include "xquery/model/error.hpp"
#include "xquery/model/lexical_scanner.hpp"
#include "xquery/model/number_text.hpp"

namespace pando {
namespace {

/// Holds 170 million years of months and 70,000 of seconds. A longer duration is boxed.
struct [[gnu::packed]] PackedDuration {
  std::int32_t months;
  std::uint64_t low_nanoseconds;
  std::int8_t high_nanoseconds;
};

/// A number and its letter, such as `3H`.
struct Unit {
  char designator;
  std::int64_t size;
};

constexpr Unit month_units[] = {{'Y', 12}, {'M', 1}};
constexpr Unit day_units[] = {{'D', nanoseconds_per_day}};
constexpr Unit clock_units[] = {{'H', nanoseconds_per_hour}, {'M', nanoseconds_per_minute}};

Int128 magnitude(Int128 value) {
  return value < 0 ? -value : value;
}

/// Adds to `total` those of the units that come next, and says whether there were any.
bool read_units(LexicalScanner& in, std::span<const Unit> units, Int128& total) {
  bool found = false;
  for (const Unit& unit : units) {
    LexicalScanner ahead = in;
    const std::string_view digits = ahead.take_digits();
    if (!digits.empty() && ahead.take(unit.designator)) {
      total += value_of_digits(digits) * unit.size;
      found = true;
      in = ahead;
    }
  }
  return found;
}

/// Reads all that follows the `T`.
bool read_time(LexicalScanner& in, Int128& total) {
  const bool found = read_units(in, clock_units, total);
  const std::string_view whole = in.take_digits();
  if (whole.empty()) {
    return found;
  }
  const std::string_view fraction = in.take('.') ? in.take_digits() : "0";
  total += value_of_digits(whole) * nanoseconds_per_second + parse_second_fraction(fraction);
  return !fraction.empty() && in.take('S');
}

/// Returns what is left over.
Int128 append_units(std::string& out, std::span<const Unit> units, Int128 amount) {
  for (const Unit& unit : units) {
    if (amount >= unit.size) {
      append_padded(out, static_cast<std::int64_t>(amount / unit.size));
      out += unit.designator;
      amount %= unit.size;
    }
  }
  return amount;
}

void append_time(std::string& out, Int128 nanoseconds) {
  out += 'T';
  const auto rest = static_cast<std::int64_t>(append_units(out, clock_units, nanoseconds));
  if (rest != 0) {
    append_padded(out, rest / nanoseconds_per_second);
    append_second_fraction(out, rest % nanoseconds_per_second);
    out += 'S';
  }
}

}  // namespace

Duration Duration::of(const Item& item) {
  if (item.is_boxed()) {
    return item.unboxed<Duration>();
  }
  const auto packed = item.unpacked<PackedDuration>();
  return {packed.months, Int128{packed.high_nanoseconds} << 64 | packed.low_nanoseconds};
}

Item Duration::item(Type type) const {
  const Duration value{type == Type::day_time_duration ? 0 : months,
                       type == Type::year_month_duration ? 0 : nanoseconds};
  const PackedDuration packed{static_cast<std::int32_t>(value.months),
                              static_cast<std::uint64_t>(value.nanoseconds),
                              static_cast<std::int8_t>(value.nanoseconds >> 64)};
  if (packed.months == value.months && packed.high_nanoseconds == value.nanoseconds >> 64) {
    return Item::packed(type, packed);
  }
  if (magnitude(value.months) > INT64_MAX ||
      magnitude(value.nanoseconds) / nanoseconds_per_second > INT64_MAX) {
    raise("FODT0002", "a duration may have at most {} months and as many seconds", INT64_MAX);
  }
  return Item::boxed(type, value);
}

Item parse_duration(std::string_view text, Type type) {
  LexicalScanner in(text);
  const bool negative = in.take('-');
  if (!in.take('P')) {
    return {};
  }
  Duration value;
  bool valid = type != Type::day_time_duration && read_units(in, month_units, value.months);
  if (type != Type::year_month_duration) {
    valid |= read_units(in, day_units, value.nanoseconds);
    if (in.take('T')) {
      valid = read_time(in, value.nanoseconds);
    }
  }
  if (!valid || !in.at_end()) {
    return {};
  }
  return (negative ? Duration{-value.months, -value.nanoseconds} : value).item(type);
}

void append_duration(std::string& out, const Item& duration) {
  const Duration value = Duration::of(duration);
  if (value == Duration{}) {
    out += duration.type() == Type::year_month_duration ? "P0M" : "PT0S";
    return;
  }
  out += value.months < 0 || value.nanoseconds < 0 ? "-P" : "P";
  append_units(out, month_units, magnitude(value.months));
  if (const Int128 time = append_units(out, day_units, magnitude(value.nanoseconds))) {
    append_time(out, time);
  }
}

std::int64_t parse_second_fraction(std::string_view digits) {
  digits = digits.substr(0, second_digits);
  return static_cast<std::int64_t>(value_of_digits(digits)) *
         powers_of_ten[second_digits - digits.size()];
}

void append_second_fraction(std::string& out, std::int64_t nanoseconds) {
  if (nanoseconds != 0) {
    out += '.';
    append_padded(out, nanoseconds, second_digits);
    out.erase(out.find_last_not_of('0') + 1);
  }
}

}  // namespace pando

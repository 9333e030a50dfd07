#pragma once

#include <optional>
#include <string>

#include "xquery/model/item.hpp"
#include "xquery/model/wide_integer.hpp"

namespace pando {

inline constexpr std::int64_t nanoseconds_per_second = 1'000'000'000;
inline constexpr std::int64_t nanoseconds_per_minute = 60 * nanoseconds_per_second;
inline constexpr std::int64_t nanoseconds_per_hour = 60 * nanoseconds_per_minute;
inline constexpr std::int64_t nanoseconds_per_day = 24 * nanoseconds_per_hour;
/// The digits of a second that durations, dates and times keep.
inline constexpr std::uint32_t second_digits = 9;

/// The value of an xs:duration or of one of its subtypes. The two parts never differ in sign, and
/// the months and the whole seconds each fit 63 bits.
struct Duration {
  Int128 months = 0;
  Int128 nanoseconds = 0;

  static Duration of(const Item& item);
  /// The item of this type, without the part that the type lacks. FODT0002 if it is out of range.
  Item item(Type type) const;

  bool operator==(const Duration&) const = default;
};

/// "No item" if the text is not in the type's lexical space.
Item parse_duration(std::string_view text, Type type);
void append_duration(std::string& out, const Item& duration);

/// Reads the digits after a decimal point as nanoseconds. Further digits are dropped.
std::int64_t parse_second_fraction(std::string_view digits);
/// Appends a point and the significant digits, or nothing for zero.
void append_second_fraction(std::string& out, std::int64_t nanoseconds);

}  // namespace pando
